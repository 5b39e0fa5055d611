// A model's leading spectrum, or a list of its levels, at given points.

import type { Stamp } from "../engine/engine.js";
import { checkInteger, checkPointCount, type EngineOptions } from "../engine/options.js";
import type { Platform } from "../engine/platform.js";
import {
  type LevelsPoint,
  LevelsQuestion,
  type ModelLevel,
  type ModelSpectrumPoint,
  SpectrumQuestion,
} from "../solve/answers.js";
import type { ModelPoint } from "../solve/model-question.js";
import { type GivenPoint, type Grid, type ModelOptions, modelOf, modelPoints } from "./inquiry.js";
import { type Observations, type ObserveOptions, observed } from "./observe.js";
import { type PointsResult, solvePoints, sweepPoints, unlessAllFailed } from "./points.js";
import type { ShardOptions } from "./shard.js";

export interface ModelSpectrumOptions extends EngineOptions, Grid, ModelOptions, ObserveOptions {}

export interface ModelSpectrumResult<Answer = ModelSpectrumPoint & Observations>
  extends PointsResult<ModelPoint, Answer> {
  /** Its name. */
  model: string;
}

export interface ModelSweepOptions extends EngineOptions, ShardOptions, ModelOptions {
  points: readonly GivenPoint[];
}

export type ModelSweepResult = ModelSpectrumResult<ModelSpectrumPoint>;

export interface LevelsOptions extends Omit<ModelSpectrumOptions, keyof ObserveOptions> {
  /** Per point. The default is 10. */
  count?: number | undefined;
}

export interface LevelsResult extends ModelSpectrumResult<Omit<LevelsPoint, "levels">> {
  /** Point by point, by falling ratio. */
  levels: (ModelLevel & ModelPoint)[];
  /** Says where there are fewer levels than were asked for. */
  warnings: string[];
}

const MOST_LEVELS = 1000;

export async function spectrum(
  platform: Platform,
  options: ModelSpectrumOptions,
): Promise<ModelSpectrumResult & Stamp> {
  const model = await modelOf(platform, options);
  const points = modelPoints(options);
  const result = await observed(platform, options, new SpectrumQuestion(model, options), points, async () => ({
    model,
    points,
  }));
  return { model: model.name, ...result };
}

export async function sweep(platform: Platform, options: ModelSweepOptions): Promise<ModelSweepResult & Stamp> {
  checkPointCount(options.points?.length ?? 0);
  const model = await modelOf(platform, options);
  return {
    model: model.name,
    ...(await sweepPoints(platform, options, new SpectrumQuestion(model, options), modelPoints(options))),
  };
}

export async function levels(platform: Platform, options: LevelsOptions): Promise<LevelsResult & Stamp> {
  const { count = 10 } = options;
  checkInteger("count", count, 1, MOST_LEVELS);
  const model = await modelOf(platform, options);
  const question = new LevelsQuestion(model, options, count);
  const { points, ...rest } = unlessAllFailed(await solvePoints(platform, options, question, modelPoints(options)));
  return {
    model: model.name,
    levels: points.flatMap(({ width, parameters, levels }) => levels.map((level) => ({ width, parameters, ...level }))),
    points: points.map(({ levels: _, ...point }) => point),
    warnings: points.flatMap((point) =>
      point.unresolved
        ? `${question.describe(point)}: only ${point.levels.length} of ${count} levels are listed; ${point.unresolved.reason}`
        : [],
    ),
    ...rest,
  };
}
