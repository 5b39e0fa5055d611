import { test } from "uvu";
import * as assert from "uvu/assert";
import { cover } from "../../src/backends/webgpu/kernels.ts";
import { nodePlatform } from "../../src/node/platform.ts";
import { bench } from "../../src/studies/bench.ts";
import { spectrum } from "../../src/studies/spectrum.ts";
import { rejects, sameSpectrum } from "../support/check.js";
import { destroyAfter, editShaders, tamperedPlatform } from "../support/faults.js";

const POINT = { width: 8, r: 0.6 };
const [expected] = (await spectrum(nodePlatform(), { ...POINT, backend: "cpu" })).points;

async function solve(tamper, backend) {
  const notices = [];
  const result = await spectrum(tamperedPlatform(tamper, { hardware: true }), {
    ...POINT,
    backend,
    onNotice: (text) => notices.push(text),
  });
  sameSpectrum(result.points[0], expected);
  return { kind: result.backend.kind, notices };
}

const store = "output[outputBase + child * level.long] = value";
const FAULTS = {
  "is lost in the middle of every solve": [(device) => destroyAfter(device, 3), "DeviceError", /3 devices in a row/],
  "returns zeros": [
    (device) =>
      editShaders(device, (code) => code.replace(store, `${store} * 0.0`).replace("vec2f(sum, 0.0)", "vec2f()")),
    "ConvergenceError",
    /computes wrongly/,
  ],
  "returns zeros from one kernel": [
    (device) => editShaders(device, (code) => code.replace(store, `${store} * 0.0`)),
    "ConvergenceError",
    /./,
  ],
  "returns NaN": [
    (device) => editShaders(device, (code) => code.replace(store, `${store} * sqrt(z0 - 1.0)`)),
    "ConvergenceError",
    /./,
  ],
  "rejects a shader": [
    (device) => editShaders(device, (code) => `${code} nonsense`),
    "DeviceError",
    /reported an error/,
  ],
  "cannot allocate a buffer": [
    (device) => {
      const create = device.createBuffer.bind(device);
      device.createBuffer = (descriptor) =>
        create(descriptor.size > 20_000 && descriptor.usage & 128 ? { ...descriptor, size: 2 ** 45 } : descriptor);
    },
    "DeviceError",
    /reported an error/,
  ],
};

for (const [fault, [tamper, name, pattern]] of Object.entries(FAULTS)) {
  test(`a device that ${fault}: gpu fails`, () => rejects(solve(tamper, "gpu"), name, pattern));

  test(`a device that ${fault}: auto goes on with the CPU and says so`, async () => {
    const { kind, notices } = await solve(tamper, "auto");
    assert.is(kind, "cpu");
    assert.match(notices.at(-1), /going on with the CPU/);
  });
}

test("a device that is lost once is replaced", async () => {
  const { kind, notices } = await solve((device, number) => number === 0 && destroyAfter(device, 3), "gpu");
  assert.is(kind, "gpu");
  assert.match(notices.at(-1), /retrying on a new device/);
});

test("a slightly wrong kernel costs products and no digit, but a benchmark will not time it", async () => {
  const tamper = (device) => editShaders(device, (code) => code.replace(store, `${store} * 1.001`));
  await solve(tamper, "gpu");
  await rejects(bench(tamperedPlatform(tamper), { backend: "gpu", widths: [8] }), "ComputationError", /not timed/);
});

test("auto takes hardware, and passes over a software adapter", async () => {
  assert.is((await solve(() => undefined, "auto")).kind, "gpu");
  const software = (await spectrum(nodePlatform(), { ...POINT, backend: "gpu" })).backend.software;
  assert.is((await spectrum(nodePlatform(), POINT)).backend.kind, software ? "cpu" : "gpu");
});

test("a job beyond the machine's memory is refused with its need and the widest that fits", async () => {
  const small = { ...nodePlatform(), memory: 1e9 };
  await rejects(
    spectrum(small, { width: 19, r: 1, backend: "cpu" }),
    "InputError",
    /needs about \d\.\d GB .* 1\.0 GB .* fits is 18/,
  );
});

test("long ranges fold into two dimensions of at most 65,535 workgroups", () => {
  const [x, y] = cover(40_000_001, 1);
  assert.ok(x <= 65535 && y <= 65535 && 64 * x * y >= 40_000_001);
});

test.run();
