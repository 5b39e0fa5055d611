// Options without a model are about the paper's rods, in the paper's own terms.

import { InputError } from "../common/errors.js";
import { checkOneSource, type GivenPoint, type Grid, type ModelOptions, widthsOf } from "../studies/inquiry.js";
import type { Aliases } from "../studies/observe.js";
import { ACTIVITIES, type ActivityGrid, activitiesOf, checkPoint, givesActivities } from "./points.js";
import { siteWeights } from "./weights.js";

/** The built-in model that says the same. */
export const RODS_MODEL = "built-in:rods";
export const MODEL_OPTIONS = ["model", "set", "momentum", "mirror"];
export const PATH_OPTIONS = ["vary", "between", "levels"];

/** With any of these options a result has the fields of a model file, even for the paper's rods. */
export function isAboutModel(options: object): boolean {
  return [...MODEL_OPTIONS, ...PATH_OPTIONS, "class"].some((name) => Reflect.get(options, name) !== undefined);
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
      if (activities) checkPoint({ width: point.width, ...activities });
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

/** The same for `phases`. At a given ze, zi varies, and the reverse. With neither, ze stands for r at full packing. */
export function asPhasesModel<Options extends ModelOptions & ActivityGrid & { vary?: string }>(
  options: Options,
): Options {
  const { model, set, ze, zi } = options;
  if (model !== undefined || set !== undefined) return asModel(options, false);
  if (ze !== undefined && zi !== undefined)
    throw new InputError("fix either ze or zi: the other is what is searched for");
  const own = ze !== undefined ? { set: { ze } } : zi !== undefined ? { set: { zi } } : { set: { z0: 0, zi: 1 } };
  return { ...options, ...own, model: RODS_MODEL, vary: options.vary ?? (ze === undefined ? "ze" : "zi") };
}
