// What the gaps of a few strips say of the phase at one point.
//
// The growth of the scaling dimension, g = d ln X / d ln L, tends to 1 in a disordered phase and falls without bound in an
// ordered one. Near a transition, g = a t L^(1/ν) + b L^−ω at a distance t from it. The second term makes two strips cross
// beside the transition and not on it, so the sign of one g says nothing there. But that term shrinks with L, and the first
// grows. So a sign counts only where g itself grows as a relevant field would make it.

import type { Gap } from "./path.js";

/** `dimension` is the scaling dimension X itself. */
export interface StripGap extends Pick<Gap<unknown>, "state" | "error"> {
  width: number;
  dimension: number;
}

/**
 * `short-ranged`: X grows, and the strip is many correlation lengths wide. `growing` and `falling`: X moves as it does on
 * either side of a transition. `closing`: it has all but fallen to 0, as it does in no critical phase.
 */
export type Trend = "short-ranged" | "growing" | "falling" | "closing" | "unresolved";

/** So many strips give two powers of g's growth. */
export const TREND_WIDTHS = 4;
/** A change in X counts only this far above its error. */
export const MARGIN = 10;
/** The power of L with which g grows is 1/ν, which is at most 2. One outside this range is the work of corrections. */
const POWER = { least: 0.3, most: 2.6 };
/** No correction makes X grow so fast. */
const PLAIN_GROWTH = 0.5;
/** No critical point has a larger X than the first. Above the second, ξ is a tenth of the width, and X may swing with that. */
const SHORT_RANGED = { steady: 0.6, swinging: 1.5 };
/** A strip whose X is smaller is correlated over many times its width. */
export const LONG_RANGED = 0.02;
/** An order closes its gap exponentially, and so soon faster than this power. */
const CLOSING_GROWTH = -1.5;

interface Growth {
  /** The mean of the two widths. */
  width: number;
  /** 0 within its error. */
  value: number;
}

function growthOf(narrow: StripGap, wide: StripGap): Growth {
  const change = Math.log(wide.dimension / narrow.dimension);
  const error = narrow.error / narrow.dimension + wide.error / wide.dimension;
  const value = Math.abs(change) > MARGIN * error ? change / Math.log(wide.width / narrow.width) : 0;
  return { width: (narrow.width + wide.width) / 2, value };
}

/** `strips` rise in width. */
export function trendOf(strips: readonly StripGap[]): Trend {
  const wide = strips[strips.length - 1];
  if (wide.state === "closed") return "closing";
  const open = strips.slice(1 + strips.findLastIndex(({ state }) => state !== "open")).slice(-TREND_WIDTHS);
  const growths = open.slice(1).map((strip, i) => growthOf(open[i], strip));
  const [last, before = last] = growths.toReversed();
  if (!last) return "unresolved";

  const isPlain = Math.min(last.value, before.value) > PLAIN_GROWTH;
  if (last.value > 0 && wide.dimension > SHORT_RANGED[isPlain ? "steady" : "swinging"]) return "short-ranged";
  if (wide.dimension < LONG_RANGED) {
    if (last.value > 0) return "unresolved";
    if (last.value < CLOSING_GROWTH && last.value <= before.value) return "closing";
  }
  if (growths.length < 2) return "unresolved";
  if (isPlain) return "growing";
  const powers = growths
    .slice(1)
    .map(({ value, width }, i) => Math.log(value / growths[i].value) / Math.log(width / growths[i].width));
  if (!powers.every((power) => power > POWER.least && power < POWER.most)) return "unresolved";
  return last.value > 0 ? "growing" : "falling";
}
