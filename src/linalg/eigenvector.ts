// Eigenvectors of a small real upper Hessenberg matrix, by inverse iteration.

import { type Complex, largestEntry, type Matrix } from "./hessenberg.js";
import { type ComplexVector, deflate, dot, type SmallVector, zeroVector } from "./small-vectors.js";
import { noise } from "./start.js";

/**
 * The factors of the latest matrix. Row i has U from its diagonal on, and before it the multiplier that cleared
 * it.
 */
let factors = { re: new Float64Array(0), im: new Float64Array(0), swapped: new Uint8Array(0) };

/** Gaussian elimination of H − λ with row pivoting. Pivots that vanish are raised to the size of the rounding. */
function factorise(h: Matrix, n: number, value: Complex): void {
  if (factors.swapped.length < n)
    factors = { re: new Float64Array(4 * n * n), im: new Float64Array(4 * n * n), swapped: new Uint8Array(2 * n) };
  const { re, im, swapped } = factors;
  const tiny = Math.max(1e-100, 1e-3 * Number.EPSILON * largestEntry(h, n));
  for (let i = 0; i < n; i++) {
    const row = h[i];
    for (let j = Math.max(0, i - 1); j < n; j++) {
      re[i * n + j] = row[j];
      im[i * n + j] = 0;
    }
    re[i * n + i] -= value.re;
    im[i * n + i] = -value.im;
  }
  for (let i = 0; i < n; i++) {
    const pivot = i * n + i;
    const end = i * n + n;
    swapped[i] = Number(i + 1 < n && Math.abs(re[pivot + n]) > Math.abs(re[pivot]) + Math.abs(im[pivot]));
    for (let at = swapped[i] ? pivot : end; at < end; at++) {
      const a = re[at];
      const b = im[at];
      re[at] = re[at + n];
      im[at] = im[at + n];
      re[at + n] = a;
      im[at + n] = b;
    }
    if (Math.abs(re[pivot]) + Math.abs(im[pivot]) < tiny) re[pivot] = tiny;
    if (i + 1 === n) return;
    const square = re[pivot] * re[pivot] + im[pivot] * im[pivot];
    const a = (re[pivot + n] * re[pivot] + im[pivot + n] * im[pivot]) / square;
    const b = (im[pivot + n] * re[pivot] - re[pivot + n] * im[pivot]) / square;
    re[pivot + n] = a;
    im[pivot + n] = b;
    for (let at = pivot + 1; at < end; at++) {
      re[at + n] -= a * re[at] - b * im[at];
      im[at + n] -= a * im[at] + b * re[at];
    }
  }
}

function solveLower({ re: xRe, im: xIm }: ComplexVector, n: number): void {
  const { re, im, swapped } = factors;
  for (let i = 0; i + 1 < n; i++) {
    const upper = i + swapped[i];
    const lower = i + 1 - swapped[i];
    const a = xRe[upper];
    const b = xIm[upper];
    const at = (i + 1) * n + i;
    xRe[i + 1] = xRe[lower] - (re[at] * a - im[at] * b);
    xIm[i + 1] = xIm[lower] - (re[at] * b + im[at] * a);
    xRe[i] = a;
    xIm[i] = b;
  }
}

function solveUpper({ re: xRe, im: xIm }: ComplexVector, n: number): void {
  const { re, im } = factors;
  for (let i = n - 1; i >= 0; i--) {
    let a = xRe[i];
    let b = xIm[i];
    for (let j = i + 1, at = i * n + j; j < n; j++, at++) {
      a -= re[at] * xRe[j] - im[at] * xIm[j];
      b -= re[at] * xIm[j] + im[at] * xRe[j];
    }
    const pivot = i * n + i;
    const square = re[pivot] * re[pivot] + im[pivot] * im[pivot];
    xRe[i] = (a * re[pivot] + b * im[pivot]) / square;
    xIm[i] = (b * re[pivot] - a * im[pivot]) / square;
  }
}

function divide({ re, im }: ComplexVector, by: number): void {
  for (let i = 0; i < re.length; i++) {
    re[i] /= by;
    im[i] /= by;
  }
}

/**
 * The unit eigenvector of an eigenvalue. With an orthonormal basis of an invariant subspace, it is that of H without
 * the subspace, so a degenerate eigenvalue gives a new vector.
 */
export function eigenvector(h: Matrix, n: number, value: Complex, without: readonly SmallVector[] = []): ComplexVector {
  const x = { re: zeroVector(n), im: zeroVector(n) };
  if (n === 1 && !without.length) return { re: x.re.fill(1), im: x.im };
  factorise(h, n, value);
  for (let i = 0; i < n; i++) x.re[i] = 1 + (without.length && noise(i + n * without.length));
  for (let round = 0; round < (without.length ? 3 : 2); round++) {
    // The first round solves U x = 1, which cannot miss the small pivot.
    if (round > 0) solveLower(x, n);
    solveUpper(x, n);
    deflate(x.re, without);
    deflate(x.im, without);
    let largest = 0;
    for (let i = 0; i < n; i++) largest = Math.max(largest, Math.abs(x.re[i]), Math.abs(x.im[i]));
    divide(x, largest || 1);
  }
  divide(x, Math.sqrt(dot(x.re, x.re) + dot(x.im, x.im)) || 1);
  return x;
}
