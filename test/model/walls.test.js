// Strips between walls, and rods in a field.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { bulk, collect, critical, levels, matrix, sample, spectrum } from "../../src/node/index.ts";
import { onPurpose } from "../support/advice.js";
import { BACKENDS, close, fixture, range, rejects, scratch } from "../support/check.js";
import { json, polyrods } from "../support/command.js";
import { fits, LATTICES, particles, rods, states, weight } from "../support/random-models.js";
import { denseSlit } from "../support/slit.js";
import { latticeOf } from "../support/torus.js";

const RUNS = Number(process.env.WALL_RUNS ?? 2);
const OPEN = { boundary: "open", backend: "cpu" };
const solved = async (options) => (await spectrum({ ...OPEN, ...options })).points[0];
const inField = (field, more = {}) => ({
  lattice: "square",
  parameters: { h: 0.05 },
  rods: [{ name: "rod", lengths: { 2: 1 }, growth: 2, field }],
  ...more,
});

for (const backend of BACKENDS) {
  test(`the references between walls and in a field, on the ${backend}`, async () => {
    for (const { model, kind, width, boundary, freeEnergy, ratio, profile } of fixture("walls")) {
      const point = await solved({ model, width, boundary, backend, observe: "profile" });
      close(point.freeEnergy, freeEnergy, 1e-11, "φ");
      close(Math.exp(-point.gap), ratio, 1e-9, "the ratio");
      assert.is(point.profile[kind].length, width);
      for (const [column, share] of profile.entries())
        close(point.profile[kind][column], share, 1e-8, `column ${column}`);
    }
  });
}

/** With a growth so small that the dense matrix may cut the rods off. */
function rodsInField(lattice, name) {
  const directions = lattice.base === "square" ? 2 : 3;
  const field = fc.option(fc.array(weight, { minLength: directions, maxLength: directions }), {
    nil: undefined,
    freq: 2,
  });
  return fc.tuple(rods(lattice, name), field).map(([parts, own]) => ({
    ...parts,
    rods: parts.rods.map((family) => ({ ...family, growth: family.growth && 1e-3, field: own, count: "directions" })),
  }));
}

for (const [name, geometry] of Object.entries(LATTICES)) {
  const lattice = latticeOf(geometry);
  const widest = Object.values(lattice.sites).flat().length === 1 ? 4 : 2;
  for (const draw of [states, particles, rodsInField]) {
    test(`random ${draw.name} on ${name} match a dense matrix`, async () => {
      const widths = fc.constantFrom(widest, widest, ...range(1, widest));
      const property = fc.asyncProperty(draw(lattice, name), widths, async (parts, width) => {
        const model = JSON.parse(JSON.stringify({ ...geometry, ...parts }));
        fc.pre(fits(model));
        const expected = denseSlit(model, width, 700);
        fc.pre(expected !== undefined);
        const backend = process.env.WALL_BACKEND ?? "cpu";
        const point = await solved({ model: onPurpose(model), width, backend, observe: "profile" });
        const cutOff = model.rods?.[0].growth ? 1e-8 : 0;
        close(point.freeEnergy, expected.freeEnergy, 1e-11 + cutOff, "φ");
        // A dense matrix smears its defective levels near 0, and cutting the rods off moves those too.
        if (expected.ratio > 0.1) close(Math.exp(-point.gap), expected.ratio, 1e-7 + 1e3 * cutOff, "the ratio");
        const byDirection = (point.profileByDirection?.p ?? []).map((shares, direction) => [`p ${direction}`, shares]);
        for (const [kind, shares] of [...Object.entries(point.profile), ...byDirection])
          for (const [column, share] of shares.entries())
            close(share, expected.profile[kind]?.[column] ?? 0, 1e-8 + 10 * cutOff, `${kind} in column ${column}`);
      });
      await fc.assert(property, { seed: 33, numRuns: RUNS, endOnFailure: true, includeErrorInReport: true });
    });
  }
}

test("a strip of several stages, without a mirror, is the same on the GPU", async () => {
  const options = { model: "hard-hexagons", width: 13, set: { z: [2, 12] }, boundary: "open" };
  const [cpu, gpu] = [await spectrum({ ...options, backend: "cpu" }), await spectrum({ ...options, backend: "gpu" })];
  for (const [i, point] of cpu.points.entries())
    for (const field of ["freeEnergy", "gap"]) close(gpu.points[i][field], point[field], 1e-11, field);
});

test("one column is a chain, and the Ising model's surface dimension is 1/2", async () => {
  const chain = await solved({ model: "hard-squares", width: 1, set: { z: 1 } });
  close(chain.lambda1, (1 + Math.sqrt(5)) / 2, 1e-14);
  assert.equal([chain.boundary, chain.momentum], ["open", null]);
  const critical = await solved({ model: "ising", width: 14, set: { K: Math.log(1 + Math.SQRT2) / 2 } });
  close(critical.scalingDimension, 0.5, 0.03);
});

