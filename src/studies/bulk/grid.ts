// The points that `bulk` is asked for.

import type { Clock } from "../../common/clock.js";
import { InputError } from "../../common/errors.js";
import { checkInteger } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { checkModel, completeParameters, factorValues, type Model } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import type { Marking } from "../../model/rules.js";
import { transducerOf } from "../../tensor/build.js";
import { modelOf, modelPoints } from "../inquiry.js";
import type { Aliases } from "../observe.js";
import type { BulkSetting } from "../options/bulk.js";
import { type Seeking, seekingOf } from "./isotherm.js";
import { type Asked, askedOf } from "./observations.js";
import { OVERTIME } from "./solver.js";

/** With a coverage, the parameter that is to reach it has its default. */
export interface Request {
  parameters: Parameters;
  coverage?: number;
}

export interface BulkGrid {
  model: Model;
  points: Request[];
  asked: Asked;
  /** Set if the points are asked for by their coverage. */
  seeking: Seeking | undefined;
  tolerance: number;
  /** For each solve. Either may be infinite. */
  effort: number;
  seconds: number;
}

const MOST_POINTS = 10_000;

/** Checked, so that no work starts on a request that is malformed. */
export async function bulkGrid(platform: Platform, options: BulkSetting & Aliases, clock?: Clock): Promise<BulkGrid> {
  const { tolerance, coverage, seconds = Infinity, effort = seconds < Infinity ? Infinity : 1 } = options;
  const model = await modelOf(platform, options);
  const given = modelPoints({
    set: options.set,
    points: (options.points ?? [{}]).map((point) => ({ ...point, width: 2 })),
  });
  const grid = given.map(({ parameters }) => completeParameters(model, parameters));
  const stray = (["vary", "between"] as const).find((name) => options[name] !== undefined);
  if (stray && coverage === undefined)
    throw new InputError(`${stray} tells how to reach a coverage; give that too, or give the values by set`);
  const names = given.flatMap(({ parameters }) => Object.keys(parameters));
  const seeking = coverage === undefined ? undefined : seekingOf(model, names, options);
  const coverages = [coverage ?? []].flat();
  checkInteger("the number of points", grid.length * (seeking ? coverages.length : 1), 1, MOST_POINTS);
  const asked = askedOf(model, options);
  if (clock) clock.deadline = seconds + OVERTIME;
  for (const parameters of grid) {
    if (transducerOf(model, factorValues(model, parameters), clock).edges.length === 0)
      throw new InputError(`${model.name} has no configuration with these weights`);
  }
  const points = grid.flatMap((parameters): Request[] =>
    seeking ? coverages.map((coverage) => ({ parameters, coverage })) : [{ parameters }],
  );
  return { model, points, asked, seeking, tolerance, effort, seconds };
}

/** The endless lattice is the same however a strip would wrap it. */
export function unwrapped(model: Model, marking: Marking = {}): Model {
  const { strip, ...file } = model.file;
  return strip === "diagonal" || marking.namesCovers ? checkModel(file, model.name, "periodic", marking) : model;
}
