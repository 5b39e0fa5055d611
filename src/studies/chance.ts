// Seeded draws, for samples.

import { noise } from "../linalg/start.js";

/** The seed and the draw's number are hashed apart, so that streams of different seeds are not shifts of each other. */
export function uniform(seed: number, draw: number): number {
  return 0.5 + noise((2 ** 32 * noise(draw)) ^ (2 ** 32 * noise(seed)));
}

/** The first of `count` running totals that passes the given share of the last. */
export function pick(totals: Float64Array, count: number, share: number): number {
  const target = share * totals[count - 1];
  return totals.subarray(0, count).findIndex((total) => total > target);
}
