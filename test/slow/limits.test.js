import { execFile, spawn } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { STUDIES } from "../../src/library/studies.ts";
import { allowance } from "../../src/node/allowance.ts";
import { namedAdapter } from "../../src/node/dawn.ts";
import { nodePlatform } from "../../src/node/platform.ts";
import { rejects, scratch } from "../support/check.js";
import { CLI, start, until } from "../support/cli.js";
import { tamperedPlatform } from "../support/faults.js";

const { spectrum } = STUDIES;

const GIB = 2 ** 30;
const JOB = "/system.slice/slurmstepd.scope/job_7";

function allowed(files, env = {}) {
  const { memory, cores } = allowance({
    read: (path) => (path in files ? `${files[path]}\n` : ""),
    env,
    memory: 64 * GIB,
    cores: 32,
  });
  return [memory.value / GIB, cores.value];
}

test("cgroup v2: the tightest ancestor counts, for memory and for cores", () => {
  const tree = {
    "/proc/self/cgroup": `0::${JOB}/step_batch/user/task_0`,
    [`/sys/fs/cgroup${JOB}/step_batch/user/task_0/memory.max`]: "max",
    [`/sys/fs/cgroup${JOB}/step_batch/user/task_0/cpu.max`]: "max 100000",
    [`/sys/fs/cgroup${JOB}/step_batch/memory.max`]: 4 * GIB,
    [`/sys/fs/cgroup${JOB}/memory.max`]: 2 * GIB,
    [`/sys/fs/cgroup${JOB}/cpu.max`]: "450000 100000",
    "/sys/fs/cgroup/system.slice/other/memory.max": 1000,
  };
  assert.equal(allowed(tree), [2, 4]);
  assert.equal(
    allowed({ ...tree, "/sys/fs/cgroup/system.slice/memory.high": GIB, "/sys/fs/cgroup/cpu.max": "20000 100000" }),
    [1, 1],
  );
  assert.equal(allowed(tree, { SLURM_MEM_PER_NODE: "8192", SLURM_CPUS_PER_TASK: "3" }), [2, 3]);
  assert.equal(allowed({}), [64, 32]);
});

test("cgroup v1: each controller has a tree of its own, which may be mounted anywhere, or only in part", () => {
  const tree = {
    "/proc/self/cgroup":
      "7:cpuset:/elsewhere\n5:memory:/slurm/uid_1/job_7/step_0\n3:cpu,cpuacct:/docker/abc/inner\n0::/",
    "/proc/self/mountinfo":
      "30 25 0:26 / /cgroup/mem rw shared:9 - cgroup cgroup rw,memory\n31 25 0:27 /docker/abc /cgroup/time rw - cgroup cgroup rw,cpu,cpuacct",
    "/cgroup/mem/slurm/uid_1/job_7/step_0/memory.limit_in_bytes": "9223372036854771712",
    "/cgroup/mem/slurm/uid_1/job_7/memory.limit_in_bytes": 3 * GIB,
    "/cgroup/time/inner/cpu.cfs_quota_us": -1,
    "/cgroup/time/inner/cpu.cfs_period_us": 100000,
    "/cgroup/time/cpu.cfs_quota_us": 100000,
    "/cgroup/time/cpu.cfs_period_us": 50000,
  };
  assert.equal(allowed(tree), [3, 2]);
  assert.equal(allowed({ ...tree, "/cgroup/mem/memory.stat": `cache 5\nhierarchical_memory_limit ${GIB}` }), [1, 2]);
});

