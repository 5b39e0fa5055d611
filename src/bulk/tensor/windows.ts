// A tensor for states on sites that has all their symmetries. An entry is a choice of states for a window of unit cells, and
// a leg carries the part that two neighbouring windows have in common. A term is shared among the windows that hold it.

import { tabulate } from "../../common/range.js";
import { type Offset, rowOf } from "../../model/lattice.js";
import type { Model } from "../../model/model.js";
import { digits } from "../../model/terms.js";
import { STEPS } from "../supercell.js";
import { anchorsOf, type Entry, withNumberedLegs } from "./entry.js";

/** Four cells round a plaquette, and a cell with its four neighbours. The corners of larger windows stall. */
const WINDOWS: readonly (readonly Offset[])[] = [
  [
    [0, 0],
    [1, 0],
    [0, 1],
    [1, 1],
  ],
  [
    [0, 0],
    [0, -1],
    [-1, 0],
    [1, 0],
    [0, 1],
  ],
];
const MOST_CHOICES = 1024;

function placeIn(window: readonly Offset[], x: number, y: number): number {
  return window.findIndex(([column, row]) => column === x && row === y);
}

/** Nothing unless the model is of states, and each of its terms fits one of the windows. */
export function windows({ rules, geometry }: Model, values: Float64Array): Entry[] | undefined {
  if (rules.form !== "states") return undefined;
  const { terms, moves, states, sites } = rules;
  for (const window of WINDOWS) {
    /** Per term, each way to lay it in the window, as the places of its cells. */
    const fits = terms.map(({ cells }) =>
      window
        .map(([x, y]) => cells.map(([column, line]) => placeIn(window, x + column, y + rowOf(geometry, line))))
        .filter((places) => !places.includes(-1)),
    );
    const choices = moves.length ** window.length;
    if (choices > MOST_CHOICES || fits.some(({ length }) => length === 0)) continue;
    const shared = STEPS.map(([across, down]) =>
      window
        .filter(([x, y]) => placeIn(window, x - across, y - down) >= 0)
        .sort((a, b) => a[1] - b[1] || a[0] - b[0])
        .map(([x, y]) => placeIn(window, x, y)),
    );
    const all = tabulate(choices, (index) => {
      const chosen = digits(index, moves.length, window.length);
      const factors: number[] = [];
      const powers: number[] = [];
      for (const [term, { cells, table }] of terms.entries()) {
        for (const places of fits[term]) {
          const kinds = places.map((place, i) => moves[chosen[place]].parts[cells[i][1] % sites].kind);
          for (const factor of table[kinds.reduceRight((sum, kind) => sum * states + kind, 0)]) {
            factors.push(factor);
            powers.push(1 / fits[term].length);
          }
        }
      }
      return {
        labels: shared.map((places) => places.map((place) => chosen[place]).join()),
        move: chosen[0],
        factors,
        powers,
        covers: moves[chosen[0]].parts.map(({ kind }, site) => ({ column: 0, row: 0, site, kind, orientation: 0 })),
        occupants: moves[chosen[0]].parts.map(({ kind }) => kind),
        anchors: anchorsOf(moves[chosen[0]].parts),
      };
    });
    return withNumberedLegs(all.filter(({ factors }) => factors.every((factor) => values[factor] > 0)));
  }
  return undefined;
}
