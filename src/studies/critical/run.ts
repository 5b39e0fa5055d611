// Runs a search, or a line of searches, on any path.

import { ConvergenceError, InputError, orFailure } from "../../common/errors.js";
import { range } from "../../common/range.js";
import { Engine, type Stamp } from "../../engine/engine.js";
import type { EngineOptions } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import type { Limit } from "../../scaling/extrapolate.js";
import type { Counted, Located, Question } from "../../solve/question.js";
import { solveEach } from "../points.js";
import { ProgressMeter } from "../progress.js";
import { type CrossingOf, CrossingSearch, searchCost } from "./crossings.js";
import { hasMomenta, type Path } from "./path.js";

export interface CurvePoint {
  width: number;
  value: number;
  scalingDimension: number | null;
}

/** What the critical points of all models share. */
export interface Crossed {
  vary: string;
  widths: number[];
  critical: Limit;
  crossings: readonly CrossingOf[];
  curves?: readonly CurvePoint[] | undefined;
}

/** The limit, or for want of one the last crossing. It is the place to look at, and no result. */
export function bestPlace({ critical, crossings }: Crossed): number {
  return critical.value ?? crossings[crossings.length - 1].value;
}

/** What is searched. */
export interface Setting<Answer extends Counted> {
  question: Question<Located, Answer>;
  paths: readonly Path<Answer>[];
  widths: number[];
}

/** Makes a result of the search along the path of this number. */
type Conclusion<Answer extends Counted, Result> = (search: CrossingSearch<Answer>, path: number) => Promise<Result>;

export interface Line<Result> {
  points: Result[];
  failures: { path: number; message: string }[];
}

export const MOST_LINE_POINTS = 10_000;
/** About how often a search solves each width. */
export const SOLVES = 4;
/** Each path in flight keeps a warm start per width. This bounds their states in total, and their number. */
const IN_FLIGHT = { states: 5e7, paths: 64 };

/** Sorted, without repeats. */
export function scalingWidths(widths: readonly number[], check: (width: number) => void, example: string): number[] {
  for (const width of widths) check(width);
  const sorted = [...new Set(widths)].sort((a, b) => a - b);
  if (sorted.length < 2) throw new InputError(`a crossing needs at least two different widths, such as ${example}`);
  return sorted;
}

/** The paths advance side by side, so that the engine solves each width for all of them as one batch. */
export async function searchAll<Answer extends Counted, Result>(
  engine: Engine<Located, Answer>,
  { paths, widths }: Omit<Setting<Answer>, "question">,
  progress: ProgressMeter,
  conclude: Conclusion<Answer, Result>,
): Promise<Line<Result>> {
  const line: Line<Result> = { points: [], failures: [] };
  const widest = widths[widths.length - 1];
  const states = paths.length && engine.question.job(paths[0].point(widest, paths[0].start)).strip.states;
  const together = Math.max(1, Math.min(IN_FLIGHT.paths, Math.floor(IN_FLIGHT.states / states)));
  // None starts from its neighbour, so a shard solves just the points that the whole line does.
  for (let first = 0; first < paths.length; first += together) {
    const searches = paths
      .slice(first, first + together)
      .map((path, i) => orFailure(conclude(new CrossingSearch(engine, path, progress), first + i)));
    for (const [i, outcome] of (await Promise.all(searches)).entries()) {
      if (outcome instanceof ConvergenceError) line.failures.push({ path: first + i, message: outcome.message });
      else line.points.push(outcome);
    }
  }
  return line;
}

/** The same on an engine of its own. */
export function searchLine<Answer extends Counted, Result>(
  platform: Platform,
  options: EngineOptions,
  setting: Setting<Answer>,
  conclude: Conclusion<Answer, Result>,
): Promise<Line<Result> & Stamp> {
  const { question, paths, widths } = setting;
  const demands = paths.map((path) => widths.map((width) => path.point(width, path.start)));
  const study = (engine: Engine<Located, Answer>): Promise<Line<Result>> => {
    const cost = demands.reduce(
      (sum, points) => sum + searchCost(points.map((point) => question.job(point).strip.states)),
      0,
    );
    return searchAll(engine, setting, new ProgressMeter(cost, options.onProgress), conclude);
  };
  return Engine.use(platform, options, question, demands.flat(), study, SOLVES);
}

/** The result of a line of one point, whose failure is an error. */
export function onlyPoint<Result>({ points, failures, ...stamp }: Line<Result> & Stamp): Result & Stamp {
  if (failures.length) throw new ConvergenceError(failures[0].message);
  return { ...points[0], ...stamp };
}

/** X at values that span the limit and all crossings, and 3% either way at the least. */
export async function curvesOf<Answer extends Counted>(
  { engine, path, followed }: CrossingSearch<Answer>,
  result: Crossed,
): Promise<CurvePoint[]> {
  const { widths, crossings } = result;
  const [low, high] = path.between ?? [-Infinity, Infinity];
  const middle = path.xOf(bestPlace(result));
  const least = 0.03 * (path.isLogarithmic ? 1 : Math.abs(middle) || 1);
  const half = Math.max(least, ...crossings.map(({ value }) => 1.2 * Math.abs(path.xOf(value) - middle)));
  const values = new Set(range(-3, 3).map((i) => Math.min(high, Math.max(low, path.valueAt(middle + (half * i) / 3)))));
  const points = widths.flatMap((width) =>
    [...values].map((value) =>
      path.point(width, value, { momentum: followed && hasMomenta(width, followed) ? followed : undefined }),
    ),
  );
  return (await solveEach(engine, points)).flatMap((answer) => {
    if (answer instanceof ConvergenceError) return [];
    const { state, dimension } = path.gapOf(answer);
    return {
      width: answer.width,
      value: path.valueIn(answer),
      scalingDimension: state === "unresolved" ? null : dimension / path.unit,
    };
  });
}
