// Seeded draws, for samples.

import { checkInteger } from "../engine/options.js";
import { noise } from "../linalg/start.js";

export interface ChanceOptions {
  /** The default is 64. */
  rows?: number | undefined;
  /** The default is 1. */
  seed?: number | undefined;
}

const MOST_ROWS = 1_000_000;

export function checkChance({ rows = 64, seed = 1 }: ChanceOptions): { rows: number; seed: number } {
  checkInteger("rows", rows, 1, MOST_ROWS);
  checkInteger("the seed", seed, 0, 2 ** 32 - 1);
  return { rows, seed };
}

/** The seed and the draw's number are hashed apart, so that streams of different seeds are not shifts of each other. */
export function uniform(seed: number, draw: number): number {
  return 0.5 + noise((2 ** 32 * noise(draw)) ^ (2 ** 32 * noise(seed)));
}

/** The first of `count` running totals that passes the given share of the last. */
export function pick(totals: Float64Array, count: number, share: number): number {
  const target = share * totals[count - 1];
  return totals.subarray(0, count).findIndex((total) => total > target);
}
