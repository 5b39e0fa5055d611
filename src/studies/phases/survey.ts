// A first look along the whole path, on two narrow strips: the range in which anything changes, the period of the order in
// each part of it, and where the strips are ordered.

import { Exhausted } from "../../common/budget.js";
import { largest, range, tabulate } from "../../common/range.js";
import { isPositive, sweepValues } from "../../model/sweep.js";
import type { ModelSpectrumPoint } from "../../solve/answers.js";
import { LARGEST_DIMENSION } from "../critical/pair.js";
import { PROBE, periodsAlong, type Size, stripsWithin } from "../critical/widths.js";
import { at, averagesOf, type Context, type Interval, spectrumAt } from "./context.js";

export interface Sample {
  value: number;
  /** The value, or its logarithm. */
  x: number;
  period: number;
  /** The narrower first. Where only one strip can be afforded, it stands twice. */
  strips: ModelSpectrumPoint[];
  averages: number[][];
  /** ln of the wide strip's X over the narrow one's. */
  growth: number;
  isOrdered: boolean;
}

export interface Survey {
  samples: Sample[];
  /** The sum of the distances between neighbouring samples. */
  length: number;
  valueAt(x: number): number;
  /** Set if no strip that holds a particle can be afforded. Narrower ones then tell only where the averages change. */
  isTooNarrow: boolean;
}

/** Shares of the survey's length: what may lie beyond each end, the longest step, and the shortest that is worth a closer look. */
const SHARE = { beyond: 5e-4, step: 0.05, notable: 0.004 };
const EVEN_SAMPLES = 17;
const PERIOD_SAMPLES = 14;
const MOST_HALVINGS = 9;
/** A strip that is needed may pass the bound on its size so many times over. */
const OVERRUN = 8;
/** A step that is so many times as steep as the next one hides a narrower peak. */
const UNRESOLVED = 2.5;
/** A gap within so many times its error is closed. */
const CLOSED = 100;
/** A sample lies deep in an ordered phase if the logarithm of X falls by more than this from the narrow strip to the wide one. */
export const DEEP = -2;

export function distance(a: readonly number[], b: readonly number[]): number {
  return largest(a.map((value, i) => Math.abs(value - b[i])));
}

/** How fast the averages of the narrow or the wide strip change, in each step. */
export function steepness(samples: readonly Sample[], side: number): number[] {
  return samples
    .slice(1)
    .map(({ x, averages }, i) => distance(averages[side], samples[i].averages[side]) / (x - samples[i].x));
}

