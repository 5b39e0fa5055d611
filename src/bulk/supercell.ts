// The positions of a periodic arrangement of unit cells.

import { range, tabulate } from "../common/range.js";

/** The lattice of periods with the basis (columns, 0) and (shear, rows). Its positions count row by row. */
export interface Supercell {
  columns: number;
  rows: number;
  shear: number;
}

/** North, east, south and west. */
export const STEPS = [
  [0, -1],
  [1, 0],
  [0, 1],
  [-1, 0],
];

export const UNIT_CELL: Supercell = { columns: 1, rows: 1, shear: 0 };

export function areaOf({ columns, rows }: Supercell): number {
  return columns * rows;
}

/** Every lattice of periods with so many positions. */
export function supercells(area: number): Supercell[] {
  return range(1, area).flatMap((rows) =>
    area % rows ? [] : tabulate(area / rows, (shear) => ({ columns: area / rows, rows, shear })),
  );
}

export function shifted({ columns, rows, shear }: Supercell, position: number, across: number, down: number): number {
  const row = Math.floor(position / columns) + down;
  const wraps = Math.floor(row / rows);
  const column = (position % columns) + across - wraps * shear;
  return (row - wraps * rows) * columns + column - columns * Math.floor(column / columns);
}

/** The position reached by a step to each of these sides. */
export function beside(cell: Supercell, position: number, ...sides: number[]): number {
  return sides.reduce((at, side) => shifted(cell, at, STEPS[side & 3][0], STEPS[side & 3][1]), position);
}

/** The fewest steps to the east, or to the south, after which positions look the same. */
export function periodOf(
  cell: Supercell,
  axis: number,
  isSame: (a: number, b: number) => boolean = (a, b) => a === b,
): number {
  const positions = range(0, cell.columns * cell.rows - 1);
  return (
    1 +
    positions.findIndex((steps) =>
      positions.every((at) => isSame(at, shifted(cell, at, axis ? 0 : steps + 1, axis ? steps + 1 : 0))),
    )
  );
}
