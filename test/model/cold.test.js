// Cold and dense models, whose matrices are far from normal.

import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { levels, sample, scan, spectrum } from "../../src/node/index.ts";
import { BACKENDS, close, fixture, some } from "../support/check.js";
import { coldModel, denseLevels } from "../support/cold.js";

const DRAWS = Number(process.env.COLD_DRAWS ?? 40);
const solved = async (options) => (await spectrum({ backend: "cpu", ...options })).points[0];

/** Oxygen on palladium, with its energies in units of 77 K. */
const palladium = JSON.parse(
  JSON.stringify({ ...fixture("cold-spectra").at(-1).model, parameters: { T: 150 } }).replace(
    /exp\(([-\d.]+)\)/g,
    "exp($1 * 77 / T)",
  ),
);

for (const backend of BACKENDS) {
  const references = [...["cold", "awkward"].flatMap((name) => fixture(`${name}-spectra`)).entries()];
  for (const [i, { model, width, freeEnergy, ratio }] of some(references, backend === "gpu" ? 2 : 1)) {
    test(`reference ${i} on the ${backend}`, async () => {
      const point = await solved({ model, width, backend });
      close(point.freeEnergy / freeEnergy, 1, 1e-11, "φ");
      close(point.gap, -Math.log(ratio), 1e-9, "the gap");
    });
  }

  test(`thick rods at a large weight, on the ${backend}`, async () => {
    const point = await solved({ model: "rectangles", width: 8, set: { zi: 1e6 }, backend });
    close(point.lambda1 / 1e24, 1 + 4e-12, 1e-14, "λ1");
    close(point.gap, 0, point.gapError, "the gap");
  });
}

test("a gap of 4e-8 is not passed over, and cooling does not disorder the phase", async () => {
  close((await solved({ model: palladium, width: 8 })).gap, 4.029e-8, 1e-11, "the gap");
  const { samples } = await scan({ model: palladium, widths: [4, 8], values: [150, 200], backend: "cpu" });
  assert.equal(
    samples.map(({ phase }) => phase),
    ["ordered", "ordered"],
  );
});

test("triangular rods at a large weight have three phases, and then three excited levels", async () => {
  const result = await levels({ model: "triangular-rods", width: 6, set: { zi: 178 }, count: 6, backend: "cpu" });
  assert.equal([result.levels.length, result.warnings], [6, []]);
  // To first order a rod that is missing costs its weight zi in each row.
  for (const [i, { ratio }] of result.levels.entries()) close(ratio, i < 3 ? 1 : 1 / 179, i < 3 ? 1e-11 : 1e-6);
});

test("occupancies, responses and samples come through the balancing", async () => {
  const [{ model, width }] = fixture("cold-spectra");
  const tilted = { ...model, parameters: { z: 1 }, states: { ...model.states, atom: `z * ${model.states.atom}` } };
  const step = 1e-6;
  const [below, above] = await Promise.all(
    [-step, step].map((h) => solved({ model: tilted, width, set: { z: Math.exp(h) } })),
  );
  const point = await solved({ model: tilted, width, response: "z" });
  close(point.occupancy.atom, (below.freeEnergy - above.freeEnergy) / (2 * step), 1e-7, "the coverage");
  close(point.response.z.first, point.occupancy.atom, 1e-9, "the first response");
  close(point.response.z.second, (above.occupancy.atom - below.occupancy.atom) / (2 * step), 1e-6, "the second");
  const { pieces, rows } = await sample({ model, width, rows: 4000, backend: "cpu" });
  close(pieces.filter(({ kind }) => kind === "atom").length / (rows * width), point.occupancy.atom, 0.01, "a sample");
});

test("a level that rounding hides is unresolved, with a bound and a reason, and gives no phase", async () => {
  const point = await solved({ model: "hard-squares", width: 6, set: { z: 1e-20 } });
  assert.equal([point.gap, point.correlationLength, point.scalingDimension], [null, null, null]);
  assert.ok(point.unresolved.largestRatio >= 1e-20 && point.unresolved.largestRatio < 1e-12);
  assert.match(point.unresolved.reason, /rounding/);
  const { samples } = await scan({ model: "hard-squares", widths: [4, 6], values: [1e-20, 1], backend: "cpu" });
  assert.equal(
    samples.map(({ phase }) => phase),
    ["unresolved", "disordered"],
  );
});

test("random cold models converge, and match a dense matrix", async () => {
  const property = fc.asyncProperty(coldModel, async (drawn) => {
    const expected = await denseLevels(drawn, process.env.COLD_DRAWS ? 256 : 100);
    fc.pre(expected !== undefined);
    const { freeEnergy, gap, unresolved } = await solved(drawn);
    // λ1 is promised to 2e-12, which bounds the relative error of φ only where φ is not small.
    close(freeEnergy, expected.freeEnergy, 1e-11 * Math.max(0.02, Math.abs(expected.freeEnergy)), "φ");
    if (gap !== null) close(Math.exp(-gap), expected.ratio, 1e-9, "the ratio");
    else assert.ok(expected.ratio < 1e-9 && unresolved.largestRatio < 1e-9, unresolved.reason);
  });
  await fc.assert(property, { seed: 77, numRuns: DRAWS, endOnFailure: true, includeErrorInReport: true });
});

test.run();
