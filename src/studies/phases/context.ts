// What every part of the verdict is given.

import type { Axis } from "./axis.js";
import type { Evidence } from "./evidence.js";
import type { PhaseAt } from "./pure-phases.js";
import type { Scan } from "./scan.js";

export interface Aims {
  /** A bar of this size is good enough. By default it is a share of the value. */
  tolerance: number | undefined;
  /** The share of the budget that the digits of a transition are worth, once its order is known. */
  digits: number;
}

export interface Context extends Aims {
  axis: Axis;
  evidence: Evidence;
  scan: Scan;
  /** All that corners have found and vouch for, stable or not. */
  phases: PhaseAt[];
}

export const RELATIVE_TOLERANCE = 1e-5;
/** A value nearer to 0 than this distance counts as this large. */
const LEAST_SIZE = 0.1;

/** The bar in x that is good enough. */
export function toleranceAt({ axis, tolerance }: Pick<Context, "axis" | "tolerance">, x: number): number {
  const value = Math.abs(axis.valueAt(x));
  if (axis.path.isLogarithmic) return tolerance === undefined ? RELATIVE_TOLERANCE : tolerance / value;
  return tolerance ?? RELATIVE_TOLERANCE * Math.max(value, LEAST_SIZE * axis.unit(x));
}

/** Shares of the budget: for what is likely to decide a transition, for what may, and for what hardly will. */
export const WORTH = { likely: 0.6, possible: 0.08, unlikely: 0.012 };