test("a profile in a slit that is ordered is the mean of the phases that a symmetry relates", async () => {
  const { profile } = await solved({ model: "ising", width: 10, set: { K: 3 }, observe: "profile" });
  for (const share of profile.up) close(share, 0.5, 1e-8);
});

test("the paper's rods lie on rows, and keep their own fields", async () => {
  const point = await solved({ width: 9, zi: 2.5, ze: 1, response: "ze", observe: "lengths" });
  close(point.freeEnergy, fixture("walls")[2].freeEnergy, 1e-11, "φ");
  close(point.lambda2 / point.lambda1, fixture("walls")[2].ratio, 1e-9, "the ratio");
  close(point.endpointDensity, point.response.ze.first, 1e-9, "the endpoints");
  const mean = point.lengthDistribution.reduce((sum, { length, share }) => sum + length * share, 0);
  close(point.meanRodLength, mean, 1e-6, "the mean length");
  assert.is(point.lengthsByDirection[0].at(-1).length, 9, "no rod across the slit is longer than it is wide");
  assert.equal(
    (await levels({ ...OPEN, width: 1, r: 0.5, count: 1 })).levels.map(({ r, momentum }) => [r, momentum]),
    [[0.5, null]],
  );
});

test("a field is the one that defines the nematic susceptibility, on a strip and on the endless lattice", async () => {
  const model = inField(["exp(h)", "exp(-h)"], { strip: "diagonal" });
  const ring = { boundary: "periodic", width: 7 };
  const { nematicSusceptibility } = await solved({ ...ring, zi: 2, ze: 1, observe: "nematic" });
  close(
    (await solved({ ...ring, model, set: { h: 0 }, response: "h" })).response.h.curvature,
    nematicSusceptibility,
    1e-7,
  );
  const wide = await solved({ ...ring, model, width: 12, set: { h: 0.3 }, momentum: 0 });
  const [endless] = (await bulk({ model, set: { h: 0.3 } })).points;
  close(endless.freeEnergy.value, wide.freeEnergy, 1e-8);
});

test("in a field the majority's rods are the longer, and each direction's lengths give its density", async () => {
  for (const strip of ["rows", "diagonal"]) {
    const model = inField(["exp(-h)", "exp(h)"], { strip });
    const point = await solved({
      model,
      width: 6,
      boundary: strip === "rows" ? "open" : "periodic",
      observe: ["lengths", "profile"],
    });
    const mean = (list) => list.reduce((sum, { length, share }) => sum + length * share, 0);
    const lengths = point.lengthsByDirection.map(mean);
    const densities = point.profileByDirection.rod.map((shares) => shares.reduce((sum, share) => sum + share) / 6);
    assert.ok(lengths[1] > 1.2 * lengths[0]);
    close(
      point.occupancy.rod / (densities[0] / lengths[0] + densities[1] / lengths[1]),
      mean(point.lengthDistribution),
      1e-6,
    );
  }
});

test("the progress of the lengths moves", async () => {
  const seen = new Set();
  await solved({ model: "rods", width: 5, observe: "lengths", onProgress: ({ fraction }) => seen.add(fraction) });
  assert.ok([...seen].filter((fraction) => fraction > 0 && fraction < 1).length > 10);
});

test("a sample keeps within its walls, has their profile, and shows them", async () => {
  const options = { model: "l-trominoes", width: 4, set: { z: 3 } };
  const { pieces, rows } = await sample({ ...OPEN, ...options, rows: 6000 });
  const { profile } = await solved({ ...options, observe: "profile" });
  for (const { cells } of pieces)
    assert.ok(Math.max(...cells.map(([x]) => x)) - Math.min(...cells.map(([x]) => x)) < 2);
  for (const column of range(0, 3))
    close(
      pieces.flatMap(({ cells }) => cells).filter(([x]) => x === column).length / rows,
      1 - profile.vacancy[column],
      0.025,
    );
  const { rods } = await sample({ ...OPEN, width: 5, r: 0.6, rows: 40 });
  assert.is(
    rods.reduce((sum, { length }) => sum + length, 0),
    200,
  );
  assert.ok(rods.every(({ direction, column, length }) => direction === "y" || column + length <= 5));
  for (const words of ["--r 0.6", "--model hard-hexagons"])
    assert.match((await polyrods(`sample -L 5 --boundary open ${words}`)).stdout, 'class="walls"');
});

