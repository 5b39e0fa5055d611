import { test } from "uvu";
import * as assert from "uvu/assert";
import { rodsSvg, sample } from "../../src/node/index.ts";
import { close, range } from "../support/check.js";

function sitesOf({ direction, row, column, length, entersBefore, leavesAfter }, width) {
  return range(0, length - 1).map((i) => ({
    row: row + i,
    column: direction === "x" ? column : (((column - i) % width) + width) % width,
    isEnd: (i === 0 && !entersBefore) || (i === length - 1 && !leavesAfter),
  }));
}

for (const point of [
  { width: 5, r: 0.7 },
  { width: 6, zi: 1.2, ze: 0.4 },
  { width: 4, zi: 0, ze: 2 },
]) {
  test(`${JSON.stringify(point)}: rods are valid, and have the spectrum's densities`, async () => {
    const [rows, blocks] = [40_000, 40];
    const result = await sample({ ...point, backend: "cpu", rows, seed: 3 });
    const sites = result.rods.flatMap((rod) => sitesOf(rod, point.width));
    assert.is(
      new Set(sites.map(({ row, column }) => row * point.width + column)).size,
      sites.length,
      "no two rods overlap",
    );
    assert.ok(result.rods.every((rod) => rod.length >= 2 || rod.entersBefore || rod.leavesAfter));
    assert.ok(
      result.rods.every(
        (rod) => (!rod.entersBefore || rod.row === 0) && (!rod.leavesAfter || rod.row + rod.length === rows),
      ),
    );

    for (const [name, counted] of [
      ["density", sites],
      ["endpointDensity", sites.filter(({ isEnd }) => isEnd)],
    ]) {
      const means = new Float64Array(blocks);
      for (const { row } of counted) means[Math.floor((row * blocks) / rows)] += blocks / (rows * point.width);
      const mean = means.reduce((sum, x) => sum + x) / blocks;
      const error = Math.sqrt(means.reduce((sum, x) => sum + (x - mean) ** 2, 0) / (blocks * (blocks - 1)));
      assert.ok(error < 2e-3);
      close(mean, result.point[name], 4 * error + 1e-9, name);
    }
  });
}

test("the first row is already in equilibrium", async () => {
  const ends = [];
  let expected;
  for (const seed of range(1, 600)) {
    const { rods, point } = await sample({ width: 4, zi: 1, ze: 0.3, rows: 1, seed, backend: "cpu" });
    ends.push(rods.length / 4);
    expected = point.density;
  }
  close(ends.reduce((sum, x) => sum + x) / ends.length, expected, 0.04);
});

test("one direction wins below r_c, and neither above it", async () => {
  const order = async (r) => {
    const { rods } = await sample({ width: 10, r, rows: 300, backend: "cpu" });
    return Math.abs(rods.reduce((sum, rod) => sum + (rod.direction === "x" ? rod.length : -rod.length), 0)) / 3000;
  };
  assert.ok((await order(0.4)) > 0.8);
  assert.ok((await order(1.2)) < 0.15);
});

test("a seed fixes the picture", async () => {
  const draw = async (seed) => rodsSvg({ ...(await sample({ width: 6, r: 0.6, seed, backend: "cpu" })), seed: 0 });
  assert.is(await draw(5), await draw(5));
  assert.is.not(await draw(5), await draw(6));
});

test.run();
