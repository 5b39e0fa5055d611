// `levels --extrapolate`: the conformal tower of a model at a critical point, or the reason why there is none.

import { InputError } from "../common/errors.js";
import { factorValues, type Model } from "../model/model.js";
import type { ModelPoint } from "../model/parameters.js";
import { FEWEST_TERMS } from "../scaling/free-limit.js";
import {
  descendantStep,
  dimensionOf,
  type Followed,
  familiesOf,
  fitsFamily,
  follow,
  inUnits,
  type Ring,
  type TowerLevel,
  towerOf,
} from "../scaling/tower.js";
import type { LevelsPoint } from "../solve/answers.js";
import { fractionOf } from "./critical/model-path.js";
import { MARGIN, type StripGap, trendOf } from "./critical/trend.js";

/** So many levels of all sectors show the families and the unit. */
export const SURVEY_COUNT = 10;
/** The stress tensor, which every critical point has. No level of its spin is lower. */
const STRESS = { dimension: 2, spin: 2, widestBar: 0.06 };

export function checkTower(model: Model, points: readonly ModelPoint[]): void {
  if (model.geometry.hasWalls)
    throw new InputError(
      "extrapolate needs a ring: it follows the levels by their spin, which a strip between walls does not have",
    );
  if (new Set(points.map(({ parameters }) => JSON.stringify(parameters))).size > 1)
    throw new InputError("extrapolate takes one value of each parameter, that of the critical point");
  if (new Set(points.map(({ width }) => width)).size < FEWEST_TERMS)
    throw new InputError(`extrapolate needs at least ${FEWEST_TERMS} widths, as in 5..11`);
}

function ringsOf(points: readonly LevelsPoint[]): Ring[] {
  const distinct = [...new Map(points.map((point) => [point.width, point])).values()];
  return distinct
    .sort((a, b) => a.width - b.width)
    .map(({ width, levels }) => ({
      width,
      levels: levels.map(({ scalingDimension, ratio, error, momentum, mirror, phase }) => ({
        scalingDimension,
        noise: (width * error) / ratio,
        momentum,
        // A level that alternates along the strip is of another family than one that does not.
        symmetry: `${mirror} ${momentum === 0 && Math.cos(phase) < 0}`,
      })),
    }));
}

function firstGap({ width, levels: [, first] }: Ring): StripGap {
  if (!first) return { width, state: "unresolved", dimension: Infinity, error: 0 };
  const { scalingDimension: dimension, noise: error } = first;
  return { width, state: dimension > MARGIN * error ? "open" : "closed", dimension, error };
}

function isStress(level: Followed): boolean {
  const { value = NaN, error = NaN } = dimensionOf(level) ?? {};
  return (
    level.family === 0 &&
    level.spin === STRESS.spin &&
    Math.abs(value - STRESS.dimension) <= error &&
    error < STRESS.widestBar
  );
}

/** `survey` has the first levels of all sectors at the same widths, and may be `points` itself. */
export function tower(
  model: Model,
  points: readonly LevelsPoint[],
  survey: readonly LevelsPoint[],
): { tower: TowerLevel[]; warnings: string[] } {
  const none = (reason: string): ReturnType<typeof tower> => ({
    tower: [],
    warnings: [`there is no tower: ${reason}`],
  });
  const [rings, whole] = [points, survey].map(ringsOf);
  const { width: widest } = whole[whole.length - 1];
  const families = familiesOf(whole[whole.length - 1]);
  const misfit = families.find((family) => !whole.every(({ width }) => fitsFamily(width, family)));
  if (misfit !== undefined)
    return none(
      `at width ${widest} the levels dip at the momentum ${fractionOf(Math.round(misfit * widest), widest)}, which not all the widths have; take multiples of the order's period, as critical does`,
    );
  const trend = trendOf(whole.map(firstGap));
  if (trend !== "unresolved")
    return none(
      `the first gap ${trend === "falling" || trend === "closing" ? "closes faster" : "closes more slowly"} than 1/L, so this is no critical point`,
    );

  let followed = follow(rings, families, 1);
  let unit = 1;
  if (!model.isIsotropic(factorValues(model, survey[0].parameters))) {
    // A unit without bound lets spins alone tell the levels apart, which will do for its own size.
    unit = descendantStep(follow(whole, families, Infinity)).at(-1)?.y ?? NaN;
    const surveyed = follow(whole, families, unit);
    const units = descendantStep(surveyed);
    // The lowest level of spin 1 may be a conserved current, and no descendant. The stress tensor then comes out wrong.
    if (!inUnits(surveyed, units).some(isStress))
      return none(
        "no rotation leaves the model as it is, so X is in the strip's own units, and the step from the first level to its descendant is not borne out by a level of spin 2 at twice that; wider strips, or a larger count, may do",
      );
    followed = inUnits(follow(rings, families, unit), units);
  }
  const sizes = rings[rings.length - 1].levels.map(({ scalingDimension }) => scalingDimension / unit);
  const found = towerOf(followed, sizes);
  return found.some(({ dimension }) => dimension.value > 0)
    ? { tower: found, warnings: [] }
    : none("the first levels do not settle on these widths; wider strips, or a larger count, may do");
}
