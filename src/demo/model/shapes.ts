// Particles as cells in the plane.

import type { Offset } from "../../model/lattice.js";

/** Moved so that neither coordinate is below 0, and in the order of reading upward. */
export function normalised(cells: readonly Offset[]): Offset[] {
  const [left, foot] = [0, 1].map((axis) => Math.min(...cells.map((cell) => cell[axis])));
  return cells.map(([a, b]): Offset => [a - left, b - foot]).sort((p, q) => p[1] - q[1] || p[0] - q[0]);
}

/** A patch of the lattice that is about square, row by row from the top. */
export function patch(lattice: string, size: number): Offset[] {
  return Array.from({ length: size * size }, (_, i): Offset => {
    const b = size - 1 - Math.floor(i / size);
    return [(i % size) - (lattice === "square" ? 0 : Math.floor(b / 2)), b];
  });
}

/** Each way to lay the cells on these sites without turning them. */
export function placements(cells: readonly Offset[], sites: readonly Offset[]): Offset[][] {
  const known = new Set(sites.map(String));
  return sites
    .map(([a, b]) => cells.map((cell): Offset => [cell[0] - cells[0][0] + a, cell[1] - cells[0][1] + b]))
    .filter((moved) => moved.every((cell) => known.has(String(cell))));
}
