// A jump in the averages, as strips see it.
//
// Where two phases coexist, two levels nearly cross. An average then follows q = middle + half · t / √(1 + t²), with
// t = (x − centre) / rounding. At a first-order transition the rounding falls exponentially with the width, and the centre
// converges as fast. At a continuous one the steepest slope grows no faster than L², which is the most that scaling allows.

import { geometricLimit } from "../../bulk/strip-limit.js";
import { range } from "../../common/range.js";
import type { Estimate } from "../../scaling/extrapolate.js";
import { stripOccupancy } from "../bulk/strips.js";
import { at, averagesOf, type Context, type Interval, spectrumAt, Widening } from "./context.js";
import type { Coexisting } from "./transition.js";

interface Reading {
  /** The parameter, or its logarithm. */
  x: number;
  averages: number[];
}

interface Peak {
  width: number;
  centre: number;
  rounding: number;
  /** Of the average that is followed, at the centre. */
  slope: number;
  /** The averages of the phases below and above. */
  sides: number[][];
  /** Set if the jump is narrower than a strip's levels can resolve. */
  isAbrupt: boolean;
}

/** A peak is resolved once the steps beside the steepest have this share of its slope. */
const RESOLVED = 0.45;
const MOST_READINGS = 70;
/** Of the range. */
const FINEST = 1e-9;
/** Four readings at these t resolve a peak whose place and rounding were well foreseen. */
const SPREAD = [-0.6, -0.2, 0.2, 0.6];
/** The power of L with which the slope must grow. */
const FIRST_ORDER_POWER = 2.15;
const SMOOTH_POWER = 1.5;

function sigmoid(t: number): number {
  return t / Math.hypot(1, t);
}

/** From four readings round the steepest step. The slope to the power −2/3 is a parabola in x. */
function fitted(width: number, readings: readonly Reading[], component: number): Peak | undefined {
  const steps = range(0, 2).map((i) => {
    const [a, b] = [readings[i], readings[i + 1]];
    const slope = Math.abs(b.averages[component] - a.averages[component]) / (b.x - a.x);
    return { from: a.x, to: b.x, middle: (a.x + b.x) / 2, slope };
  });
  let peak = { centre: 0, rounding: Infinity, slope: 0 };
  for (let pass = 0; pass < 8; pass++) {
    const tOf = (x: number): number => (x - peak.centre) / peak.rounding;
    // A step's mean slope is not that at its middle. The last pass tells by how much.
    const ys = steps.map(({ from, to, middle, slope }) => {
      const mean = pass ? (sigmoid(tOf(to)) - sigmoid(tOf(from))) / (tOf(to) - tOf(from)) : 1;
      return (slope / mean) ** (-2 / 3) * (1 + tOf(middle) ** 2);
    });
    const [left, right] = [0, 1].map((i) => (ys[i + 1] - ys[i]) / (steps[i + 1].middle - steps[i].middle));
    const curvature = (right - left) / (steps[2].middle - steps[0].middle);
    const centre = (steps[0].middle + steps[1].middle) / 2 - left / (2 * curvature);
    const least = ys[1] - curvature * (steps[1].middle - centre) ** 2;
    if (!(curvature > 0 && least > 0)) return undefined;
    peak = { centre, rounding: Math.sqrt(least / curvature), slope: least ** -1.5 };
  }
  const [first, last] = [readings[0], readings[3]];
  const [low, high] = [first, last].map(({ x }) => sigmoid((x - peak.centre) / peak.rounding));
  const sides = [-1, 1].map((side) =>
    first.averages.map((own, i) => own + ((last.averages[i] - own) * (side - low)) / (high - low)),
  );
  return { width, ...peak, sides, isAbrupt: false };
}

export class Jump {
  private readonly peaks: Peak[] = [];
  private readonly widening: Widening;

  /** `component` is the average that changes most within the range. */
  constructor(
    private readonly context: Context,
    private readonly limits: Interval,
    private readonly valueAt: (x: number) => number,
    private readonly component: number,
    period: number,
  ) {
    this.widening = new Widening(context, valueAt((limits[0] + limits[1]) / 2), period);
  }

  private foreseen(): number[] {
    const [low, high] = this.limits;
    const [last, before, first] = this.peaks.toReversed();
    if (!before) return range(0, 6).map((i) => low + ((high - low) * i) / 6);
    const step = last.centre - before.centre;
    const ratio = first ? Math.max(0, Math.min(0.9, step / (before.centre - first.centre) || 0)) : 0.3;
    const rounding = Math.max(FINEST * (high - low), last.rounding * Math.min(1, last.rounding / before.rounding));
    return SPREAD.map((t) => Math.max(low, Math.min(high, last.centre + ratio * step + t * rounding)));
  }

