// A model through the studies that are not its spectrum.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { bench, collect, levels, matrix, sample, spectrum, sweep } from "../../src/node/index.ts";
import { BACKENDS, close, scratch } from "../support/check.js";
import { json } from "../support/command.js";

const dimers = (weight) => ({
  lattice: "square",
  parameters: { z: 1 },
  particles: [{ name: "d", shape: ["##"], weight }],
});

test("a store knows a model by its content, not by its name or layout", async () => {
  const options = {
    store: scratch(),
    backend: "cpu",
    points: [4, 5].map((width) => ({ width, parameters: { z: 2 } })),
  };
  const first = await sweep({ ...options, model: dimers("z") });
  const renamed = await sweep({ ...options, model: { name: "other", ...dimers("z") } });
  const edited = await sweep({ ...options, model: dimers("2 * z") });
  assert.equal(
    [first, renamed, edited].map(({ work }) => work.solved),
    [2, 0, 2],
  );
  assert.ok(edited.points[0].freeEnergy < first.points[0].freeEnergy);
  assert.equal((await collect(options.store, { model: dimers("z") })).points, first.points);
  assert.is((await sweep({ ...options, model: dimers("z"), momentum: 0 })).work.solved, 2);
});

test("a store of model records that an earlier release wrote opens whole", async () => {
  const { points, damaged } = await collect("test/fixtures/store-v1-models", { model: "hard-squares" });
  assert.equal([points.length, damaged], [2, []]);
  const fresh = await spectrum({ model: "hard-squares", points, backend: "cpu" });
  for (const [i, point] of points.entries()) close(point.freeEnergy, fresh.points[i].freeEnergy, 1e-13);
});

test("a table has a column per parameter, and shards share it out", async () => {
  const [table, store] = [join(scratch(), "points.csv"), scratch()];
  writeFileSync(table, "L;zi;ze\n4;0,5;1\n6;2;1\n6;2;3\n");
  for (const shard of ["1/2", "2/2"])
    await json(`sweep --model rectangles --set z0=2 --backend cpu --shard ${shard}`, [table, "--store", store]);
  const { points } = await json("collect --model rectangles", [store]);
  assert.equal(
    points.map(({ width, parameters: { z0, zi, ze } }) => [width, z0, zi, ze]),
    [
      [4, 2, 0.5, 1],
      [6, 2, 2, 1],
      [6, 2, 2, 3],
    ],
  );
});

test("the exported matrix has the levels that the engine finds, with either operator", async () => {
  const options = { model: "l-trominoes", width: 5, set: { z: 1.7 } };
  const { sizes, market } = await matrix(options);
  const [, ...entries] = [...market()]
    .join("")
    .split("\n")
    .filter((line) => /^\d/.test(line));
  assert.is(entries.length, sizes[0].nonzeros);
  const dense = Matrix.zeros(sizes[0].states, sizes[0].states);
  for (const [i, j, weight] of entries.map((line) => line.split(" ").map(Number))) dense.set(i - 1, j - 1, weight);
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(dense);
  const [first, second] = realEigenvalues.map((re, i) => Math.hypot(re, imaginaryEigenvalues[i])).sort((a, b) => b - a);
  for (const backend of BACKENDS) {
    for (const operator of ["factored", "assembled"]) {
      const [point] = (await spectrum({ ...options, backend, operator })).points;
      close(point.lambda1 / first, 1, 1e-12);
      close(point.gap, Math.log(first / second), 1e-10);
    }
  }
});

for (const [model, width, set] of [
  ["l-trominoes", 5, {}],
  ["squares-and-dimers", 5, { zs: 3, zd: 0.5 }],
  ["hard-hexagons", 6, { z: 4 }],
  ["honeycomb-rods", 3, { ze: 0.5 }],
]) {
  test(`a sample of ${model} has no overlaps, and the occupancies of spectrum within its statistical error`, async () => {
    const [blocks, rows] = [40, 8000];
    const { pieces, kinds, lattice } = await sample({ model, width, set, rows, backend: "cpu" });
    const [{ occupancy }] = (await spectrum({ model, width, set })).points;
    const cells = pieces.flatMap((piece) => piece.cells.map(String));
    assert.is(new Set(cells).size, cells.length);
    const lines = ((lattice === "honeycomb" ? 2 : 1) * rows) / blocks;
    for (const kind of kinds) {
      // Blocks are far longer than ξ, so their scatter gives the standard error.
      const shares = Array(blocks).fill(0);
      for (const piece of pieces)
        for (const [, line] of piece.kind === kind ? piece.cells : [])
          shares[Math.floor(line / lines)] += 1 / (lines * width);
      const mean = shares.reduce((sum, share) => sum + share) / blocks;
      const error = Math.sqrt(shares.reduce((sum, share) => sum + (share - mean) ** 2, 0) / (blocks * (blocks - 1)));
      assert.ok(error < 0.005);
      close(mean, occupancy[kind], Math.min(0.01, 3 * error), kind);
    }
  });
}

test("an ill-conditioned λ2 is polished further, and not dropped", async () => {
  const options = { model: { ...dimers("z"), lattice: "honeycomb" }, width: 12, momentum: 0, backend: "cpu" };
  const { points } = await spectrum({ ...options, set: { z: [500, 562.34] } });
  const listed = await levels({ ...options, set: { z: 562.34 }, count: 4 });
  close(points[1].scalingDimension, listed.levels[1].scalingDimension, 1e-10);
  const [alone] = (await spectrum({ ...options, set: { z: 500 } })).points;
  assert.equal({ ...points[0], products: alone.products }, alone, "its neighbour in the batch keeps its digits");
});

test("the general kernel and the rods' own agree", async () => {
  const point = { width: 7, zi: 1.3, ze: 0.6, backend: "cpu" };
  const [own] = (await spectrum(point)).points;
  const general = await levels({ ...point, momentum: 0, count: 2 });
  close(general.points[0].freeEnergy, own.freeEnergy, 1e-13);
  close(general.levels[1].ratio, own.lambda2 / own.lambda1, 1e-12);
  assert.is(general.levels[1].mirror, own.lambda2Sector);
});

test("hard squares and hard hexagons give Baxter's constants", async () => {
  for (const [model, constant] of [
    ["hard-squares", 1.50304808247533],
    ["hard-hexagons", 1.395485972479303],
  ]) {
    const [point] = (await spectrum({ model, width: 24, momentum: 0, backend: "cpu" })).points;
    close(Math.exp(-point.freeEnergy), constant, 1e-7, model);
  }
});

test("a model can be timed on both back ends", async () => {
  const { rows } = await bench({ model: "hard-squares", widths: [8], operator: "factored", momentum: 0 });
  assert.equal(
    rows.map(({ backend, states }) => [backend, states]),
    [
      ["cpu", 47],
      ["gpu", 47],
    ],
  );
});

test("a benchmark chooses ever wider strips that have its momentum, and tells of each step", async () => {
  const stop = new AbortController();
  const [rows, labels] = [[], []];
  const onRow = (row) => rows.push(row) === 2 && stop.abort(new Error("enough"));
  const options = { model: "hard-squares", momentum: "1/3", backend: "cpu", operator: "factored", signal: stop.signal };
  await bench({ ...options, onRow, onProgress: ({ label }) => labels.push(label) }).then(assert.unreachable, String);
  assert.equal(
    rows.map(({ width }) => width),
    [18, 21],
  );
  assert.ok(["setting up", "products", "solves"].every((step) => labels.includes(`CPU, width 18: ${step}`)));
});

test.run();
