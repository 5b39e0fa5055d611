// Runs a search, a line of searches, or a scan, on any path.

import { ConvergenceError, InputError } from "../../common/errors.js";
import { range } from "../../common/range.js";
import { Engine, type Stamp } from "../../engine/engine.js";
import { checkPointCount, type EngineOptions } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import type { Counted, Located, Question } from "../../solve/question.js";
import { solveAll, solveEach } from "../points.js";
import { ProgressMeter } from "../progress.js";
import { type CrossingOf, CrossingSearch, searchCost } from "./crossings.js";
import { type Comparison, compare, hasMomenta, type Path } from "./path.js";

export interface SearchOptions extends EngineOptions {
  /** Also solves every width at seven values round the critical point, and gives X there. */
  curves?: boolean | undefined;
  /** Told of each crossing as it is found. */
  onCrossing?: ((crossing: CrossingOf) => void) | undefined;
}

export interface CurvePoint {
  width: number;
  value: number;
  scalingDimension: number | null;
}

/** What is searched. */
export interface Setting<Asked extends Located, Answer extends Counted, Own extends Path<Asked, Answer>> {
  question: Question<Asked, Answer>;
  paths: readonly Own[];
  widths: number[];
}

export const MOST_LINE_POINTS = 10_000;
/** About how often a search solves each width. */
export const SOLVES = 4;
/** Each path in flight keeps a warm start per width. This bounds their states in total, and their number. */
const IN_FLIGHT = { states: 5e7, paths: 64 };
/** A sign is trusted only this far above the estimated error. */
const MARGIN = 10;

/** Sorted, without repeats. */
export function scalingWidths(widths: readonly number[], check: (width: number) => void, example: string): number[] {
  for (const width of widths) check(width);
  const sorted = [...new Set(widths)].sort((a, b) => a - b);
  if (sorted.length < 2) throw new InputError(`a crossing needs at least two different widths, such as ${example}`);
  return sorted;
}

/** Per path, what `conclude` makes of its search, or else why it failed. */
export type Outcomes<Result> = (Result | ConvergenceError)[];

/** The paths advance side by side, so that the engine solves each width for all of them as one batch. */
export async function searchAll<Asked extends Located, Answer extends Counted, Own extends Path<Asked, Answer>, Result>(
  engine: Engine<Asked, Answer>,
  { paths, widths }: Omit<Setting<Asked, Answer, Own>, "question">,
  conclude: (search: CrossingSearch<Asked, Answer>, path: Own) => Promise<Result>,
): Promise<Outcomes<Result>> {
  const outcomes: Outcomes<Result> = [];
  // None starts from its neighbour, so a shard solves just the points that the whole line does.
  while (outcomes.length < paths.length) {
    const states = new CrossingSearch(engine, paths[0]).states(widths[widths.length - 1]);
    const together = Math.max(1, Math.min(IN_FLIGHT.paths, Math.floor(IN_FLIGHT.states / states)));
    const searches = paths.slice(outcomes.length, outcomes.length + together).map((path) =>
      conclude(new CrossingSearch(engine, path), path).catch((error) => {
        if (error instanceof ConvergenceError) return error;
        throw error;
      }),
    );
    outcomes.push(...(await Promise.all(searches)));
  }
  return outcomes;
}

/** The same on an engine of its own. `name` gives the fields that say which path a failure is about. */
export function searchLine<
  Asked extends Located,
  Answer extends Counted,
  Own extends Path<Asked, Answer>,
  Result,
  Name,
