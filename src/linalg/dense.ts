// Small dense real matrices: linear systems, and invariant subspaces by way of the Hessenberg form.

import { tabulate } from "../common/range.js";
import { eigenvector } from "./eigenvector.js";
import { type Complex, eigenvalues, type Matrix, zeros } from "./hessenberg.js";
import { type ComplexVector, dot, orthonormalised, type SmallVector, zeroVector } from "./small-vectors.js";

function copied(a: Matrix): Matrix {
  return tabulate(a.length, (i) => a[i].slice());
}

export function transposed(a: Matrix): Matrix {
  const result = zeros(a[0]?.length ?? 0, a.length);
  for (let i = 0; i < a.length; i++) for (let j = 0; j < result.length; j++) result[j][i] = a[i][j];
  return result;
}

export function times(a: Matrix, x: SmallVector): SmallVector {
  const result = zeroVector(a.length);
  for (let i = 0; i < a.length; i++) result[i] = dot(a[i], x);
  return result;
}

/** a + factor · b. */
export function plus(a: Matrix, b: Matrix, factor: number = 1): Matrix {
  const sum = copied(a);
  for (let i = 0; i < a.length; i++) for (let j = 0; j < a[i].length; j++) sum[i][j] += factor * b[i][j];
  return sum;
}

export function meanDiagonal(a: Matrix): number {
  return a.reduce((sum, row, i) => sum + row[i], 0) / a.length;
}

/** How far a matrix is from a multiple of 1. */
export function spread(a: Matrix): number {
  const mean = meanDiagonal(a);
  return Math.max(...a.flatMap((row, i) => row.map((x, j) => Math.abs(x - (i === j ? mean : 0)))));
}

/** a⁻¹ b, by Gauss–Jordan elimination with row pivoting. A singular system gives numbers that are not finite. */
export function solve(a: Matrix, b: Matrix): Matrix {
  if (a.length === 1) return [b[0].map((x) => x / a[0][0])];
  const [left, right] = [copied(a), copied(b)];
  for (let i = 0; i < a.length; i++) {
    let pivot = i;
    for (let k = i; k < a.length; k++) if (Math.abs(left[k][i]) > Math.abs(left[pivot][i])) pivot = k;
    if (pivot !== i) for (const rows of [left, right]) [rows[i], rows[pivot]] = [rows[pivot], rows[i]];
    for (let k = 0; k < a.length; k++) {
      if (k === i) continue;
      const factor = left[k][i] / left[i][i];
      for (const rows of [left, right]) for (let j = 0; j < rows[i].length; j++) rows[k][j] -= factor * rows[i][j];
    }
  }
  for (let i = 0; i < a.length; i++) for (let j = 0; j < right[i].length; j++) right[i][j] /= left[i][i];
  return right;
}

/**
 * An orthonormal basis, as rows, of the invariant subspace of some eigenvalues of a Hessenberg matrix. Its first rows
 * span that of the first eigenvalues, so it is part of a Schur form. Both of a conjugate pair must be given, together.
 */
export function schurVectors(h: Matrix, n: number, values: readonly Complex[]): SmallVector[] {
  const basis: SmallVector[] = [];
  while (basis.length < values.length) {
    const value = values[basis.length];
    const { re, im } = eigenvector(h, n, value, basis);
    for (const part of value.im === 0 ? [re] : [re, im]) basis.push(orthonormalised(part, basis));
  }
  return basis.slice(0, values.length);
}

/** The eigenproblem of a matrix Q H Qᵀ. */
export class Eigenproblem {
  private readonly h: Matrix;
  private readonly q: Matrix;

  constructor(matrix: Matrix) {
    const n = matrix.length;
    const [h, q] = [copied(matrix), zeros(n, n)];
    for (let i = 0; i < n; i++) q[i][i] = 1;
    for (let column = 0; column < n - 2; column++) {
      for (let [upper, lower] = [column + 1, column + 2]; lower < n; lower++) {
        const r = Math.hypot(h[upper][column], h[lower][column]);
        if (r === 0) continue;
        const [c, s] = [h[upper][column] / r, h[lower][column] / r];
        for (let j = 0; j < n; j++)
          [h[upper][j], h[lower][j]] = [c * h[upper][j] + s * h[lower][j], c * h[lower][j] - s * h[upper][j]];
        for (const row of [...h, ...q])
          [row[upper], row[lower]] = [c * row[upper] + s * row[lower], c * row[lower] - s * row[upper]];
        h[lower][column] = 0;
      }
    }
    [this.h, this.q] = [h, q];
  }

  /** By falling modulus. */
  values(): Complex[] {
    return eigenvalues(this.h, this.h.length);
  }

  vector(value: Complex): ComplexVector {
    const { re, im } = eigenvector(this.h, this.h.length, value);
    return { re: times(this.q, re), im: times(this.q, im) };
  }

  schurVectors(values: readonly Complex[]): SmallVector[] {
    return schurVectors(this.h, this.h.length, values).map((row) => times(this.q, row));
  }
}
