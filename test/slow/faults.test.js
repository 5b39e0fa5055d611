import { test } from "uvu";
import * as assert from "uvu/assert";
import { findAdapter, sharesMemory, summarise } from "../../src/backends/webgpu/adapter.ts";
import { Device } from "../../src/backends/webgpu/device.ts";
import { cover, kernel } from "../../src/backends/webgpu/kernel.ts";
import { Workspace } from "../../src/backends/webgpu/workspace.ts";
import { Engine } from "../../src/engine/engine.ts";
import { STUDIES } from "../../src/library/studies.ts";
import { nodePlatform } from "../../src/node/platform.ts";
import { RodQuestion } from "../../src/paper/solve/question.ts";
import { range, rejects, sameSpectrum } from "../support/check.js";
import { destroyAfter, editShaders, tamperedPlatform } from "../support/faults.js";

const { critical, spectrum } = STUDIES;

/** Large enough for `auto` to take a card. */
const JOB = { width: 10, r: range(1, 700).map(() => 0.6) };
const POINT = { width: 8, r: 0.6 };
const expected = (await spectrum(nodePlatform(), { widths: [8, 10], r: 0.6, backend: "cpu" })).points;

async function solve(tamper, backend, job = POINT) {
  const notices = [];
  const result = await spectrum(tamperedPlatform(tamper, { hardware: true }), {
    ...job,
    backend,
    onNotice: (text) => notices.push(text),
  });
  assert.is(result.points.length, [job.r].flat().length);
  for (const point of result.points)
    sameSpectrum(
      point,
      expected.find(({ width }) => width === job.width),
    );
  return { kind: result.backend.kind, notices };
}

/** Kernels are then compiled at their first use, which spares a software adapter those that a broken device never reaches. */
function compilingLate(device) {
  device.createComputePipelineAsync = () => Promise.reject(new Error("not ahead of time"));
  return device;
}

const FAULTS = {
  "is lost in the middle of every solve": [(device) => destroyAfter(compilingLate(device), 2), /3 devices in a row/],
  "rejects a shader": [(device) => editShaders(device, (code) => `${code} nonsense`), /reported an error/],
  "cannot allocate a buffer": [
    (device) => {
      const create = compilingLate(device).createBuffer.bind(device);
      device.createBuffer = (descriptor) =>
        create(descriptor.size > 2000 && descriptor.usage & 128 ? { ...descriptor, size: 2 ** 45 } : descriptor);
    },
    /reported an error/,
  ],
};

for (const [fault, [tamper, pattern]] of Object.entries(FAULTS)) {
  test(`a device that ${fault}: gpu fails`, () => rejects(solve(tamper, "gpu"), "DeviceError", pattern));

  test(`a device that ${fault}: auto goes on with the CPU and says so`, async () => {
    const { kind, notices } = await solve(tamper, "auto", JOB);
    assert.is(kind, "cpu");
    assert.match(notices.at(-1), /going on with the CPU/);
  });
}

test("a device that is lost once is replaced", async () => {
  const { kind, notices } = await solve((device, number) => number === 0 && destroyAfter(device, 8), "gpu");
  assert.is(kind, "gpu");
  assert.match(notices.at(-1), /retrying on a new device/);
});

test("auto takes a card for a job that repays it, and never looks for one otherwise", async () => {
  const card = tamperedPlatform(() => undefined, { hardware: true });
  const chosen = async (platform, points, repeats) =>
    (await Engine.use(platform, {}, new RodQuestion({}), points, async () => ({}), repeats)).backend.kind;
  assert.is(await chosen(card, [{ width: 18, r: 1 }]), "gpu");
  assert.is(await chosen(card, [{ width: 12, r: 1 }], 1000), "gpu");
  assert.is(await chosen(card, [{ width: 5, r: 1 }], 1e6), "cpu");
  const integrated = { ...tamperedPlatform(() => undefined, { hardware: "integrated" }), cores: 2 };
  assert.is(await chosen(integrated, [{ width: 18, r: 1 }]), "cpu");
  assert.is(await chosen(integrated, [{ width: 18, r: 1 }], 100), "gpu");
  assert.is(await chosen({ ...integrated, cores: 8 }, [{ width: 18, r: 1 }], 1000), "cpu");
  const { software } = summarise(await findAdapter(nodePlatform().gpu));
  assert.is(await chosen(nodePlatform(), [{ width: 18, r: 1 }]), software ? "cpu" : "gpu");
  assert.is((await critical({ ...card, gpu: () => assert.unreachable() }, {})).backend.kind, "cpu");
});

test("buffers count against the host only where they share its memory", () => {
  const shares = (vendor, description) => sharesMemory({ info: { vendor, description, architecture: "", device: "" } });
  assert.ok(
    shares("apple", "M2") &&
      shares("intel", "Intel(R) Iris(R) Xe Graphics") &&
      shares("amd", "AMD Radeon(TM) Graphics") &&
      shares("amd", "AMD Radeon 680M (RADV REMBRANDT)") &&
      shares("amd", "AMD Custom GPU 0405 (RADV VANGOGH)") &&
      shares("nvidia", "NVIDIA Tegra Orin (nvgpu)"),
  );
  assert.not.ok(
    shares("nvidia", "NVIDIA A100") ||
      shares("intel", "Intel(R) Arc(TM) A770") ||
      shares("amd", "AMD Radeon RX 7900 XT"),
  );
});

test("a job beyond the machine's memory is refused with its need and the widest that fits", async () => {
  const small = { ...nodePlatform(), memory: 1e9 };
  await rejects(
    spectrum(small, { width: 19, r: 1, backend: "cpu" }),
    "InputError",
    /needs about \d\.\d GB .* 1\.0 GB .* fits is 18/,
  );
});

test("a long range is cut into dispatches of bounded work, which cover it once", async () => {
  const platform = nodePlatform();
  const device = await Device.open(await findAdapter(platform.gpu), platform);
  const work = new Workspace(device);
  const source = `@group(0) @binding(1) var<storage, read_write> visits: array<u32>;
    @compute @workgroup_size(GROUP) fn main(@builtin(global_invocation_id) id: vec3u) { visits[flatIndex(id)] += 1u; }`;
  const [threads, visits] = [64_000, work.zeros(4 * 70_000)];
  work.run(kernel("costly", 2 ** 15, source), { visits }, {}, cover(threads));
  const counts = new Uint32Array(await device.read(visits, 0, 4 * 70_000));
  assert.is(device.usage.dispatches, 4);
  assert.ok(counts.every((count, i) => count === Number(i < threads)));
  device.destroy();
});

test.run();
