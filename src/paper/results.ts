// The way out. A point of the paper's rods has the paper's fields and a model's alike, whichever engine solved it.

import type { ModelPoint } from "../model/parameters.js";
import type { ModelSpectrumPoint } from "../solve/answers.js";
import { stateCount } from "../strip/rods/counting.js";
import type { Observations } from "../studies/observe.js";
import type { SpectrumPoint } from "./solve/result.js";
import type { WallsPoint } from "./solve/walls.js";
import { barePoint, type Point, siteWeights } from "./weights.js";

export type RodPoint = SpectrumPoint & Omit<ModelSpectrumPoint, keyof SpectrumPoint> & Observations;

/** A point of the built-in model, with r, or zi and ze, beside its parameters. */
export function withActivities<Own extends ModelPoint>(point: Own): Own & Point {
  const { z0, zi, ze } = point.parameters;
  return { ...(z0 === 0 ? { width: point.width, r: ze / zi } : { width: point.width, zi, ze }), ...point };
}

export function asModelPoint(point: Point): ModelPoint {
  return { width: point.width, parameters: { ...siteWeights(point) } };
}

/** An answer of the tuned kernels, with a model's fields too. Records of earlier releases lack those. */
export function withModelFields(point: SpectrumPoint & Observations): RodPoint {
  const { width, gap, lambda2, lambda2Sector, density } = point;
  return {
    ...point,
    ...asModelPoint(point),
    states: stateCount(width),
    sectors: "k = 0",
    scalingDimension: gap === null ? null : (width * gap) / Math.PI,
    momentum: gap === null ? null : 0,
    mirror: gap === null ? null : lambda2Sector,
    phase: gap === null ? null : Number(lambda2) < 0 ? Math.PI : 0,
    occupancy: { vacancy: density === null ? null : 1 - density, rod: density },
  };
}

function eigenvalues(
  { gap, phase, mirror }: ModelSpectrumPoint,
  lambda1: number,
): Pick<SpectrumPoint, "lambda1" | "lambda2" | "lambda2Sector" | "gapSlope"> {
  const isReal = gap !== null && (phase === 0 || phase === Math.PI);
  const lambda2 = isReal ? Math.cos(phase) * lambda1 * Math.exp(-gap) : null;
  return { lambda1, lambda2, lambda2Sector: mirror, gapSlope: null };
}

/** An answer in other sectors, with the paper's fields too. Those of λ1 do not depend on the sectors, and come from `tuned`. */
export function withPaperFields(point: ModelSpectrumPoint & Observations, tuned: SpectrumPoint): RodPoint {
  return { ...tuned, ...point, ...barePoint(tuned), ...eigenvalues(point, tuned.lambda1) };
}

export function withWallFields(point: WallsPoint & Observations): RodPoint {
  const { freeEnergy, width, occupancy, endpointDensity } = point;
  const density = occupancy.rod;
  return {
    ...withActivities(point),
    ...eigenvalues(point, point.lambda1 ?? Math.exp(-width * freeEnergy)),
    density,
    internalDensity: density === null || endpointDensity === null ? null : Math.max(0, density - endpointDensity),
  };
}

export const PHASES = { disordered: "isotropic", ordered: "nematic", unresolved: "unresolved" } as const;
