// How many rows the loops of a model's interactions span. Corners can miss a loop altogether, and then converge to the answer
// for a lattice without it. A strip between walls shows that only if the loop fits in it.

import { largest, tabulate } from "../../common/range.js";
import { type Geometry, type Offset, rowOf } from "../../model/lattice.js";
import type { Model } from "../../model/model.js";

export interface Reach {
  /** Those of the shortest loops. No result stands without a strip of so many. */
  rows: number;
  /** By kind, the length in rows of its shortest objects. Where they lie densely, a block as wide can be filled in other ways. */
  lengths: number[];
}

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
 * it is, four of them close a loop round one plaquette. `values` are those of the model's factors.
 */
export function reachInRows({ rules, geometry, kinds }: Model, values: Float64Array): Reach {
  const terms = rules.form === "states" ? rules.terms : (rules.contacts?.terms ?? []);
  const moves = rules.form === "tiles" ? rules.moves.filter(({ factors }) => factors.every((i) => values[i] > 0)) : [];
  const parts = moves.flatMap((move) => move.parts).filter(({ cells }) => cells.length);
  const apart = parts.filter(({ cells }) => !isInOnePiece(geometry, cells));
  const rowsPerStep = largest(geometry.directions.map((direction) => Math.abs(geometry.position(direction)[1])));
  const lengths = tabulate(kinds.length, (kind) => {
    const own = parts.filter((part) => part.kind === kind);
    const rods = own.flatMap(({ rod }) => (rod?.ends ? Math.ceil(rowsPerStep * (rod.behind + rod.length)) : []));
    return Math.max(rods.length ? Math.min(...rods) : 0, largest(own.map(({ cells }) => rowsSpanned(geometry, cells))));
  });
  return { rows: Math.max(2, largest([...terms, ...apart].map(({ cells }) => rowsSpanned(geometry, cells)))), lengths };
}

/**
 * An estimate of the free energy in loops of objects that are longer than a strip's rows. Packed rods of length k have an
 * entropy of about ln k / k² (Dhar and Rajesh, Phys. Rev. E 103, 042130), from blocks of k × k sites that are full.
 */
export function unseenLoops({ lengths }: Reach, occupancy: readonly number[], rows: number): number {
  const longer = [...lengths.keys()].filter((kind) => lengths[kind] > rows);
  const share = longer.reduce((sum, kind) => sum + occupancy[kind], 0);
  const length = Math.min(...longer.map((kind) => lengths[kind]));
  return longer.length ? (Math.min(1, Math.abs(share)) ** (length * length) * Math.log(length)) / (length * length) : 0;
}
