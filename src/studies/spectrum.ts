// A model's leading spectrum, or a list of its levels, at given points.

import type { Stamp } from "../engine/engine.js";
import { checkInteger, checkPointCount, type EngineOptions } from "../engine/options.js";
import type { Platform } from "../engine/platform.js";
import { describeParameters } from "../model/parameters.js";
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
  /** Says where a gap or a level that was asked for is not given, and why. */
  warnings: string[];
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
}

const MOST_LEVELS = 1000;

/** Why a point lacks what was asked for. */
export function warningsAt(
  { width, parameters, unresolved }: ModelPoint & Pick<LevelsPoint, "unresolved">,
  lack: string = "the gap is not given",
): string[] {
  return unresolved
    ? [`${describeParameters({ L: width, ...parameters }).join(", ")}: ${lack}; ${unresolved.reason}`]
    : [];
}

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
  return { model: model.name, ...result, warnings: result.points.flatMap((point) => warningsAt(point)) };
}

export async function sweep(platform: Platform, options: ModelSweepOptions): Promise<ModelSweepResult & Stamp> {
  checkPointCount(options.points?.length ?? 0);
  const model = await modelOf(platform, options);
  const result = await sweepPoints(platform, options, new SpectrumQuestion(model, options), modelPoints(options));
  return { model: model.name, ...result, warnings: result.points.flatMap((point) => warningsAt(point)) };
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
    warnings: points.flatMap((point) => warningsAt(point, `only ${point.levels.length} of ${count} levels are listed`)),
    ...rest,
  };
}
