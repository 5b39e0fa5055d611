import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { diagnose } from "../../src/node/diagnose.ts";
import { range, scratch } from "../support/check.js";
import { CLI, json, polyrods, start, until } from "../support/cli.js";

const folder = scratch();
const table = join(folder, "it's $my points.csv");
writeFileSync(
  table,
  `width,r\n${range(0, 299)
    .map((i) => `${6 + (i % 7)},${0.4 + i / 500}\n`)
    .join("")}`,
);
const sweepInto = (store, ...more) => [CLI, "sweep", table, "--store", store, "--backend", "cpu", ...more];
const collected = async (store) => {
  const { points, damaged } = await json("collect", [store]);
  assert.equal(damaged, []);
  return points;
};
const records = (store) => readdirSync(store, { recursive: true }).filter((name) => name.endsWith(".json")).length;
const cleanStore = scratch();
await start(sweepInto(cleanStore)).done;
const clean = await collected(cleanStore);

/** Runs the command with a module loaded before it. */
const patched = (code, command) =>
  start(["--import", `data:text/javascript,${encodeURIComponent(code)}`, CLI, ...command]).done;

test("a finished sweep solves nothing, and collect prints CSV that a sweep reads back", async () => {
  assert.is(clean.length, 300);
  const again = join(folder, "collected.csv");
  writeFileSync(again, (await polyrods("collect", [cleanStore])).stdout);
  const { points, work } = await json("sweep", [again, "--store", cleanStore]);
  assert.equal([points, work.solved], [clean, 0]);
});

test("a sweep killed again and again ends with the clean run's points", async () => {
  const store = scratch();
  for (const more of fc.sample(fc.integer({ min: 1, max: 40 }), { seed: 9, numRuns: 5 })) {
    const goal = Math.min(290, records(store) + more);
    const { child, done } = start(sweepInto(store));
    await until(() => records(store) > goal);
    child.kill("SIGKILL");
    await done;
  }
  assert.is((await start(sweepInto(store)).done).code, 0);
  assert.equal(await collected(store), clean);
});

test("shards that run at once, one of them twice, collect to the clean run's points", async () => {
  const store = join(scratch(), "new");
  const runs = await Promise.all(
    ["1/3", "2/3", "3/3", "2/3"].map((shard) => start(sweepInto(store, "--shard", shard)).done),
  );
  assert.equal(
    runs.map(({ code }) => code),
    [0, 0, 0, 0],
  );
  assert.equal(await collected(store), clean);
});

for (const [signal, expected] of [
  ["SIGINT", 130],
  ["SIGTERM", 143],
]) {
  test(`${signal} stops a long study with its store whole`, async () => {
    const store = scratch();
    const { child, done } = start([CLI, "critical", "--widths", "3..19", "--backend", "cpu", "--store", store]);
    await until(() => existsSync(join(store, "L14")));
    child.kill(signal);
    const { code, stdout, stderr } = await done;
    assert.is(code, expected);
    assert.match(stdout, /^The crossings found so far.*\n3, 4 +0\.600434911995\n.*\n11, 12 +0\.60062983619/s);
    assert.match(stderr, `stopped by ${signal}`);
    assert.ok((await collected(store)).length > 20);
  });
}

test("a full disk is a clear error, and leaves whole records only", async () => {
  const store = scratch();
  const fillUp = `import fs from "node:fs"; import { syncBuiltinESMExports } from "node:module";
    const write = fs.writeFileSync; let count = 0;
    fs.writeFileSync = (file, text) => {
      if (++count <= 11) return write(file, text);
      write(file, text.slice(0, 20));
      throw Object.assign(new Error("no space"), { code: "ENOSPC" });
    };
    syncBuiltinESMExports();`;
  const { code, stderr } = await patched(fillUp, sweepInto(store).slice(1));
  assert.is(code, 1);
  assert.match(stderr, /the disk is full/);
  assert.is((await collected(store)).length, 10);
  assert.equal(
    readdirSync(store, { recursive: true }).filter((name) => name.endsWith(".tmp")),
    [],
  );
});

