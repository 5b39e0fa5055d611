// A model's leading spectrum, or a list of its levels, at given points.

import type { Stamp } from "../engine/engine.js";
import { checkPointCount } from "../engine/options.js";
import type { Platform } from "../engine/platform.js";
import type { Model } from "../model/model.js";
import type { ModelPoint } from "../model/parameters.js";
import type { TowerLevel } from "../scaling/tower.js";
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
import { checkTower, SURVEY_COUNT, tower } from "./tower.js";
import { warningsAt } from "./unresolved.js";

export interface ModelSpectrumResult<Answer = ModelSpectrumPoint & Observations>
  extends PointsResult<ModelPoint, Answer> {
  /** Its name. */
  model: string;
  /** Says where a gap or a level that was asked for is not given, and why. */
  warnings: string[];
}

/** Between walls a level's momentum is null. */
export interface LevelsResult<Momentum = number> extends ModelSpectrumResult<Omit<LevelsPoint, "levels">> {
  /** Point by point, by falling ratio. */
  levels: (Omit<ModelLevel, "momentum"> & { momentum: Momentum } & ModelPoint)[];
  /** With `extrapolate`, by rising dimension. Where it is empty, a warning says why. */
  tower?: TowerLevel[];
}

export type AnyLevels = LevelsResult<number | null>;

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

/** The tower of the levels that were found. Where those are few or of some sectors only, the first of all are solved too. */
async function extrapolated(
  platform: Platform,
  options: LevelsSetting,
  model: Model,
  found: readonly LevelsPoint[],
): Promise<Pick<LevelsResult, "tower" | "warnings">> {
  const { count, momentum, spin, mirror, signal, operator } = options;
  if (count >= SURVEY_COUNT && (momentum ?? spin ?? mirror) === undefined) return tower(model, found, found);
  const question = new LevelsQuestion(model, { signal, operator }, Math.max(count, SURVEY_COUNT));
  const points = found.map(({ width, parameters }) => ({ width, parameters }));
  const survey = unlessAllFailed(await solvePoints(platform, { ...options, onNotice: undefined }, question, points));
  return tower(model, found, survey.points);
}

export async function levels(platform: Platform, options: LevelsSetting): Promise<AnyLevels & Stamp> {
  const { count, extrapolate } = options;
  const model = await modelOf(platform, options);
  const asked = modelPoints(options);
  if (extrapolate) checkTower(model, asked);
  const question = new LevelsQuestion(model, options, count);
  const { points, ...rest } = unlessAllFailed(await solvePoints(platform, options, question, asked));
  const { warnings = [], ...limits } = extrapolate ? await extrapolated(platform, options, model, points) : {};
  return {
    model: model.name,
    levels: points.flatMap(({ width, boundary, parameters, levels }) =>
      levels.map((level) => ({
        width,
        ...(boundary && { boundary }),
        parameters,
        ...level,
        momentum: boundary ? null : level.momentum,
      })),
    ),
    ...limits,
    points: points.map(({ levels: _, ...point }) => point),
    warnings: [
      ...points.flatMap((point) => warningsAt(point, `only ${point.levels.length} of ${count} levels are listed`)),
      ...warnings,
    ],
    ...rest,
  };
}
