// Contacts, clusters, shells and lattices with a cell: tr Tⁿ of random models against the brute-force sum over a torus.

import fc from "fast-check";
import { test } from "uvu";
import { loadModel } from "../../src/model/load.ts";
import { levels } from "../../src/node/index.ts";
import { LevelsQuestion } from "../../src/solve/answers.ts";
import { onPurpose } from "../support/advice.js";
import { close } from "../support/check.js";
import { latticeOf, partitionFunction } from "../support/torus.js";

const RUNS = Number(process.env.TORUS_RUNS ?? 2);
const LATTICES = {
  square: { lattice: "square" },
  diagonal: { lattice: "square", strip: "diagonal" },
  triangular: { lattice: "triangular" },
  honeycomb: { lattice: "honeycomb" },
  kagome: { lattice: "kagome" },
  Lieb: {
    lattice: {
      base: "square",
      cell: [
        [2, 0],
        [0, 2],
      ],
      sites: {
        top: [[0, 0]],
        bridge: [
          [1, 0],
          [0, 1],
        ],
      },
    },
  },
  checkerboard: {
    lattice: {
      base: "square",
      cell: [
        [2, 0],
        [1, 1],
      ],
      sites: { top: [[0, 0]], bridge: [[3, 2]] },
    },
  },
  "an oblique cell": {
    lattice: {
      base: "triangular",
      cell: [
        [1, 2],
        [1, 0],
      ],
      sites: { top: [[1, 0]], bridge: [[2, 1]] },
    },
  },
  "a mirrored cell with a hole": {
    lattice: {
      base: "square",
      cell: [
        [0, 2],
        [1, 0],
      ],
      sites: { top: [[0, 1]] },
    },
  },
};

const weight = fc.integer({ min: 2, max: 30 }).map((tenths) => tenths / 10);
const orZero = fc.oneof({ arbitrary: weight, weight: 5 }, fc.constant(0));
const record = (keys, value) => fc.dictionary(fc.constantFrom(...keys), value, { minKeys: 1, noNullPrototype: true });
const cells = (least, most) =>
  fc.uniqueArray(fc.tuple(fc.integer({ min: 0, max: 1 }), fc.integer({ min: 0, max: 1 })), {
    minLength: least,
    maxLength: most,
    selector: String,
  });

function states({ sites }) {
  const typed = fc.oneof(weight, record(Object.keys(sites), weight));
  const pair = fc.oneof(
    fc.record({
      shell: fc.integer({ min: 1, max: 2 }),
      symmetric: fc.constant(true),
      weights: record(["a b", "b b"], orZero),
    }),
    fc.record({ shell: fc.constant(1), weights: record(["a b", "b a", "b b"], weight) }),
  );
  const cluster = fc.record({
    shapes: fc.array(cells(3, 3), { minLength: 1, maxLength: 2 }),
    symmetric: fc.boolean(),
    weights: record(["a a b", "b a b", "b b b"], orZero),
  });
  return fc.record({
    states: fc.record({ a: weight, b: typed }),
    pairs: fc.array(pair, { minLength: 1, maxLength: 2 }),
    clusters: fc.array(cluster, { maxLength: 1 }),
  });
}

function particles() {
  const particle = fc.record({ name: fc.constant("p"), cells: cells(2, 3), weight, turns: fc.boolean() });
  return fc.record({ vacancy: weight, particles: fc.tuple(particle), contacts: record(["p p", "vacancy p"], orZero) });
}

function rods({ base }, name) {
  // There, longer rods have too many states to list every level.
  const areShort = name === "an oblique cell";
  const family = fc.record({
    name: fc.constant("p"),
    lengths: record(areShort ? ["2"] : ["1", "2", "3"], weight),
    growth: areShort ? fc.constant(0) : fc.oneof(fc.constant(0), weight),
    thickness: fc.constantFrom(1, 1, base === "square" ? 2 : 1),
  });
  return fc.record(
    { rods: fc.tuple(family), contacts: record(["p p", "p vacancy", "vacancy vacancy"], weight) },
    { requiredKeys: ["rods"] },
  );
}

/** From every level of the folded strip, which also holds the mirror and the momenta to account. */
async function check(written, width, rows) {
  const model = onPurpose(written);
  const { count } = new LevelsQuestion(loadModel(model), {}).stateSpace({ width, parameters: {} }).language;
  fc.pre(count <= 100);
  const { points, levels: found } = await levels({ model, width, backend: "cpu", count }).catch((error) => {
    // A list that reaches ill-conditioned levels may be refused, which leaves nothing to compare.
    fc.pre(!/so ask for fewer/.test(error.message));
    throw error;
  });
  const trace = found.reduce(
    (sum, { ratio, phase, momentum }) =>
      sum + ((2 * momentum) % width ? 2 : 1) * ratio ** rows * Math.cos(rows * phase),
    0,
  );
  const unlisted = count * (points[0].unresolved?.largestRatio ?? 0) ** rows;
  const blocks = found.reduce((sum, { error }) => sum + 2 * rows * error, 0);
  // A large Jordan block leaves too little to compare.
  fc.pre(unlisted + blocks < 1e-3);
  close(
    trace,
    partitionFunction(written, width, rows) / points[0].lambda1 ** rows,
    1e-9 + unlisted + blocks,
    "tr Tⁿ / λ1ⁿ",
  );
}

function fits(model) {
  try {
    return Boolean(onPurpose(model));
  } catch (error) {
    if (/does not fit on the sites|needs particles, rods or states/.test(error.message)) return false;
    throw error;
  }
}

for (const [name, geometry] of Object.entries(LATTICES)) {
  const lattice = latticeOf(geometry);
  const sites = Object.values(lattice.sites).flat().length;
  const [width, rows] = [sites === 1 ? 3 : 2, sites === 1 ? 3 : 2];
  for (const draw of [states, particles, rods]) {
    test(`random ${draw.name} on ${name}`, async () => {
      const property = fc.asyncProperty(draw(lattice, name), (parts) => {
        const model = JSON.parse(JSON.stringify({ ...geometry, ...parts }));
        fc.pre(fits(model));
        return check(model, width, rows);
      });
      await fc.assert(property, { seed: 2718 + RUNS, numRuns: RUNS, endOnFailure: true, includeErrorInReport: true });
    });
  }
}

test("a long list of levels, which needs the balanced matrix, keeps the scale of λ1", () => {
  const particles = [
    {
      name: "p",
      cells: [
        [0, 0],
        [0, 1],
      ],
      weight: 2.7,
      turns: false,
    },
  ];
  return check({ ...LATTICES.diagonal, vacancy: 0.2, particles, contacts: { "vacancy p": 2.9, "p p": 1.7 } }, 3, 3);
});

test.run();