test("Slurm's variables count where no cgroup enforces them", async () => {
  assert.equal(allowed({}, { SLURM_MEM_PER_CPU: "512", SLURM_CPUS_ON_NODE: "6" }), [3, 6]);
  assert.equal(allowed({}, { SLURM_MEM_PER_GPU: "2048", SLURM_GPUS_ON_NODE: "2" }), [4, 32]);
  assert.equal(allowed({}, { SLURM_MEM_PER_NODE: "0", SLURM_CPUS_PER_TASK: "" }), [64, 32]);
  const env = { SLURM_MEM_PER_NODE: "1024" };
  const { code, stderr } = await start([CLI, "spectrum", "--width", "20", "--r", "0.6"], env).done;
  assert.is(code, 2);
  assert.match(stderr, /width 20 needs about .* fits is 1[78]/);
  assert.match((await start([CLI, "doctor", "--backend", "cpu"], env).done).stdout, /1\.1 GB, by SLURM_MEM_PER_NODE/);
});

const limited = (gigabytes, ...args) => [
  "-c",
  `ulimit -v ${gigabytes}000000; exec "$@"`,
  "sh",
  process.execPath,
  ...args,
];
const under = (...args) =>
  new Promise((resolve) =>
    execFile("sh", limited(...args), (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr })),
  );
const script = (text) => [
  "--input-type=module",
  "--eval",
  `import { critical, spectrum } from "./dist/node.js"; ${text}`,
];
/** Only Linux enforces the limit. */
const onLinux = process.platform === "linux" ? test : () => undefined;

onLinux("the command runs under ulimit -v of 8 GB, with more threads than fit, and keeps its exit codes", async () => {
  const { code, stdout, stderr } = await under(
    8,
    CLI,
    "critical",
    "--widths",
    "3..15",
    "--threads",
    "64",
    "--backend",
    "cpu",
  );
  assert.is(code, 0, stderr);
  assert.match(stdout, /r_c +0\.6006884/);
  assert.is((await under(8, CLI, "critical", "--widths", "3..20", "--backend", "cpu")).code, 2);
});

onLinux("the corners get the threads that ulimit -v has room for, and say so if those are fewer", async () => {
  const bulk = (gigabytes) => under(gigabytes, CLI, ..."bulk --model ising --set K=0.1,0.2 --threads 2".split(" "));
  for (const gigabytes of [8, 60]) {
    const { code, stderr } = await bulk(gigabytes);
    assert.equal([code, /threads/.test(stderr)], [0, false], stderr);
  }
  assert.match((await bulk(24)).stderr, /the corners get 1 of 2 threads, as ulimit -v/);
});

onLinux("a relaunched command that is killed as it starts leaves nothing running", async () => {
  const child = spawn(
    "sh",
    limited(8, CLI, "bulk", "--model", "test/fixtures/models/skew-cell.json", "--seconds", "99"),
  );
  const children = `/proc/${child.pid}/task/${child.pid}/children`;
  await until(() => readFileSync(children, "utf8"));
  child.kill("SIGKILL");
  let output = "";
  child.stdout.on("data", (data) => (output += data));
  await new Promise((resolve) => child.on("close", resolve));
  assert.is(output, "");
});

onLinux("a relaunched command stops with its parent, however that ends", async () => {
  for (const signal of ["SIGTERM", "SIGKILL"]) {
    const store = scratch();
    const child = spawn("sh", limited(8, CLI, "critical", "--widths", "3..19", "--backend", "cpu", "--store", store));
    const output = [];
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (data) => output.push(data));
    await until(() => existsSync(join(store, "L14")));
    child.kill(signal);
    // The pipes close only once both processes have ended.
    const code = await new Promise((resolve) => child.on("close", resolve));
    assert.is(code, signal === "SIGTERM" ? 143 : null);
    assert.match(output.join(""), /stopped by SIGTERM/);
    assert.not.ok(readdirSync(store).includes("L19"));
  }
});

onLinux(
  "the library needs one reservation for studies side by side and in turn, and otherwise names the cure",
  async () => {
    const studies = `const wide = () => critical({ widths: [14, 15], backend: "cpu" });
    const [a, , b] = await Promise.all([wide(), spectrum({ model: "trimers", width: 8, backend: "cpu" }), wide()]);
    console.log(new Set([a, b, await wide()].map(({ crossings }) => crossings[0].value)).size, a.crossings[0].value);`;
    assert.match((await under(16, ...script(studies))).stdout, /^1 0\.60065684/);
    assert.match(
      (await under(8, ...script("await critical();"))).stderr,
      /InputError: .*ulimit -v.*8\.2 GB.*--disable-wasm-trap-handler/,
    );
  },
);

