// Firefox compiles shaders with naga, which is stricter than Chromium's compiler. Deno has the same one.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { STUDIES } from "../../src/library/studies.ts";
import { spectrum } from "../../src/node/index.ts";
import { close, fixture, scratch } from "../support/check.js";
import { editShaders, tamperedPlatform } from "../support/faults.js";

const [{ model, width }] = fixture("cold-spectra");
/** Between them they use every kernel, in f32 and in f64. */
const JOBS = [
  { width: 7, zi: 1.3, ze: 0.6 },
  { width: 12, r: 0.6 },
  { width: 5, zi: 0.9, ze: 1e-4 },
  { width: 7, r: 0.6, operator: "assembled" },
  { width: 6, r: [0.5, 0.6, 0.7], operator: "assembled" },
  { model: "hard-hexagons", width: 9, set: { z: 11 }, response: "z" },
  { model, width },
];

test("every shader compiles and runs through naga, and gives the CPU's answers", async () => {
  const out = join(scratch(), "naga.json");
  // Generated kernels run only on strips that are too wide for a test, so naga is given their text.
  const generated = [];
  const watch = (device) => editShaders(device, (code) => generated.push(code) && code);
  const job = { model: "hard-squares", width: 12, momentum: "0", backend: "gpu" };
  await STUDIES.spectrum({ ...tamperedPlatform(watch), fewestGenerated: 0 }, job);
  writeFileSync(out, JSON.stringify(generated));
  const deno = ["node_modules/deno/bin.cjs", "run", "-A", "--no-config", "--no-lock", "--unstable-webgpu"];
  execFileSync(process.execPath, [...deno, "test/support/naga.js", JSON.stringify(JOBS), out], {
    env: { ...process.env, DENO_NO_UPDATE_CHECK: "1" },
  });
  const { results, sources, drawing } = JSON.parse(readFileSync(out, "utf8"));
  assert.is(drawing, null);
  for (const [i, options] of JOBS.entries()) {
    assert.is(results[i].backend.kind, "gpu");
    for (const [j, expected] of (await spectrum({ ...options, backend: "cpu" })).points.entries())
      for (const field of ["freeEnergy", "gap"]) close(results[i].points[j][field], expected[field], 1e-11, field);
  }
  const shaders = readdirSync("shaders", { recursive: true }).filter((name) => name.endsWith(".wgsl"));
  const isUsed = (name) => sources.some((code) => code.includes(readFileSync(`shaders/${name}`, "utf8")));
  assert.equal(
    shaders.filter((name) => !isUsed(name)),
    [],
  );
});

test.run();
