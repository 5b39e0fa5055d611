// A crossing depends on its pair's spacing, so only evenly spaced widths make a series that can be extrapolated.
import type { Estimate } from "./extrapolate.js";

/**
 * The series to try among rising widths: first the evenly spaced ones at the end, and then, if those are not all, every
 * other progression of at least `fewest` that cannot be extended. So a further width takes no series away.
 */
export function evenRuns(widths: readonly number[], fewest: number): number[][] {
  const steps = widths.slice(1).map((width, i) => width - widths[i]);
  const last = widths.slice(1 + steps.findLastIndex((step) => step !== steps.at(-1)));
  const runs = new Map([[last.join(), last]]);
  for (const [i, first] of last.length < widths.length ? widths.entries() : []) {
    for (const second of widths.slice(i + 1)) {
      const step = second - first;
      const run = [first];
      while (widths.includes(first + run.length * step)) run.push(first + run.length * step);
      if (run.length >= fewest && !widths.includes(first - step)) runs.set(run.join(), run);
    }
  }
  return [...runs.values()];
}

/** The one with the smallest bar, or the first if none has one. */
export function sharpest<Item>(items: readonly Item[], of: (item: Item) => Estimate): Item {
  return items.reduce((best, item) => ((of(item).error ?? Infinity) < (of(best).error ?? Infinity) ? item : best));
}

export function unevenWarning(run: readonly number[]): string {
  return `only the evenly spaced widths ${run.join(", ")} give the critical point`;
}
