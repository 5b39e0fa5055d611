// Contacts, clusters, shells and lattices with a cell: tr Tⁿ of random models against the brute-force sum over a torus.

import fc from "fast-check";
import { test } from "uvu";
import { loadModel } from "../../src/model/load.ts";
import { levels } from "../../src/node/index.ts";
import { LevelsQuestion } from "../../src/solve/answers.ts";
import { onPurpose } from "../support/advice.js";
import { close, IS_THOROUGH } from "../support/check.js";
import { fits, LATTICES, particles, rods, states } from "../support/random-models.js";
import { latticeOf, partitionFunction } from "../support/torus.js";

const RUNS = IS_THOROUGH ? 6 : 2;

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