test("a system that refuses a large maximum gets a smaller memory, whose strips take turns in it", async () => {
  const study = `const points = [14, 16, 15, 14].map((width, i) => ({ width, r: 0.6 + i / 100 }));
    console.log(JSON.stringify((await spectrum({ points, backend: "cpu" })).points));`;
  const phone = `const { Memory } = WebAssembly; let made = 0;
    WebAssembly.Memory = function (size) { if (size.maximum > 2048 || made++) throw new RangeError("refused"); return new Memory(size); };`;
  const [small, usual] = [await start(script(phone + study)).done, await start(script(study)).done];
  assert.equal([small.stderr, small.stdout], ["", usual.stdout]);
  assert.match(usual.stdout, /lambda1/);
});

test("a thread that cannot start leaves its share to the others", async () => {
  const real = nodePlatform();
  let asked = 0;
  const spawnWorker = (message) => {
    if (++asked > 1) throw new Error("EAGAIN");
    return real.spawnWorker(message);
  };
  const solve = async (threads) =>
    (await spectrum({ ...real, spawnWorker }, { backend: "cpu", width: 14, r: 0.6, threads })).points;
  assert.equal(await solve(4), await solve(1));
  assert.is(asked, 2);
});

test("an exact adapter name gives that card or none", async () => {
  const chosen = async (wanted, names) => {
    const open = async (part) => ({
      requestAdapter: async () => ({
        info: {
          device: names
            .find((name) => name.includes(part))
            .toLowerCase()
            .replaceAll(" ", "-"),
        },
      }),
    });
    return (await (await namedAdapter(wanted, names, open)).requestAdapter()).info.device;
  };
  const [small, large] = ["NVIDIA A10", "NVIDIA A100"];
  for (const wanted of [small, "a10"]) {
    assert.is(await chosen(wanted, [small, large]), "nvidia-a10");
    await rejects(
      chosen(wanted, [large, small]),
      "InputError",
      /"NVIDIA A10" cannot be chosen, as Dawn takes "NVIDIA A100"/,
    );
  }
  assert.is(await chosen(large, [small, large]), "nvidia-a100");
});

test("a device that notices finished work only at a submit, as Firefox's does between ticks, is not waited for in vain", async () => {
  const platform = tamperedPlatform((device) => {
    const [create, submit, waiting] = [device.createBuffer.bind(device), device.queue.submit.bind(device.queue), []];
    const queue = Object.assign(device.queue, {
      submit(work) {
        submit(work);
        for (const wake of waiting.splice(0)) wake();
      },
    });
    Object.defineProperty(device, "queue", { value: queue });
    device.createBuffer = (descriptor) => {
      const buffer = create(descriptor);
      const map = buffer.mapAsync.bind(buffer);
      return Object.assign(buffer, {
        mapAsync: async (...args) => {
          await map(...args);
          const late = setTimeout(20_000, undefined, { ref: false }).then(() => assert.unreachable("no submit came"));
          await Promise.race([new Promise((wake) => waiting.push(wake)), late]);
        },
      });
    };
  });
  const { points } = await spectrum({ ...platform, pollsAtSubmits: true }, { backend: "gpu", width: 4, r: 0.6 });
  assert.ok(points[0].lambda1 > 1);
});

test("no other device gets an empty submit", async () => {
  const lengths = [];
  const platform = tamperedPlatform((device) => {
    const { queue } = device;
    const submit = (work) => lengths.push(work.length) && queue.submit(work);
    Object.defineProperty(device, "queue", { value: { submit, writeBuffer: queue.writeBuffer.bind(queue) } });
  });
  await spectrum(platform, { backend: "gpu", width: 4, r: 0.6 });
  assert.equal([...new Set(lengths)], [1]);
});

test.run();
