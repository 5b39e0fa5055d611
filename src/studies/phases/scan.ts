// The first look along a path: the averages of one narrow strip. They tell in which range anything changes, and where the
// points of all further work must lie closer together. No conclusion on a phase rests on them.

import { largest, range } from "../../common/range.js";
import type { ModelSpectrumPoint } from "../../solve/answers.js";
import { type Axis, subdivided } from "./axis.js";
import { EVERYWHERE, type Evidence, type Interval, type Proposal, proposal, recordsOf } from "./evidence.js";

export interface Scan {
  /** Rising values of x. They span the range that is searched, and the averages change little from one to the next. */
  values: number[];
  /** The whole change in the averages. */
  change: number;
  /** While there are any, the values are not settled. */
  proposals: Proposal[];
}

/** Shares of the whole change: what may lie beyond each end, and the most in one step. */
const SHARE = { beyond: 5e-4, step: 0.07 };
const MOST_HALVINGS = 6;
/** A smaller change is rounding. */
const NO_CHANGE = 1e-7;
const STRIP = { states: 100, width: 6 };

/** The occupancies, summed over kinds that a symmetry exchanges, and the entropy. One of them jumps at any first-order transition. */
export function averagesOf({ alike }: Axis, occupancy: readonly number[], entropy: number): number[] {
  return [...alike.map((kinds) => kinds.reduce((sum, kind) => sum + occupancy[kind], 0)), entropy];
}

/** Nothing where phases coexist on the strip. */
export function stripAverages(axis: Axis, point: ModelSpectrumPoint | undefined): number[] | undefined {
  const occupancy = Object.values(point?.occupancy ?? {}).map((share) => share ?? NaN);
  const averages = averagesOf(axis, occupancy, point?.entropy ?? NaN);
  return averages.some(Number.isNaN) ? undefined : averages;
}

export function difference(a: readonly number[], b: readonly number[]): number {
  return largest(a.map((value, i) => Math.abs(value - b[i])));
}

/** The narrowest that holds a particle, if that costs little. */
export function scanWidth({ strips, path }: Axis): number | undefined {
  const small = strips.findLast(({ width, states }) => width <= STRIP.width && states <= STRIP.states) ?? strips.at(0);
  return (strips.find(({ width }) => width >= Math.max(path.narrowest, small?.width ?? 0)) ?? strips.at(-1))?.width;
}

export function scanOf(axis: Axis, evidence: Evidence): Scan {
  const width = scanWidth(axis);
  const known = new Map(
    recordsOf(evidence, "spectrum", "scan").map(({ x, answer }) => [x, stripAverages(axis, answer)]),
  );
  const unsettled = (values: readonly number[]): Scan | undefined => {
    const jobs = width ? values.filter((x) => !known.has(x)).map((x) => axis.spectrumJob("scan", x, width, 0)) : [];
    const proposals = proposal(evidence, jobs, EVERYWHERE, 1, "take a first look");
    return proposals.length ? { values: axis.grid, change: 1, proposals } : undefined;
  };
  const stepOf = (a: number, b: number): number => {
    const [first, second] = [known.get(a), known.get(b)];
    return first && second ? difference(first, second) : 0;
  };
  const first = unsettled(axis.grid);
  if (first) return first;

  const solved = axis.grid.filter((x) => known.get(x));
  const change = solved.slice(1).reduce((sum, x, i) => sum + stepOf(solved[i], x), 0);
  if (change < NO_CHANGE) return { values: axis.grid, change: solved.length > 1 ? 0 : 1, proposals: [] };
  const ends = [solved, solved.toReversed()].map(
    (inward) => inward[inward.findIndex((x) => stepOf(inward[0], x) > SHARE.beyond * change) - 1],
  );
  let values = subdivided(axis.grid.filter((x) => axis.isGiven || (x >= Math.min(...ends) && x <= Math.max(...ends))));
  for (let halvings = 0; ; halvings++) {
    const more = unsettled(values);
    if (more) return more;
    const middles = range(1, values.length - 1)
      .filter((i) => halvings < MOST_HALVINGS && stepOf(values[i - 1], values[i]) > SHARE.step * change)
      .map((i) => axis.ordinary((values[i - 1] + values[i]) / 2));
    if (middles.length === 0) return { values, change, proposals: [] };
    values = [...values, ...middles].sort((a, b) => a - b);
  }
}

export function rangeOf({ values }: Scan): Interval {
  return [values[0], values[values.length - 1]];
}

/** The number of the scan's steps up to x, which measures how much of the path lies before it. */
export function stepsTo({ values }: Scan, x: number): number {
  const below = Math.min(
    values.length - 2,
    Math.max(
      0,
      values.findLastIndex((own) => own <= x),
    ),
  );
  return below + (x - values[below]) / (values[below + 1] - values[below]);
}

/** Halfway by that measure, and at one of the scan's own values if any lies between. */
export function middleOf(scan: Scan, a: number, b: number): number {
  const steps = (stepsTo(scan, a) + stepsTo(scan, b)) / 2;
  const nearest = scan.values[Math.round(steps)];
  const isCentral = Math.abs(Math.round(steps) - steps) < Math.abs(stepsTo(scan, a) - steps) / 2;
  const below = Math.min(scan.values.length - 2, Math.floor(steps));
  return isCentral ? nearest : scan.values[below] + (steps - below) * (scan.values[below + 1] - scan.values[below]);
}
