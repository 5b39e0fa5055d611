// What is asked of a phase beyond its averages, once the search for it has ended.

import { FEWEST_POINTS, longestLength, truncationOfList } from "./bars.js";
import type { Bench } from "./bench.js";
import { type Crystal, crystalOf } from "./crystal.js";
import { pairCorrelations } from "./pair-correlation.js";
import { primitiveCell } from "./phase.js";
import { type Quantities, worstOf } from "./quantities.js";
import { type Variance, varianceOf } from "./response.js";
import { periodOf } from "./supercell.js";
import type { Trial } from "./trial.js";
import { waveNumber } from "./wave-number.js";

export interface Wanted {
  /** For each variance, the rate at which the logarithm of each factor changes. */
  rates: number[][];
  correlations: boolean;
}

export interface AxisCorrelations {
  /** By kind, and then by distance. */
  lists: number[][];
  /** By distance. */
  errors: number[];
  waveNumber: ReturnType<typeof waveNumber>;
}

/** What is missing could not be told. */
export interface Observed {
  crystal: Crystal;
  variances: (Variance | undefined)[];
  /** Along the rows, and along the columns. */
  correlations: AxisCorrelations[];
}

/** Correlations go out to so many correlation lengths, and within these numbers of cells. */
const DISTANCE = { lengths: 8, least: 8, most: 200 };

async function correlationsAlong(bench: Bench, trial: Trial, axis: number): Promise<AxisCorrelations> {
  const { corners, series, last } = trial;
  const furthest = Math.min(DISTANCE.most, Math.max(DISTANCE.least, Math.ceil(DISTANCE.lengths * longestLength(last))));
  const found: number[][][] = [];
  for (const point of series.slice(-FEWEST_POINTS))
    found.push(await pairCorrelations(bench, corners, point, axis, furthest));
  const least = 2 * worstOf(trial.bars as Quantities);
  const lists = found[found.length - 1];
  // The error grows with the distance at first, and may pass through 0. So each bar goes by the changes out to twice its distance.
  const errors = lists[0].map((_, r) => {
    const nearer = found.map((own) => own.flatMap((list) => list.slice(0, 2 * r + 3)));
    return least + truncationOfList(series, nearer, least);
  });
  const channels = series.slice(-2).map(({ correlations }) => correlations[axis]);
  return { lists, errors, waveNumber: waveNumber(channels, periodOf(corners.layout.cell, axis), lists, errors) };
}

/** It fills in `observed` as it goes, so that a clock may cut it short. */
export async function observe(
  bench: Bench,
  trial: Trial,
  { rates, correlations }: Wanted,
  tolerance: number,
  observed: Observed,
): Promise<void> {
  if (!trial.isSound) return;
  if (correlations)
    observed.correlations = [await correlationsAlong(bench, trial, 0), await correlationsAlong(bench, trial, 1)];
  for (const [i, own] of rates.entries()) observed.variances[i] = await varianceOf(bench, trial, own, tolerance);
}

/** What needs no further sweep. */
export function observedAtOnce(trial: Trial): Observed {
  const { corners, series, bars } = trial;
  const crystal = crystalOf(
    corners.tensor,
    corners.start.cell,
    primitiveCell(trial),
    series,
    worstOf(bars as Quantities),
  );
  return { crystal, variances: [], correlations: [] };
}
