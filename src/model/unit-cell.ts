// From the `lattice` and `strip` of a model file to its geometry.

import { InputError } from "../common/errors.js";
import type { LatticeFile, ModelFile } from "./file.js";
import {
  type Boundary,
  cross,
  type Geometry,
  geometryOf,
  neighbours,
  type Offset,
  plus,
  rowOf,
  type UnitCell,
  type Zigzag,
} from "./lattice.js";
import lattices from "./lattices.json" with { type: "json" };
import { MODEL_LIMITS } from "./limits.js";

export const NAMED_LATTICES = lattices as Record<string, LatticeFile>;

const DIAGONAL_CELL = [
  [1, -1],
  [0, 1],
];

/** Along (1, 0), (0, 1) and (−1, 1), in steps of the cell. */
const HONEYCOMB_RODS: readonly Zigzag[] = [
  { before: [-1, 3], after: [0, 3], next: [1, 0] },
  { before: [0, 1], after: [0, 3], next: [0, 2] },
  { before: [0, 1], after: [-1, 3], next: [-1, 2] },
];

export function latticeName({ lattice }: Pick<ModelFile, "lattice">): string {
  return typeof lattice === "string" ? `the ${lattice} lattice` : "this lattice";
}

function checkedCell({ base, cell, sites }: LatticeFile): UnitCell {
  const vectors = cell as unknown as UnitCell["vectors"];
  const area = Math.abs(cross(...vectors));
  if (area === 0) throw new InputError("lattice.cell has two vectors along one line");
  if (area > MODEL_LIMITS.cellPoints)
    throw new InputError(`lattice.cell holds ${area} points, and the limit is ${MODEL_LIMITS.cellPoints}`);
  const list = Object.entries(sites).flatMap(([type, points]) =>
    points.map(([a, b]) => ({ at: [a, b] as Offset, type })),
  );
  if (list.length === 0 || list.length > MODEL_LIMITS.cellSites)
    throw new InputError(`lattice.sites has ${list.length} sites; a cell may have 1 to ${MODEL_LIMITS.cellSites}`);
  const geometry = geometryOf({ base, vectors, sites: list });
  for (const [site, { at }] of list.entries()) {
    const line = Number(geometry.place(at)?.[1]);
    const twin = line - list.length * rowOf(geometry, line);
    if (twin !== site)
      throw new InputError(
        `lattice.sites has [${at.join(", ")}] and [${list[twin].at.join(", ")}], which are one point of the cell`,
      );
  }
  return { base, vectors, sites: list };
}

/**
 * The cell with each site moved into the row that starts at the height `foot`. On a ring it moves into the first column too. Between
 * walls that would change which sites are inside.
 */
function cutAt(geometry: Geometry, foot: number, hasWalls: boolean): Geometry {
  const { vectors, position } = geometry;
  const sites = geometry.sites.map(({ at, type }) => {
    const level = plus(at, vectors[1], -Math.floor(position(at)[1] - foot + 1e-9));
    return { at: hasWalls ? level : plus(level, vectors[0], -Math.floor(position(level)[0] + 1e-9)), type };
  });
  return { ...geometryOf({ ...geometry, sites }, geometry.zigzags), hasWalls };
}

/** How many sites of a cell have a neighbour in a later row, or with `side` −1, in an earlier one. */
function exposedSites(geometry: Geometry, side: number): number {
  const steps = neighbours(geometry.base);
  const rowAt = (point: Offset): number => rowOf(geometry, geometry.place(point)?.[1] ?? 0);
  return geometry.sites.filter(({ at }) => steps.some((step) => side * rowAt(plus(at, step)) > 0)).length;
}

/**
 * Rows are cut where the least crosses between them. A model of states remembers the sites behind the cut, and one of hard
 * objects those ahead of it. On the kagome lattice that leaves one site of the three.
 */
export function modelGeometry(
  { lattice, strip = "rows", states }: Pick<ModelFile, "lattice" | "strip" | "states">,
  boundary: Boundary = "periodic",
): Geometry {
  const hasWalls = boundary === "open";
  if (strip === "diagonal" && lattice !== "square")
    throw new InputError(
      `${latticeName({ lattice })} has no diagonal strip; a strip closes along the first vector of a lattice's cell`,
    );
  const data = typeof lattice === "string" ? NAMED_LATTICES[lattice] : lattice;
  // Walls follow the second vector, which both cells share. Of the two, rows have the mirror and the fewer states.
  const cell = checkedCell(strip === "diagonal" && !hasWalls ? { ...data, cell: DIAGONAL_CELL } : data);
  const given = geometryOf(cell, lattice === "honeycomb" ? HONEYCOMB_RODS : undefined);
  const feet = cell.sites.map(({ at }) => given.position(at)[1]).sort((a, b) => a - b);
  const cuts = feet.map((foot) => cutAt(given, foot, hasWalls));
  const costs = cuts.map((cut) => exposedSites(cut, states ? 1 : -1));
  return cuts[costs.indexOf(Math.min(...costs))];
}
