// A model's leading spectrum, or a list of its levels, at given points.

import type { Stamp } from "../engine/engine.js";
import { checkPointCount } from "../engine/options.js";
import type { Platform } from "../engine/platform.js";
import type { ModelPoint } from "../model/parameters.js";
import {
  type LevelsPoint,
  LevelsQuestion,
  type ModelLevel,
  type ModelSpectrumPoint,
  SpectrumQuestion,
} from "../solve/answers.js";
import { modelOf, modelPoints } from "./inquiry.js";
import { type Aliases, type Observations, observed } from "./observe.js";
import type { LevelsSetting } from "./options/levels.js";
import type { SpectrumSetting } from "./options/spectrum.js";
import type { SweepSetting } from "./options/sweep.js";
import { distinctPoints, type PointsResult, solvePoints, unlessAllFailed } from "./points.js";
import { warningsAt } from "./unresolved.js";

export interface ModelSpectrumResult<Answer = ModelSpectrumPoint & Observations>
  extends PointsResult<ModelPoint, Answer> {
  /** Its name. */
  model: string;
  /** Says where a gap or a level that was asked for is not given, and why. */
  warnings: string[];
}

export interface LevelsResult extends ModelSpectrumResult<Omit<LevelsPoint, "levels">> {
  /** Point by point, by falling ratio. */
  levels: (ModelLevel & ModelPoint)[];
}

/** `choose` may leave points out. */
export async function spectra(
  platform: Platform,
  options: (SpectrumSetting | SweepSetting) & Aliases,
  choose: (question: SpectrumQuestion, points: ModelPoint[]) => ModelPoint[] = (_, points) => points,
): Promise<ModelSpectrumResult & Stamp> {
  const model = await modelOf(platform, options);
  const question = new SpectrumQuestion(model, options);
  const points = choose(question, modelPoints(options));
  const result = await observed(platform, options, question, points, async (own) => ({ model, points: own }));
  return { model: model.name, ...result, warnings: result.points.flatMap((point) => warningsAt(point)) };
}

export async function spectrum(platform: Platform, options: SpectrumSetting): Promise<ModelSpectrumResult & Stamp> {
  return unlessAllFailed(await spectra(platform, options));
}

export function sweep(platform: Platform, options: SweepSetting): Promise<ModelSpectrumResult & Stamp> {
  checkPointCount(options.points?.length ?? 0);
  return spectra(platform, options, distinctPoints);
}

export async function levels(platform: Platform, options: LevelsSetting): Promise<LevelsResult & Stamp> {
  const { count } = options;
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
