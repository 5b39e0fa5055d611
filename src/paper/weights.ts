import type { Weights } from "../strip/rods/counting.js";

/** Full packing: no empty sites, and r = ze / zi. */
export interface FullPacking {
  r: number;
}

/** The activities of a rod's internal monomers and of its endpoints. An empty site weighs 1. */
export interface FiniteActivities {
  zi: number;
  ze: number;
}

export type Activities = FullPacking | FiniteActivities;

/** A strip of the given width at the given activities. */
export type Point = { width: number } & Activities;

export function siteWeights(activities: Activities): Weights {
  return "r" in activities ? { z0: 0, zi: 1, ze: activities.r } : { z0: 1, zi: activities.zi, ze: activities.ze };
}

/** Weights of order 1, and the factor taken out. It is a power of two, so nothing is rounded; λ scales by factor^L. */
export function scaledWeights(activities: Activities): Weights & { factor: number } {
  const { z0, zi, ze } = siteWeights(activities);
  const factor = 2 ** Math.round(Math.log2(Math.max(z0, zi, ze)));
  return { z0: z0 / factor, zi: zi / factor, ze: ze / factor, factor };
}

/** The width and activities alone, without whatever else the object carries. */
export function barePoint(point: Point): Point {
  return "r" in point ? { width: point.width, r: point.r } : { width: point.width, zi: point.zi, ze: point.ze };
}

/** Equal for equal points, and for no others. */
export function describePoint(point: Point): string {
  return `L = ${point.width}, ${"r" in point ? `r = ${point.r}` : `zi = ${point.zi}, ze = ${point.ze}`}`;
}