>(
  platform: Platform,
  options: EngineOptions,
  setting: Setting<Asked, Answer, Own>,
  conclude: (search: CrossingSearch<Asked, Answer>, path: Own, progress: ProgressMeter) => Promise<Result>,
  name: (path: Own) => Name,
): Promise<{ points: Result[]; failures: (Name & { message: string })[] } & Stamp> {
  const { question, paths, widths } = setting;
  const demands = paths.map((path) => widths.map((width) => path.point(width, path.start)));
  const study = async (
    engine: Engine<Asked, Answer>,
  ): Promise<Omit<Awaited<ReturnType<typeof searchLine<Asked, Answer, Own, Result, Name>>>, keyof Stamp>> => {
    const costs = demands.map((points) => searchCost(points.map((point) => question.job(point).strip.states)));
    const progress = new ProgressMeter(
      costs.reduce((sum, cost) => sum + cost, 0),
      options.onProgress,
    );
    const outcomes = await searchAll(engine, setting, (search, path) => conclude(search, path, progress));
    return {
      points: outcomes.filter((outcome): outcome is Result => !(outcome instanceof ConvergenceError)),
      failures: outcomes.flatMap((outcome, i) =>
        outcome instanceof ConvergenceError ? { ...name(paths[i]), message: outcome.message } : [],
      ),
    };
  };
  return Engine.use(platform, options, question, demands.flat(), study, SOLVES);
}

/** The result of a line of one point, whose failure is an error. */
export function onlyPoint<Result>({
  points,
  failures,
  ...stamp
}: { points: Result[]; failures: { message: string }[] } & Stamp): Result & Stamp {
  if (failures.length) throw new ConvergenceError(failures[0].message);
  return { ...points[0], ...stamp };
}

/** X at values that span the limit and all crossings, and 3% either way at the least. It is `unit` times a gap's dimension. */
export async function curvesOf<Asked extends Located, Answer extends Counted>(
  { engine, path, followed }: CrossingSearch<Asked, Answer>,
  {
    widths,
    critical,
    crossings,
  }: { widths: number[]; critical: { value: number }; crossings: readonly { value: number }[] },
  unit: number = 1,
): Promise<CurvePoint[]> {
  const [low, high] = path.between ?? [-Infinity, Infinity];
  const middle = path.xOf(critical.value);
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
      scalingDimension: state === "unresolved" ? null : unit * dimension,
    };
  });
}

/** Two strips at one value of a scan. */
export interface Contrast<Answer> extends Pick<Comparison<Answer>, "gaps"> {
  value: number;
  /** The wider strip's dimension less the narrower one's, unless a level is unresolved. */
  difference: number | null;
  error: number | null;
  /** That of the difference, or 0 where it is not clear of its error. */
  sign: number;
}

export interface Scanned<Sample> {
  samples: Sample[];
  /** The intervals in which the strip enters or leaves the ordered phase. */
  transitions: { from: number; to: number }[];
}

/** The points of a scan, checked. */
export function scanPoints<Asked extends Located, Answer extends Counted>(
  path: Path<Asked, Answer>,
  widths: readonly number[],
  values: readonly number[],
): Asked[] {
  if (widths.length > 2) throw new InputError(`a scan compares two widths, not ${widths.length}`);
  checkPointCount(2 * values.length);
  return values.toSorted((a, b) => a - b).flatMap((value) => widths.map((width) => path.point(width, value)));
}

/** `describe` names the phase at each value. The one named `ordered` is told from the rest, but for "unresolved". */
export async function scanPath<
  Asked extends Located,
  Answer extends Counted,
  Sample extends { value: number; phase: string },
>(
  engine: Engine<Asked, Answer>,
  path: Path<Asked, Answer>,
  points: readonly Asked[],
  ordered: Sample["phase"],
  describe: (contrast: Contrast<Answer>) => Sample,
): Promise<Scanned<Sample>> {
  const answers = await solveAll(engine, points);
  const samples = range(0, points.length / 2 - 1).map((i) => {
    const value = path.valueIn(answers[2 * i]);
    const { gaps } = compare(path, value, answers.slice(2 * i, 2 * i + 2));
    if (gaps.some(({ state }) => state === "unresolved"))
      return describe({ value, gaps, difference: null, error: null, sign: 0 });
    const [difference, error] = [gaps[1].dimension - gaps[0].dimension, gaps[1].error + gaps[0].error];
    return describe({
      value,
      gaps,
      difference,
      error,
      sign: Math.abs(difference) > MARGIN * error ? Math.sign(difference) : 0,
    });
  });
  const trusted = samples.filter(({ phase }) => phase !== "unresolved");
  const transitions = trusted
    .slice(1)
    .flatMap(({ value, phase }, i) =>
      (phase === ordered) === (trusted[i].phase === ordered) ? [] : { from: trusted[i].value, to: value },
    );
  return { samples, transitions };
}
