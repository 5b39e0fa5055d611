// The way in. Options without a model are about the paper's rods, in the paper's own names. These turn them into a model's.

import { InputError } from "../common/errors.js";
import type { SectorOptions } from "../solve/sectors.js";
import {
  checkBoundary,
  checkOneSource,
  type GivenPoint,
  type Grid,
  type ModelOptions,
  type Values,
  widthsOf,
} from "../studies/inquiry.js";
import type { Aliases } from "../studies/observe.js";
import { ACTIVITIES, type ActivityGrid, activitiesOf, checkPoint, givesActivities } from "./points.js";
import { siteWeights } from "./weights.js";

/** The built-in model that says the same. */
export const RODS_MODEL = "built-in:rods";

type AnyOptions = ModelOptions & Grid & ActivityGrid & { vary?: string | undefined };

/** Not with a model, nor with the names of the built-in one's parameters. */
export function usesPaperNames(options: AnyOptions): boolean {
  const { model, set, vary, points = [] } = options;
  const hasParameters = (point: GivenPoint): boolean =>
    "parameters" in Object(point) && !givesActivities(point as ActivityGrid);
  if (model !== undefined || set !== undefined || points.some(hasParameters)) return false;
  return vary === undefined || vary === "r" || givesActivities(options);
}

/** The paper looks at momentum 0, in both parities. The tuned kernels solve just that. */
export function hasPaperSectors({ momentum = 0, mirror }: SectorOptions): boolean {
  const momenta = [momentum].flat();
  return mirror === undefined && momenta.length > 0 && momenta.every((turns) => String(turns).trim() === "0");
}

/** The same options with a model. Without one it is the paper's, and where `takesActivities`, those become its parameters. */
export function asModel<Options extends ModelOptions & Grid & ActivityGrid>(
  options: Options,
  takesActivities: boolean = true,
): Options & Aliases {
  const { model = RODS_MODEL, points } = options;
  const stray = ACTIVITIES.find((name) => options[name] !== undefined);
  if (stray && (options.model !== undefined || !takesActivities))
    throw new InputError(
      `a model's parameters are given by set, as in --set ${stray}=0.5; activities by name are for the paper's rods`,
    );
  if (options.model !== undefined || !(stray || points)) return { ...options, model };
  checkOneSource(options, ACTIVITIES);
  const converted = (points ?? widthsOf(options).map((width) => ({ width }))).flatMap((point): GivenPoint[] => {
    const source = [point as ActivityGrid, options].find((own) => own && givesActivities(own));
    return (source ? activitiesOf(source, 1) : [undefined]).map((activities) => {
      if (activities) checkPoint({ width: point.width, ...activities }, options.boundary);
      checkBoundary(Reflect.get(Object(point), "boundary"), options);
      return activities ? { width: point.width, parameters: { ...siteWeights(activities) } } : point;
    });
  });
  // At full packing the paper's r stands where the built-in model has ze.
  const isPacked = converted.every((point) => point?.parameters?.z0 === 0 && point.parameters.zi === 1);
  return {
    ...options,
    model,
    width: undefined,
    widths: undefined,
    points: converted,
    aliases: isPacked ? { r: "ze" } : {},
  };
}

/** The same for the endless lattice, whose points have no width. */
export function asBulkModel<Options extends ModelOptions & ActivityGrid>(options: Options): Options {
  if (ACTIVITIES.some((name) => options[name] !== undefined)) return asModel({ ...options, width: 2 });
  if (options.model === undefined && options.set === undefined)
    throw new InputError("bulk needs a model, or the activities of the paper's rods: r, or zi and ze");
  return { ...options, model: options.model ?? RODS_MODEL };
}

/** The model's names for one of the paper's paths. At a given ze, zi varies, and the reverse. With neither, ze stands for r. */
export function alongRods({ ze, zi }: ActivityGrid): { model: string; set: Record<string, Values>; vary: string } {
  if (ze !== undefined && zi !== undefined)
    throw new InputError("fix either ze or zi: the other is what is searched for");
  if (ze !== undefined) return { model: RODS_MODEL, set: { ze }, vary: "zi" };
  return { model: RODS_MODEL, set: zi === undefined ? { z0: 0, zi: 1 } : { zi }, vary: "ze" };
}

export function asPhasesModel<Options extends AnyOptions>(options: Options): Options {
  if (options.model !== undefined || options.set !== undefined) return asModel(options, false);
  const path = alongRods(options);
  return { ...options, ...path, vary: options.vary === "r" ? path.vary : (options.vary ?? path.vary) };
}
