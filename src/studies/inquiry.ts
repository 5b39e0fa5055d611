// What a study's options ask about: the paper's rods, as they always have, or else a model.

import { checkPointCount, checkWidth, type EngineOptions } from "../engine/options.js";
import type { Platform } from "../engine/platform.js";
import { InputError } from "../errors.js";
import type { ModelSource } from "../model/load.js";
import type { Model } from "../model/model.js";
import type { Parameters } from "../model/parameters.js";
import { ACTIVITIES, type ActivityGrid, activitiesAsParameters, givesActivities, RODS_MODEL } from "../rods/points.js";
import type { ModelPoint } from "../solve/model-question.js";
import type { SectorOptions } from "../solve/sectors.js";
import { type Values, type Widths, widthsOf } from "./grid.js";

export interface ModelOptions extends SectorOptions {
  /** A built-in name, under Node the path of a file, or what a file would hold. */
  model?: ModelSource | undefined;
  /** Values of parameters. Several make a grid. */
  set?: Readonly<Record<string, Values>> | undefined;
}

/** A point as it may be given: parameters that are left out have their defaults. */
export interface GivenPoint {
  width: number;
  parameters?: Readonly<Parameters> | undefined;
}

export const MODEL_OPTIONS = ["model", "set", "momentum", "mirror"];
export const PATH_OPTIONS = ["vary", "between", "levels"];

/** Any of these options turns a study to the general engine, whose default model is the paper's. */
export function isAboutModel(options: ModelOptions): boolean {
  return [...MODEL_OPTIONS, ...PATH_OPTIONS, "class"].some((name) => Reflect.get(options, name) !== undefined);
}

export async function modelOf(
  platform: Pick<Platform, "readText">,
  options: ModelOptions & Pick<EngineOptions, "solver">,
): Promise<Model> {
  if (options.solver === "gb")
    throw new InputError("the solver gb is for the paper's rods at momentum 0 only; a model takes krylov");
  // Most commands never need the schema, and start sooner without it.
  return (await import("../model/load.js")).loadModel(options.model ?? RODS_MODEL, platform.readText);
}

function isRecord(value: unknown): boolean {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Each point with every combination of the values in `set`. The last parameter varies fastest. */
function spread(points: readonly GivenPoint[], set: ModelOptions["set"] = {}): ModelPoint[] {
  if (!isRecord(set)) throw new InputError("set must be an object, as in {z: 3.8}");
  const axes = Object.entries(set).map(([name, values]) => ({
    name,
    values: ArrayBuffer.isView(values) ? Array.from(values as unknown as number[]) : [values].flat(),
  }));
  checkPointCount(axes.reduce((count, { values }) => count * values.length, points.length));
  return points.flatMap((point) => {
    if (!isRecord(point) || !isRecord(point.parameters ?? {}))
      throw new InputError("a point must be an object, as in {width: 8, parameters: {z: 1}}");
    const { width, parameters = {} } = point;
    checkWidth(width);
    const twice = axes.find(({ name }) => Object.hasOwn(parameters, name));
    if (twice) throw new InputError(`${twice.name} is set, and the points give it too`);
    const grid = axes.reduce(
      (all, { name, values }) => all.flatMap((each) => values.map((value) => ({ ...each, [name]: value }))),
      [parameters],
    );
    return grid.map((each) => ({ width, parameters: each }));
  });
}

/** A study takes a list of points or else a grid. To drop either would answer another question than was asked. */
export function checkOneSource(options: Widths & ActivityGrid & { points?: unknown }): void {
  const stray = (["width", "widths", ...ACTIVITIES] as const).find((name) => options[name] !== undefined);
  if (options.points !== undefined && stray) throw new InputError(`give either points or ${stray}, but not both`);
}

export function modelPoints(
  options: ModelOptions & Widths & ActivityGrid & { points?: readonly GivenPoint[] | undefined },
): ModelPoint[] {
  const { model, set, points } = options;
  if (model !== undefined && givesActivities(options))
    throw new InputError(
      "a model's parameters are given by set, as in --set name=0.5; activities by name are for the paper's rods",
    );
  checkOneSource(options);
  const given = points ?? widthsOf(options).map((width) => ({ width }));
  const plain = given.flatMap((point) => {
    if (model === undefined) return activitiesAsParameters(point, options);
    // An answer may come back as a point. Anything else beside the width is a parameter in the wrong place.
    const stray = isRecord(point) && !("parameters" in point) && Object.keys(point).find((key) => key !== "width");
    if (stray)
      throw new InputError(
        `a point has "${stray}"; parameters go inside it, as in {width: 8, parameters: {${stray}: 1}}`,
      );
    return [point];
  });
  return spread(plain, set);
}
