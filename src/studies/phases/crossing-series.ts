// A transition as the crossings of ever wider strips show it.

import type { Estimate } from "../../scaling/extrapolate.js";
import { freeLimit } from "../../scaling/free-limit.js";
import type { LevelsPoint } from "../../solve/answers.js";
import type { BulkPoint } from "../bulk/point.js";
import { stripOccupancy } from "../bulk/strips.js";
import { CrossingSearch } from "../critical/crossings.js";
import { withEstimates } from "../critical/estimates.js";
import type { ModelPath } from "../critical/model-path.js";
import type { Crossing } from "../critical/pair.js";
import { judge, looksFirstOrder, type Verdict } from "../critical/verdict.js";
import { ProgressMeter } from "../progress.js";
import { at, type Context, type Interval, pathOf, spectrumAt, Widening } from "./context.js";
import { type Transition, transitionAt } from "./transition.js";

/**
 * Above the first, c fits no continuous transition between phases of discrete symmetry, even with the logarithms that c = 1
 * brings. Above the second, the strips are too far from any scaling for their crossings to have a bar.
 */
const CHARGES = { continuous: 1.1, unscaled: 1.5 };
/** Relative to the value. A wider strip would add only digits that rounding blurs. */
const SHARP_ENOUGH = 1e-8;
const HINTED_STEPS = 15;

export class CrossingSeries {
  verdict: Verdict | undefined;
  private found: Crossing<LevelsPoint>[] = [];
  private readonly bars: number[] = [];
  private readonly path: ModelPath;
  private readonly search: CrossingSearch<LevelsPoint>;
  private readonly widening: Widening;

  constructor(
    private readonly context: Context,
    private readonly between: Interval,
    private readonly period: number,
    levels: number,
    closed: number,
  ) {
    this.path = pathOf(context, between, levels, closed);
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
      this.bars.push(this.transition?.error ?? Infinity);
      report();
      return !this.isSharp;
    });
  }

  /** The best of the last few. A sequence that turns round loses its bar for a width or two. */
  get recentBar(): number {
    return Math.min(...this.bars.slice(-3));
  }

  get isSharp(): boolean {
    const enough = Math.max(this.context.tolerance, SHARP_ENOUGH * Math.abs(this.verdict?.critical.value ?? 0));
    return (this.transition?.error ?? Infinity) <= enough;
  }

  get hasCrossed(): boolean {
    return this.found.length > 0;
  }

  get looksFirstOrder(): boolean {
    return this.verdict !== undefined && looksFirstOrder(this.path, withEstimates(this.path, this.found)) !== undefined;
  }

  /** With a bar from the last step, where it has none of its own. That is good only as a hint. */
  get hint(): Estimate | undefined {
    const [before, last] = this.found.slice(-2);
    const place = this.verdict?.critical;
    return (
      place && {
        value: place.value,
        error: place.error ?? (last ? HINTED_STEPS * Math.abs(last.value - before.value) : null),
      }
    );
  }

  get transition(): Transition | undefined {
    const { verdict, path } = this;
    if (!verdict) return undefined;
    const [centralCharge, eta, nu] = [verdict.centralCharge, verdict.eta, verdict.nu].map((own) =>
      own.error === null ? null : own,
    );
    const last = withEstimates(path, this.found).at(-1);
    const charge = path.isIsotropicAt(verdict.critical.value) ? Number(last?.centralCharge) : 0;
    const error = charge > CHARGES.unscaled ? null : verdict.critical.error;
    return {
      ...transitionAt(
        error === null ? { value: Number(last?.value), error } : verdict.critical,
        this.period,
        "crossings",
      ),
      order: error !== null && !this.looksFirstOrder && charge < CHARGES.continuous ? "continuous" : "undecided",
      class: verdict.classes.length === 1 ? verdict.classes[0] : null,
      ...{ centralCharge, eta, nu, widths: this.widening.widths.slice(), levels: path.levels - path.closed },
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
      const shares = points.map((point) => point?.occupancy[name] ?? NaN);
      const shift = Math.abs((moved?.occupancy[name] ?? NaN) - shares[shares.length - 1]);
      // A trend that is smaller than the shift may come from the error in the parameter alone.
      const terms = shares.map((y, i) => ({ x: widths[i], y, noise: 1e-9 + shift / 100 }));
      const limit = freeLimit(terms, { slowest: 0.25, fastest: 1, hidden: 40, leastDistance: 0 });
      return limit.error === null ? undefined : { value: limit.value, error: limit.error + 3 * shift };
    });
  }
}
