// Second derivatives of φ within one phase.
//
// Let the logarithm of each factor f change by t d_f. The mean of D = Σ d_f n_f, with n_f the power of f per site, then changes at the
// rate of the variance of D. So a converged environment is swept on with the tensors of t and of −t, side by side, until the difference
// of their means has settled. Both start from the same environment, so what was left of its own convergence cancels. And t is far
// too small to change the phase, even where that is only metastable.

import { largest } from "../common/range.js";
import { FEWEST_POINTS, type FixedPoint, longestLength, truncationOfList } from "./bars.js";
import type { Bench } from "./bench.js";
import type { Corners } from "./corners.js";
import { trendOf } from "./drift.js";
import { SETTINGS } from "./program.js";
import { type Quantities, worstOf } from "./quantities.js";
import { meanPowers } from "./shares.js";
import { tilted } from "./tensor/site-tensor.js";
import type { Trial } from "./trial.js";
import { Workspace } from "./workspace.js";

/** For the largest rate of 1. Its square is lost beside 1, and rounding over it is lost beside the bars. */
const STEP = 1e-5;
/** Of a mean. */
const ROUNDING = 1e-13;
/** Odd, so that an environment that flips between two states is seen to. */
const INTERVAL = 3;
/** In correlation lengths: the sweeps before the difference may count as settled, and after which it is given up. */
const SWEEPS = { least: 3, most: 60 };
/** The work of one variance: in any case, and as a multiple of what the phase itself took. */
const WORK = { least: 5e9, times: 3 };
/** The aim for a second derivative, over the tolerance of the first ones. */
const LOOSER = 1000;
/** The error of a mean changes by at most this many times itself, for each unit of t and each cell of the correlation length. */
const STEEPNESS = 30;
/** What a cut leaves out may differ between the two sides, and counts so many times over in a mean. */
const LEFT_OUT = 50;

export interface Variance {
  value: number;
  error: number;
}

function meanOf(rates: readonly number[], powers: readonly number[]): number {
  return rates.reduce((sum, rate, i) => sum + rate * powers[i], 0);
}

/** At one χ. `sides` are the corners of −t and of t. Nothing if the sweeps break down, or the work passes its limit. */
async function differenceAt(
  bench: Bench,
  sides: readonly Corners[],
  from: FixedPoint,
  rates: readonly number[],
  goal: number,
  limit: number,
): Promise<Variance | undefined> {
  const { size, data } = from.environment;
  const workspaces = sides.map(
    ({ sweep, meter }) => new Workspace(bench.machine, size, [sweep.program, meter.program]),
  );
  try {
    for (const [i, { sweep, layout, power }] of sides.entries()) {
      const settings = workspaces[i].numbers(sweep.program);
      settings[SETTINGS.floor] = from.floor ** (1 / power);
      settings[SETTINGS.most] = size - 1;
      settings[SETTINGS.damping] = from.damping;
      workspaces[i].view(0, layout.blocks).set(data);
    }
    const slowest = (1 + longestLength(from)) / (1 - from.damping);
    const interval = INTERVAL * (2 * Math.floor(slowest / 20) + 1);
    const history: number[] = [];
    for (let sweeps = interval; ; sweeps += interval) {
      const means: number[] = [];
      let discarded = 0;
      for (const [i, { sweep, meter, tensor, power }] of sides.entries()) {
        const workspace = workspaces[i];
        for (let done = 0; done < interval; done++) {
          workspace.run(sweep.program);
          await bench.spend(sweep.program.work(size));
        }
        workspace.run(meter.program);
        bench.work += meter.program.work(size);
        means.push(meanOf(rates, meanPowers(tensor, meter.read(workspace.numbers(meter.program)).probabilities)));
        const numbers = workspace.numbers(sweep.program);
        discarded = Math.max(discarded, largest(sweep.outcomes.map((place) => numbers[place + 1])) ** power);
      }
      const value = (means[1] - means[0]) / (2 * STEP);
      if (!Number.isFinite(value) || bench.work > limit) return undefined;
      history.push(value);
      const { drift, wanders } = trendOf(history);
      const isSettled = drift <= goal * Math.max(1, Math.abs(value)) || wanders;
      if (!(isSettled && sweeps >= SWEEPS.least * slowest) && sweeps < SWEEPS.most * slowest) continue;
      // No decay is slower than one sweep for each cell of the correlation length, but one as slow may hide beneath a faster.
      const hidden = wanders ? 0 : (slowest / interval) * Math.abs(value - history[history.length - 2]);
      const crowding = LEFT_OUT * Math.max(0, discarded - 2 * from.discarded);
      return { value, error: Math.max(drift, hidden) + (ROUNDING + crowding) / STEP };
    }
  } finally {
    workspaces[0].release();
  }
}

/**
 * The variance of D per site, in the phase of a sound trial. The rates must keep the symmetry that its corners use. χ rises until
 * the bar meets its aim, or the trial's own χ is reached. Nothing if no three χ in a row converge.
 */
export async function varianceOf(
  bench: Bench,
  trial: Trial,
  given: readonly number[],
  tolerance: number,
): Promise<Variance | undefined> {
  const scale = largest(given.map(Math.abs));
  if (scale === 0) return { value: 0, error: 0 };
  const rates = given.map((rate) => rate / scale);
  const { corners, series, last } = trial;
  const sides = [-STEP, STEP].map((step) =>
    corners.on(
      tilted(
        corners.tensor,
        rates.map((rate) => step * rate),
      ),
    ),
  );
  const steepness = STEEPNESS * (1 + longestLength(last));
  const least = steepness * worstOf(trial.bars as Quantities);
  const aim = Math.max(LOOSER * tolerance, 2 * least);
  // A smaller χ is no better than its mean is, so the work starts two before the first whose mean will do.
  const offsets = series.map(({ powers }) => steepness * Math.abs(meanOf(rates, powers) - meanOf(rates, last.powers)));
  const first = Math.max(0, offsets.findIndex((offset) => offset <= aim / 2) - FEWEST_POINTS + 1);
  const limit = bench.work + WORK.least + WORK.times * trial.work;
  let found: Variance[] = [];
  let best: Variance | undefined;
  for (let level = first; level < series.length && bench.work < limit; level++) {
    const own = await differenceAt(bench, sides, series[level], rates, aim / 10, limit);
    found = own ? [...found, own] : [];
    if (!own || found.length < FEWEST_POINTS) continue;
    const noise = own.error + found[found.length - 2].error;
    const truncation = truncationOfList(
      series.slice(0, level + 1),
      found.map(({ value }) => [value]),
      noise,
    );
    const error = Math.max(truncation, least + offsets[level]) + own.error;
    if (!best || error < best.error || Math.abs(own.value - best.value) > best.error)
      best = { value: own.value, error };
    if (error <= aim * Math.max(1, own.value)) break;
  }
  return best && { value: scale ** 2 * best.value, error: scale ** 2 * best.error };
}