  /** Reads ever closer to the steepest step. Nothing if that lies at an end of the range. */
  private async peak(width: number): Promise<Peak | undefined> {
    const { context, component, limits } = this;
    const readings: Reading[] = [];
    for (let next = [...new Set(this.foreseen())], isStuck = false; readings.length < MOST_READINGS; ) {
      for (const x of next) {
        const averages = averagesOf(await spectrumAt(context, width, this.valueAt(x), 0));
        if (averages) readings.push({ x, averages });
        isStuck = !averages;
      }
      readings.sort((a, b) => a.x - b.x);
      if (readings.length < 2) return undefined;
      const lengths = readings.slice(1).map(({ x }, i) => x - readings[i].x);
      const slopes = lengths.map(
        (length, i) => Math.abs(readings[i + 1].averages[component] - readings[i].averages[component]) / length,
      );
      const top = slopes.indexOf(Math.max(...slopes));
      const ends = [readings[top], readings[top + 1]];
      const centre = (ends[0].x + ends[1].x) / 2;
      const outer = [0, 1].find((side) => slopes[top + 2 * side - 1] === undefined);
      if (outer !== undefined) {
        const isAtLimit = ends[outer].x === limits[outer];
        if (isStuck || (isAtLimit && slopes[top + 1 - 2 * outer] > RESOLVED * slopes[top])) return undefined;
        const span = readings[readings.length - 1].x - readings[0].x;
        next = [isAtLimit ? centre : Math.max(limits[0], Math.min(limits[1], ends[outer].x + (2 * outer - 1) * span))];
        continue;
      }
      if (isStuck || lengths[top] < FINEST * (limits[1] - limits[0])) {
        const sides = [readings[top - 1], readings[top + 2]].map(({ averages }) => averages);
        return { width, centre, rounding: lengths[top], slope: slopes[top], sides, isAbrupt: true };
      }
      const weak = [0, 1].find((side) => slopes[top + 2 * side - 1] < RESOLVED * slopes[top]);
      if (weak === undefined) return fitted(width, readings.slice(top - 1, top + 3), component);
      const isLong = lengths[top + 2 * weak - 1] > 1.5 * lengths[top];
      next = [isLong ? ends[weak].x + (2 * weak - 1) * lengths[top] : centre];
    }
    return undefined;
  }

  /** Goes on to wider strips until the deadline, or until `isEnough`. */
  widen(deadline: number, isEnough: () => boolean = () => false): Promise<void> {
    return this.widening.until(deadline, async (widths) => {
      const peak = await this.peak(widths[widths.length - 1]);
      if (peak) this.peaks.push(peak);
      else this.peaks.length = 0;
      return !(isEnough() || (this.isAbrupt && this.peaks.length >= 4));
    });
  }

  private get isAbrupt(): boolean {
    return this.peaks.length > 1 && this.peaks.slice(-2).every(({ isAbrupt }) => isAbrupt);
  }

  /** The powers of L with which the steepest slope grows, from each width to the next. */
  private get powers(): number[] {
    const { peaks } = this;
    return peaks
      .slice(1)
      .map(({ slope, width }, i) => Math.log(slope / peaks[i].slope) / Math.log(width / peaks[i].width));
  }

  get isFirstOrder(): boolean {
    const [before, last] = this.powers.slice(-2);
    return this.isAbrupt || (last > FIRST_ORDER_POWER && last > before);
  }

  /** Whether the slope grows ever more slowly, and too slowly for a jump. */
  get isSmooth(): boolean {
    const [first, before, last] = this.powers.slice(-3);
    return last < SMOOTH_POWER && last < before && before < first;
  }

  /** Whether a jump can be ruled out, as far as these widths go. */
  get isBlunt(): boolean {
    return this.peaks.length ? Number(this.powers.at(-1)) < SMOOTH_POWER : this.widening.widths.length > 2;
  }

  get widths(): number[] {
    return this.peaks.map(({ width }) => width);
  }

  private limitOf(of: (peak: Peak) => number, noise: (peak: Peak) => number): Estimate | undefined {
    const terms = this.peaks.map((peak) => ({ x: peak.width, y: of(peak), noise: noise(peak) }));
    if (terms.length !== 3 || !this.isFirstOrder) return geometricLimit(terms);
    // With so few widths, each step is taken to be half the last at the most, if the second is.
    const [first, second] = [0, 1].map((i) => Math.abs(terms[i + 1].y - terms[i].y));
    return second < first / 2 ? { value: terms[2].y, error: first + 3 * terms[2].noise } : undefined;
  }

  /** Nothing until a strip has shown a peak. */
  get place(): Estimate | undefined {
    const last = this.peaks.at(-1);
    const limit = this.limitOf(
      ({ centre }) => centre,
      ({ rounding, isAbrupt }) => rounding / (isAbrupt ? 1 : 30),
    );
    const value = this.valueAt(last?.centre ?? NaN);
    return last && { value, error: limit ? this.valueAt(last.centre + Number(limit.error)) - value : null };
  }

  coexisting(value: number): Coexisting {
    const { context } = this;
    const [below, above] = [0, 1].map((side) => ({
      occupancy: stripOccupancy(context.model, at(context, value), (name) =>
        this.limitOf(
          ({ sides }) => sides[side][context.model.kinds.indexOf(name)],
          () => 1e-6,
        ),
      ),
    }));
    return [below, above];
  }
}
