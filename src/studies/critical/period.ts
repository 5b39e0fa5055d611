// The period of a model's ordered phase, as narrow strips show it.

import { ConvergenceError, orFailure } from "../../common/errors.js";
import { largest, range } from "../../common/range.js";
import type { Model } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import { sweepValues } from "../../model/sweep.js";
import type { ScopedPoint } from "../../solve/model-question.js";
import type { GapEngine } from "./gap-engine.js";
import { PROBE, type Size, stripsWithin } from "./widths.js";

/** The ordered phase repeats after `period` columns. `contrast` is about the tension of the wall that other widths must hold. */
export interface Periodicity {
  period: number;
  contrast: number;
}

const WIDEST_PROBE = 17;
/** A weaker wall may be an effect of narrow strips. */
const LEAST_CONTRAST = 0.03;
/** A period that explains this share of the best contrast is taken before its multiples. */
const SUFFICIENT = 0.55;
/** Its multiple is taken after all, if the widths that fit it still zigzag by this share of the contrast. */
const ZIGZAG = 0.25;
/** The periods that are looked for in the gaps, on strips up to this width, and the X below which a gap is closed. */
const GAP_PERIODS = [2, 3, 4];
const WIDEST_GAP_PROBE = 9;
const CLOSED = 0.01;
/** Of `sweepValues`. */
const STEPS_BEYOND = [2, 6, 11];

/** The mean depth, times the width, of the dips in φ at the multiples of `period`, among the multiples of `step`. */
function contrastOf(freeEnergies: ReadonlyMap<number, number>, period: number, step: number): number {
  const depths = [...freeEnergies].flatMap(([width, own]) => {
    const sides = [width - step, width + step].map((other) => freeEnergies.get(other) ?? NaN);
    // A width with no configuration is frustrated without bound.
    const depth = own === Infinity ? -1 : Math.min(1, width * ((sides[0] + sides[1]) / 2 - own));
    return width % period || Number.isNaN(depth) ? [] : Math.max(-1, depth);
  });
  return depths.reduce((sum, depth) => sum + depth / depths.length, 0);
}

/** Widths that fit an ordered phase have a lower φ than their neighbours. */
export function periodicityOf(freeEnergies: ReadonlyMap<number, number>): Periodicity {
  const scores = range(2, WIDEST_PROBE - 1).map((period) => contrastOf(freeEnergies, period, 1));
  const contrast = Math.max(...scores);
  if (contrast < LEAST_CONTRAST) return { period: 1, contrast: 0 };
  const period = 2 + scores.findIndex((score) => score >= SUFFICIENT * contrast);
  const factor = [2, 3].find((n) => contrastOf(freeEnergies, n * period, period) > ZIGZAG * contrast) ?? 1;
  return { period: factor * period, contrast };
}

/**
 * Where one ordered state is uniform, it fits every width and φ shows no dips. The others still close gaps, at their own
 * momenta, on the widths that fit them.
 */
async function periodOfGaps(engine: GapEngine, widths: readonly number[], parameters: Parameters): Promise<number> {
  const closesAt = async (width: number, period: number): Promise<boolean> => {
    const point: ScopedPoint = { width, parameters, scope: { count: 1, momentum: `1/${period}`, tracks: true } };
    const answer = await orFailure(engine.solve(point));
    return !(answer instanceof ConvergenceError) && answer.levels[0]?.scalingDimension < CLOSED;
  };
  const closes = await Promise.all(
    GAP_PERIODS.map((period) => {
      const width = widths.findLast((own) => own % period === 0 && own <= WIDEST_GAP_PROBE);
      return width !== undefined && closesAt(width, period);
    }),
  );
  return GAP_PERIODS[closes.lastIndexOf(true)] ?? 1;
}

/** At each of these points, which must have the same weights equal to 0. */
async function periodicities(
  engine: GapEngine,
  model: Model,
  points: readonly Parameters[],
  bound: Size = PROBE,
): Promise<Periodicity[]> {
  const widths = stripsWithin(model, points[0], bound, { signal: engine.options.signal })
    .map(({ width }) => width)
    .filter((width) => width <= WIDEST_PROBE);
  const freeEnergyAt = async (width: number, parameters: Parameters): Promise<[number, number]> => {
    if (!widths.includes(width)) return [width, Infinity];
    const point: ScopedPoint = { width, parameters, scope: { count: 0, momentum: 0, tracks: true } };
    const answer = await orFailure(engine.solve(point));
    return [width, answer instanceof ConvergenceError ? NaN : answer.freeEnergy];
  };
  const all = widths.length > 2 ? range(widths[0], widths[widths.length - 1]) : [];
  const found = await Promise.all(
    points.map(async (parameters) =>
      periodicityOf(new Map(await Promise.all(all.map((width) => freeEnergyAt(width, parameters))))),
    ),
  );
  if (found.some(({ period }) => period > 1)) return found;
  const ends = [...new Set([points[0], points[points.length - 1]])];
  const period = Math.max(...(await Promise.all(ends.map((parameters) => periodOfGaps(engine, widths, parameters)))));
  return found.map(() => ({ period, contrast: period > 1 ? LEAST_CONTRAST : 0 }));
}

export function mostMarked(all: readonly Periodicity[]): number {
  return all.reduce((best, own) => (own.contrast > best.contrast ? own : best)).period;
}

/** That of the most marked order among the points. */
export async function periodAmong(
  engine: GapEngine,
  model: Model,
  points: readonly Parameters[],
  bound: Size = PROBE,
): Promise<number> {
  return mostMarked(await periodicities(engine, model, points, bound));
}

/** Each takes the period at the top of its own hill of contrast, where the order is clearest. One on no hill takes the nearest. */
function smoothedPeriods(found: readonly Periodicity[]): number[] {
  const summit = (i: number): number => {
    const higher = [i - 1, i + 1].filter((j) => found[j]?.contrast > found[i].contrast);
    return higher.length ? summit(higher.reduce((a, b) => (found[b].contrast > found[a].contrast ? b : a))) : i;
  };
  const highest = largest(found.map(({ contrast }) => contrast));
  const marked = [...found.keys()].filter((i) => found[i].contrast > 0 && found[summit(i)].contrast > highest / 8);
  return found.map((_, i) =>
    marked.length ? found[summit(marked.reduce((a, b) => (Math.abs(b - i) < Math.abs(a - i) ? b : a)))].period : 1,
  );
}

/**
 * At these rising values of a parameter. Near a transition narrow strips do not show the period. So where the values are only
 * a part of the path, a few beyond them are tried too, which lie deeper in any order that sets in here.
 */
export async function periodsAlong(
  engine: GapEngine,
  { model, parameters, vary }: { model: Model; parameters: Parameters; vary: string },
  values: readonly number[],
  isPart: boolean,
  bound: Size,
): Promise<Periodicity[]> {
  const at = (value: number): Parameters => ({ ...parameters, [vary]: value });
  const beyond = (end: number, way: number): number[] =>
    (isPart ? sweepValues(model, at(end), vary) : [])
      .filter((own) => own !== 0 && (own - end) * way > 0)
      .sort((a, b) => (a - b) * way)
      .filter((_, step) => STEPS_BEYOND.includes(step));
  const [below, above] = [beyond(values[0], -1).reverse(), beyond(values[values.length - 1], 1)];
  const found = await periodicities(engine, model, [...below, ...values, ...above].map(at), bound);
  const periods = smoothedPeriods(found);
  return values.map((_, i) => ({ period: periods[below.length + i], contrast: found[below.length + i].contrast }));
}
