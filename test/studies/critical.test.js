import { test } from "uvu";
import * as assert from "uvu/assert";
import { STUDIES } from "../../src/library/studies.ts";
import { critical, isingPoint, spectrum } from "../../src/node/index.ts";
import { widthEstimates } from "../../src/paper/studies/critical-estimates.ts";
import { BACKENDS, below, close, fixture, range, rejects } from "../support/check.js";
import { tamperedPlatform } from "../support/faults.js";

const reference = fixture("full-packing-crossings");

function countReadbacks(device, onReadback) {
  const create = device.createBuffer.bind(device);
  device.createBuffer = (descriptor) => {
    const buffer = create(descriptor);
    const map = buffer.mapAsync.bind(buffer);
    buffer.mapAsync = (...args) => onReadback() && map(...args);
    return buffer;
  };
}

for (const backend of BACKENDS) {
  test(`${backend}: widths 3..12 give the reference crossings and Ising exponents, in at most 80 readbacks`, async () => {
    let readbacks = 0;
    const platform = tamperedPlatform((device) => countReadbacks(device, () => ++readbacks));
    const result = await STUDIES.critical(platform, { backend });
    assert.ok(backend === "gpu" ? readbacks > 10 && readbacks <= 80 : readbacks === 0, `${readbacks} readbacks`);
    assert.equal(
      result.crossings.map(({ widths }) => widths),
      reference.slice(0, 9).map(({ widths }) => widths),
    );
    for (const [i, { r }] of result.crossings.entries()) close(r, reference[i].r, 1e-10);
    below(result.critical.error, 5e-7);
    for (const [name, exact] of Object.entries({ centralCharge: 0.5, eta: 0.25, nu: 1 })) {
      close(result[name].value, exact, Math.min(1e-3, result[name].error), name);
    }
    assert.is(result.paperAnalysis.critical.toFixed(4), "0.6007");
    assert.equal(result.warnings, []);
  });

  test(`${backend}: the Gubernatis–Booth solver gives the same crossings`, async () => {
    const { crossings } = await critical({ backend, solver: "gb", widths: range(3, 8) });
    assert.is(crossings.length, 5);
    for (const [i, { r }] of crossings.entries()) close(r, reference[i].r, 1e-9);
  });
}

test("the estimates of each width match the reference", async () => {
  const estimates = widthEstimates((await spectrum({ backend: "cpu", widths: range(3, 12), r: 0.6007 })).points);
  for (const { width, meanRodLength, eta, centralChargeWithNext: centralCharge, nuWithNext: nu } of fixture(
    "full-packing-estimates",
  )) {
    for (const [name, value] of Object.entries({ meanRodLength, eta, centralCharge, nu }))
      close(estimates[width - 3][name], value, 1e-6, name);
  }
});

test("at the Ising point the bar covers the exact zi for every range of widths", async () => {
  for (const widest of range(6, 14)) {
    const { value, error } = (await critical({ backend: "cpu", ze: isingPoint.ze, widths: range(3, widest) })).critical;
    close(value, 1 + Math.SQRT2, error);
    below(error, widest < 13 ? 1 : 2e-6);
  }
});

test("the bars of narrower runs cover a wider run's r_c, whose own bar is within 2e-8", async () => {
  const wide = (await critical({ backend: "cpu", widths: range(3, 16) })).critical;
  below(wide.error, 2e-8);
  for (const widths of [range(3, 8), range(3, 12), range(9, 13), [4, 6, 8, 10, 12]]) {
    const { value, error } = (await critical({ backend: "cpu", widths })).critical;
    close(value, wide.value, error, `widths ${widths}`);
  }
});

test("two widths give their crossing, no bar, and a warning", async () => {
  const result = await critical({ backend: "cpu", widths: [9, 8] });
  close(result.crossings[0].value, reference[5].r, 1e-10);
  assert.equal(result.critical, { value: null, error: null });
  assert.match(result.warnings[0], /four widths/);
});

test("of unevenly spaced widths, only an even run is extrapolated", async () => {
  const run = (widths) => critical({ backend: "cpu", ze: isingPoint.ze, widths });
  const uneven = await run([2, 4, 8, 9, 10, 11]);
  close(uneven.critical.value, isingPoint.zi, uneven.critical.error);
  assert.match(uneven.warnings[0], /widths 8, 9, 10, 11 give/);
  assert.is((await run([2, 4, 7, 9, 10, 11])).critical.error, null);
});

test("the library refuses options that it would otherwise misread", async () => {
  await rejects(critical({ Ze: 1 }), "InputError", /"Ze" is not an option/);
  await rejects(critical({ widths: "3..8" }), "InputError", /must be an array/);
  await rejects(critical({ ze: "1" }), "InputError", /not "1"/);
  await rejects(spectrum(), "InputError", /width is needed/);
  const { points } = await spectrum({ backend: "cpu", width: 3, r: Float64Array.of(0.5, 0.6), ze: null });
  assert.equal(
    points.map(({ r }) => r),
    [0.5, 0.6],
  );
});

test("progress rises to 1, and an abort rejects with its reason", async () => {
  const fractions = [];
  await critical({ backend: "cpu", widths: range(3, 7), onProgress: ({ fraction }) => fractions.push(fraction) });
  assert.equal(
    fractions,
    fractions.toSorted((a, b) => a - b),
  );
  assert.is(fractions.at(-1), 1);
  const stop = new AbortController();
  await rejects(
    critical({ backend: "cpu", widths: range(3, 18), signal: stop.signal, onProgress: () => stop.abort() }),
    "AbortError",
    /abort/,
  );
});

test.run();
