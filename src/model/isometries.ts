// The reflections and rotations that carry a lattice's sites onto each other. Whether a model shares them depends on its weights.

import { range } from "../common/range.js";
import { cross, dot, type Geometry, type Offset, plus, rowOf, turn } from "./lattice.js";
import type { Mirror } from "./rules.js";

export interface Isometry {
  /** What it makes of a step, and of a point. */
  ofStep(step: Offset): Offset;
  ofPoint(point: Offset): Offset;
  /** Translations by whole cells. Their images fall on each point of the cell that the image of any can. */
  cosets: Offset[];
}

export const IDENTITY: Isometry = { ofStep: (step) => step, ofPoint: (point) => point, cosets: [[0, 0]] };

/** Those with this linear part, one for each site that site 0 can go to. */
function isometries(geometry: Geometry, ofStep: Isometry["ofStep"]): Isometry[] {
  const { vectors, sites, points } = geometry;
  const cosets = new Map<string, Offset>();
  for (const i of range(0, points.length - 1)) {
    for (const j of range(0, points.length - 1)) {
      const shift = plus(plus([0, 0], vectors[0], i), vectors[1], j);
      const key = vectors
        .map((vector) => ((cross(ofStep(shift), vector) % points.length) + points.length) % points.length)
        .join();
      if (!cosets.has(key)) cosets.set(key, shift);
    }
  }
  return sites
    .map(({ at }): Isometry => {
      const shift = plus(at, ofStep(sites[0].at), -1);
      return { ofStep, ofPoint: (point) => plus(ofStep(point), shift), cosets: [...cosets.values()] };
    })
    .filter(({ ofPoint }) =>
      [...cosets.values()].every((shift) => sites.every(({ at }) => geometry.place(ofPoint(plus(at, shift))))),
    );
}

/** Quarter or third turns. A model that one of them leaves alone looks the same in all directions at a critical point. */
export function wideTurns(geometry: Geometry): Isometry[] {
  const { base } = geometry;
  return isometries(geometry, (step) => (base === "square" ? turn(base, step) : turn(base, turn(base, step))));
}

/** All translations, rotations and reflections, up to translations by whole cells. */
export function allIsometries(geometry: Geometry): Isometry[] {
  const turned = (step: Offset, times: number): Offset => (times ? turned(turn(geometry.base, step), times - 1) : step);
  return range(0, 2 * geometry.directions.length - 1).flatMap((times) => [
    ...isometries(geometry, (step) => turned(step, times)),
    ...isometries(geometry, ([a, b]) => turned([b, a], times)),
  ]);
}

/** The site of the unit cell that a site goes to. */
export function siteImage(geometry: Geometry, { ofPoint }: Isometry, site: number): number {
  const [, line] = geometry.place(ofPoint(geometry.sites[site].at)) as Offset;
  return line - geometry.sites.length * rowOf(geometry, line);
}

/** The direction of rods that one goes to. */
export function directionImage(
  { directions, zigzags, vectors }: Geometry,
  ofStep: Isometry["ofStep"],
  direction: number,
): number {
  // A zigzag runs along the step from one cell to the next.
  const axes =
    zigzags?.map(({ next: [column, line] }) => plus(plus([0, 0], vectors[0], column), vectors[1], line / 2)) ??
    directions;
  return axes.findIndex((axis) => cross(axis, ofStep(axes[direction])) === 0);
}

/** A reflection that reverses the columns and keeps each row. Between walls it must take each column to one column. */
export interface StripReflection extends Isometry, Pick<Mirror, "skew" | "sites" | "shifts"> {}

export function stripReflections(geometry: Geometry): StripReflection[] {
  const { base, vectors, sites, skew } = geometry;
  const [round] = vectors;
  const ofStep = (step: Offset): Offset => plus(step, round, (-2 * dot(base, step, round)) / dot(base, round, round));
  if (![skew, ...ofStep([1, 0]), ...ofStep([0, 1])].every((x) => Math.abs(x - Math.round(x)) < 1e-9)) return [];
  const rounded = (step: Offset): Offset => [Math.round(ofStep(step)[0]) + 0, Math.round(ofStep(step)[1]) + 0];
  const heightOf = (point: Offset): number => geometry.position(point)[1];
  return isometries(geometry, rounded)
    .filter(({ ofPoint }) => heightOf(ofPoint(sites[0].at)) === heightOf(sites[0].at))
    .map((isometry) => {
      const images = sites.map(({ at }) => geometry.place(isometry.ofPoint(at)) as Offset);
      return { ...isometry, skew, shifts: images.map(([column]) => column), sites: images.map(([, line]) => line) };
    })
    .filter(({ shifts }) => !geometry.hasWalls || (skew === 0 && new Set(shifts).size === 1));
}
