// The bars of the endless lattice, on solved models and on those where corners fail. BULK_SCAN=1 tries many more points,
// and prints the largest share of each bar that an error takes.

import { test } from "uvu";
import * as assert from "uvu/assert";
import { bulk } from "../../src/node/index.ts";
import { covers, ICE, ISING, packed } from "../support/endless.js";

const IS_SCAN = Boolean(process.env.BULK_SCAN);
const DISTANCES = IS_SCAN ? [-0.5, -0.2, -0.07, -0.02, -0.007, 0.007, 0.02, 0.07, 0.2, 0.8] : [-0.07, 0.02];
const TOLERANCES = IS_SCAN ? [1e-4, 1e-9] : [1e-7];

for (const [name, [critical, solution]] of Object.entries(ISING)) {
  test(`the bars cover the exact ${name} Ising model`, async () => {
    const shares = { freeEnergy: 0, orderParameter: 0, correlationLength: 0 };
    for (const distance of DISTANCES) {
      const { model, freeEnergy, order, length } = solution(critical * (1 + distance));
      for (const tolerance of TOLERANCES) {
        const [point] = (await bulk({ model, tolerance, seconds: 4 })).points;
        for (const [field, exact] of Object.entries({ freeEnergy, orderParameter: order, correlationLength: length })) {
          if (exact === undefined || (field === "correlationLength" && !point[field])) continue;
          shares[field] = Math.max(shares[field], Math.abs(point[field].value - exact) / point[field].error);
          covers(
            point[field],
            exact,
            IS_SCAN || field === "correlationLength" ? Infinity : 1e-4,
            `${field} at ${distance}, ${tolerance}`,
          );
        }
      }
    }
    if (IS_SCAN) console.log(name, shares);
  });
}

for (const [name, model, entropy, doubt] of [
  ["square dimers", packed("square", ["##"]), 0.915965594177219 / Math.PI, 0],
  ["triangular dimers", packed("triangular", ["##"]), 0.42859454, 5e-9],
  ["ice", ICE, 1.5 * Math.log(4 / 3), 0],
]) {
  test(`the entropy of ${name} has a bar of 1e-5 or less`, async () => {
    covers((await bulk({ model, seconds: 10 })).points[0].entropy, entropy, 1e-5, name, doubt);
  });
}

for (const [model, z, freeEnergy, doubt] of [
  ["gas-2nn", 20, -0.82349601556, 1e-11],
  ["gas-3nn", 35, -0.7221, 1e-4],
]) {
  test(`${model} at z = ${z}, where corners converge badly, is covered`, async () => {
    const { points, failures } = await bulk({ model, set: { z }, seconds: 15 });
    assert.equal(failures, []);
    covers(points[0].freeEnergy, freeEnergy, 0.1, "φ", doubt);
  });
}

test("strips that are too narrow for the rods give no limit", async () => {
  const model = { lattice: "square", rods: [{ name: "rod", lengths: { 7: 5 } }] };
  const { points, failures } = await bulk({ model, seconds: 5 });
  assert.equal([points, failures.length], [[], 1]);
  assert.match(failures[0].message, "show no limit");
});

test("at a critical point the bar on the order covers 0", async () => {
  const [point] = (await bulk({ model: "ising", set: { K: ISING.square[0] }, seconds: 5 })).points;
  covers(point.freeEnergy, -(Math.LN2 / 2 + (2 * 0.915965594177219) / Math.PI), 1e-4, "φ");
  assert.ok(point.orderParameter === null || point.orderParameter.value <= point.orderParameter.error);
  assert.is(point.correlationLength, null);
});

test("a loose tolerance waits for the states that a larger χ lets in, where the correlation length is long", async () => {
  // χ = 5 gives 0.0722. From there χ = 12 moves by 3e-6 in 16 sweeps, and χ = 18 settles at 0.0676 after 8,000.
  const [point] = (await bulk({ zi: 0.981, ze: 0.01, tolerance: 1e-2, seconds: 60 })).points;
  covers(point.orderParameter, 0.0676, 0.1, "order", 2e-4);
});

test.run();
