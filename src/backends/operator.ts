import type { Space } from "../linalg/space.js";
import type { ProductCost } from "../strip/cost.js";
import type { RodAction, RodStrip } from "../strip/rods/strip.js";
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

/**
 * Diagonal matrices on either side of T, with an entry for each orbit. The operator is then diag(after) T diag(before).
 * Where the one is a multiple of the other's inverse, that is a similarity.
 */
export interface Scaling {
  before: Float64Array;
  after: Float64Array;
}

/** A space whose operator is the folded transfer matrix. It starts in sector 0. */
export interface TransferSpace extends Space<Action> {
  /** Whether the action "partner" gives left eigenvectors, so that the transpose is not needed. */
  readonly hasPartners: boolean;
  productCost(): ProductCost;
  /** Per problem. */
  setWeights(weights: readonly Float64Array[]): void;
  setSector(sector: Sector): void;
  /** Holds for all later products. It needs a planned strip, a batch of one, and slots in f64. */
  setScaling(scaling: Scaling): void;
  /** The first problem's vector in this slot, with its two lanes interleaved. */
  read(slot: number): Promise<Float64Array>;
  /** Expands such a vector of sector 0: each state takes its orbit's even amplitude. Only a planned strip can. */
  unfold(vector: Float64Array): Promise<Float64Array | undefined>;
  dispose(): void;
}

export const SECTOR_ZERO: Sector = { momentum: 0, joined: false, doubled: false, turn: 0 };
