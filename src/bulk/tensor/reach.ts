// How many rows the shortest loops of a model's interactions span. Corners can miss a loop that passes over sites without
// acting on them, and then converge to the answer for a tree. A strip between walls shows that only if the loop fits in it.

import { largest } from "../../common/range.js";
import { type Geometry, type Offset, rowOf } from "../../model/lattice.js";
import type { Model } from "../../model/model.js";

function rowsSpanned(geometry: Geometry, cells: readonly Offset[]): number {
  const rows = cells.map(([, line]) => rowOf(geometry, line));
  return 1 + Math.max(...rows) - Math.min(...rows);
}

/** Whether one can walk from any site of a shape to any other, between unit cells that touch at a side or a corner. */
function isInOnePiece(geometry: Geometry, cells: readonly Offset[]): boolean {
  const touch = (a: Offset, b: Offset): boolean =>
    Math.abs(a[0] - b[0]) <= 1 && Math.abs(rowOf(geometry, a[1]) - rowOf(geometry, b[1])) <= 1;
  const reached = new Set(cells.slice(0, 1));
  for (const cell of reached) for (const other of cells) if (touch(cell, other)) reached.add(other);
  return reached.size === cells.length;
}

/**
 * A term of states acts across all its rows. A hard object in one piece excludes others at each of its sites, so however long
 * it is, four of them close a loop round one plaquette.
 */
export function loopRows({ rules, geometry }: Model): number {
  const terms = (rules.form === "states" ? rules.terms : (rules.contacts?.terms ?? [])).map(({ cells }) => cells);
  const objects =
    rules.form === "tiles"
      ? rules.moves.flatMap(({ parts }) => parts.map(({ cells, onward }) => [...cells, ...onward]))
      : [];
  const apart = objects.filter((cells) => !isInOnePiece(geometry, cells));
  return Math.max(2, largest([...terms, ...apart].map((cells) => rowsSpanned(geometry, cells))));
}
