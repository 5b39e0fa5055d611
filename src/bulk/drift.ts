// How far further sweeps may still move a quantity, judged by the values that it has had at equal intervals.

export interface Trend {
  drift: number;
  /** Set if it goes to and fro, and gains nothing. */
  wanders: boolean;
}

const SHORTEST_WINDOW = 2;
/** A quantity that barely slows down may go this many times as far again. */
export const UNSETTLED = 20;
const SAFETY = 2;

/** From the ranges that it covered in the last quarter of its history and in the quarter before, as a geometric series. */
export function trendOf(history: readonly number[]): Trend {
  const window = Math.max(SHORTEST_WINDOW, history.length >> 2);
  if (history.length <= 2 * window) return { drift: Infinity, wanders: false };
  const rangeTo = (end: number): number => {
    let low = Infinity;
    let high = -Infinity;
    for (let i = end - window; i <= end; i++) {
      low = Math.min(low, history[i]);
      high = Math.max(high, history[i]);
    }
    return high - low;
  };
  const last = history.length - 1;
  const range = rangeTo(last);
  const ratio = range && range / rangeTo(last - window);
  let path = 0;
  for (let i = last - window; i < last; i++) path += Math.abs(history[i + 1] - history[i]);
  const turns = path > 1.5 * range;
  const rest = ratio < 1 ? ratio / (1 - ratio) : Infinity;
  return {
    drift: SAFETY * range * (turns ? 1 : Math.min(UNSETTLED, Math.max(rest, 0.02))),
    wanders: turns && ratio > 0.7,
  };
}
