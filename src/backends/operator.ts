import type { Space } from "../eigen/space.js";
import type { RodAction, RodStrip } from "../rods/strip.js";
import type { PlanAction, Sector } from "../strip/sector.js";
import type { PlannedStrip } from "../strip/strip.js";

export type OperatorKind = "factored" | "assembled";

export type Strip = PlannedStrip | RodStrip;

/** Each kind of strip has its own. */
export type Action = PlanAction | RodAction;

export const USUAL_BATCH = 128;
export const MOST_IN_A_BATCH = 256;

export type Precision = "f32" | "f64";

/** One operator for each problem of a batch. */
export interface Operators {
  weights: readonly Float64Array[];
  sector: Sector;
}

/** What a batch of solves on one strip asks of a back end. */
export interface SpaceShape {
  batch: number;
  slots: number;
  /** About how many precise vectors are in use at once. */
  vectors: number;
  /** The least that the slots must have. */
  precision: Precision;
}

/** A space whose operator is the folded transfer matrix. It starts in sector 0. */
export interface TransferSpace extends Space<Action> {
  /** Whether the action "partner" gives left eigenvectors, so that the transpose is not needed. */
  readonly hasPartners: boolean;
  /** Bytes that one product must read and write at the least, per point. */
  readonly traffic: number;
  /** Per problem. */
  setWeights(weights: readonly Float64Array[]): void;
  setSector(sector: Sector): void;
  /** The first problem's even amplitude of every state in the strip's index, for a vector of sector 0 in this slot. */
  unfolded(slot: number): Promise<Float64Array>;
  dispose(): void;
}

export const SECTOR_ZERO: Sector = { momentum: 0, joined: false, doubled: false, turn: 0 };
