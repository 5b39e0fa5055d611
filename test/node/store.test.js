import fs, { cpSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { collect, critical, line, spectrum, sweep } from "../../src/node/index.ts";
import { stateCount } from "../../src/strip/rods/counting.ts";
import { solveCost } from "../../src/studies/progress.ts";

import { shardOf } from "../../src/studies/shard.ts";
import { close, pointOf, range, rejects, sameSpectrum, scratch } from "../support/check.js";

const files = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".json"))
    .sort();
const snapshot = (folder) => files(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]);

test("a version 1 store opens, whole and unchanged, and its points are still right", async () => {
  const store = scratch();
  cpSync("test/fixtures/store-v1", store, { recursive: true });
  const { points, damaged } = await collect(store);
  assert.equal([points.length, damaged], [4, []]);
  const again = await spectrum({ backend: "cpu", store, points: points.map(pointOf) });
  assert.equal([again.points, again.work.solved], [points, 0]);
  assert.equal(snapshot(store), snapshot("test/fixtures/store-v1"));
  for (const [i, fresh] of (await spectrum({ backend: "cpu", points: points.map(pointOf) })).points.entries())
    sameSpectrum(points[i], fresh);
});

test("a record names its back end, method and version", async () => {
  const store = scratch();
  const { backend, version, points } = await spectrum({ backend: "gpu", width: 4, r: 0.5, store });
  const { checksum, ...record } = JSON.parse(readFileSync(join(store, "L4/r=0.5.json"), "utf8"));
  assert.equal(record, {
    format: 1,
    point: points[0],
    backend,
    operator: "factored",
    solver: "krylov",
    version,
    vetted: true,
  });
});

const DAMAGE = {
  "cut short": (path) => writeFileSync(path, readFileSync(path, "utf8").slice(0, 90)),
  emptied: (path) => writeFileSync(path, ""),
  "changed in one digit": (path) => writeFileSync(path, readFileSync(path, "utf8").replace(/("lambda1":)\d/, "$19")),
  "replaced by another point's": (path) => renameSync(path.replace("0.5", "0.7"), path),
};

for (const [name, damage] of Object.entries(DAMAGE)) {
  test(`a record that is ${name} is reported and solved again`, async () => {
    const options = { backend: "cpu", width: 4, store: scratch() };
    const { points } = await spectrum({ ...options, r: [0.5, 0.7] });
    const path = join(options.store, "L4", "r=0.5.json");
    damage(path);
    assert.equal((await collect(options.store)).damaged, [path]);
    const notices = [];
    assert.equal((await spectrum({ ...options, r: 0.5, onNotice: (text) => notices.push(text) })).points, [points[0]]);
    assert.match(notices.at(-1), /r=0.5.json is damaged/);
    assert.equal((await collect(options.store)).damaged, []);
  });
}

/** Runs `action` with one function of node:fs wrapped. */
async function withPatched(name, wrap, action) {
  const real = fs[name];
  fs[name] = wrap(real);
  syncBuiltinESMExports();
  try {
    return await action();
  } finally {
    fs[name] = real;
    syncBuiltinESMExports();
  }
}

test("a marker is never replaced: not when sound, nor when damaged, nor by a task that started at the same time", async () => {
  const store = scratch();
  const marker = join(store, "polyrods-store.json");
  const rival = '{"format": 1}';
  const raced = (sync) => (descriptor) => {
    if (!fs.existsSync(marker)) writeFileSync(marker, rival);
    sync(descriptor);
  };
  await withPatched("fsyncSync", raced, () => spectrum({ width: 4, r: 1, store }));
  assert.equal([readFileSync(marker, "utf8"), readdirSync(store).length], [rival, 2]);
  for (const text of [rival, "{"]) {
    writeFileSync(marker, text);
    const stamps = () => [store, marker].map((path) => statSync(path, { bigint: true }).ctimeNs);
    const before = stamps();
    assert.is((await spectrum({ width: 4, r: 1, store })).work.solved, 0);
    assert.equal([stamps(), readFileSync(marker, "utf8")], [before, text]);
  }
});

test("a read that NFS calls stale is tried again", async () => {
  const options = { width: 4, r: 1, store: scratch() };
  await spectrum(options);
  let reads = 0;
  const stale =
    (read) =>
    (path, ...rest) => {
      if (String(path).startsWith(options.store) && reads++ % 2 === 0)
        throw Object.assign(new Error("stale"), { code: "ESTALE" });
      return read(path, ...rest);
    };
  assert.is((await withPatched("readFileSync", stale, () => spectrum(options))).work.solved, 0);
  assert.ok(reads >= 4);
});

test("a newer format is refused untouched", async () => {
  const store = scratch();
  writeFileSync(join(store, "polyrods-store.json"), '{"format":2}');
  await rejects(spectrum({ backend: "cpu", width: 4, r: 1, store }), "InputError", /format 2.*upgrade/);
  await rejects(collect(store), "InputError", /format 2/);
  assert.equal(snapshot(store), [["polyrods-store.json", '{"format":2}']]);
});

test("critical and line, run again, solve nothing and give the same answer", async () => {
  for (const study of [(options) => critical(options), (options) => line({ ...options, ze: [0.1, 0.5, 2] })]) {
    const options = { backend: "cpu", widths: range(3, 9), store: scratch() };
    const first = await study(options);
    const before = snapshot(options.store);
    assert.equal(await study(options), first);
    assert.equal(snapshot(options.store), before);
  }
});

test("critical takes its crossings from points that a sweep solved elsewhere", async () => {
  const options = { backend: "cpu", widths: range(10, 13) };
  const store = scratch();
  await spectrum({ ...options, store, r: range(60060, 60066).map((i) => i / 1e5) });
  const stored = () => files(store).filter((name) => name.startsWith("L13")).length;
  const before = stored();
  const [assembled, direct] = [await critical({ ...options, store }), await critical(options)];
  assert.is(stored(), before + 1, "only the point at r_c is new");
  for (const [i, { r }] of assembled.crossings.entries()) close(r, direct.crossings[i].r, 1e-13);
});

test("shards share out every point once, and the cost evenly", () => {
  const points = range(0, 499).map((i) => ({ width: 3 + ((i * 7) % 12), r: i }));
  const shards = range(1, 7).map((index) =>
    shardOf(
      points,
      points.map(({ width }) => solveCost(stateCount(width))),
      { index, count: 7 },
    ),
  );
  assert.equal(
    shards.flat().sort((a, b) => a.r - b.r),
    points,
  );
  const costs = shards.map((shard) => shard.reduce((sum, { width }) => sum + solveCost(stateCount(width)), 0));
  assert.ok(Math.max(...costs) < 1.01 * Math.min(...costs));
});

test("a point that fails is listed, is not stored, and does not stop the others", async () => {
  const store = scratch();
  const points = [
    { width: 8, zi: 1, ze: 1e-4 },
    { width: 8, r: 0.6 },
    { width: 9, r: 0.6 },
  ];
  const { failures } = await sweep({ backend: "cpu", solver: "gb", store, points });
  assert.equal(
    failures.map(({ point }) => point),
    [points[0]],
  );
  assert.equal((await collect(store)).points.map(pointOf), points.slice(1));
});

test.run();
