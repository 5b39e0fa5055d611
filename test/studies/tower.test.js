// The conformal tower, against the exact ones.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { levels } from "../../src/node/index.ts";
import { below, close, range, rejects, scratch } from "../support/check.js";
import { polyrods } from "../support/command.js";

const extrapolated = (options) => levels({ backend: "cpu", extrapolate: true, widths: range(5, 11), ...options });
const ISING = [
  [0, 0, 1],
  [1 / 8, 0, 1],
  [1, 0, 1],
  [9 / 8, 1, 2],
];

/** On the critical line sinh 2Kx sinh 2Ky = 1. */
function anisotropicIsing(kx) {
  const weights = [Math.exp(-2 * kx), Math.tanh(kx)];
  const pairs = weights.map((weight, i) => ({
    offsets: [[1 - i, i]],
    symmetric: true,
    weights: { "up down": weight },
  }));
  return { lattice: "square", states: { up: 1, down: 1 }, pairs };
}

function startsWith({ tower, warnings }, expected, widestBar = 0.02) {
  assert.ok(tower.length >= expected.length, warnings.join());
  for (const [i, [exact, ...labels]] of expected.entries()) {
    const { dimension, spin, multiplicity } = tower[i];
    close(dimension.value, exact, dimension.error, "a dimension");
    below(dimension.error, widestBar, "its bar");
    assert.equal([spin, multiplicity], labels);
  }
}

test("the paper's rods have the Ising tower, also at the paper's rounded r_c", async () => {
  for (const r of [0.6006885, 0.6007]) startsWith(await extrapolated({ r }), ISING);
});

test("without a rotation, the unit comes from a descendant", async () => {
  for (const kx of [0.7, 0.3]) startsWith(await extrapolated({ model: anisotropicIsing(kx) }), ISING);
  startsWith(await extrapolated({ model: anisotropicIsing(0.7), spin: 1, count: 3 }), [ISING[3]]);
});

test("spins count from the momentum of a level's family", async () => {
  const hexagons = { model: "hard-hexagons", set: { z: (11 + 5 * Math.sqrt(5)) / 2 }, widths: [6, 9, 12, 15, 18] };
  startsWith(await extrapolated(hexagons), [ISING[0], [2 / 15, 0, 2], [4 / 5, 0, 1]]);
  startsWith(
    await extrapolated({ model: "hard-squares", set: { z: 3.7962551739 }, widths: [8, 10, 12, 14, 16] }),
    ISING,
  );
});

test("the logarithms of the 4-state Potts model widen the bar", async () => {
  const weights = Object.fromEntries([..."abcd"].map((state) => [`${state} ${state}`, 3]));
  const model = { lattice: "square", states: { a: 1, b: 1, c: 1, d: 1 }, pairs: [{ shell: 1, weights }] };
  startsWith(await extrapolated({ model, widths: range(3, 7) }), [ISING[0], [1 / 8, 0, 3]], 0.1);
});

test("there is no tower off a critical point, on widths that frustrate the order, or in a unit that a current would spoil", async () => {
  const dimers = [["##"], ["#", "#"]].map((shape, i) => ({ name: `d${i}`, shape, turns: false, weight: 1 + 0.4 * i }));
  for (const [options, reason] of [
    [{ r: 0.7 }, /no critical point/],
    [{ r: 0.55 }, /no critical point/],
    [{ model: "hard-squares", set: { z: 3.79625 } }, /not all the widths have/],
    [{ model: { lattice: "square", vacancy: 0, particles: dimers }, widths: [6, 8, 10, 12] }, /strip's own units/],
  ]) {
    const { tower, warnings } = await extrapolated({ widths: range(5, 9), ...options });
    assert.equal(tower, []);
    assert.match(warnings.join(), reason);
  }
  await rejects(extrapolated({ r: 0.6, widths: [5, 6, 7] }), "InputError", /at least 4 widths/);
  await rejects(extrapolated({ r: [0.6, 0.7] }), "InputError", /one value/);
});

test("a spin is the same number of waves at every width", async () => {
  const options = { r: 0.6, count: 2, backend: "cpu" };
  const found = await levels({ ...options, widths: [5, 6], spin: 2 });
  assert.equal(found.levels.slice(2), (await levels({ ...options, width: 6, momentum: "1/3" })).levels);
  assert.ok(found.levels.every(({ momentum }) => momentum === 2));
  await rejects(levels({ ...options, width: 3, spin: 2 }), "InputError", /needs a width of at least 4/);
});

test("the command prints the tower, and draws it against the spin", async () => {
  const plot = join(scratch(), "tower.svg");
  const { stdout } = await polyrods("levels --r 0.6006885 -L 4..8 --extrapolate --plot", plot);
  assert.match(stdout, /dimension +spin +multiplicity\n0 +0 +1\n0\.12\d+ ± /);
  assert.match(readFileSync(plot, "utf8"), "Conformal tower");
});

test.run();
