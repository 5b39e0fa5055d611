// Each kernel in turn is corrupted. The solve must then fail.

import { readdirSync, readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { STUDIES } from "../../src/library/studies.ts";
import { nodePlatform } from "../../src/node/platform.ts";
import { close, fixture } from "../support/check.js";
import { editShaders, tamperedPlatform, withSharedDevice } from "../support/faults.js";

const { spectrum } = STUDIES;

const [{ model, width }] = fixture("cold-spectra");
const JOBS = {
  cold: [spectrum, { model, width }],
  rods: [spectrum, { width: 7, zi: 1.3, ze: 0.6 }],
  wide: [spectrum, { width: 11, r: 0.6 }],
  assembled: [spectrum, { width: 7, r: 0.6, operator: "assembled" }],
  model: [spectrum, { model: "hard-hexagons", width: 9, set: { z: 11 }, momentum: "1/3" }],
  generated: [spectrum, { model: "hard-squares", width: 14, set: { z: 3 }, momentum: "1/2" }, { fewestGenerated: 0 }],
};

/** A shader, the job that uses it, some of its text, what becomes of that, and the complaint unless it is the guard's. */
const FAULTS = [
  ["arithmetic/double", "rods", "low += 7u;", "low += 7000000u;"],
  ["arithmetic/single", "rods", "{ return a * b; }", "{ return a * b * 1.01; }"],
  ["arithmetic/derived", "model", "map.across, swapped(x)", "map.across, x"],
  ["census", "rods", "(candidate & 31u)) - 1u", "(candidate & 30u)) - 1u"],
  ["count", "rods", "submits += 1u", "submits = 1u", /^DeviceError: the GPU dropped/],
  ["grid", "wide", "TILE = 1024u", "TILE = 900u"],
  ["scan", "wide", "sum += own;", "sum += own & 15u;"],
  ["plan/families", "generated", "child < end; child++", "child + 1u < end; child++"],
  ["plan/link", "model", "| best.y;", "| (best.y ^ u32(at == 40u));"],
  ["plan/map-orbits", "model", "kinds[sizes.firstOrbit + i]", "kinds[sizes.firstOrbit + i / 2u]"],
  ["plan/orbits", "model", "kind + 1u + image.y % period", "kind + 1u"],
  ["plan/parents", "generated", "source + suffix]", "source + suffix / 2u]"],
  ["plan/phase", "model", "link & 127u", "link & 63u"],
  ["plan/phase", "generated", "vec2u(signs, signs >> 8u)", "vec2u(signs >> 8u)"],
  ["plan/root", "generated", "link, stage.signs", "link, 0u"],
  ["plan/siblings", "generated", "select(0u, length, isPresent)", "length"],
  ["plan/stage", "model", "= rounded(sums[k]);", "= times(rounded(sums[k]), widened(vec2f(1.0000001)));"],
  ["plan/stage", "model", "stage.slopes + code", "code"],
  ["plan/tree", "model", "parents[parent][2];", "parents[0][2];"],
  ["plan/unfold", "model", "sizes.isReal != 0u", "sizes.isReal == 0u"],
  ["plan/words", "model", "min(starts.x, starts.y)", "starts.x"],
  ["rods/actions", "rods", "vec2f(f32(shape.x >> 8u))", "vec2f(f32(shape.x >> 8u) * 1.0001)"],
  ["rods/assemble", "assembled", "| (link & 3u)", "| (link & 2u)"],
  ["rods/empty-row", "rods", "f32(shape & 255u)", "f32(shape & 254u)"],
  ["rods/gather", "rods", "vec2f(1.0, oddSign)", "vec2f(1.0, 0.0)"],
  ["rods/level", "rods", "zi = weights[3u * point + 1u]", "zi = weights[3u * point]"],
  [
    "rods/link",
    "wide",
    "= linkOf(ring, piece.width);",
    "= linkOf(ring, piece.width) ^ u32(chain == 500u && id.z == 0u);",
  ],
  ["rods/orbits", "rods", "countOneBits(ring.x | ring.y)", "countOneBits(ring.x)"],
  ["rods/precise", "rods", "sum = plus(sum, either(", "sum = plus(plus(sum, x), either("],
  ["rods/rings", "rods", "MIRRORED, orbit.hits.x == 0u", "0u, orbit.hits.x == 0u"],
  ["rods/rows", "rods", "input[inputBase + at]", "input[inputBase + at] * 1.001"],
  ["rods/segments", "assembled", "PADDING = 3u", "PADDING = 28u"],
  ["rods/sites", "rods", "endpoint + zi * into.low", "endpoint"],
  ["rods/sparse-rows", "assembled", "+ i] = sum;", "+ i] = sum * sqrt(f32(i) - 3.0);"],
  ["rods/sparse-segments", "assembled", "i < SEGMENT", "i < SEGMENT - 1u"],
  ["rods/tree", "rods", "vec2u(5u, 3u)", "vec2u(3u, 5u)"],
  ["vectors/combine", "rods", "s < block.sources", "s < 1u"],
  ["vectors/divide", "model", "times(root, root)", "root"],
  ["vectors/dots", "rods", "sum = plusProduct(sum, a & kept", "sum = plusProduct(plus(sum, a), a & kept"],
  ["vectors/fill", "rods", "recipe.amount * noise", "0.0 * noise"],
  ["vectors/mix", "rods", "= rounded(sum);", "= rounded(sum) & ~Element(0xffffu, 0u, 0xffffu, 0u);"],
  ["vectors/move", "rods", "output[at] = single;", "output[at] = vec2u(single.x, 0u);"],
  ["vectors/orthonormalise", "rods", "negated(sums[own.firstSum + i]);", "sums[own.firstSum + i];"],
  ["vectors/reduce", "wide", "tile < sizes.tiles", "tile < sizes.tiles - 1u"],
  ["vectors/scale", "cold", "sizes.firstFactor + i]", "sizes.firstFactor + i / 2u]"],
  ["vectors/total", "rods", "first + 8u * width", "first + 7u * width"],
];

test("every compute shader with code in it has a fault", () => {
  const shaders = readdirSync("shaders", { recursive: true }).filter((name) => name.endsWith(".wgsl"));
  const spared = shaders.filter((name) => !FAULTS.some(([shader]) => name.replaceAll("\\", "/") === `${shader}.wgsl`));
  assert.equal(spared.map((name) => name.replace(/.*[/\\]/, "")).sort(), ["cylinder.wgsl", "span.wgsl"]);
});

const shared = withSharedDevice(nodePlatform());

async function solveWith([study, options, settings], tamper) {
  return (await study({ ...tamperedPlatform(tamper, { base: shared }), ...settings }, { ...options, backend: "gpu" }))
    .points[0];
}

for (const [name, [study, options]] of Object.entries(JOBS)) {
  test(`${name}: without a fault, the same device gives the CPU's answer`, async () => {
    const point = await solveWith(JOBS[name], (device) => editShaders(device, (code) => code));
    const [expected] = (await study(nodePlatform(), { ...options, backend: "cpu" })).points;
    for (const field of ["freeEnergy", "gap"]) close(point[field], expected[field], 1e-11, field);
  });
}

for (const [shader, job, text, fault, complaint = /^DeviceError: the GPU computes wrongly/] of FAULTS) {
  test(`${shader}: ${fault}`, async () => {
    const source = readFileSync(`shaders/${shader}.wgsl`, "utf8");
    assert.ok(source.includes(text));
    const tamper = (device) => editShaders(device, (code) => code.replace(source, source.replace(text, fault)));
    const error = await solveWith(JOBS[job], tamper).then(
      () => assert.unreachable("the fault went unnoticed"),
      (thrown) => thrown,
    );
    assert.match(`${error.name}: ${error.message}`, complaint);
  });
}

const generated = (set) => [spectrum, { ...JOBS.generated[1], set }, JOBS.generated[2]];

test("the generated kernels of a batch, and those of the transpose, pass the guard too", async () => {
  const batched = (device) =>
    editShaders(device, (code) => code.replace(/(WEIGHT_STRIDE = )[1-9]\d*u/, (_, name) => `${name}0u`));
  const sound = new Set();
  // The transpose's kernels are the last to be compiled, and the last stage's is like no other.
  await solveWith(JOBS.generated, (device) =>
    editShaders(device, (code) => {
      if (code.includes("fn sums(")) sound.add(code);
      return code;
    }),
  );
  const transposed = (device) =>
    editShaders(device, (code) =>
      code === [...sound].at(-1) ? code.replace(/store\(p0, y0\)/, "store(p0, 1.01 * y0)") : code,
    );
  for (const [job, tamper, complaint] of [
    [generated({ z: [2, 3] }), batched, /a fast product/],
    [JOBS.generated, transposed, /a fast product with the transpose/],
  ])
    assert.match(await solveWith(job, tamper).then(JSON.stringify, String), complaint);
});

test("a generated kernel that does not compile is interpreted", async () => {
  const expected = await solveWith(JOBS.generated, () => undefined);
  let refused = 0;
  const failingPipelines = (device) => {
    const create = device.createComputePipelineAsync.bind(device);
    device.createComputePipelineAsync = (descriptor) =>
      descriptor.label.startsWith("generated") && ++refused % 3
        ? Promise.reject(new Error("out of registers"))
        : create(descriptor);
  };
  const failingShaders = (device) => editShaders(device, (code) => code.replace("fn sums(", "fn sums(no good "));
  for (const tamper of [failingPipelines, failingShaders]) {
    const notices = [];
    const platform = { ...tamperedPlatform(tamper), fewestGenerated: 0 };
    const { points } = await spectrum(platform, {
      ...JOBS.generated[1],
      backend: "gpu",
      onNotice: (text) => notices.push(text),
    });
    close(points[0].gap, expected.gap, 1e-12);
    assert.is(notices.length, 1, notices.join());
  }
  assert.ok(refused > 2);
});

test.after(shared.destroy);
test.run();