function stepsOf(samples: readonly Sample[]): number[] {
  return samples.slice(1).map(({ averages }, i) => distance(averages[1], samples[i].averages[1]));
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

/** Whether even the narrowest strip that holds a particle is far beyond the bound. */
function outgrows(context: Context, value: number, size: Size): boolean {
  try {
    const [{ states, work }] = stripsWithin(
      context.model,
      at(context, value),
      { states: 0, work: 0 },
      { signal: context.clock },
    );
    return states > OVERRUN * size.states || work > OVERRUN * size.work;
  } catch (error) {
    if (error instanceof Exhausted) return true;
    throw error;
  }
}

/** Leaves out the ends, where the averages of a narrow strip have reached their limits. */
async function activeValues(context: Context, narrowest: number | undefined): Promise<number[]> {
  const all = sweepValues(context.model, context.parameters, context.vary);
  const strips = stripsWithin(
    context.model,
    at(context, all[all.length >> 1]),
    { states: 100, work: 1e4 },
    { narrowest, signal: context.clock },
  );
  const { width } = strips.findLast((own) => own.width <= 6) ?? strips[0];
  const averages = await Promise.all(all.map(async (value) => averagesOf(await spectrumAt(context, width, value, 0))));
  const [values, known] = [all.filter((_, i) => averages[i]), averages.filter((own) => own !== undefined)];
  const least = SHARE.beyond * sum(known.slice(1).map((own, i) => distance(own, known[i])));
  const first = known.findIndex((own) => distance(own, known[0]) > least);
  const last = known.findLastIndex((own) => distance(own, known[known.length - 1]) > least);
  return first < 0 ? values : values.slice(Math.max(0, Math.min(first, last) - 1), Math.max(first, last) + 2);
}

function sampleOf(
  value: number,
  x: number,
  period: number,
  pair: readonly (ModelSpectrumPoint | undefined)[],
): Sample[] {
  const [strips, averages] = [
    pair.filter((own) => own !== undefined),
    pair.map(averagesOf).filter((own) => own !== undefined),
  ];
  if (averages.length < 2) return [];
  const [narrow, wide] = strips.map(({ scalingDimension }) => scalingDimension ?? Infinity);
  const isClosed = strips[1].gap !== null && strips[1].gap <= CLOSED * Number(strips[1].gapError);
  const growth = isClosed ? -Infinity : Math.log(wide / narrow);
  return [
    {
      value,
      x,
      period,
      strips,
      averages,
      growth,
      isOrdered: strips[0] !== strips[1] && growth < 0 && wide < LARGEST_DIMENSION,
    },
  ];
}

/** The steps to halve: long ones, those that hide a peak, and those beside a near miss of order, where a narrow phase may lie. */
function coarseSteps(samples: readonly Sample[], round: number): number[] {
  const [steps, slopes] = [stepsOf(samples), steepness(samples, 1)];
  const length = sum(steps);
  const isNearMiss = (i: number): boolean => {
    const { growth, strips } = samples[i];
    const isLowest = growth < samples[i - 1]?.growth && growth < samples[i + 1]?.growth;
    return isLowest && growth > 0 && growth < Math.log(strips[1].width / strips[0].width) / 2;
  };
  return range(0, steps.length - 1).filter(
    (i) =>
      steps[i] > SHARE.step * length ||
      (steps[i] > SHARE.notable * length &&
        slopes[i] >= Math.max(slopes[i - 1], slopes[i + 1]) &&
        slopes[i] > UNRESOLVED * Math.min(slopes[i - 1], slopes[i + 1])) ||
      (round < 3 && (isNearMiss(i) || isNearMiss(i + 1))),
  );
}

/** `size` bounds the wider strip. No further samples are started after `deadline`. */
export async function surveyPath(
  context: Context,
  between: Interval | undefined,
  size: Size,
  deadline: number,
): Promise<Survey> {
  const { model, parameters, vary, clock, gaps } = context;
  const isLogarithmic = isPositive(model, parameters, vary) && !(between && between[0] <= 0);
  const [xOf, valueAt] = isLogarithmic ? [Math.log, Math.exp] : [Number, Number];
  const evenly = ([low, high]: Interval): number[] =>
    tabulate(EVEN_SAMPLES, (i) =>
      Number(valueAt(xOf(low) + (i * (xOf(high) - xOf(low))) / (EVEN_SAMPLES - 1)).toPrecision(12)),
    );
  const isTooNarrow = outgrows(
    context,
    between ? valueAt((xOf(between[0]) + xOf(between[1])) / 2) : parameters[vary] || 1,
    size,
  );
  const narrowest = isTooNarrow ? 3 : undefined;
  const active = between ? evenly(between) : await activeValues(context, narrowest);
  const values =
    active.length < EVEN_SAMPLES / 2 && active.length > 1 ? evenly([active[0], active[active.length - 1]]) : active;

  // At an end of a given range a weight may vanish, which makes other strips.
  const inner = between?.includes(0) ? values.filter(Boolean) : values;
  const spread = tabulate(PERIOD_SAMPLES, (i) => inner[Math.round((i * (inner.length - 1)) / (PERIOD_SAMPLES - 1))]);
  const probed = [...new Set(spread)];
  const bound = { states: Math.min(PROBE.states, size.states), work: Math.min(5 * PROBE.work, size.work) };
  const periods = isTooNarrow
    ? probed.map(() => 1)
    : (await periodsAlong(gaps, context, probed, between !== undefined, bound)).map(({ period }) => period);
  const pairOf = (step: number): number[] => {
    const strips = stripsWithin(model, at(context, probed[0]), size, {
      step,
      narrowest,
      fewest: isTooNarrow ? 1 : 2,
      signal: clock,
    });
    const isWithin = ({ states, work }: Size): boolean =>
      states <= OVERRUN * size.states && work <= OVERRUN * size.work;
    const widths = strips.filter((own, i) => i === 0 || (!isTooNarrow && isWithin(own))).map(({ width }) => width);
    const wide = widths[widths.length - 1];
    return [widths.findLast((width) => width <= 0.85 * wide) ?? widths.at(-2) ?? wide, wide];
  };
  const pairs = new Map([...new Set(periods)].map((step) => [step, pairOf(step)]));
  const sample = async (value: number): Promise<Sample[]> => {
    const gapTo = (i: number): number => Math.abs(xOf(probed[i]) - xOf(value));
    const period = periods[[...probed.keys()].reduce((a, b) => (gapTo(b) < gapTo(a) ? b : a))];
    const widths = pairs.get(period) ?? [];
    const solved = await Promise.all([...new Set(widths)].map((width) => spectrumAt(context, width, value)));
    return sampleOf(value, xOf(value), period, [solved[0], solved.at(-1)]);
  };

  const samples = (await Promise.all(values.map(sample))).flat();
  for (let round = 0; round < MOST_HALVINGS && clock.now < deadline; round++) {
    const middles = coarseSteps(samples, round).map((i) => valueAt((samples[i].x + samples[i + 1].x) / 2));
    samples.push(...(await Promise.all(middles.map(sample))).flat());
    samples.sort((a, b) => a.x - b.x);
  }
  return { samples, length: sum(stepsOf(samples)), valueAt, isTooNarrow };
}

/** The sample that lies at this share of the way from one to another, by the change of the averages. */
export function sampleAlong({ samples }: Survey, first: number, last: number, share: number): number {
  // Where nothing changes, the samples count alike.
  const steps = stepsOf(samples.slice(first, last + 1)).map((step) => step + 1e-9);
  const ways = range(0, steps.length).map((count) => Math.abs(sum(steps.slice(0, count)) - share * sum(steps)));
  return first + ways.indexOf(Math.min(...ways));
}
