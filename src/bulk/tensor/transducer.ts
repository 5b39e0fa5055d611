// The tensor that every model has: its transducer. It reads from the north, writes to the south, and carries from west to
// east. Its legs have few values, but it singles out a direction, and so has few of the lattice's symmetries.

import { rowOf } from "../../model/lattice.js";
import type { Model } from "../../model/model.js";
import { transducerOf } from "../../tensor/build.js";
import { anchorsOf, type Entry } from "./entry.js";

export function transducerEntries(model: Model, values: Float64Array): Entry[] {
  const { geometry, rules } = model;
  const sites = geometry.sites.length;
  const covers = rules.moves.map(({ parts }) =>
    parts.flatMap(({ kind, cells, orientation = 0 }) =>
      cells.map(([column, line]) => ({ column, row: rowOf(geometry, line), site: line % sites, kind, orientation })),
    ),
  );
  // A site that is merely covered has no cells to give, and the kind 0 unless its cover is named.
  const occupants = rules.moves.map(({ parts }) => parts.map(({ kind, cells }) => (cells.length ? kind : kind || 1)));
  const anchors = rules.moves.map(({ parts }) => anchorsOf(parts));
  return transducerOf(model, values).edges.map(({ read, to, write, from, move, factors }) => ({
    legs: [read, to, write, from],
    move,
    factors,
    powers: factors.map(() => 1),
    covers: covers[move],
    occupants: occupants[move],
    anchors: anchors[move],
  }));
}
