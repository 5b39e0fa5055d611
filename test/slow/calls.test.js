// Calls of the library that overlap, wait, or are changed under way; and what a result says of how it was made.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DOMParser } from "linkedom";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { bulk, critical, phases, spectrum } from "../../src/node/index.ts";
import { withBracket, withError } from "../../src/report/format.ts";
import { below, close, rejects, scratch } from "../support/check.js";
import { start } from "../support/cli.js";
import { polyrods } from "../support/command.js";

const script = (text, ...flags) => start([...flags, "--input-type=module", "--eval", text]).done;

test("options are read when the call is made", async () => {
  const options = { model: "hard-squares", width: [4], set: { z: 0 }, backend: "cpu" };
  const calls = [1, 2, 3].map((z) => {
    options.set.z = z;
    options.width[0] = 2 * z + 2;
    return spectrum(options);
  });
  const points = (await Promise.all(calls)).map(({ points: [point] }) => `${point.width} ${point.parameters.z}`);
  assert.equal(points, ["4 1", "6 2", "8 3"]);
});

test("a call that waits its turn obeys its signal, and the others go on", async () => {
  const [ended, controller] = [[], new AbortController()];
  const wide = spectrum({ width: 17, r: 0.6, backend: "cpu" }).then(() => ended.push("wide"));
  await new Promise((wake) => setTimeout(wake, 30));
  const onProgress = () => setTimeout(() => controller.abort(), 200);
  const waiting = spectrum({ width: 4, r: 0.6, signal: controller.signal, onProgress }).catch(async ({ name }) => {
    // If it had only given up once the wide solve was over, that call would end within this pause.
    await new Promise((wake) => setTimeout(wake, 100));
    ended.push(name);
  });
  const last = spectrum({ width: 4, r: 0.6 }).then(() => ended.push("last"));
  await Promise.all([wide, waiting, last]);
  assert.equal([ended[0], ended.length], ["AbortError", 3]);
});

test("a wrong signal is named", async () => {
  await rejects(critical({ signal: new AbortController() }), "InputError", /this controller's .signal/);
  await rejects(critical({ signal: {} }), "InputError", /must be an AbortSignal/);
});

test("two first calls on the GPU may start together", async () => {
  const { code, stdout, stderr } = await script(
    `import { spectrum } from "./dist/node.js";
    const collector = setInterval(gc, 20);
    const both = await Promise.all([4, 5].map((width) => spectrum({ width, r: 0.6, backend: "gpu" })));
    clearInterval(collector);
    console.log(both.map(({ backend }) => backend.kind).join());`,
    "--expose-gc",
  );
  assert.equal([code, stdout], [0, "gpu,gpu\n"], stderr);
});

test("the corners' threads let go of their answers", async () => {
  const { stdout, stderr } = await script(
    `import { bulk } from "./dist/node.js";
    const held = [];
    const onPoint = () => held.push((gc(), gc(), process.memoryUsage().arrayBuffers));
    await bulk({ model: "potts-3", set: { K: Array.from({ length: 80 }, (_, i) => 0.1 + i / 1e4) }, threads: 2, tolerance: 1e-3, onPoint });
    // An answer on its way counts too, so the least of many readings is taken.
    console.log((Math.min(...held.slice(60)) - Math.min(...held.slice(0, 20))) / 60);`,
    "--expose-gc",
  );
  below(Number.parseFloat(stdout), 500, `bytes kept for each point ${stderr}`);
});

test("a result of the corners names the CPU, and no notice calls an unknown job small", async () => {
  const { backend, points } = await bulk({ model: "ising", set: { K: 0.1 }, backend: "gpu", tolerance: 1e-3 });
  assert.equal([points[0].method, backend.kind], ["corners", "cpu"]);
  const notices = [];
  const stop = new AbortController();
  const onNotice = (message) => notices.push(message) && stop.abort();
  await phases({ model: "ising", onNotice, vary: "K", signal: stop.signal }).catch(() => undefined);
  assert.match(notices[0], /running on the CPU.*starts on narrow strips/);
});

test("estimates are written at any scale", () => {
  for (const [value, error, long, short] of [
    [-3.204354e-20, 1.2e-25, "-3.204354e-20 ± 0.000012e-20", "-3.204354(12)e-20"],
    [6.02214e23, 3.1e19, "6.02214e23 ± 0.00031e23", "6.02214(31)e23"],
    [0, 3.25e-22, "0.0e-22 ± 3.3e-22", "0.0e-22 ± 3.3e-22"],
    [0.60068849616, 1.05e-10, "0.60068849616 ± 0.00000000011", "0.60068849616(11)"],
  ])
    assert.equal([withError({ value, error }), withBracket({ value, error })], [long, short]);
});

test("a transition in joules is printed and drawn with its digits", async () => {
  const plot = join(scratch(), "plot.svg");
  const { stdout } = await polyrods(
    "phases --model test/fixtures/models/joules.json --set T=300 --vary mu --between=-5e-20..-1e-20 --tolerance 1e-23 --plot",
    [plot],
  );
  const [, value, error] = /mu = (\S+) ± ([^:]+):/.exec(stdout).map(Number);
  below(error, 1e-23);
  close(value, -2 * 1.602177e-20, error);
  assert.match(stdout, /near -3\.2e-20 +below/);
  const ticks = new DOMParser()
    .parseFromString(readFileSync(plot, "utf8"), "image/svg+xml")
    .querySelector('[aria-label="x-axis tick label"]');
  assert.match(ticks.textContent, /3e-20/);
});

test.run();
