// A factor on one end of a bond and its inverse on the other change no sum. Corners converge best in the gauge in which the
// sum of the squared weights is least, and that gauge has every symmetry that any gauge has.

import { tabulate } from "../../common/range.js";
import { dimensionsOf, type Entry } from "./entry.js";

/** In sweeps times entries. */
const MOST_WORK = 6e6;
const MOST_SWEEPS = 3000;
const SETTLED = 1e-15;

function logNorm(logs: readonly number[], among: readonly number[]): number {
  let top = -Infinity;
  for (const i of among) top = Math.max(top, logs[i]);
  let sum = 0;
  for (const i of among) sum += Math.exp(2 * (logs[i] - top));
  return top + Math.log(sum) / 2;
}

/** The logarithms of the weights in that gauge. Osborne's iteration gives each value's factor in turn its best value. */
export function balanced(entries: readonly Entry[], given: readonly number[]): number[] {
  const logs = given.slice();
  const values = dimensionsOf(entries).flatMap((dimension, axis) => {
    const ends = tabulate(dimension, (): { near: number[]; far: number[] } => ({ near: [], far: [] }));
    for (const [i, { legs }] of entries.entries()) {
      if (legs[axis] === legs[axis + 2]) continue;
      ends[legs[axis]].near.push(i);
      ends[legs[axis + 2]].far.push(i);
    }
    return ends.filter(({ near, far }) => near.length && far.length);
  });
  const size = logs.reduce((most, log) => Math.max(most, Math.abs(log)), 1);
  for (let sweep = 0; sweep < Math.min(MOST_SWEEPS, MOST_WORK / entries.length); sweep++) {
    let longest = 0;
    for (const { near, far } of values) {
      const step = (logNorm(logs, far) - logNorm(logs, near)) / 2;
      for (const i of near) logs[i] += step;
      for (const i of far) logs[i] -= step;
      longest = Math.max(longest, Math.abs(step));
    }
    if (longest < SETTLED * size) break;
  }
  return logs;
}
