// A point of the endless lattice, from either method.

import type { Superstructure } from "../../bulk/superstructure.js";
import type { Offset } from "../../model/lattice.js";
import type { Parameters } from "../../model/parameters.js";
import type { Estimate } from "../../scaling/extrapolate.js";

/** What tells one pure phase from another. What the method cannot tell is null. */
export interface BulkPhase {
  occupancy: Record<string, Estimate | null>;
  /** The largest difference between two shares that a symmetry of the model would make equal. */
  orderParameter: Estimate | null;
  /** The period of the phase, in unit cells. */
  cell: [columns: number, rows: number] | null;
  superstructure: Superstructure | null;
  /** The largest difference between two like sites in the chance that an object of one kind and orientation is anchored there. */
  crystalOrder: Estimate | null;
  /** Of a phase with such order. */
  basis: Basis | null;
}

/** What the primitive cell of a crystal holds. Places are in steps of the lattice. */
export interface Basis {
  sites: { at: Offset; occupancy: Record<string, Estimate | null> }[];
  /** The likely places of particles that cover several sites. */
  particles: { kind: string; cells: Offset[]; chance: Estimate | null }[];
}

/** Along a row, and along a column. */
export type ByAxis<Item> = Record<"rows" | "columns", Item>;

/** Each is there if it was asked for, and null where the method cannot tell. */
export interface BulkObservations {
  /** The derivatives of −φ: `slope` and `curvature` by a parameter, and `first` and `second` by its logarithm. */
  response?: Record<string, Record<"slope" | "curvature" | "first" | "second", Estimate | null>>;
  /** The variance, per site, of the logarithm of a configuration's weight. */
  heatCapacity?: Estimate | null;
  /** By kind and distance in unit cells: ⟨n₀ nᵣ⟩ − ⟨n₀⟩⟨nᵣ⟩, where n is the kind's share of a cell. */
  correlations?: Record<string, ByAxis<Estimate[]> | null>;
  /** Of the slowest correlation, in turns for each unit cell. */
  waveVector?: ByAxis<Estimate | null>;
}

/** In one pure phase: the stable one. */
export interface BulkPoint extends BulkPhase, BulkObservations {
  parameters: Parameters;
  /** Of a point that was asked for by its coverage: that, and the parameter that reaches it, with a bar. */
  sought?: { coverage: number; name: string; value: number; error: number };
  freeEnergy: Estimate;
  /** Per site: −φ less the mean logarithm of the weights. */
  entropy: Estimate | null;
  /** In unit cells, along the rows or the columns, whichever is the longer. */
  correlationLength: Estimate | null;
  /** Phases that no symmetry relates, and that φ cannot tell apart. The point's own bars cover them all. At a given coverage each has its share of the sites, and the occupancies and entropy are the mixture's. */
  coexisting: (BulkPhase & { share?: Estimate | null })[] | null;
  method: "corners" | "strips";
  /** The χ that the corners kept, or the widest strip. */
  reach: number;
  /** Of the corners' φ, by strips between their own edges. */
  residual: number | null;
  /** Whether the clock ended the work on it. */
  cutShort: boolean;
}

export type Bounded = Record<"value" | "error", number>;

/** The narrowest bar that covers them all. */
export function covering(all: readonly Bounded[]): Bounded {
  if (all.length === 1) return all[0];
  const low = Math.min(...all.map(({ value, error }) => value - error));
  const high = Math.max(...all.map(({ value, error }) => value + error));
  return { value: (low + high) / 2, error: (high - low) / 2 };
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
