import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { eigenvector } from "../../src/linalg/eigenvector.ts";
import { applyShifts, eigenvalues } from "../../src/linalg/hessenberg.ts";
import { close } from "../support/check.js";

const entry = fc.integer({ min: -1000, max: 1000 }).map((n) => n / 250);
const hessenberg = fc
  .integer({ min: 2, max: 12 })
  .chain((n) => fc.array(fc.array(entry, { minLength: n, maxLength: n }), { minLength: n, maxLength: n }))
  .map((rows) => rows.map((row, i) => Float64Array.from(row, (x, j) => (j < i - 1 ? 0 : x))));
const RUNS = { seed: 7, numRuns: 200 };

test("eigenvalues add up to the trace, and each has a vector that satisfies H x = λ x", () => {
  const holds = (h) => {
    const values = eigenvalues(h, h.length);
    close(
      values.reduce((sum, { re }) => sum + re, 0),
      new Matrix(h).trace(),
      1e-11,
    );
    for (const value of values) {
      const x = eigenvector(h, h.length, value);
      const times = (row, part) => row.reduce((sum, a, j) => sum + a * part[j], 0);
      close(Math.hypot(...x.re, ...x.im), 1, 1e-12);
      for (const [i, row] of h.entries()) {
        close(times(row, x.re), value.re * x.re[i] - value.im * x.im[i], 1e-9);
        close(times(row, x.im), value.re * x.im[i] + value.im * x.re[i], 1e-9);
      }
    }
  };
  fc.assert(fc.property(hessenberg, holds), RUNS);
});

test("shifts are an orthogonal similarity that keeps the Hessenberg form", () => {
  const holds = (h, re, im) => {
    const before = new Matrix(h.map((row) => [...row]));
    const q = new Matrix(
      applyShifts(h, h.length, [
        { re, im },
        { re: im, im: 0 },
      ]),
    );
    close(q.transpose().mmul(before).mmul(q).sub(new Matrix(h)).norm(), 0, 1e-12);
    assert.ok(h.every((row, i) => row.every((x, j) => j >= i - 1 || x === 0)));
  };
  fc.assert(fc.property(hessenberg, entry, entry, holds), RUNS);
});

test("matrices that trap plain QR in a cycle are solved", () => {
  const solve = (rows) =>
    eigenvalues(
      rows.map((row) => Float64Array.from(row)),
      rows.length,
    );
  close(
    Math.abs(
      solve([
        [0, -1, 0],
        [1, 0, 1],
        [0, -1, 0],
      ])[0].im,
    ),
    Math.SQRT2,
    1e-14,
  );
  for (const { re, im } of solve([
    [0, 0, 0, 1],
    [1, 0, 0, 0],
    [0, 1, 0, 0],
    [0, 0, 1, 0],
  ]))
    close(Math.hypot(re, im), 1, 1e-14);
});

test("NaN is an error and not an endless loop", () => {
  assert.throws(() => eigenvalues([Float64Array.of(1, NaN), Float64Array.of(1, 1)], 2), /not finite/);
});

test.run();
