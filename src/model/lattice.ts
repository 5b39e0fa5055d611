// The geometry of a lattice on a strip. Every lattice is a square or triangular base, with a unit cell of which some
// points are sites. A column is one step of the cell's first vector, and a row one of the second. The columns close into a ring,
// or lie between two walls.

import { range } from "../common/range.js";

/**
 * In steps of the base (a, b), or in the strip's (columns, lines). Each site of a unit cell has a line of its own, so that
 * line = row · sites + site.
 */
export type Offset = readonly [number, number];

export type Base = "square" | "triangular";

export type Boundary = "periodic" | "open";

export interface UnitCell {
  base: Base;
  vectors: readonly [Offset, Offset];
  /** In the order of the sweep. */
  sites: readonly { at: Offset; type: string }[];
}

/** A straight rod of the honeycomb lattice, as seen from site 0 of a cell: the sites on either side, and the next site 0. */
export type Zigzag = Record<"before" | "after" | "next", Offset>;

export interface Geometry extends UnitCell {
  /** One point of the base for each in a cell, sites and holes alike. */
  points: readonly Offset[];
  /** Absent where rods are straight. */
  zigzags?: readonly Zigzag[] | undefined;
  /** One of each pair of opposite neighbours on the base. None leads back to an earlier row. */
  directions: readonly Offset[];
  /** From steps of the base to columns and lines. A hole has none. */
  place(point: Offset): Offset | undefined;
  pointAt(place: Offset): Offset;
  /** How far a point lies round the strip, in columns, and along it, in rows. */
  position(point: Offset): Offset;
  /** Each row lies skew / 2 columns behind the last. */
  skew: number;
  /** The distances between columns and between rows. */
  spacing: { column: number; row: number };
  /** Set if the first and last columns lie against walls, which run along the cell's second vector. */
  hasWalls: boolean;
}

const DIRECTIONS: readonly Offset[] = [
  [1, 0],
  [0, 1],
  [-1, 1],
];

export const DIRECTION_NAMES: readonly string[] = ["(1, 0)", "(0, 1)", "(−1, 1)"];

export function plus(p: Offset, q: Offset, times: number = 1): Offset {
  return [p[0] + times * q[0], p[1] + times * q[1]];
}

export function opposite(step: Offset): Offset {
  return plus([0, 0], step, -1);
}

export function cross(p: Offset, q: Offset): number {
  return p[0] * q[1] - p[1] * q[0];
}

/** The scalar product in the plane. */
export function dot(base: Base, p: Offset, q: Offset): number {
  return p[0] * q[0] + p[1] * q[1] + (base === "square" ? 0 : (p[0] * q[1] + p[1] * q[0]) / 2);
}

/** To the right, and upward. */
export function inPlane(base: Base, [a, b]: Offset): Offset {
  return base === "square" ? [a, b] : [a + b / 2, b * Math.sqrt(0.75)];
}

/** The smallest rotation of the base. */
export function turn(base: Base, [a, b]: Offset): Offset {
  return [0 - b, base === "square" ? a : a + b];
}

/** The steps to all nearest neighbours on the base, in the order of their angles. */
export function neighbours(base: Base): Offset[] {
  const steps = DIRECTIONS.slice(0, base === "square" ? 2 : 3);
  return [...steps, ...steps.map(opposite)];
}

export function geometryOf(cell: UnitCell, zigzags?: readonly Zigzag[]): Geometry {
  const { base, vectors, sites } = cell;
  const [round, onward] = vectors;
  const area = cross(round, onward);
  const square = dot(base, round, round);
  /** The numbers of each cell vector that make up a step. */
  const inCells = (step: Offset): Offset => [cross(step, onward) / area + 0, cross(round, step) / area + 0];
  const position = (point: Offset): Offset => [dot(base, point, round) / square, inCells(point)[1]];
  const reach = range(0, Math.abs(area) - 1);
  const classOf = (point: Offset): string =>
    inCells(point)
      .map((x) => Math.round((x - Math.floor(x)) * Math.abs(area)))
      .join();
  const points = new Map(reach.flatMap((a) => reach.map((b): [string, Offset] => [classOf([a, b]), [a, b]])).reverse());
  const siteOf = new Map(sites.map(({ at }, site) => [classOf(at), site]));
  const isForward = (step: Offset): boolean => (position(step)[1] || position(step)[0]) > 0;
  const steps = neighbours(base);
  return {
    ...{ base, vectors, sites, zigzags, position },
    points: [...points.values()].reverse(),
    directions: steps.slice(0, steps.length / 2).map((step) => (isForward(step) ? step : opposite(step))),
    place(point) {
      const site = siteOf.get(classOf(point));
      if (site === undefined) return undefined;
      const [column, row] = inCells(plus(point, sites[site].at, -1));
      return [column, row * sites.length + site];
    },
    pointAt([column, line]) {
      const row = Math.floor(line / sites.length);
      return plus(plus(sites[line - row * sites.length].at, round, column), onward, row);
    },
    skew: 0 - (2 * dot(base, round, onward)) / square,
    spacing: { column: Math.sqrt(square), row: Math.abs(area) * Math.sqrt((base === "square" ? 1 : 0.75) / square) },
    hasWalls: false,
  };
}

