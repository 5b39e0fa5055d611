// Work is counted: it alone decides a point of the endless lattice, and the clock only cuts it short.

import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { siteTensors } from "../../src/bulk/tensor/site-tensor.ts";
import { loadModel } from "../../src/model/load.ts";
import { factorValues } from "../../src/model/model.ts";
import { bulk } from "../../src/node/index.ts";
import { nodePlatform } from "../../src/node/platform.ts";
import { CornerPool } from "../../src/studies/bulk/pool.ts";
import { below, rejects, scratch } from "../support/check.js";
import { CLI, polyrods, start, until } from "../support/cli.js";

const records = (store) => readdirSync(store, { recursive: true }).filter((name) => /L1.*\.json$/.test(name));

test("a point has the same digits alone or in a grid, and on any number of threads", async () => {
  const options = { model: "gas-3nn", effort: 0.05 };
  const fractions = [];
  const onProgress = ({ fraction }) => fractions.push(fraction);
  const [shared] = (await bulk({ ...options, set: { z: 35 }, threads: 2, onProgress })).points;
  for (const threads of [1, 3])
    assert.equal((await bulk({ ...options, set: { z: [35, 1] }, threads })).points[0], shared);
  assert.is(shared.cutShort, false);
  assert.ok(new Set(fractions).size > 3, "one point shows its progress");
  assert.equal([fractions, fractions.at(-1)], [fractions.toSorted((a, b) => a - b), 1]);

  const [cheaper] = (await bulk({ ...options, set: { z: 35 }, effort: 0.005 })).points;
  below(cheaper.reach, shared.reach);
  below(10 * shared.freeEnergy.error, cheaper.freeEnergy.error);
  below(Math.abs(cheaper.freeEnergy.value - shared.freeEnergy.value), cheaper.freeEnergy.error);
});

test("seconds cut a point short and say so, and change nothing where they suffice", async () => {
  const cut = JSON.parse((await polyrods("bulk --model ising --set K=0.440686 --seconds 1 --json")).stdout);
  assert.equal([cut.cutShort, [...cut.points, ...cut.failures].map(({ cutShort }) => cutShort)], [true, [true]]);
  const [free, bounded] = [await bulk({ model: "ising" }), await bulk({ model: "ising", seconds: 600 })];
  assert.equal([bounded.cutShort, bounded.points], [false, free.points]);
});

test("the steepest continuous transition is no jump, and a look for jumps that is cut short claims nothing", async () => {
  const options = { model: "baxter-wu", set: { K: [0.39, 0.47] }, tolerance: 1e-4, jumps: true };
  const whole = await bulk(options);
  assert.equal([whole.jumps, whole.cutShort], [[], false]);
  // Once the points are solved, an hour passes at each look at the clock.
  let now;
  const onProgress = ({ label }) => {
    now ??= /jumps/.test(label) ? performance.now() : undefined;
    if (now) performance.now = () => (now += 3.6e6);
  };
  const cut = await bulk({ ...options, seconds: 600, threads: 1, onProgress }).finally(() => delete performance.now);
  assert.equal([cut.points.length, cut.jumps, cut.cutShort], [2, undefined, true]);
});

test("a point that no method can vouch for is a failure that says why, and is stored", async () => {
  const store = scratch();
  const run = () => polyrods("bulk --model gas-4nn --set z=100 --effort 1e-4 --json --store", [store]);
  const { code, stdout, stderr } = await run();
  assert.equal([code, JSON.parse(stdout).points], [1, []]);
  assert.match(stderr, /z = 100: the corners do not converge, and the strips that fit in this effort show no limit/);
  const [record] = records(store).map((name) => JSON.parse(readFileSync(join(store, name), "utf8")));
  assert.is(record.point.bulk.message, JSON.parse(stdout).failures[0].message);
  assert.equal(JSON.parse((await run()).stdout).failures, JSON.parse(stdout).failures);
  await rejects(bulk({ model: "ising", tolerance: 0 }), "InputError", /tolerance must be/);
  await rejects(bulk({ model: "ising", effort: 0 }), "InputError", /effort must be/);
  await rejects(bulk({}), "InputError", /needs a model/);
});

test("a stored point without a residual stays as it is, and is solved again", async () => {
  const store = scratch();
  cpSync("test/fixtures/store-v1-bulk", store, { recursive: true });
  const [name] = records(store);
  const old = readFileSync(join(store, name), "utf8");
  const model = join(store, name, "../../model.json");
  const notices = [];
  const [point] = (await bulk({ model, store, seconds: 30, onNotice: (notice) => notices.push(notice) })).points;
  // The record has the Bethe approximation, with a bar of 3e-11.
  assert.is(JSON.parse(old).point.bulk.freeEnergy.value.toFixed(9), "-1.024802835");
  assert.is(point.freeEnergy.value.toFixed(9), "-1.025792813");
  assert.equal(
    [readFileSync(join(store, name), "utf8"), notices.filter((notice) => /damaged/.test(notice))],
    [old, []],
  );
});

test("a run that is stopped ends its threads, and prints the points that it finished", async () => {
  const store = scratch();
  const flags = "bulk --model ising --set K=0.1,0.15,0.4406,0.4407,0.4408 --effort 100 --threads 2 --json --store";
  const run = start([CLI, ...flags.split(" "), store]);
  // Until the first point has been stored and told, a signal ends the process at once.
  await until(() => records(store).length === 2);
  run.child.kill("SIGINT");
  const { code, stdout } = await run.done;
  const { points, cutShort } = JSON.parse(stdout);
  assert.equal([code, cutShort, points.map(({ parameters }) => parameters.K).sort()], [130, true, [0.1, 0.15]]);
});

test("stopping the threads ends the searches that are under way or waiting, so that nothing keeps a process alive", async () => {
  const model = loadModel("ising");
  const tensors = siteTensors(model, factorValues(model, { ...model.defaults, K: 0.440686 }));
  const endless = { tensors, tolerance: 1e-12, work: Infinity };
  for (const threads of [1, 2]) {
    const pool = new CornerPool(nodePlatform(), Infinity, { threads });
    const watch = { startClock: () => () => Infinity, onRound: async () => pool.stop() };
    const ends = await Promise.allSettled([0, 1, 2].map(() => pool.search(endless, watch)));
    assert.equal(
      ends.map(({ status, value }) => status === "rejected" || value.cutShort),
      [true, true, true],
    );
  }
});

test.run();
