// The leading spectrum, or a list of levels, at given points.

import { Engine, type Stamp, type Work } from "../engine/engine.js";
import { checkInteger, checkPointCount, type EngineOptions } from "../engine/options.js";
import type { Platform } from "../engine/platform.js";
import type { Model } from "../model/model.js";
import { type ActivityGrid, checkPoint, gridPoints } from "../rods/points.js";
import { RodQuestion } from "../rods/solve/question.js";
import type { SpectrumPoint } from "../rods/solve/result.js";
import type { Point } from "../rods/weights.js";
import type { LevelsPoint, ModelLevel, ModelSpectrumPoint } from "../solve/answers.js";
import type { ModelPoint } from "../solve/model-question.js";
import type { Counted, Located, Question } from "../solve/question.js";
import type { Widths } from "./grid.js";
import { checkOneSource, type GivenPoint, type ModelOptions, modelOf, modelPoints } from "./inquiry.js";
import { namesIn, type Observations, type ObserveOptions, observingQuestions } from "./observe.js";
import { solveAll } from "./solve-all.js";

export interface SpectrumOptions extends EngineOptions, Widths, ActivityGrid, ObserveOptions {
  /** Instead of a grid. */
  points?: readonly Point[] | undefined;
}

export interface SpectrumResult<Answer = SpectrumPoint & Observations> {
  points: Answer[];
  /** What was computed in this call. Points found in a store do not count. */
  work: Work;
}

export interface ModelSpectrumOptions extends EngineOptions, Widths, ActivityGrid, ModelOptions, ObserveOptions {
  /** Instead of widths. */
  points?: readonly GivenPoint[] | undefined;
}

export interface ModelSpectrumResult extends SpectrumResult<ModelSpectrumPoint & Observations> {
  /** Its name. */
  model: string;
}

export interface LevelsOptions extends Omit<ModelSpectrumOptions, keyof ObserveOptions> {
  /** Per point. The default is 10. */
  count?: number | undefined;
}

export interface LevelsResult extends SpectrumResult<Omit<LevelsPoint, "levels">> {
  model: string;
  /** Point by point, by falling ratio. */
  levels: (ModelLevel & ModelPoint)[];
  /** Says where there are fewer levels than were asked for. */
  warnings: string[];
}

const MOST_LEVELS = 1000;

function solvePoints<Point extends Located, Answer extends Counted>(
  platform: Platform,
  options: EngineOptions,
  question: Question<Point, Answer>,
  points: readonly Point[],
): Promise<SpectrumResult<Answer> & Stamp> {
  checkPointCount(points.length);
  return Engine.use(platform, options, question, points, async (engine) => ({
    points: await solveAll(engine, points),
    work: engine.work,
  }));
}

/** Solves the points, and then each further question about the same points of `model`. */
async function observed<Point extends Located, Answer extends Counted>(
  platform: Platform,
  options: ModelSpectrumOptions | SpectrumOptions,
  question: Question<Point, Answer>,
  points: readonly Point[],
  about: () => Promise<{ model: Model; points: ModelPoint[] }>,
): Promise<SpectrumResult<Answer & Observations> & Stamp> {
  if ((options.response ?? options.observe) === undefined) return solvePoints(platform, options, question, points);
  const { model, points: same } = await about();
  // At full packing the paper's r stands where the built-in model has ze.
  const names = namesIn("response", options.response);
  const hasRatio =
    (options as ModelOptions).model === undefined &&
    same.every(({ parameters }) => parameters.z0 === 0 && parameters.zi === 1);
  const parameterOf = (name: string): string => (hasRatio && name === "r" ? "ze" : name);
  const questions = await observingQuestions(model, { ...options, response: names.map(parameterOf) });
  const told = new Set<string>();
  const onNotice = (message: string): void => {
    if (told.size < told.add(message).size) options.onNotice?.(message);
  };
  // These strips are the larger ones, so a job that cannot fit is refused before the rest is solved.
  const extras: SpectrumResult<Observations & ModelPoint & Counted>[] = [];
  for (const each of questions.toReversed())
    extras.unshift(await solvePoints(platform, { ...options, onNotice }, each, same));
  const result = await solvePoints(platform, { ...options, onNotice }, question, points);
  for (const { work } of extras)
    for (const name of ["solved", "batches", "products"] as const) result.work[name] += work[name];
  const merged = result.points.map((point, i) =>
    extras.reduce(
      (all: Answer & Observations, { points }) => {
        const { width: _width, parameters: _parameters, products: _products, response, ...fields } = points[i];
        const byName = response && {
          response: Object.fromEntries(names.map((name) => [name, response[parameterOf(name)]])),
        };
        return Object.assign(all, byName, fields);
      },
      { ...point },
    ),
  );
  return { ...result, points: merged };
}

export async function spectrum(platform: Platform, options: SpectrumOptions): Promise<SpectrumResult & Stamp> {
  checkOneSource(options);
  const points = options.points ?? gridPoints(options);
  return observed(platform, options, new RodQuestion(options), points, async () => {
    for (const point of points) checkPoint(point);
    return { model: await modelOf(platform, options), points: modelPoints({ points }) };
  });
}

export async function modelSpectrum(
  platform: Platform,
  options: ModelSpectrumOptions,
): Promise<ModelSpectrumResult & Stamp> {
  const model = await modelOf(platform, options);
  const { SpectrumQuestion } = await import("../solve/answers.js");
  const points = modelPoints(options);
  const question = new SpectrumQuestion(model, options);
  return {
    model: model.name,
    ...(await observed(platform, options, question, points, async () => ({ model, points }))),
  };
}

export async function levels(platform: Platform, options: LevelsOptions): Promise<LevelsResult & Stamp> {
  const { count = 10 } = options;
  checkInteger("count", count, 1, MOST_LEVELS);
  const model = await modelOf(platform, options);
  const question = new (await import("../solve/answers.js")).LevelsQuestion(model, options, count);
  const { points, ...rest } = await solvePoints(platform, options, question, modelPoints(options));
  const short = points.filter(({ levels }) => levels.length < count);
  return {
    model: model.name,
    levels: points.flatMap(({ width, parameters, levels }) => levels.map((level) => ({ width, parameters, ...level }))),
    points: points.map(({ levels: _, ...point }) => point),
    warnings: short.map(
      (point) =>
        `${question.describe(point)}: only ${point.levels.length} of ${count} levels are listed; any others are 0, or rounding hides them`,
    ),
    ...rest,
  };
}