test("an exported matrix and its states give an observable", async () => {
  const options = { model: "hard-squares", width: 5, set: { z: 2 }, boundary: "open" };
  const lines = [...(await matrix(options)).market()].join("").trim().split("\n");
  const [, letter] = /^% letter (\d+): last row "(?!vacancy)/m.exec(lines.join("\n"));
  const words = lines.filter((line) => line.startsWith("% state ")).map((line) => line.split(" ").slice(3));
  const entries = lines
    .filter((line) => line[0] !== "%")
    .slice(1)
    .map((line) => line.split(" ").map(Number));
  const [right, left] = [0, 1].map((side) =>
    range(1, 300).reduce(
      (vector) => {
        const next = vector.map(() => 0);
        for (const entry of entries) next[entry[side] - 1] += entry[2] * vector[entry[1 - side] - 1];
        return next.map((x) => x / next[0]);
      },
      words.map(() => 1),
    ),
  );
  const chance = (counts) => words.reduce((sum, word, i) => sum + Number(counts(word)) * left[i] * right[i], 0);
  const { profile } = await solved({ ...options, observe: "profile" });
  for (const column of range(0, 4))
    close(chance((word) => word[column] === letter) / chance(() => true), 1 - profile.vacancy[column], 1e-10);
  for (const model of ["attracting-dimers", "honeycomb-rods", "gas-3nn", undefined]) {
    const { sizes, market } = await matrix(model ? { model, width: 3 } : { width: 3, r: 1 });
    const text = [...market()].join("");
    assert.is(text.match(/^% state \d+:/gm).length, sizes[0].states);
    assert.not.match(text, /undefined|NaN/);
  }
});

test("a store keeps the two boundaries apart, and a collected table cannot lose its walls", async () => {
  const folder = scratch();
  const [store, table] = [join(folder, "store"), join(folder, "points.csv")];
  for (const own of [{ model: "dimers" }, { r: 0.6 }]) {
    const ask = (boundary) => spectrum({ ...own, width: 4, store, boundary, observe: "profile", backend: "cpu" });
    const [ring, walls] = [await ask("periodic"), await ask("open")];
    assert.not.equal(ring.points[0].freeEnergy, walls.points[0].freeEnergy);
    assert.equal([(await ask("open")).work.solved, (await ask("periodic")).work.solved], [0, 0]);
    const { points } = await collect(store, own.model && own);
    assert.equal(points, [...ring.points, ...walls.points]);
  }
  writeFileSync(table, "L,r,boundary\n1,0.6,open\n4,0.6,open\n");
  assert.equal(
    (await json(`sweep ${table} --store ${store} --boundary open`)).points.map(({ width }) => width),
    [1, 4],
  );
  assert.match((await polyrods(`sweep ${table} --store ${store}`)).stderr, /line 2: a point has the boundary open/);
});

test("the command prints and draws a profile", async () => {
  const plot = join(scratch(), "profile.svg");
  const words = "spectrum -L 4 --zi 2 --ze 1 --boundary open --observe profile,lengths";
  assert.match((await polyrods(words, "--plot", plot)).stdout, /column +vacancy +rod +rod along \(1, 0\)/);
  assert.match(readFileSync(plot, "utf8"), "rod along (0, 1)");
  assert.match(
    (await polyrods(words, "--csv")).stdout,
    /profile\.rod\.3,.*profileByDirection\.rod\.1\.3,.*lengthsByDirection\.1\.2,/,
  );
});

test("what needs a ring, or a direction, is refused with the reason", async () => {
  await rejects(spectrum({ ...OPEN, width: 6, r: 1, momentum: 0 }), "InputError", /has no momentum, as no shift/);
  await rejects(levels({ ...OPEN, width: 6, r: 1, spin: 1 }), "InputError", /has no spin/);
  await rejects(levels({ ...OPEN, widths: [4, 5, 6, 7], r: 1, extrapolate: true }), "InputError", /needs a ring/);
  await rejects(spectrum({ ...OPEN, width: 6, r: 1, observe: "nematic" }), "InputError", /Walls align the rods/);
  await rejects(spectrum({ model: "ising", width: 1 }), "InputError", /needs the boundary open/);
  await rejects(critical(OPEN), "InputError", /by comparing rings/);
  for (const command of ["critical", "line", "scan", "phases", "bulk", "bench"]) {
    const { code, stderr } = await polyrods(`${command} --boundary open`);
    assert.is(code, 2);
    assert.match(stderr, /boundary must be periodic, not "open": \w+/);
  }
  await rejects(
    solved({ model: inField([1, 2, 3]), width: 3 }),
    "InputError",
    /one for each of the lattice's 2 directions/,
  );
  const monomers = {
    lattice: "square",
    rods: [{ name: "rod", lengths: { 1: 1 }, count: "placements", field: [1, 2] }],
  };
  await rejects(solved({ model: monomers, width: 3 }), "InputError", /no one direction/);
});

test.run();
