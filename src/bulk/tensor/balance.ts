// A factor on one end of a bond and its inverse on the other change no sum, and no product over a period.

import { tabulate } from "../../common/range.js";
import { dimensionsOf, type Entry } from "./entry.js";

/** In sweeps times entries. */
const MOST_WORK = 6e6;
const MOST_SWEEPS = 3000;
const SETTLED = 1e-15;

/** The logarithm of a norm of some weights, from their logarithms. */
type LogNorm = (logs: readonly number[], among: readonly number[]) => number;

function logMaximum(logs: readonly number[], among: readonly number[]): number {
  let top = -Infinity;
  for (const i of among) top = Math.max(top, logs[i]);
  return top;
}

function logLength(logs: readonly number[], among: readonly number[]): number {
  const top = logMaximum(logs, among);
  let sum = 0;
  for (const i of among) sum += Math.exp(2 * (logs[i] - top));
  return top + Math.log(sum) / 2;
}

/** Osborne's iteration gives each value's factor in turn the size at which both ends of the bond have the same norm. */
function equalised(entries: readonly Entry[], given: readonly number[], logNorm: LogNorm): number[] {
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

/** The gauge in which the sum of the squared weights is least. Corners converge best in it, and it has every symmetry that any gauge has. */
export function balanced(entries: readonly Entry[], logs: readonly number[]): number[] {
  return equalised(entries, logs, logLength);
}

/** A gauge in which the largest weight is small. No configuration's mean weight is above that, and often the heaviest has it. */
export function levelled(entries: readonly Entry[], logs: readonly number[]): number[] {
  return equalised(entries, logs, logMaximum);
}
