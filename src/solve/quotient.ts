// Eigenvalues from a right and a left subspace, with their errors.
//
// H = (Uᵀ V)⁻¹ Uᵀ A V is wrong only by the product of the two residuals. It is formed as M + (Uᵀ V)⁻¹ Uᵀ R, a rough
// matrix and a small correction, which keeps the rounding of long sums out of the result.

import { Eigenproblem, plus, solve, times, transposed } from "../linalg/dense.js";
import { type Complex, type Matrix, modulus } from "../linalg/hessenberg.js";
import { type ComplexVector, dot, norm, type SmallVector } from "../linalg/small-vectors.js";
import type { Vector } from "../linalg/space.js";
import type { Side } from "./refine.js";
import { type Gram, type Lane, separation } from "./subspace.js";

export interface Eigenvalue extends Complex {
  modulus: number;
  /** ‖A v − λ v‖ for the unit eigenvector. */
  residual: number;
  /** A bound on the same for the left one. */
  leftResidual: number;
  /** ‖u‖ ‖v‖ / |u·v|, by which the product of the residuals is magnified. */
  condition: number;
  /** Absolute errors: from the residuals, and from rounding. */
  truncation: number;
  rounding: number;
  /** Set where it is the mean of levels that rounding has split. */
  defective: boolean;
  /** What `re` lacks for want of bits, where the level is alone in its lane. */
  tail: number | undefined;
  /** The derivative of ln |λ|, where it is asked for. */
  logSlope?: number;
}

/** One lane's problem, reduced to its subspace. */
export interface Quotient {
  matrix: Matrix;
  /** Uᵀ V. */
  overlap: Matrix;
  /** By falling modulus. */
  values: Eigenvalue[];
}

/** Relative to λ1. Seen from this far, levels that differ by rounding only are one, and do not seem ill-conditioned. */
const STAND_OFF = 1e-13;

export function quotientGrams(left: readonly Vector[], { vectors, residuals }: Side): Gram[] {
  return [
    [left, vectors],
    [left, residuals],
    [left, vectors, "absolute"],
    [left, left],
    [vectors, vectors],
    [vectors, residuals],
    [residuals, residuals],
  ];
}

export function errorOf({ truncation, rounding }: Eigenvalue): number {
  return truncation + rounding;
}

/** Re x† G y. */
function form(x: ComplexVector, gram: Matrix, y: ComplexVector): number {
  return dot(x.re, times(gram, y.re)) + dot(x.im, times(gram, y.im));
}

/** The coefficients of U for left eigenvectors z of H. */
export function leftCoefficients(overlap: Matrix, rows: SmallVector[]): SmallVector[] {
  return transposed(solve(transposed(overlap), transposed(rows)));
}

/**
 * Rounding splits a Jordan block of order n by the n-th root of its size, but leaves the mean of its eigenvalues alone.
 * So ill-conditioned levels within each other's errors take their mean. The errors stay, in case they do differ.
 */
function rejoined(values: Eigenvalue[], lambda1: number): Eigenvalue[] {
  const loose = values.filter((value) => value.condition > 1e4 && errorOf(value) > 1e-12 * lambda1);
  if (loose.length < 2) return values;
  const joined = values.map((value): Eigenvalue => {
    const apart = (other: Complex): number => norm(other.re - value.re, other.im - value.im);
    const block = loose.filter((other) => apart(other) <= 4 * Math.min(errorOf(value), errorOf(other)));
    if (block.length < 2 || !block.includes(value)) return value;
    const [re, im] = (["re", "im"] as const).map(
      (part) => block.reduce((sum, each) => sum + each[part], 0) / block.length,
    );
    const rounding = Math.max(...block.map((other) => other.rounding + apart(other)));
    return { ...value, re, im, modulus: norm(re, im), rounding, defective: true };
  });
  return joined.sort((a, b) => b.modulus - a.modulus);
}

/** `leftResiduals` are those of the left vectors, or nothing if they mirror the right ones. */
export function quotient(
  grams: Matrix[],
  rough: Matrix,
  { rest }: Lane,
  lambda1: number,
  leftResiduals: number[] | undefined,
): Quotient {
  const [overlap, leftRest, absolute, leftOwn, own, ownRest, restSquares] = grams;
  const correction = solve(overlap, leftRest);
  const matrix = plus(rough, correction);
  if (!matrix.every((row) => row.every(Number.isFinite))) return { matrix, overlap, values: [] };
  const [right, left] = [matrix, transposed(matrix)].map((each) => new Eigenproblem(each));
  const sizes = ({ re, im }: ComplexVector): SmallVector => re.map((x, i) => norm(x, im[i]));

  const values = right.values().map((value): Eigenvalue => {
    const near = { re: value.re + STAND_OFF * lambda1, im: value.im };
    const [y, z] = [right.vector(near), left.vector(near)];
    const [re, im] = leftCoefficients(overlap, [z.re, z.im]);
    const u = { re, im };
    const pairing = norm(dot(z.re, y.re) - dot(z.im, y.im), dot(z.re, y.im) + dot(z.im, y.re));
    const shift = { re: times(correction, y.re), im: times(correction, y.im) };
    const length = Math.sqrt(form(y, own, y));
    const residual =
      Math.sqrt(Math.abs(form(y, restSquares, y) - 2 * form(shift, ownRest, y) + form(shift, own, shift))) / length;
    const leftLength = Math.sqrt(Math.abs(form(u, leftOwn, u)));
    const condition = (leftLength * length) / pairing;
    const other = leftResiduals ? dot(sizes(u), leftResiduals) / leftLength : residual;
    return {
      re: value.re,
      im: value.im,
      modulus: modulus(value),
      residual,
      leftResidual: other,
      condition,
      defective: false,
      tail: matrix.length === 1 ? rough[0][0] - value.re + correction[0][0] : undefined,
      truncation: condition * residual * Math.min(1, other / (separation(value, rest, lambda1, 0) * lambda1)),
      // The products are rounded component by component, and the small eigenproblem as a whole.
      rounding:
        (Number.EPSILON * lambda1 * (3 * dot(sizes(u), times(absolute, sizes(y))) + Number(matrix.length > 1))) /
        pairing,
    };
  });
  return { matrix, overlap, values: rejoined(values, lambda1) };
}