test("when Dawn fails to load, auto runs on the CPU, gpu exits 1, and doctor names the cure", async () => {
  // The process that would look for an adapter first is not patched, so it must not start.
  const noDawn = `process.execPath = "none"; process.dlopen = () => { throw new Error("libc.so.6: version GLIBC_2.99 not found"); };`;
  const command = ["spectrum", "--width", "12", "--r", "0.6..0.7:100"];
  const auto = await patched(noDawn, command);
  assert.is(auto.code, 0);
  assert.match(auto.stderr, /failed to load.*running on the CPU/);
  const gpu = await patched(noDawn, [...command, "--backend", "gpu"]);
  assert.equal([gpu.code, gpu.stdout], [1, ""]);
  assert.match((await patched(noDawn, ["doctor"])).stdout, /newer glibc/);
});

test("doctor tests the CPU and each adapter, under a name that --adapter takes", async () => {
  const { healthy, cpu, adapters } = await json("doctor");
  assert.ok(healthy && cpu.selfTest.passed && adapters[0].selfTest.passed);
  assert.ok(adapters[0].widest.factored >= 16 && adapters[0].limits.bindingBytes >= 2 ** 27);
  assert.is(
    (await json("spectrum --width 4 --r 1 --adapter", [adapters[0].adapter.toUpperCase()])).backend.name,
    adapters[0].name,
  );
});

test("a missing adapter is put down to its likely cause", () => {
  const advice = (env, paths) =>
    diagnose("no adapter", { system: "linux", env, drivers: [], exists: (path) => paths.includes(path) }).join(" ");
  assert.match(advice({}, ["/dev/nvidiactl", "/.dockerenv"]), /NVIDIA_DRIVER_CAPABILITIES/);
  assert.match(advice({ CUDA_VISIBLE_DEVICES: "MIG-1" }, ["/dev/nvidiactl"]), /MIG has no Vulkan/);
  assert.match(advice({ APPTAINER_CONTAINER: "x.sif" }, ["/dev/nvidiactl"]), /Apptainer/);
  assert.match(advice({}, ["/dev/nvidiactl"]), /no nvidia_icd.json/);
  assert.match(advice({ SLURM_JOB_ID: "1" }, []), /--gres/);
  const oldMesa = { system: "linux", env: {}, drivers: ["/icd.d/lvp_icd.json"], exists: () => false };
  assert.match(diagnose("no adapter", oldMesa).join(" "), /libvulkan1.*Mesa 22 is too old.*bookworm-backports/);
  const cure = (system, failure) =>
    diagnose(`Dawn failed to load (${failure})`, { system, env: {}, drivers: [] }).join(" ");
  assert.match(cure("linux", "version `GLIBC_2.32' not found"), /2\.34.*container/);
  assert.match(cure("linux", "version `GLIBCXX_3.4.30' not found"), /Rocky 9.*LD_LIBRARY_PATH/);
  assert.match(cure("darwin", "Symbol not found: _OBJC_CLASS_$_MTLLogStateDescriptor"), /macOS 15/);
});

test("the Slurm script's tasks, run by a shell, sweep awkward paths", async () => {
  const store = join(scratch(), 'a "b" `c`');
  const { stdout } = await polyrods(
    "slurm",
    [table, "--store", store],
    "--tasks 2 --gpus 1 --partition gpu --time 1:00:00 --memory 8G --backend cpu",
  );
  for (const line of ["--array=1-2", "--gres=gpu:1", "--partition=gpu", "--time=1:00:00", "--mem=8G", "--requeue"])
    assert.match(stdout, `#SBATCH ${line}\n`);
  for (const task of ["1", "2"])
    execFileSync("bash", ["-c", stdout], { env: { ...process.env, SLURM_ARRAY_TASK_ID: task }, stdio: "ignore" });
  assert.equal(await collected(store), clean);
  assert.is((await polyrods("slurm", [table, "--store", store, "--time", "1h\nfalse"], "--tasks 2")).code, 2);
});

test.run();
