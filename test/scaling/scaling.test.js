import { test } from "uvu";
import * as assert from "uvu/assert";
import { withError } from "../../src/report/format.ts";
import { extrapolate, interpolate } from "../../src/scaling/extrapolate.ts";
import { threePointFits, twoPointFits } from "../../src/scaling/power-fits.ts";
import { findRoot } from "../../src/scaling/root.ts";
import { close, range } from "../support/check.js";

const sequence = (f, last, noise = 0) => range(3, last).map((x) => ({ x, y: f(x), noise }));

test("a fit reproduces a series of its own form, at infinity and in between", () => {
  const f = (x) => 2 + 3 / x ** 3 - 5 / x ** 4 + 1 / x ** 5;
  close(interpolate(sequence(f, 6), 3).value, 2, 1e-13);
  close(interpolate(sequence(f, 6), 3, 9).value, f(9), 1e-13);
});

test("the bar covers the limit of a series that no fit matches exactly", () => {
  for (const last of range(6, 16)) {
    const { value, error } = extrapolate(
      sequence((x) => 1 + 1 / (x + 0.7) ** 3 + Math.exp(-2 * x), last, 1e-15),
      3,
    );
    close(value, 1, error);
  }
});

test("noise widens the bar, and too few terms give none", () => {
  const f = (x) => 1 + x ** -3;
  assert.ok(extrapolate(sequence(f, 12, 1e-6), 3).error > 1e-6);
  assert.is(extrapolate(sequence(f, 4), 3).error, null);
});

test("power fits recover limit, amplitude and exponent, and skip a triple that turns", () => {
  const terms = sequence((x) => 0.6 - 0.12 * x ** -2.5, 6);
  for (const fit of [...threePointFits(terms), ...twoPointFits(terms, -2.5)]) {
    close(fit.limit, 0.6, 1e-12);
    close(fit.amplitude, -0.12, 1e-10);
    close(fit.exponent, -2.5, 1e-10);
  }
  assert.equal(threePointFits(sequence((x) => (x - 4) ** 2, 5)), []);
});

const ANYWHERE = { range: [-Infinity, Infinity], reach: 0.4, tolerance: 0, distance: Infinity };
const steep = async (x) => ({
  x,
  value: x < -1 ? -Infinity : Math.tanh(50 * (x - 0.3)),
  slope: 50 / Math.cosh(50 * (x - 0.3)) ** 2,
  slopeError: 1e-9,
  error: 1e-14,
  bend: 100,
});

test("the root is found from where the function is flat, from where only its sign is known, and without slopes", async () => {
  for (const sample of [steep, async (x) => ({ ...(await steep(x)), slope: Number.NaN })])
    for (const guess of [-2, 0.29, 2]) close((await findRoot(sample, guess, [], ANYWHERE)).x, 0.3, 1e-14);
});

test("there is no root in a function lost in its own error, in one without a sign, or outside the range", async () => {
  for (const value of [1e-16, Number.NaN])
    assert.is(await findRoot(async (x) => ({ ...(await steep(x)), value, slope: 1e-15 }), 0, [], ANYWHERE), undefined);
  assert.is(await findRoot(steep, 0, [], { ...ANYWHERE, range: [-0.5, 0.29] }), undefined);
});

test("a printed bar is never smaller than the true one", () => {
  assert.is(withError({ value: 0.600688492, error: 1.41e-7 }), "0.60068849 ± 0.00000015");
  assert.is(withError({ value: 98765, error: 1210 }), "98800 ± 1300");
});

test.run();
