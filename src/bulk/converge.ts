// Sweeps at one truncation, until what is still to go is small.

import { largest } from "../common/range.js";
import type { Corners, Environment, Truncation } from "./corners.js";
import { type Correlation, correlations } from "./correlation.js";
import { FREE_ENERGY, type Measurement, measure } from "./measure.js";

export interface FixedPoint extends Measurement, Truncation {
  environment: Environment;
  /** Per quantity, how far further sweeps may move it. */
  drift: number[];
  /** The largest share that a cut leaves out. */
  discarded: number;
  correlations: Correlation[];
  sweeps: number;
}

export interface Stopping {
  /** The drift at which to stop, given what the cuts leave out. */
  goal(discarded: number): number;
  /** As `performance.now()` counts. */
  deadline: number;
}

/** Odd, so that an environment that flips between two states is seen to. */
const SWEEPS_PER_MEASUREMENT = 3;
/** In measurements. */
const SHORTEST_WINDOW = 2;
const PATIENCE = 16;
/** A quantity that wanders or barely slows down may go this many times as far again. */
const UNSETTLED = 20;
const SAFETY = 2;
/** Of the sum rules, and of the drift of φ. Past this an environment is no phase. */
const LARGEST_MISS = 3e-3;
/**
 * In cells. No χ in use gives a pure phase so long a correlation length. It marks a mixture of ordered states, and where those
 * are translations of each other, φ comes out too low however well it has settled.
 */
const MIXTURE = 1e5;
/**
 * The states that a larger χ lets in take effect only over a correlation length, and a sweep adds one cell. Until then their effect
 * grows about as the cube of the sweeps, and may be far too small to see. So sweeps go on for this many lengths.
 */
const DELAY = 2;

/**
 * From the ranges that a quantity covered in the last quarter of its history and in the quarter before, as a geometric series.
 * `isStalled` is set if it goes to and fro, and gains nothing.
 */
function trendOf(history: readonly number[]): { drift: number; isStalled: boolean } {
  const window = Math.max(SHORTEST_WINDOW, history.length >> 2);
  if (history.length <= 2 * window) return { drift: Infinity, isStalled: false };
  const [earlier, last] = [history.slice(-2 * window - 1, -window), history.slice(-window - 1)];
  const [before, range] = [earlier, last].map((own) => Math.max(...own) - Math.min(...own));
  const path = last.reduce((sum, x, i) => sum + (i ? Math.abs(x - last[i - 1]) : 0), 0);
  const ratio = range && range / before;
  const wanders = path > 1.5 * range;
  const series = ratio < 1 ? ratio / (1 - ratio) : Infinity;
  return {
    drift: SAFETY * range * (wanders ? 1 : Math.min(UNSETTLED, Math.max(series, 0.02))),
    isStalled: wanders && ratio > 0.7,
  };
}

function changeSince(history: readonly number[], index: number): number {
  return Math.abs(history[history.length - 1] - (history.at(index) ?? 0));
}

/** Nothing if the environment breaks down, or settles on what is no phase. */
export async function converge(
  corners: Corners,
  start: Environment,
  truncation: Truncation,
  { goal, deadline }: Stopping,
): Promise<FixedPoint | undefined> {
  const history: number[][] = [];
  let [sinceSound, fewestSweeps] = [0, 0];
  for (let [environment, sweeps] = [start, 1]; ; sweeps++) {
    const next = await corners.sweep(environment, truncation);
    if (!next) return undefined;
    ({ environment } = next);
    const isLate = performance.now() > deadline;
    if (sweeps % SWEEPS_PER_MEASUREMENT && !isLate) continue;
    const measurement = await measure(corners, environment);
    sinceSound = measurement.violation < LARGEST_MISS ? 0 : sinceSound + 1;
    if (sinceSound >= PATIENCE || !measurement.quantities.every(Number.isFinite)) return undefined;
    for (const [i, value] of measurement.quantities.entries()) if (!history[i]?.push(value)) history[i] = [value];
    const trends = history.map(trendOf);
    const target = goal(next.discarded);
    const isStalled =
      history[0].length >= PATIENCE && trends.every((trend) => trend.isStalled || trend.drift <= target);
    if (!isLate && (sweeps < fewestSweeps || (!isStalled && trends.some(({ drift }) => drift > target)))) continue;
    if (sinceSound || !(trends[FREE_ENERGY].drift < LARGEST_MISS)) return undefined;

    // A slow decay may hide beneath a fast one. None is slower than a sweep for each cell of the correlation length.
    const found = correlations(corners, environment);
    const longest = Math.max(...found.map(({ length }) => Math.abs(length)));
    if (longest > MIXTURE) return undefined;
    fewestSweeps = DELAY * longest;
    const isEarly = sweeps < fewestSweeps;
    if (isEarly && !isLate) continue;
    const growth = isEarly ? ((2 * fewestSweeps) / sweeps) ** 3 : 0;
    const lag = Math.min(UNSETTLED * sweeps, longest) / SWEEPS_PER_MEASUREMENT;
    const drift = trends.map((trend, i) =>
      Math.max(
        trend.drift,
        trend.isStalled ? 0 : lag * changeSince(history[i], -2),
        growth * changeSince(history[i], history[i].length >> 1),
      ),
    );
    if (isLate || isStalled || largest(drift) <= UNSETTLED * target)
      return { ...measurement, ...truncation, ...next, drift, correlations: found, sweeps };
  }
}
