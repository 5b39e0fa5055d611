// Which model a study's options ask about, and at which points.

import { InputError } from "../common/errors.js";
import { checkPointCount, checkWidth, type EngineOptions } from "../engine/options.js";
import type { Platform } from "../engine/platform.js";
import type { Boundary } from "../model/lattice.js";
import type { ModelSource } from "../model/load.js";
import type { Model } from "../model/model.js";
import type { ModelPoint, Parameters } from "../model/parameters.js";
import type { SectorOptions } from "../solve/sectors.js";

export type Values = number | readonly number[];

export interface Widths {
  width?: Values | undefined;
  /** Another name for `width`. */
  widths?: Values | undefined;
}

export interface ModelOptions extends SectorOptions {
  /** Its source, or a function that has read that or will. */
  model?: ModelSource | (() => Promise<Model>) | undefined;
  /** Values of parameters. Several make a grid. */
  set?: Readonly<Record<string, Values>> | undefined;
  boundary?: Boundary | undefined;
}

/** A point as it may be given: parameters that are left out have their defaults. */
export interface GivenPoint {
  width: number;
  parameters?: Readonly<Parameters> | undefined;
}

export interface Grid extends Widths {
  /** Instead of widths. */
  points?: readonly GivenPoint[] | undefined;
}

/** A study takes a list of points or else a grid. To drop either would answer another question than was asked. */
export function checkOneSource(options: { points?: unknown }, axes: readonly string[] = []): void {
  const stray = ["width", "widths", ...axes].find((name) => Reflect.get(options, name) !== undefined);
  if (options.points !== undefined && stray) throw new InputError(`give either points or ${stray}, but not both`);
}

export function widthsOf({ width, widths = width }: Widths): number[] {
  if (widths === undefined) throw new InputError("a width is needed");
  if (width !== undefined && widths !== width) throw new InputError("give either width or widths, but not both");
  return [widths].flat();
}

export async function readModel(
  { readText }: Pick<Platform, "readText">,
  { model = "" }: Pick<ModelOptions, "model">,
): Promise<Model> {
  // Most commands never read a model, and start sooner without that code.
  return typeof model === "function" ? model() : (await import("../model/load.js")).loadModel(model, readText);
}

export async function modelOf(
  platform: Pick<Platform, "readText">,
  options: ModelOptions & Pick<EngineOptions, "solver">,
): Promise<Model> {
  if (options.solver === "gb")
    throw new InputError(
      "the solver gb is for the paper's rods, and finds only their two leading levels at momentum 0; this needs krylov",
    );
  const ofRing = (["momentum", "spin"] as const).find((name) => options[name] !== undefined);
  if (options.boundary === "open" && ofRing)
    throw new InputError(
      `a strip between walls has no ${ofRing}, as no shift of its columns leaves it as it is; choose its levels by mirror, or leave the walls out`,
    );
  const { checkVariable, withBoundary } = await import("../model/model.js");
  const model = withBoundary(await readModel(platform, options), options.boundary);
  for (const name of Object.keys(options.set ?? {})) checkVariable(model, name);
  return model;
}

/** A result may come back as a point, and must not lose its walls in silence. */
export function checkBoundary(given: unknown, { boundary = "periodic" }: Pick<ModelOptions, "boundary">): void {
  if ((given === "open" || given === "periodic") && given !== boundary)
    throw new InputError(`a point has the boundary ${given}, and the study ${boundary}; give it --boundary ${given}`);
}

function isRecord(value: unknown): boolean {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Each point or width, with every combination of the values in `set`. The last parameter varies fastest. */
export function modelPoints(options: Pick<ModelOptions, "set" | "boundary"> & Grid): ModelPoint[] {
  checkOneSource(options);
  const { set = {}, points = widthsOf(options).map((width): GivenPoint => ({ width })) } = options;
  const axes = Object.entries(set).map(([name, values]) => ({ name, values: [values].flat() }));
  checkPointCount(axes.reduce((count, { values }) => count * values.length, points.length));
  return points.flatMap((point) => {
    if (!isRecord(point) || !isRecord(point.parameters ?? {}))
      throw new InputError("a point must be an object, as in {width: 8, parameters: {z: 1}}");
    // An answer may come back as a point. Anything else beside the width is a parameter in the wrong place.
    const stray = !("parameters" in point) && Object.keys(point).find((key) => key !== "width" && key !== "boundary");
    if (stray)
      throw new InputError(
        `a point has "${stray}"; parameters go inside it, as in {width: 8, parameters: {${stray}: 1}}`,
      );
    const { width, parameters = {} } = point;
    checkWidth(width, options.boundary);
    checkBoundary(Reflect.get(point, "boundary"), options);
    const twice = axes.find(({ name }) => Object.hasOwn(parameters, name));
    if (twice) throw new InputError(`${twice.name} is set, and the points give it too`);
    const grid = axes.reduce(
      (all, { name, values }) => all.flatMap((each) => values.map((value) => ({ ...each, [name]: value }))),
      [parameters],
    );
    return grid.map((each) => ({ width, parameters: each }));
  });
}
