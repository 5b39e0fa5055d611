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

/** The fewest steps to the east, or to the south, that lead back to the same position. */
export function periodOf(cell: Supercell, axis: number): number {
  return range(1, areaOf(cell)).find((steps) => shifted(cell, 0, axis ? 0 : steps, axis ? steps : 0) === 0) as number;
}

/** Whether each period of `large` is one of `small` too. */
export function divides(small: Supercell, { columns, rows, shear }: Supercell): boolean {
  return shifted(small, 0, columns, 0) === 0 && shifted(small, 0, shear, rows) === 0;
}

/** The smallest cell after whose periods the positions of this one look the same. */
export function smallestCell(cell: Supercell, isSame: (a: number, b: number) => boolean): Supercell {
  const positions = range(0, areaOf(cell) - 1);
  const repeats = ({ columns, rows, shear }: Supercell): boolean =>
    positions.every((at) => isSame(at, shifted(cell, at, columns, 0)) && isSame(at, shifted(cell, at, shear, rows)));
  return (
    range(1, areaOf(cell) >> 1)
      .flatMap(supercells)
      .find((own) => divides(own, cell) && repeats(own)) ?? cell
  );
}
