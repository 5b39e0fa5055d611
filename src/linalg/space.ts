import { type SmallVector, zeroVector } from "./small-vectors.js";

/** A precise vector for each problem of a batch. Only the back end that made it can look inside. */
export interface Vector {
  readonly kind: "vector";
}

/** One problem's precise vector, which outlives its space. */
export interface Kept {
  /** Only a space with the same owner can use it. */
  readonly owner: unknown;
}

/** Per problem, coefficients as [target][source][lane]. A problem with `undefined` takes no part. */
export type Coefficients = readonly (SmallVector | undefined)[];

/** What is summed in place of a b: |a b|, or (a b)². */
export type Summed = "absolute" | "squared";
export type Pair = readonly [a: Vector, b: Vector, summed?: Summed | undefined];

/**
 * Vectors of at least 53 bits, whatever the precision of the slots. They carry the results, and the slots only find
 * them and their corrections.  All are freed with their space.
 */
export interface Precise<Action> {
  take(slot: number): Vector;
  put(vector: Vector, slot: number): void;
  /** `active` says whose results are needed; by default all are. */
  apply(action: Action | "product" | "transposed", vector: Vector, active?: readonly boolean[]): Vector;
  /** A problem that takes no part gets zero. */
  mix(sources: readonly Vector[], coefficients: Coefficients): Vector;
  /** Multiplies or divides both lanes of each element by the first lane of `by`. The result is 0 where that is not positive. */
  scaled(vector: Vector, by: Vector, power: 1 | -1): Vector;
  /** Per problem, as [pair][lane]. */
  dots(pairs: readonly Pair[]): Promise<ArrayLike<number>[]>;
  free(vectors: readonly Vector[]): void;
  /** It may take the place of `old`, which was kept on the same strip. */
  keep(vector: Vector, problem: number, old: Kept | undefined): Kept;
}

/**
 * What an eigen-iteration needs from a back end: numbered vectors ("slots") that stay where the back end computes,
 * and a linear operator on them.
 *
 * A slot holds one vector for each problem of a batch. Each has two lanes, interleaved element by element, and every
 * scalar comes as a pair. Calls that return nothing may only be queued.
 */
export interface Space<Action = never> {
  /** Elements per lane. */
  readonly size: number;
  readonly batch: number;
  readonly slots: number;
  /** The unit roundoff of the slots' arithmetic. */
  readonly epsilon: number;
  /** [0, 1] if the lanes are two vectors that never mix. [0] if they are one, whose products stand in both places. */
  readonly lanes: readonly number[];
  /** How many products cost as much as one look at the projections. */
  readonly patience: number;
  readonly precise: Precise<Action>;

  readonly owner: unknown;

  /** With one recipe per problem. */
  fill(slot: number, recipes: readonly Recipe[]): void;

  /** Slot `to` = operator × slot `from`. */
  apply(from: number, to: number, transposed?: boolean): void;

  /**
   * Makes `slot` orthogonal to all slots below it and of unit length, or zero if it lies in their span.
   * The overlaps taken out and the length that remained are kept for `projections`.
   */
  orthonormalise(slot: number): void;

  /** What `orthonormalise` last recorded. Read it with `projectionIndex`. */
  projections(): Promise<ArrayLike<number>>;

  /** Per problem, the products of `slot` with slots 0..slot, as [other slot][lane]. */
  dots(slot: number): Promise<ArrayLike<number>[]>;

  /** Replaces `targets` slots from `first` on by combinations of `sources` slots from `first` on. */
  combine(first: number, sources: number, targets: number, coefficients: Coefficients): void;

  /** Resolves when all queued work is done. */
  finish(): Promise<void>;
}

/** What the Arnoldi iteration itself needs. */
export type KrylovSpace = Pick<
  Space,
  "batch" | "slots" | "lanes" | "patience" | "apply" | "orthonormalise" | "projections" | "combine"
>;

export const LANES: readonly number[] = [0, 1];

/** Where the overlap of `slot` with `other` stands in `projections()`; other = slot gives the length. */
export function projectionIndex(
  { batch, slots }: Pick<Space, "batch" | "slots">,
  slot: number,
  problem: number,
  other: number,
  lane: number,
): number {
  return ((slot * batch + problem) * slots + other) * 2 + lane;
}

/** Writes each lane's rows as one problem's `Coefficients`. A single lane serves both. */
export function interleave(
  lanes: readonly (readonly ArrayLike<number>[])[],
  sources: number,
  targets: number,
): SmallVector {
  const mix = zeroVector(2 * sources * targets);
  for (const lane of LANES) {
    const rows = lanes[lane] ?? lanes[0];
    for (let target = 0; target < rows.length; target++) {
      const row = rows[target];
      for (let source = 0; source < row.length; source++) mix[2 * (target * sources + source) + lane] = row[source];
    }
  }
  return mix;
}

/** Awaited between products. It throws to cancel, and lets the event loop run during long work. */
export type Checkpoint = () => Promise<void> | undefined;

/** Entry i of a vector is `amount · noise(offset + i)`, plus that of `warm`, or else from element `first` on `mean[lane]`. */
export interface Recipe {
  mean: readonly [number, number];
  amount: number;
  offset: number;
  first: number;
  warm?: Kept | undefined;
}
