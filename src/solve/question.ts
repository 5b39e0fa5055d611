// What an engine is asked. A question turns points into strips and weights, and levels into answers.

import type { Strip } from "../backends/operator.js";
import type { ModelIdentity } from "../model/identity.js";
import type { SolveContext } from "./subspace.js";
import type { WarmStart } from "./warm.js";

export type SolverKind = "krylov" | "gb";

export interface Located {
  width: number;
}

export interface Counted extends Located {
  products: number;
}

export interface Task<Point> {
  point: Point;
  warm?: WarmStart | undefined;
  /** A question that takes long may tell it the share that is done. */
  report?: ((share: number) => void) | undefined;
}

/** Points with the very same job can share a batch. */
export interface Job {
  strip: Strip;
  /** The most vectors that a sector's subspace may have. */
  room: number;
  slots: number;
  /** About how many precise vectors are in use at once. */
  vectors: number;
  /** The time of a solve per state, relative to that of the paper's rods. */
  effort: number;
  /** Set for points that the usual solve cannot do. They are solved in f64, and a model's one by one. */
  isCareful?: boolean;
}

/** Where a store keeps an answer. The paper's rods have no `model`, and names that are file names. */
export interface Address extends Located {
  name: string;
  model?: ModelIdentity;
}

export interface Question<Point extends Located, Answer extends Counted> {
  /** Equal for equal points, and for no others. */
  describe(point: Point): string;
  /** Checks the point too. */
  job(point: Point): Job;
  /** The same job on narrower strips, the widest first, where those cost nothing to make. */
  narrower?(job: Job): Job[];
  address(point: Point): Address;
  /** An answer that needs no solve. */
  exact?(point: Point): Answer | undefined;
  /** Whether the point is known in advance to be beyond f32. */
  needsDouble?(point: Point): boolean;
  /** The job for a second attempt, where the first has failed. */
  careful?(job: Job): Job;
  /** Whether a stored answer that was never vetted may be wrong. It is then solved again. */
  isSuspect?(point: Point, answer: Answer): boolean;
  weights(point: Point): Float64Array;
  /** A point that fails has no answer, and its status has the reason. */
  solve(context: SolveContext, tasks: readonly Task<Point>[]): Promise<(Answer | undefined)[]>;
}

/** Krylov steps before a restart. A long basis pays on hard points, and costs little on small strips. */
export function basisLength({ orbits }: Strip): number {
  return Math.max(12, Math.min(2 * orbits + 2, orbits <= 15_000 ? 40 : orbits <= 3e6 ? 20 : 12));
}