export function rowOf({ sites }: Pick<UnitCell, "sites">, line: number): number {
  return Math.floor(line / sites.length);
}

/** The order of the sweep: row by row, then cell by cell. */
export function sweepOrder(geometry: Geometry, p: Offset, q: Offset): number {
  return rowOf(geometry, p[1]) - rowOf(geometry, q[1]) || p[0] - q[0] || p[1] - q[1];
}

/** In the order of the sweep, and counted from the cell of the first. Equal shapes give equal lists. */
export function anchored(geometry: Geometry, cells: readonly Offset[]): Offset[] {
  const sorted = cells.toSorted((p, q) => sweepOrder(geometry, p, q));
  const firstLine = geometry.sites.length * rowOf(geometry, sorted[0][1]);
  return sorted.map(([column, line]) => [column - sorted[0][0], line - firstLine]);
}

/** Points of the base in reading order: by b, then by a. */
export function inOrder(points: readonly Offset[]): Offset[] {
  return points.toSorted((p, q) => p[1] - q[1] || p[0] - q[0]);
}

/** Equal for sets of points of the base that are translations of each other. */
export function shapeKey(points: readonly Offset[]): string {
  const sorted = inOrder(points);
  return sorted.map((point) => plus(point, sorted[0], -1)).join(" ");
}

/** A shape in each rotation of the base, from the one given on. A symmetric shape repeats. */
export function rotations(base: Base, cells: readonly Offset[]): Offset[][] {
  const all = [[...cells]];
  while (all.length < neighbours(base).length) all.push(all[all.length - 1].map((cell) => turn(base, cell)));
  return all;
}

/** The places of these steps from a point, unless one of them is a hole. */
export function placed(geometry: Geometry, origin: Offset, steps: readonly Offset[]): Offset[] | undefined {
  const places = steps.map((step) => geometry.place(plus(origin, step)));
  return places.every((place) => place !== undefined) ? places : undefined;
}

/** The places of a shape at each translation within a cell that puts it wholly on sites. */
export function placements(geometry: Geometry, shape: readonly Offset[]): Offset[][] {
  return geometry.sites
    .map(({ at }) => placed(geometry, plus(at, shape[0], -1), shape))
    .filter((own) => own !== undefined);
}

/** Whether any two sites are nearest neighbours on the base. */
export function hasBonds(geometry: Geometry): boolean {
  return geometry.directions.some((step) => placements(geometry, [[0, 0], step]).length > 0);
}

/** Each distinct way to lay a shape on the sites, anchored. Those that are translations of each other share an `orientation`. */
export function orientations(
  geometry: Geometry,
  cells: readonly Offset[],
  turns: boolean,
): { cells: Offset[]; orientation: number }[] {
  const shapes = new Map<string, { cells: Offset[]; orientation: number }>();
  let orientation = 0;
  for (const turned of turns ? rotations(geometry.base, cells) : [cells]) {
    const fresh = placements(geometry, turned)
      .map((places) => anchored(geometry, places))
      .filter((shape) => !shapes.has(shape.join()));
    for (const shape of fresh) shapes.set(shape.join(), { cells: shape, orientation });
    if (fresh.length) orientation++;
  }
  return [...shapes.values()];
}

/**
 * X = (C / 2πh) ln(λ1 / |λ|), for a ring of circumference C whose rows are h apart. Between walls that are W apart, where a row is a
 * step h along them, it is the surface dimension (W / πh) ln(λ1 / |λ|).
 */
export function scalingDimension({ base, vectors, spacing, hasWalls }: Geometry, width: number, gap: number): number {
  if (hasWalls) return (width * spacing.column * spacing.row * gap) / (Math.PI * dot(base, vectors[1], vectors[1]));
  return (width * spacing.column * gap) / (2 * Math.PI * spacing.row);
}
