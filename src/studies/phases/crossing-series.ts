// A transition as the crossings of ever wider strips show it.

import { ConvergenceError, orFailure } from "../../common/errors.js";
import { freeLimit } from "../../scaling/free-limit.js";
import type { LevelsPoint } from "../../solve/answers.js";
import type { BulkPoint } from "../bulk/point.js";
import { stripOccupancy } from "../bulk/strips.js";
import { CrossingSearch, termOf } from "../critical/crossings.js";
import { withEstimates } from "../critical/estimates.js";
import type { ModelPath } from "../critical/model-path.js";
import type { Crossing } from "../critical/pair.js";
import { judge, looksFirstOrder, type Verdict } from "../critical/verdict.js";
import { ProgressMeter } from "../progress.js";
import { at, type Context, type Interval, pathOf, spectrumAt, Widening } from "./context.js";
import type { Sample } from "./survey.js";
import { type Transition, transitionAt } from "./transition.js";

const MOST_LEVELS = 4;
/** A level belongs to the order parameter if it closes in the ordered phase, and at the transition has an X within this factor of the first. */
const MULTIPLET = 4;
/** Above this, c fits no continuous transition between phases of discrete symmetry, even with the logarithms that c = 1 brings. */
const LARGEST_CHARGE = 1.1;
/** Relative to the range. A wider strip would add only digits that rounding blurs. */
const SHARP_ENOUGH = 1e-8;

/** The number of components of the order parameter that the strip splits. Degenerate ones need no mean. */
export async function levelCount(context: Context, ordered: Sample, critical: Sample): Promise<number> {
  const dimensions = async (width: number, { value }: Sample): Promise<number[]> => {
    const point = { width, parameters: at(context, value), scope: { count: MOST_LEVELS } };
    const answer = await orFailure(context.gaps.solve(point));
    return answer instanceof ConvergenceError ? [] : answer.levels.map(({ scalingDimension }) => scalingDimension);
  };
  const [narrow, wide] = await Promise.all(ordered.strips.map(({ width }) => dimensions(width, ordered)));
  const near = await dimensions(ordered.strips[1].width, critical);
  const own = near.filter((dimension, i) => wide[i] < Math.max(narrow[i], 1e-8) && dimension < MULTIPLET * near[0]);
  return own.some((dimension) => dimension > 1.000001 * near[0]) ? own.length : 1;
}

export class CrossingSeries {
  verdict: Verdict | undefined;
  private found: Crossing<LevelsPoint>[] = [];
  private readonly path: ModelPath;
  private readonly search: CrossingSearch<LevelsPoint>;
  private readonly widening: Widening;

  constructor(
    private readonly context: Context,
    private readonly between: Interval,
    private readonly period: number,
    levels: number,
  ) {
    this.path = pathOf(context, between, levels);
    this.search = new CrossingSearch(context.gaps, this.path, new ProgressMeter(1, undefined));
    this.widening = new Widening(context, this.path.start, period);
  }

  widen(deadline: number, report: () => void): Promise<void> {
    return this.widening.until(deadline, async (widths) => {
      if (widths.length < 2) return true;
      this.found = await this.search.crossings(widths);
      // A transition that the widest strips no longer show was an effect of narrow ones.
      const isShown = this.found.at(-1)?.widths[1] === widths.at(-1);
      this.verdict = isShown ? judge(this.path, widths, this.found, undefined) : undefined;
      report();
      return !(Number(this.verdict?.critical.error ?? NaN) < SHARP_ENOUGH * (this.between[1] - this.between[0]));
    });
  }

  get looksFirstOrder(): boolean {
    return this.verdict !== undefined && looksFirstOrder(this.path, withEstimates(this.path, this.found)) !== undefined;
  }

  /** Whether the steps between the crossings shrink more slowly than 1/L, so that they add up without end. */
  get runsAway(): boolean {
    const terms = this.found.slice(-4).map((own) => ({ ...termOf(own), y: own.x }));
    const steps = terms.slice(1).map(({ x, y }, i) => (y - terms[i].y) / Math.log(x / terms[i].x));
    return (
      steps.length > 1 &&
      steps.every((step) => step * steps[0] > 0) &&
      Number(steps.at(-1)) / Number(steps.at(-2)) > 0.9
    );
  }

  get transition(): Transition | undefined {
    const { verdict, path } = this;
    if (!verdict) return undefined;
    const [centralCharge, eta, nu] = [verdict.centralCharge, verdict.eta, verdict.nu].map((own) =>
      own.error === null ? null : own,
    );
    const last = withEstimates(path, this.found).at(-1);
    const isPlain =
      !this.looksFirstOrder &&
      !(path.isIsotropicAt(verdict.critical.value) && Number(last?.centralCharge) > LARGEST_CHARGE);
    return {
      ...transitionAt(verdict.critical, this.period, "crossings"),
      order: verdict.critical.error !== null && isPlain ? "continuous" : "undecided",
      class: verdict.classes.length === 1 ? verdict.classes[0] : null,
      ...{ centralCharge, eta, nu, widths: this.widening.widths.slice(), levels: path.levels },
    };
  }

  /** At the limit of the crossings, from the strips of up to `widest`. Their bar moves it too. */
  async occupancy(widest: number): Promise<BulkPoint["occupancy"] | null> {
    const { context, verdict } = this;
    const { value, error } = verdict?.critical ?? {};
    if (value === undefined || !error || value - error < this.between[0] || value + error > this.between[1])
      return null;
    const widths = this.widening.widths.filter((width, i) => i < 5 || width <= widest).slice(-6);
    const points = await Promise.all(widths.map((width) => spectrumAt(context, width, value, 0)));
    const moved = await spectrumAt(context, widths[widths.length - 1], value + error, 0);
    return stripOccupancy(context.model, at(context, value), (name) => {
      const terms = points.map((point, i) => ({ x: widths[i], y: point?.occupancy[name] ?? NaN, noise: 1e-9 }));
      const limit = freeLimit(terms, { slowest: 0.25, fastest: 1, hidden: 40, leastDistance: 0 });
      const shift = Math.abs((moved?.occupancy[name] ?? NaN) - terms[terms.length - 1].y);
      return limit.error === null ? undefined : { value: limit.value, error: limit.error + 3 * shift };
    });
  }
}
