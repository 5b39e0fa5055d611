// The bars of the endless lattice, on solved models and on hard and random ones. THOROUGH=1 tries many more solved
// points, and prints the largest share of each bar that an error takes. BULK_DRAWS sets the number of random models.

import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { bulk } from "../../src/node/index.ts";
import { fixture, IS_THOROUGH } from "../support/check.js";
import { covers, ICE, ISING, packed } from "../support/endless.js";
import { heldAgainstOthers, twins } from "../support/random-lattices.js";

const DRAWS = Number(process.env.BULK_DRAWS ?? 8);
const DISTANCES = IS_THOROUGH ? [-0.5, -0.2, -0.07, -0.02, -0.007, 0.007, 0.02, 0.07, 0.2, 0.8] : [-0.07, 0.02];
const TOLERANCES = IS_THOROUGH ? [1e-4, 1e-9] : [1e-7];

for (const [name, [critical, solution]] of Object.entries(ISING)) {
  test(`the bars cover the exact ${name} Ising model`, async () => {
    const shares = { freeEnergy: 0, orderParameter: 0, correlationLength: 0 };
    for (const distance of DISTANCES) {
      const { model, freeEnergy, order, length } = solution(critical * (1 + distance));
      for (const tolerance of TOLERANCES) {
        const [point] = (await bulk({ model, tolerance, effort: 0.25 })).points;
        for (const [field, exact] of Object.entries({ freeEnergy, orderParameter: order, correlationLength: length })) {
          if (exact === undefined || (field === "correlationLength" && !point[field])) continue;
          shares[field] = Math.max(shares[field], Math.abs(point[field].value - exact) / point[field].error);
          covers(
            point[field],
            exact,
            IS_THOROUGH || field === "correlationLength" ? Infinity : 1e-4,
            `${field} at ${distance}, ${tolerance}`,
          );
        }
      }
    }
    if (IS_THOROUGH) console.log(name, shares);
  });
}

for (const [name, model, entropy, doubt] of [
  ["square dimers", packed("square", ["##"]), 0.915965594177219 / Math.PI, 0],
  ["triangular dimers", packed("triangular", ["##"]), 0.42859454, 5e-9],
  ["ice", ICE, 1.5 * Math.log(4 / 3), 0],
]) {
  test(`the entropy of ${name} has a bar of 1e-5 or less`, async () => {
    covers((await bulk({ model, tolerance: 1e-6 })).points[0].entropy, entropy, 1e-5, name, doubt);
  });
}

for (const { name, model, freeEnergy, doubt, widest } of fixture("hard-bulk")) {
  test(`${name}: φ is covered, within ${widest}`, async () => {
    const [point] = (await bulk(IS_THOROUGH ? { model } : { model, tolerance: widest })).points;
    covers(point.freeEnergy, freeEnergy, widest, "φ", doubt);
    assert.ok(point.method === "corners" && point.residual <= point.freeEnergy.error);
    if (IS_THOROUGH) console.log(name, point.reach, point.freeEnergy, point.residual);
  });
}

test("either side of its first-order transition, gas-3nn has the phase with the lower φ", async () => {
  // The transition is at z = 39.496.
  const { points } = await bulk({ model: "gas-3nn", set: { z: [39.3, 39.7] }, tolerance: 1e-4 });
  assert.equal(
    points.map(({ orderParameter }) => orderParameter.value > 0.5),
    [false, true],
  );
  assert.equal(points[1].cell, [5, 5]);
});

test("dense squares form columns, and long rods a nematic phase", async () => {
  const solve = async (shape, weight) =>
    (await bulk({ model: { lattice: "square", particles: [{ name: "particle", shape, weight }] }, tolerance: 1e-3 }))
      .points[0];
  const squares = await solve(["##", "##"], 2000);
  assert.equal(squares.cell.toSorted(), [1, 2]);
  // The high-activity series of Bellemans and Nigam, J. Chem. Phys. 46, 2922, whose next term is of the order z^-3/2.
  covers(squares.freeEnergy, -(Math.log(2000) / 4 + 2000 ** -0.5 / 4 + 1 / 8000), 1e-6, "φ", 2e-5);
  const rods = await solve(["##########"], 0.5);
  assert.equal([rods.cell, rods.orderParameter.value > 0.5], [[1, 1], true]);
});

test("random models agree with wide strips, and with themselves turned or on a doubled cell", async () => {
  const tally = { points: 0, refusals: [], misses: [], closeStrips: 0 };
  for (const models of fc.sample(twins, { seed: 1229, numRuns: DRAWS, unbiased: true })) {
    const options = { tolerance: 1e-6, effort: DRAWS > 100 ? 0.25 : 0.05 };
    const { points, refusals, misses, spread } = await heldAgainstOthers(models, options, 1e5);
    tally.points += points.length;
    tally.closeStrips += Number(spread < 1e-4);
    tally.refusals.push(...refusals);
    tally.misses.push(...misses.map((miss) => `${miss} in ${JSON.stringify(models)}`));
  }
  if (process.env.BULK_DRAWS) console.log(tally);
  assert.equal(tally.misses, []);
  assert.ok(tally.points >= 1.5 * DRAWS && tally.closeStrips >= DRAWS / 5, JSON.stringify(tally));
});

test("a bond of 1e-6 decides between stripes along the rows and along the columns", async () => {
  const gas = (offset) => ({
    states: { vacancy: 1, atom: 10 },
    pairs: [
      { offsets: [offset], weights: { "atom atom": 1.000001 } },
      { shell: 2, weights: { "atom atom": 0 } },
    ],
  });
  const solve = async (lattice, offset) =>
    (await bulk({ model: { lattice, ...gas(offset) }, tolerance: 1e-6, effort: 0.5 })).points[0];
  const [rows, columns] = [await solve("square", [1, 0]), await solve("square", [0, 1])];
  assert.equal(
    [rows.cell, columns.cell],
    [
      [1, 2],
      [2, 1],
    ],
  );
  covers(rows.freeEnergy, columns.freeEnergy.value, 1e-9, "φ", columns.freeEnergy.error);
  const doubled = await solve(
    {
      base: "square",
      cell: [
        [2, 0],
        [0, 1],
      ],
      sites: {
        any: [
          [0, 0],
          [1, 0],
        ],
      },
    },
    [0, 1],
  );
  covers(doubled.freeEnergy, columns.freeEnergy.value, 1e-3, "φ on a doubled cell", columns.freeEnergy.error);
});

test("at a critical point the bar on the order covers 0", async () => {
  const [point] = (await bulk({ model: "ising", set: { K: ISING.square[0] }, effort: 0.2 })).points;
  covers(point.freeEnergy, -(Math.LN2 / 2 + (2 * 0.915965594177219) / Math.PI), 1e-4, "φ");
  assert.ok(point.orderParameter === null || point.orderParameter.value <= point.orderParameter.error);
  assert.is(point.correlationLength, null);
});

test("a loose tolerance waits for the states that a larger χ lets in, where the correlation length is long", async () => {
  // χ = 5 gives 0.0722. From there χ = 12 moves by 3e-6 in 16 sweeps, and χ = 18 settles at 0.0676 after 8,000.
  const [point] = (await bulk({ zi: 0.981, ze: 0.01, tolerance: 1e-2 })).points;
  covers(point.orderParameter, 0.0676, 0.1, "order", 2e-4);
});

test.run();
