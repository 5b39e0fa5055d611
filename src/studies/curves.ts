// The curves of X that cross at a critical point, for its picture.
import { range } from "../range.js";

export interface CurveOptions {
  /** Also solves every width at seven values round the critical point, and gives X there. */
  curves?: boolean | undefined;
}

export interface CurvePoint {
  width: number;
  value: number;
  scalingDimension: number | null;
}

/** Values that span the limit and all crossings, and 3% either way at the least. */
export function curveValues(limit: number, crossings: readonly { value: number }[], isLogarithmic: boolean): number[] {
  const xOf = isLogarithmic ? Math.log : Number;
  const least = 0.03 * (isLogarithmic ? 1 : Math.abs(limit) || 1);
  const half = Math.max(least, ...crossings.map(({ value }) => 1.2 * Math.abs(xOf(value) - xOf(limit))));
  return range(-3, 3).map((i) => (isLogarithmic ? Math.exp : Number)(xOf(limit) + (half * i) / 3));
}
