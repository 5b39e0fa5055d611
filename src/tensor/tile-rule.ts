// The column rule of hard particles. A letter holds the marks on a column's coming sites, and the carry those on the
// columns round the current site.

import { FREE, type TileRules } from "../model/rules.js";
import type { ColumnRule } from "./transducer.js";

export function tileRule({ sites, moves, mirror }: TileRules): ColumnRule {
  const targets = moves.flatMap(({ casts }) => casts.map(({ at }) => at));
  const most = (least: number, of: (column: number, row: number) => number): number =>
    targets.reduce((largest, [column, row]) => Math.max(largest, of(column, row)), least);
  // A particle may reach back over columns that have been passed, so their letters are written late.
  const delay = most(0, (column) => -column);
  const ahead = most(0, (column) => column);
  const depth = most(sites, (_, line) => line + 1 - sites);
  const height = depth + sites;
  const here = delay * height;
  const blank = Array<number>(height).fill(FREE);
  const movesOn = new Map<string, number[]>();
  for (const [index, { on }] of moves.entries())
    if (!movesOn.get(on.join())?.push(index)) movesOn.set(on.join(), [index]);

  return {
    delay,
    rows: Array.from({ length: depth }, (_, line) => Math.floor(line / sites)),
    mirror: mirror && ((mark) => mirror[mark]),
    firstLetters: [blank.slice(sites)],
    firstCarry: Array<number>((delay + ahead) * height).fill(FREE),
    step(carry, letter, emit): void {
      const window = [...carry, ...blank];
      for (let row = 0; row < depth; row++) {
        if (letter[row] !== FREE && window[here + row] !== FREE) return;
        window[here + row] += letter[row];
      }
      const marks = window.slice(here, here + sites).join();
      window.fill(FREE, here, here + sites);
      for (const move of movesOn.get(marks) ?? []) {
        const { casts, factors } = moves[move];
        if (casts.some(({ at }) => window[here + at[0] * height + at[1]] !== FREE)) continue;
        const after = window.slice();
        for (const { at, mark } of casts) after[here + at[0] * height + at[1]] = mark;
        emit(after.slice(height), after.slice(sites, height), move, factors);
      }
    },
  };
}
