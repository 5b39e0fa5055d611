// The thresholds of a solve, each with its reason. Unless said otherwise they are relative to λ1.

/** What docs/method.md promises. A result that misses one of these is not given. */
export const PROMISED = {
  /** The error of λ1 itself. */
  leading: 2e-12,
  /** The error of any other level, and the residual of any. */
  level: 1e-10,
  /** The error of a Jordan block's mean, which must cover its splitting. */
  jordanBlock: 1e-4,
  /** The error of a level relative to its own modulus. Below that it cannot be told from 0. */
  modulus: 1e-3,
  /** The error of ξ, relative to ξ. */
  length: 1e-4,
  /** The absolute error of an occupancy or a density. */
  occupancy: 1e-8,
} as const;

/** How close levels may be before a step treats them as one. The steps ask different things, from coarse to fine. */
export const DEGENERACY = {
  /** The search keeps levels this close to a wanted one: left outside the subspace, they would stall its refinement. */
  kept: 1e-6,
  /** Closer than this, eigenvectors cannot be separated to the accuracy of an occupancy. Only their span is used. */
  vectors: 1e-7,
  /** Closer than this, rounding mixes the eigenvectors anyway, so averages are taken over all of them. */
  averages: 1e-11,
  /** Closer than this, it makes no difference to any promised digit which of two levels is given. */
  values: 1e-12,
} as const;

/** The residuals that iterations aim at. */
export const RESIDUAL = {
  /** About the least that f64 reaches. */
  least: 4e-15,
  /** The most that is left, however well a level is separated from the others. */
  most: 1e-11,
  /** The error of an eigenvector is its residual over its separation. This is a tenth of an occupancy's. */
  vectorError: 1e-9,
  /** The same for a left vector that only gives its eigenvalue, whose error is the product of the two sides'. */
  leftError: 1e-4,
  /** The same where the right vector is so good that the left one only gives the condition number. */
  conditionError: 1e-2,
  /** The same for one that gives a slope. ν then keeps the seven digits that its extrapolation can use. */
  slopeError: 2e-8,
} as const;

/**
 * Error estimates are of first order in the rounding, so they hold only for a matrix that is not far from normal. Past
 * these limits a solve is done again on the balanced matrix. Ordinary weights stay well below both.
 */
export const NORMALITY = {
  /** ‖T‖ / λ1. */
  norm: 1e3,
  /** The condition number of a level. */
  condition: 1e3,
} as const;

/**
 * A solve that takes slopes also finds every level within this share below the last one wanted. Until the weights have
 * moved by as much, no other level can overtake, and nearby solves need not search again.
 */
export const CLEARANCE = 0.02;

/** A search that finds nothing more has missed a level with at most about this probability. */
export const RISK = 1e-5;

/**
 * A Ritz vector with this residual holds less than RISK of any eigenvector whose level is further from its own than the
 * promised error. Any level that it may hide is then as good as a copy.
 */
export const COPY_RESIDUAL = RISK * PROMISED.level;
