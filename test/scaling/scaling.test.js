import { test } from "uvu";
import * as assert from "uvu/assert";
import { withError } from "../../src/report/format.ts";
import { extrapolate, interpolate } from "../../src/scaling/extrapolate.ts";
import { threePointFits, twoPointFits } from "../../src/scaling/power-fits.ts";
import { findRoot } from "../../src/scaling/root.ts";
import { close, range, rejects } from "../support/check.js";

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

test("the root is found from where the function is flat, and from where only its sign is known", async () => {
  const sample = async (x) => ({
    x,
    value: x < -1 ? -Infinity : Math.tanh(50 * (x - 0.3)),
    slope: 50 / Math.cosh(50 * (x - 0.3)) ** 2,
    error: 1e-14,
    bend: 100,
  });
  for (const guess of [-3, 0.29, 2]) close((await findRoot(sample, guess, [])).x, 0.3, 1e-14);
});

test("a function lost in its own error has no root", async () => {
  await rejects(
    findRoot(async (x) => ({ x, value: 1e-16, slope: 1e-15, error: 1e-14, bend: 1 }), 0, []),
    "ConvergenceError",
    /rounding/,
  );
});

test("a printed bar is never smaller than the true one", () => {
  assert.is(withError({ value: 0.600688492, error: 1.41e-7 }), "0.60068849 ± 0.00000015");
  assert.is(withError({ value: 98765, error: 1210 }), "98800 ± 1300");
});

test.run();
