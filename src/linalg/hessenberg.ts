// Small real upper Hessenberg matrices: shifted QR steps and eigenvalues. Every loop is bounded.

import { ConvergenceError } from "../common/errors.js";
import { tabulate } from "../common/range.js";
import { norm, type SmallVector, zeroVector } from "./small-vectors.js";

export interface Complex {
  re: number;
  im: number;
}

/** An array of rows. Functions take the order n apart, and use the leading n × n block. */
export type Matrix = SmallVector[];

export function zeros(rows: number, columns: number): Matrix {
  return tabulate(rows, () => zeroVector(columns));
}

export function modulus({ re, im }: Complex): number {
  return norm(re, im);
}

export function largestEntry(h: Matrix, n: number): number {
  let largest = 0;
  for (let i = 0; i < n; i++) {
    const row = h[i];
    for (let j = Math.max(0, i - 1); j < n; j++) largest = Math.max(largest, Math.abs(row[j]));
  }
  return largest;
}

/** Where the unreduced block that ends at row `last` begins. A negligible subdiagonal entry above it becomes 0. */
function blockStart(h: Matrix, last: number, floor: number): number {
  for (let i = last; i > 0; i--) {
    if (Math.abs(h[i][i - 1]) <= Number.EPSILON * Math.max(floor, Math.abs(h[i][i]) + Math.abs(h[i - 1][i - 1]))) {
      h[i][i - 1] = 0;
      return i;
    }
  }
  return 0;
}

/** Rotates rows and columns (i, i + 1) so as to turn (a, b) into (r, 0). Without `q`, only the block is kept up. */
function rotate(h: Matrix, first: number, last: number, i: number, a: number, b: number, q?: Matrix): number {
  const r = Math.sqrt(a * a + b * b);
  if (b === 0 || r === 0) return a;
  const c = a / r;
  const s = b / r;
  const upper = h[i];
  const lower = h[i + 1];
  for (let j = Math.max(first, i - 2), end = q ? q.length : last + 1; j < end; j++) {
    const x = upper[j];
    upper[j] = c * x + s * lower[j];
    lower[j] = c * lower[j] - s * x;
  }
  rotateColumns(h, q ? 0 : first, Math.min(last, i + 3) + 1, i, c, s);
  if (q) rotateColumns(q, 0, q.length, i, c, s);
  return r;
}

function rotateColumns(m: Matrix, begin: number, end: number, i: number, c: number, s: number): void {
  for (let j = begin; j < end; j++) {
    const row = m[j];
    const x = row[i];
    row[i] = c * x + s * row[i + 1];
    row[i + 1] = c * row[i + 1] - s * x;
  }
}

/** One implicit QR step on a block, with a real shift or with a complex one and its conjugate: a bulge chase. */
function qrStep(h: Matrix, first: number, last: number, shift: Complex, q?: Matrix): void {
  const a = h[first][first] - shift.re;
  const below = h[first + 1][first];
  let x = a;
  let y = below;
  let z = 0;
  if (shift.im !== 0) {
    x = a * a + shift.im * shift.im + h[first][first + 1] * below;
    y = below * (a + h[first + 1][first + 1] - shift.re);
    z = first + 2 <= last ? below * h[first + 2][first + 1] : 0;
  }
  for (let i = first; i < last; i++) {
    const wide = i + 2 <= last;
    if (i > first) {
      x = h[i][i - 1];
      y = h[i + 1][i - 1];
      z = wide ? h[i + 2][i - 1] : 0;
    }
    if (wide) y = rotate(h, first, last, i + 1, y, z, q);
    rotate(h, first, last, i, x, y, q);
    if (i > first) h[i + 1][i - 1] = 0;
    if (i > first && wide) h[i + 2][i - 1] = 0;
  }
}

/** H ← Qᵀ H Q by one QR step for each shift (one of each conjugate pair), and returns Q. */
export function applyShifts(h: Matrix, n: number, shifts: readonly Complex[]): Matrix {
  const q = zeros(n, n);
  for (let i = 0; i < n; i++) q[i][i] = 1;
  for (const shift of shifts) {
    for (let last = n - 1; last > 0; ) {
      const first = blockStart(h, last, 0);
      if (first < last) qrStep(h, first, last, shift, q);
      last = first - 1;
    }
  }
  return q;
}

/** Eigenvalues of the 2 × 2 block that ends at `last`; if real, the one nearer the corner comes first. */
function cornerEigenvalues(h: Matrix, last: number): [Complex, Complex] {
  const corner = h[last][last];
  const half = (h[last - 1][last - 1] - corner) / 2;
  const cross = h[last - 1][last] * h[last][last - 1];
  const discriminant = half * half + cross;
  const root = Math.sqrt(Math.abs(discriminant));
  if (discriminant < 0) {
    return [
      { re: corner + half, im: root },
      { re: corner + half, im: -root },
    ];
  }
  const far = half + (half < 0 ? -root : root);
  return [
    { re: far === 0 ? corner : corner - cross / far, im: 0 },
    { re: corner + far, im: 0 },
  ];
}

const STEPS_PER_EIGENVALUE = 200;
/** A double shift takes fourth powers of the entries, so a tiny matrix is first multiplied by this. */
const LIFT = 2 ** 100;

/** All eigenvalues, by falling modulus. */
export function eigenvalues(matrix: Matrix, n: number): Complex[] {
  const largest = largestEntry(matrix, n);
  if (!Number.isFinite(largest)) throw new ConvergenceError("the iteration produced numbers that are not finite");
  if (largest > 0 && largest < 1 / LIFT) {
    const lifted = tabulate(n, (i) => matrix[i].map((entry) => entry * LIFT));
    return eigenvalues(lifted, n).map(({ re, im }) => ({ re: re / LIFT, im: im / LIFT }));
  }
  const h = tabulate(n, (i) => matrix[i].slice(0, n));
  const values: Complex[] = [];
  for (let last = n - 1, steps = 0; last >= 0; ) {
    const first = blockStart(h, last, steps > 20 ? largest : 1e-3 * largest);
    if (last - first < 2) {
      for (const value of first === last ? [{ re: h[last][last], im: 0 }] : cornerEigenvalues(h, last)) {
        let place = values.length;
        for (; place > 0 && modulus(values[place - 1]) < modulus(value); place--) values[place] = values[place - 1];
        values[place] = value;
      }
      last = first - 1;
      steps = 0;
      continue;
    }
    if (++steps > STEPS_PER_EIGENVALUE) throw new ConvergenceError("the QR iteration for the Ritz values stalled");
    // A symmetric spectrum can trap the usual shift in a cycle, which an unrelated one breaks.
    const size = Math.abs(h[last][last - 1]) + Math.abs(h[last - 1][last - 2]);
    const shift =
      steps % 10 === 0 ? { re: h[last][last] + 0.75 * size, im: 0.6 * size } : cornerEigenvalues(h, last)[0];
    qrStep(h, first, last, shift);
  }
  return values;
}
