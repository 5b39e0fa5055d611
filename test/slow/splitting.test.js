import { test } from "uvu";
import * as assert from "uvu/assert";
import { Heap } from "../../src/backends/cpu/heap.ts";
import { Machine } from "../../src/backends/cpu/machine.ts";
import { PlanFold } from "../../src/backends/cpu/plan/fold.ts";
import { buildTree } from "../../src/backends/cpu/plan/tables.ts";
import { RodFold } from "../../src/backends/cpu/rods/fold.ts";
import { buildOrbits } from "../../src/backends/cpu/rods/orbits.ts";
import { SECTOR_ZERO } from "../../src/backends/operator.ts";
import { STUDIES } from "../../src/library/studies.ts";
import { noise } from "../../src/linalg/start.ts";
import { loadModel } from "../../src/model/load.ts";
import { spectrum } from "../../src/node/index.ts";
import { nodePlatform } from "../../src/node/platform.ts";
import { RodQuestion } from "../../src/paper/solve/question.ts";
import { SpectrumQuestion } from "../../src/solve/answers.ts";
import { close, IS_THOROUGH, rejects, sameSpectrum } from "../support/check.js";
import { tamperedPlatform } from "../support/faults.js";

const { spectrum: spectrumOn } = STUDIES;

const CASES = [
  ["factored", 11, 2 ** 17, { zi: 2, ze: 1 }],
  ...(IS_THOROUGH ? [["factored", 13, 2 ** 19, { zi: 2, ze: 1 }]] : []),
  ["factored", 10, 3 * 2 ** 16, { r: [0.5, 0.6, 3] }],
  ["assembled", 9, 2 ** 17, { r: [0.5, 0.6, 3] }],
];

for (const [operator, width, bindingLimit, activities] of CASES) {
  test(`${operator} at width ${width} is right when no buffer may pass ${bindingLimit} bytes`, async () => {
    const limits = [];
    const platform = tamperedPlatform((device) => {
      const create = device.createBuffer.bind(device);
      device.createBuffer = (descriptor) => {
        if (descriptor.usage & 128) limits.push(descriptor.size);
        return create(descriptor);
      };
    });
    const split = await spectrumOn(platform, { backend: "gpu", operator, width, bindingLimit, ...activities });
    const { points } = await spectrum({ backend: "cpu", width, ...activities });
    for (const [i, point] of points.entries()) sameSpectrum(split.points[i], point);
    assert.ok(Math.max(...limits) <= bindingLimit);
    assert.ok(limits.filter((size) => size > bindingLimit / 2).length > 4, "several buffers are near the limit");
  });
}

test("a strip whose folded vector passes the binding limit is refused, with the widest that fits", async () => {
  await rejects(
    spectrum({ backend: "gpu", width: 14, r: 1, bindingLimit: 2 ** 16 }),
    "InputError",
    /GPU buffer of .* fits is 12/,
  );
});

for (const [model, width] of [["rectangles", 12], ...(IS_THOROUGH ? [["hard-hexagons", 21]] : [])]) {
  test(`${model} is right in a batch when its index and rows are split`, async () => {
    const options = { model, width, momentum: "1/3", set: { [model === "rectangles" ? "zi" : "z"]: [0.5, 2] } };
    const split = await spectrum({ ...options, backend: "gpu", bindingLimit: 2 ** 17 });
    for (const [i, point] of (await spectrum({ ...options, backend: "cpu" })).points.entries())
      for (const field of ["freeEnergy", "gap"]) close(split.points[i][field], point[field], 1e-11, field);
  });
}

for (const [model, width, set, bindingLimit] of [
  ["hard-squares", 18, { z: [0.5, 4] }, 2 ** 16],
  ["rods", 7, { ze: 0.6 }, undefined],
]) {
  test(`${model} is right on generated kernels, in real and complex sectors${bindingLimit ? ", split and in a batch" : ""}`, async () => {
    const labels = [];
    const watch = (device) => {
      const create = device.createShaderModule.bind(device);
      device.createShaderModule = (descriptor) => labels.push(descriptor.label) && create(descriptor);
    };
    const options = { model, width, set, momentum: [0, `1/${width}`] };
    const platform = { ...tamperedPlatform(watch), fewestGenerated: 0 };
    const { points } = await spectrumOn(platform, { ...options, backend: "gpu", bindingLimit });
    assert.ok(labels.filter((label) => label.startsWith("generated")).length > 3);
    for (const [i, point] of (await spectrum({ ...options, backend: "cpu" })).points.entries()) {
      for (const field of ["freeEnergy", "gap"]) close(points[i][field], point[field], 1e-11, field);
      close(points[i].occupancy.vacancy, point.occupancy.vacancy, 1e-8);
    }
  });
}

test("a sector in which the product vanishes does not set off the guard", async () => {
  const pairs = [{ shell: 1, weights: { "b a": 2.6, "a b": 2.8, "b b": 1.3 } }];
  const model = { lattice: "kagome", states: { a: 0.4, b: 2.8 }, pairs };
  const [gpu, cpu] = await Promise.all(["gpu", "cpu"].map((backend) => spectrum({ model, width: 2, backend })));
  close(gpu.points[0].freeEnergy, cpu.points[0].freeEnergy, 1e-12);
});

const FOLDS = [
  [
    new RodQuestion({}),
    { width: 9, zi: 0.7, ze: 0.4 },
    RodFold,
    (machine, { width }) => buildOrbits(machine, width, () => undefined),
  ],
  [
    new SpectrumQuestion(loadModel("trimers"), {}),
    { width: 8, parameters: {} },
    PlanFold,
    (machine, strip) => buildTree(machine, strip, () => undefined),
  ],
];

for (const [question, point, Fold, build] of FOLDS) {
  test(`${Fold.name}: root rows made in several rounds, as on the widest strips, give the same product`, async () => {
    const { strip } = question.job(point);
    const machine = new Machine(new Heap("own"));
    const tables = await build(machine, strip);
    const [whole, inRounds] = [2 ** 30, 20_000].map((rootBytes) => {
      const fold = new Fold(machine, strip, tables, rootBytes);
      const product = new Float64Array(2 * fold.size);
      fold.act(
        "product",
        question.weights(point),
        SECTOR_ZERO,
        product.map((_, i) => noise(i)),
        product,
      );
      return product;
    });
    assert.ok(whole.some(Boolean));
    assert.equal(inRounds, whole);
  });
}

test("threads change no digit", async () => {
  let started = 0;
  const real = nodePlatform();
  const spawnWorker = (message) => {
    started++;
    return real.spawnWorker(message);
  };
  const solve = (threads) =>
    spectrumOn({ ...real, spawnWorker }, { backend: "cpu", width: 15, zi: [2, 2.5], ze: 1, threads });
  assert.equal((await solve(3)).points, (await solve(1)).points);
  assert.is(started, 2);
});

test.run();
