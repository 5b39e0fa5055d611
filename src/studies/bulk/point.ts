// A point of the endless lattice, from either method.

import { ASYMMETRY, FREE_ENERGY, MEAN_LOG, OCCUPANCY, ORDER } from "../../bulk/measure.js";
import type { Phase } from "../../bulk/stable-phase.js";
import type { Parameters } from "../../model/parameters.js";
import type { Estimate } from "../../scaling/extrapolate.js";

/** In one pure phase: the stable one. What the method cannot tell is null. */
export interface BulkPoint {
  parameters: Parameters;
  freeEnergy: Estimate;
  occupancy: Record<string, Estimate | null>;
  /** Per site: −φ less the mean logarithm of the weights. */
  entropy: Estimate | null;
  /** The largest difference between two shares that a symmetry of the model would make equal. */
  orderParameter: Estimate | null;
  /** The period of the phase, in unit cells. */
  cell: [columns: number, rows: number] | null;
  /** In unit cells, along the rows or the columns, whichever is the longer. */
  correlationLength: Estimate | null;
  method: "corners" | "strips";
  /** The largest χ of the corners, or the widest strip. */
  reach: number;
}

/** A share, unless its bar says nothing. */
export function shareEstimate(value: number, error: number): Estimate | null {
  return error < 1 ? { value: Math.min(1, Math.max(0, value)), error } : null;
}

export function entropyEstimate(freeEnergy: Estimate, meanLog: Estimate | undefined): Estimate | null {
  const error = Number(freeEnergy.error) + Number(meanLog?.error);
  return meanLog && error < 1 ? { value: Math.max(0, -freeEnergy.value - meanLog.value), error } : null;
}

/** Where several phases are as low as the bars can tell, the bars cover them all. */
export function cornerPoint(
  parameters: Parameters,
  kinds: readonly string[],
  [best, ...rivals]: readonly Phase[],
): BulkPoint {
  const estimate = (i: number): { value: number; error: number } => ({
    value: best.values[i],
    error: Math.max(
      best.errors[i],
      ...rivals.map(({ values, errors }) => Math.abs(values[i] - best.values[i]) + errors[i]),
    ),
  });
  const order = estimate(ORDER);
  const isSure = rivals.length === 0 && (best.values[ASYMMETRY] > best.errors[ASYMMETRY] || !best.isCritical);
  return {
    parameters,
    freeEnergy: estimate(FREE_ENERGY),
    occupancy: Object.fromEntries(
      kinds.map((kind, i) => [kind, shareEstimate(estimate(OCCUPANCY + i).value, estimate(OCCUPANCY + i).error)]),
    ),
    entropy: entropyEstimate(estimate(FREE_ENERGY), estimate(MEAN_LOG)),
    orderParameter:
      order.value > order.error ? shareEstimate(order.value, order.error) : shareEstimate(0, order.value + order.error),
    cell: isSure ? best.period : null,
    correlationLength: rivals.length ? null : best.correlationLength,
    method: "corners",
    reach: best.chi,
  };
}
