/**
 * What an eigen-iteration needs from a back end: numbered vectors ("slots") that stay where the back end computes,
 * and a linear operator on them.
 *
 * A slot holds one vector for each problem of a batch. Each problem has two lanes, interleaved element by element,
 * that never mix: every operation acts on them as on two separate vectors, and every scalar comes as a pair.
 * Calls that return nothing may only be queued.
 */
export interface Space {
  /** Elements per lane. */
  readonly size: number;
  readonly batch: number;
  readonly slots: number;
  /** The unit roundoff of the arithmetic. */
  readonly epsilon: number;

  /** Takes one array of 2·size numbers per problem. */
  upload(slot: number, vectors: readonly Float64Array[]): void;
  download(slot: number): Promise<Float64Array[]>;

  /** Slot `to` = operator × slot `from`. */
  apply(from: number, to: number): void;

  /**
   * Makes `slot` orthogonal to all slots below it and of unit length, or zero if it lies in their span.
   * The overlaps taken out and the length that remained are kept for `projections`.
   */
  orthonormalise(slot: number): void;

  /** What `orthonormalise` last recorded. Read it with `projectionIndex`. */
  projections(): Promise<ArrayLike<number>>;

  /** Per problem, the products of `slot` with slots 0..slot, as [other slot][lane]. */
  dots(slot: number): Promise<Float64Array[]>;

  /**
   * Replaces the first `targets` slots by combinations of the first `sources`.
   * Coefficients are [target][source][lane]; a problem with `undefined` is left alone.
   */
  combine(sources: number, targets: number, coefficients: readonly (Float64Array | undefined)[]): void;

  /** Resolves when all queued work is done. */
  finish(): Promise<void>;
}

export const LANES: readonly number[] = [0, 1];

/** Where the overlap of `slot` with `other` stands in `projections()`; other = slot gives the length. */
export function projectionIndex(space: Space, slot: number, problem: number, other: number, lane: number): number {
  return ((slot * space.batch + problem) * space.slots + other) * 2 + lane;
}

/** Awaited between products. It throws to cancel, and lets the event loop run during long work. */
export type Checkpoint = () => Promise<void> | undefined;
