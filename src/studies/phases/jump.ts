// A jump in the averages, as strips see it.
//
// Where two phases coexist, two levels nearly cross. An average then follows q = middle + half · t / √(1 + t²), with
// t = (x − centre) / rounding. At a first-order transition the rounding falls exponentially with the width, and the centre
// converges as fast. At a continuous one the steepest slope grows no faster than L², which is the most that scaling allows.

import { range } from "../../common/range.js";
import type { Estimate } from "../../scaling/extrapolate.js";
import { geometricLimit } from "../../scaling/geometric-limit.js";
import { stripOccupancy } from "../bulk/strips.js";
import type { Context } from "./context.js";
import { type Interval, type Job, recordsOf, type SpectrumRecord } from "./evidence.js";
import { ladder, periodIn } from "./fitting-strips.js";
import type { Stretch } from "./stretch.js";
import { type Transition, transitionAt } from "./transition.js";

export interface Jump {
  jobs: Job[];
  /** Set once the slope is seen to grow too fast for a continuous transition, and its place has a bar. */
  found?: { transition: Transition; x: number; error: number };
}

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
/** So many widths may show no peak. */
const MOST_MISSES = 2;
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

/** Where to read a new width first. */
function foreseen(peaks: readonly Peak[], [low, high]: Interval): number[] {
  const [last, before, first] = peaks.toReversed();
  if (!before) return range(0, 6).map((i) => low + ((high - low) * i) / 6);
  const step = last.centre - before.centre;
  const ratio = first ? Math.max(0, Math.min(0.9, step / (before.centre - first.centre) || 0)) : 0.3;
  const rounding = Math.max(FINEST * (high - low), last.rounding * Math.min(1, last.rounding / before.rounding));
  return [...new Set(SPREAD.map((t) => Math.max(low, Math.min(high, last.centre + ratio * step + t * rounding))))];
}

/** The occupancies and the entropy. Nothing where the phases are so close that the strip cannot tell which leads. */
function readingOf({ x, answer }: SpectrumRecord): Reading[] {
  const averages = answer ? [...Object.values(answer.occupancy), answer.entropy] : [null];
  return averages.every((value) => typeof value === "number") ? [{ x, averages }] : [];
}

/** The peak of one width, or where to read closer to its steepest step. Nothing if that lies at an end of the range. */
function peakOf(records: readonly SpectrumRecord[], limits: Interval): Peak | number | undefined {
  const readings = records.flatMap(readingOf).sort((a, b) => a.x - b.x);
  if (readings.length < 2 || records.length > MOST_READINGS) return undefined;
  const { width } = records[0];
  const isStuck = readingOf(records[records.length - 1]).length === 0;
  const changes = readings[0].averages.map((own, i) => Math.abs(own - readings[readings.length - 1].averages[i]));
  const component = changes.indexOf(Math.max(...changes));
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
    return isAtLimit ? centre : Math.max(limits[0], Math.min(limits[1], ends[outer].x + (2 * outer - 1) * span));
  }
  if (isStuck || lengths[top] < FINEST * (limits[1] - limits[0])) {
    const sides = [readings[top - 1], readings[top + 2]].map(({ averages }) => averages);
    return { width, centre, rounding: lengths[top], slope: slopes[top], sides, isAbrupt: true };
  }
  const weak = [0, 1].find((side) => slopes[top + 2 * side - 1] < RESOLVED * slopes[top]);
  if (weak === undefined) return fitted(width, readings.slice(top - 1, top + 3), component);
  return lengths[top + 2 * weak - 1] > 1.5 * lengths[top] ? ends[weak].x + (2 * weak - 1) * lengths[top] : centre;
}

/** The powers of L with which the steepest slope grows, from each width to the next. */
function powersOf(peaks: readonly Peak[]): number[] {
  return peaks
    .slice(1)
    .map(({ slope, width }, i) => Math.log(slope / peaks[i].slope) / Math.log(width / peaks[i].width));
}

function isAbrupt(peaks: readonly Peak[]): boolean {
  return peaks.length > 1 && peaks.slice(-2).every((own) => own.isAbrupt);
}

function isFirstOrder(peaks: readonly Peak[]): boolean {
  const [before, last] = powersOf(peaks).slice(-2);
  return isAbrupt(peaks) || (last > FIRST_ORDER_POWER && last > before);
}

/** Whether the slope grows ever more slowly, and too slowly for a jump. */
function isSmooth(peaks: readonly Peak[]): boolean {
  const [first, before, last] = powersOf(peaks).slice(-3);
  return last < SMOOTH_POWER && last < before && before < first;
}

function limitOf(
  peaks: readonly Peak[],
  of: (peak: Peak) => number,
  noise: (peak: Peak) => number,
): Estimate | undefined {
  const terms = peaks.map((peak) => ({ x: peak.width, y: of(peak), noise: noise(peak) }));
  if (terms.length !== 3) return geometricLimit(terms);
  // With so few widths, each step is taken to be half the last at the most, if the second is.
  const [first, second] = [0, 1].map((i) => Math.abs(terms[i + 1].y - terms[i].y));
  return second < first / 2 ? { value: terms[2].y, error: first + 3 * terms[2].noise } : undefined;
}

export function jump(context: Context, stretch: Stretch): Jump {
  const { axis, evidence } = context;
  const { around } = stretch;
  const { period, jobs: first } = periodIn(context, stretch);
  if (!period) return { jobs: first };
  const records = recordsOf(evidence, "spectrum", "jump", around);
  let peaks: Peak[] = [];
  let jobs: Job[] = [];
  let misses = 0;
  for (const width of ladder(context, period)) {
    const own = records.filter((record) => record.width === width);
    const outcome = own.length ? peakOf(own, around) : foreseen(peaks, around);
    if (typeof outcome === "number" || Array.isArray(outcome)) {
      jobs = [outcome].flat().map((x) => axis.spectrumJob("jump", x, width, 0));
      break;
    }
    peaks = outcome ? [...peaks, outcome] : [];
    misses += Number(!outcome);
    if (misses > MOST_MISSES || isSmooth(peaks) || (isAbrupt(peaks) && peaks.length >= 4)) break;
  }
  // Strips that are narrower than the particles are long can show a jump that the endless lattice does not have.
  if (!isFirstOrder(peaks) || peaks[peaks.length - 1].width < 2 * axis.reach) return { jobs };
  const place = limitOf(
    peaks,
    ({ centre }) => centre,
    (own) => own.rounding / (own.isAbrupt ? 1 : 30),
  );
  if (!place?.error) return { jobs };
  const [below, above] = [0, 1].map((side) => ({
    occupancy: stripOccupancy(axis.model, axis.at(place.value), (name) =>
      limitOf(
        peaks,
        ({ sides }) => sides[side][axis.model.kinds.indexOf(name)],
        () => 1e-6,
      ),
    ),
  }));
  const transition: Transition = {
    ...transitionAt(axis.estimateAt(place.value, place.error), period, "jump"),
    order: "first",
    coexisting: [below, above],
    widths: peaks.map(({ width }) => width),
  };
  return { jobs, found: { transition, x: place.value, error: place.error } };
}
