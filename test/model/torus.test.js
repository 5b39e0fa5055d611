// Random models: the sum of λⁿ over all levels must be the partition function of the torus.

import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { levels, spectrum } from "../../src/node/index.ts";
import { onPurpose } from "../support/advice.js";
import { close, IS_THOROUGH } from "../support/check.js";
import { partitionFunction } from "../support/torus.js";

const RUNS = Number(process.env.TORUS_RUNS ?? 3);
const STRIPS = [
  { lattice: "square" },
  { lattice: "square", strip: "diagonal" },
  { lattice: "triangular" },
  { lattice: "honeycomb" },
];

const weight = fc.integer({ min: 2, max: 30 }).map((tenths) => tenths / 10);
const steps = (least, most, count) =>
  fc.uniqueArray(fc.tuple(fc.integer({ min: least, max: most }), fc.integer({ min: 0, max: 1 })), {
    minLength: 1,
    maxLength: count,
    selector: String,
  });

/** The strip's mirror, in lattice steps. */
function reflect({ lattice, strip }, [a, b]) {
  if (lattice === "honeycomb") return [0 - a, a + b];
  return strip ? [b, a] : lattice === "square" ? [0 - a, b] : [0 - a - b, b];
}

function particles(geometry, mirrored) {
  const fits = (cells) => geometry.lattice !== "honeycomb" || new Set(cells.map(([a, b]) => (a - b + 3) % 3)).size < 3;
  const particle = fc.record({ cells: steps(0, 2, 4).filter(fits), weight, turns: fc.boolean() });
  return fc.tuple(fc.array(particle, { minLength: 1, maxLength: mirrored ? 1 : 2 }), weight).map(([list, vacancy]) => {
    const images = mirrored
      ? list.map((own) => ({ ...own, cells: own.cells.map((cell) => reflect(geometry, cell)) }))
      : [];
    return { vacancy, particles: [...list, ...images].map((own, i) => ({ name: `p${i}`, ...own })) };
  });
}

function rods({ lattice }) {
  const lengths = fc.dictionary(fc.constantFrom("1", "2", "3"), weight, { minKeys: 1, noNullPrototype: true });
  const thickness = fc.constantFrom(1, lattice === "square" ? 2 : 1);
  return fc
    .record({ name: fc.constant("rod"), lengths, thickness, growth: fc.oneof(fc.constant(0), weight) })
    .map((family) => ({ rods: [family] }));
}

/** One rule for each bond, with the product of the weights that these rules give it from either end. */
function oncePerBond(rules) {
  const bonds = new Map();
  for (const { offsets, weights } of rules) {
    for (const [a, b] of offsets) {
      const isForward = (b || a) > 0;
      const offset = isForward ? [a, b] : [0 - a, 0 - b];
      const rule = bonds.get(String(offset)) ?? { offsets: [offset], symmetric: false, weights: {} };
      for (const [given, weight] of Object.entries(weights)) {
        const key = isForward ? given : given.split(" ").reverse().join(" ");
        rule.weights[key] = Number((weight * (rule.weights[key] ?? 1)).toPrecision(12));
      }
      bonds.set(String(offset), rule);
    }
  }
  return [...bonds.values()];
}

function pairs(geometry, mirrored) {
  const weights = fc.dictionary(fc.constantFrom("a a", "a b", "b a", "b b"), weight, {
    minKeys: 1,
    noNullPrototype: true,
  });
  const offsets = steps(-1, 1, 3).filter((list) => list.every(([a, b]) => a || b));
  return fc
    .tuple(weight, fc.boolean(), fc.array(fc.record({ offsets, weights }), { minLength: 1, maxLength: 2 }))
    .map(([b, hard, list]) => {
      if (hard) list[0].weights["b b"] = 0;
      const images = mirrored
        ? list.map((own) => ({ ...own, offsets: own.offsets.map((offset) => reflect(geometry, offset)) }))
        : [];
      return { states: { a: 1, b }, pairs: mirrored ? oncePerBond([...list, ...images]) : list };
    });
}

async function check(model, width, backend, mirrored) {
  const rows = (model.states ? 4 : 6) - (model.lattice === "honeycomb" ? 1 : 0);
  const count = model.states ? 256 : 60;
  // A software adapter takes a minute for such a list, so it is held against the first levels of the CPU's.
  const options = { model: onPurpose(model), width, backend: IS_THOROUGH ? backend : "cpu" };
  const { points, levels: found } = await levels({ ...options, count });
  const trace = found.reduce(
    (sum, { ratio, phase, momentum }) =>
      sum + ((2 * momentum) % width ? 2 : 1) * ratio ** rows * Math.cos(rows * phase),
    0,
  );
  // Levels past the last one listed are no larger than it. Where the list ends early, the point bounds them.
  const bound = found.length === count ? found.at(-1).ratio : points[0].unresolved.largestRatio;
  const rest = points[0].states * bound ** rows;
  close(
    trace,
    partitionFunction(model, width, rows) / points[0].lambda1 ** rows,
    1e-9 + (model.states ? 0 : rest),
    "tr Tⁿ / λ1ⁿ",
  );
  if (mirrored) assert.is(found[0].mirror, "even");
  if (backend !== options.backend)
    for (const [i, { ratio }] of (await levels({ ...options, backend, count: 3 })).levels.entries())
      close(ratio, found[i].ratio, 1e-9, `level ${i}`);
  const [point] = (await spectrum({ ...options, backend })).points;
  if (found[1]) close(Math.exp(-point.gap), found[1].ratio, 1e-9, "the gap");
}

for (const geometry of STRIPS) {
  for (const [draw, mirrored] of [
    [particles, false],
    [particles, true],
    [rods, true],
    [pairs, false],
    [pairs, true],
  ]) {
    test(`random ${draw.name} on ${Object.values(geometry).join(", ")}${mirrored ? ", with a mirror" : ""}`, async () => {
      let run = 0;
      // A software adapter is slow, so it gets one draw of each kind of object.
      const reachesGpu = draw === pairs ? !mirrored : mirrored;
      const property = fc.asyncProperty(draw(geometry, mirrored), fc.integer({ min: 3, max: 4 }), (parts, width) =>
        check(
          { ...geometry, ...parts },
          geometry.lattice === "honeycomb" ? width - 1 : width,
          run++ % 6 === 5 && reachesGpu ? "gpu" : "cpu",
          mirrored,
        ),
      );
      await fc.assert(property, { seed: 1398 + RUNS, numRuns: RUNS, endOnFailure: true, includeErrorInReport: true });
    });
  }
}

test.run();
