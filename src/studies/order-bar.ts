// How far the order parameter m of a strip may be from that of the endless lattice.
//
// m is a plateau in a correlation, and on a strip the plateau decays, by e^(−2πX) over a width. In an ordered phase X closes
// exponentially with L, and so does the error of m. Anywhere else m may still fall to 0, as slowly as L^(−1/8). Narrower
// strips tell the two apart by the trend of X.

import { InputError } from "../common/errors.js";
import { range } from "../common/range.js";
import type { Parameters } from "../model/parameters.js";
import { type NematicStrip, orderOf, type Plateau, type PlateauQuestion, ROUNDING } from "../observables/nematic.js";
import { drift } from "../scaling/free-limit.js";
import { LONG_RANGED, type StripGap, TREND_WIDTHS, trendOf } from "./critical/trend.js";

export interface NematicOrder extends NematicStrip {
  /** The endless lattice's order parameter is this near. Both are null where the strips are too narrow to bound it. */
  orderParameterError: number | null;
}

/** Order counts as shown once X falls faster than this power of L. Rods far longer than the width make it fall more slowly. */
const ORDERED_GROWTH = -0.7;
/** In an ordered phase m is off by less than this many times m X, or the drift of its steps. */
const SAFETY = 1.5;

/** The next narrower strips, but for those that a packed lattice does not fit. */
export function narrowerWidths(question: PlateauQuestion, width: number, parameters: Parameters): number[] {
  return range(Math.max(2, width - TREND_WIDTHS), width - 1).filter((own) => {
    try {
      return question.stateSpace({ width: own, parameters }).language.count > 0;
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  });
}

type KnownPlateau = { width: number; windows: readonly number[] };

function decayOf({ width, windows: [near, far] }: KnownPlateau): StripGap {
  if (Math.min(near, far) <= ROUNDING) return { width, state: "unresolved", dimension: Infinity, error: 0 };
  const [dimension, error] = [Math.abs(Math.log(near / far)), ROUNDING / far].map((rate) => rate / (2 * Math.PI));
  return { width, state: dimension > 10 * error ? "open" : "closed", dimension, error };
}

function barOf(order: number, width: number, narrower: readonly KnownPlateau[]): number | null {
  if (narrower.length < 2) return null;
  const gaps = narrower.map(decayOf);
  const [last, before] = gaps.toReversed();
  // No plateau is left, so the correlation itself bounds m².
  if (last.state === "unresolved")
    return order + Math.sqrt(Math.max(ROUNDING, ...narrower[narrower.length - 1].windows.map(Math.abs)));
  const trend = trendOf(gaps);
  // At a critical point m tends to 0, and next to one it may tend to anything.
  const anything = Math.max(order, 1 - order);
  if (trend === "unresolved") return last.dimension < LONG_RANGED ? null : anything;
  const growth = Math.log(last.dimension / before.dimension) / Math.log(last.width / before.width);
  if (trend !== "closing" && !(trend === "falling" && growth < ORDERED_GROWTH)) return order + Math.sqrt(ROUNDING);
  const orders = [...narrower.map((own) => ({ x: own.width, y: orderOf(own.windows) })), { x: width, y: order }];
  const power = trend === "closing" ? 1 : Math.min(1, -growth / 2);
  return Math.min(anything, SAFETY * Math.max(order * last.dimension, drift(orders, power)) + (100 * ROUNDING) / order);
}

/** `narrower` rise in width. */
export function withBar(
  { orderParameter, width }: NematicStrip & { width: number },
  narrower: readonly (Plateau & { width: number })[],
): Pick<NematicOrder, "orderParameter" | "orderParameterError"> {
  const known = narrower.flatMap(({ width, windows }) => (windows ? { width, windows } : []));
  const error = orderParameter === null ? null : barOf(orderParameter, width, known);
  return { orderParameter: error === null ? null : orderParameter, orderParameterError: error };
}
