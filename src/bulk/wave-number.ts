// The wave number of the slowest correlation along an axis, from the phase of the channel's second eigenvalue.

import { largest, tabulate } from "../common/range.js";
import type { Correlation } from "./correlation.js";

/** Decays whose rates are within this factor may change places as χ rises. */
const RIVAL = 1.15;
/** A faster decay over one period is rounding. */
const FASTEST = 20;
/** Of the correlations that stand clear of their bar, the last so many periods choose among the aliases. */
const TAIL = 4;

/** Into [0, 1/2]. */
function folded(turns: number): number {
  return Math.abs(turns - Math.round(turns));
}

/** The size of the wave in the tail of these correlations, once their decay is undone. */
function amplitude(
  lists: readonly (readonly number[])[],
  rate: number,
  turns: number,
  distances: readonly number[],
): number {
  const sizes = lists.map((list) => {
    const parts = [Math.cos, Math.sin].map((part) =>
      distances.reduce(
        (sum, r) => sum + list[r] * Math.exp(rate * (r - distances[0])) * part(2 * Math.PI * turns * r),
        0,
      ),
    );
    return Math.hypot(...parts);
  });
  return largest(sizes);
}

/**
 * In turns per unit cell, from the last two χ. The channel knows it only up to multiples of 1 / `period`, so the correlations
 * themselves, which have these bars, choose among those. Nothing where there is no correlation to speak of.
 */
export function waveNumber(
  [before, last]: readonly Correlation[],
  period: number,
  lists: readonly (readonly number[])[],
  errors: readonly number[],
): { value: number; error: number } | null {
  const [slowest] = last.modes;
  const end = largest(lists.map((list) => list.findLastIndex((x, r) => Math.abs(x) > 10 * errors[r])));
  if (!slowest || !(slowest.rate * period < FASTEST) || before.modes.length === 0 || end < period) return null;
  const rivals = [before.modes[0], ...last.modes.filter(({ rate }) => rate < RIVAL * slowest.rate)];
  const spread = largest(rivals.map(({ turn }) => Math.abs(turn - slowest.turn)));
  // Where the phase turns, it is about as unsure as the rate is.
  const drift = folded(2 * slowest.turn) && slowest.rate * period * Math.min(1, last.spacing) ** 2;
  const count = period * Math.min(TAIL, Math.floor(end / period));
  const distances = tabulate(count, (i) => end - count + 1 + i);
  const [{ value }] = tabulate(period, (alias) => folded((slowest.turn + alias) / period))
    .map((value) => ({ value, size: amplitude(lists, slowest.rate, value, distances) }))
    .sort((a, b) => b.size - a.size);
  const bar = (2 * spread + (slowest.doubt + drift) / (2 * Math.PI)) / period;
  return bar < 0.25 ? { value, error: bar } : null;
}
