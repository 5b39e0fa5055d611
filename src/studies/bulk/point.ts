// A point of the endless lattice, from either method.

import type { Parameters } from "../../model/parameters.js";
import type { Estimate } from "../../scaling/extrapolate.js";

/** What tells one pure phase from another. What the method cannot tell is null. */
export interface BulkPhase {
  occupancy: Record<string, Estimate | null>;
  /** The largest difference between two shares that a symmetry of the model would make equal. */
  orderParameter: Estimate | null;
  /** The period of the phase, in unit cells. */
  cell: [columns: number, rows: number] | null;
}

/** In one pure phase: the stable one. */
export interface BulkPoint extends BulkPhase {
  parameters: Parameters;
  freeEnergy: Estimate;
  /** Per site: −φ less the mean logarithm of the weights. */
  entropy: Estimate | null;
  /** In unit cells, along the rows or the columns, whichever is the longer. */
  correlationLength: Estimate | null;
  /** Phases that no symmetry relates, and that φ cannot tell apart. The point's own bars cover them all. */
  coexisting: BulkPhase[] | null;
  method: "corners" | "strips";
  /** The χ that the corners kept, or the widest strip. */
  reach: number;
  /** Of the corners' φ, by strips between their own edges. */
  residual: number | null;
  /** Whether the clock ended the work on it. */
  cutShort: boolean;
}

/** A share, unless its bar says nothing. */
export function shareEstimate(value: number, error: number): Estimate | null {
  return error < 1 ? { value: Math.min(1, Math.max(0, value)), error } : null;
}

export function entropyEstimate(freeEnergy: Estimate, meanLog: Estimate | undefined): Estimate | null {
  if (!meanLog || freeEnergy.error === null || meanLog.error === null) return null;
  const error = freeEnergy.error + meanLog.error;
  return error < 1 ? { value: Math.max(0, -freeEnergy.value - meanLog.value), error } : null;
}
