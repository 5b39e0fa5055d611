// The column rule of hard particles. A letter holds the marks on a column's coming sites, and the carry those that this
// row has cast on the columns ahead.
//
// A particle may reach back over columns that have been passed. Such marks are guessed at the first column that they
// touch, and the carry holds the guess until the particle's own column, where only a move that bears it out is allowed.

import { Numbering } from "../common/budget.js";
import { FREE, type TileMove, type TileRules } from "../model/rules.js";
import { componentImages } from "./mirror.js";
import type { ColumnRule } from "./transducer.js";

type Casts = TileMove["casts"];

/** The guess of a move that does not reach back. */
const NO_GUESS = 0;

function reachOf(casts: Casts): number {
  return casts.reduce((most, { at }) => Math.max(most, -at[0]), 0);
}

/** How many marks a letter holds. */
export function markCount({ sites, moves }: TileRules): number {
  const lines = moves.flatMap(({ casts }) => casts.map(({ at }) => at[1]));
  return sites * lines.reduce((most, line) => Math.max(most, Math.floor(line / sites)), 1);
}

export function tileRule(rules: TileRules): ColumnRule {
  const { sites, moves, mirror } = rules;
  const targets = moves.flatMap(({ casts }) => casts.map(({ at }) => at));
  const depth = markCount(rules);
  const height = depth + sites;
  const guesses = new Numbering<Casts>();
  guesses.of("", []);
  const movesOn = new Map<string, { move: number; onward: Casts }[]>();
  for (const [move, { on, casts }] of moves.entries()) {
    const behind = casts.filter(({ at }) => at[0] < 0);
    const name = behind.map(({ at, mark }) => `${at}:${mark}`).sort();
    const key = `${guesses.of(name.join(" "), behind)}:${on}`;
    const own = { move, onward: casts.filter(({ at }) => at[0] >= 0) };
    if (!movesOn.get(key)?.push(own)) movesOn.set(key, [own]);
  }
  const reaches = guesses.items.map(reachOf);
  const back = Math.max(...reaches);
  const marked = targets.reduce((most, [column]) => Math.max(most, column), Math.max(0, back - 1)) * height;
  const blank = Array<number>(height).fill(FREE);
  const firstCarry = [...Array<number>(marked).fill(FREE), ...Array<number>(back).fill(NO_GUESS)];

  /** The marks with those of a move that stands `column` columns ahead, unless two of them meet. */
  const withCasts = (marks: readonly number[], casts: Casts, column: number): number[] | undefined => {
    const places = casts.map(({ at }) => (column + at[0]) * height + at[1]);
    if (places.some((place) => marks[place] !== FREE)) return undefined;
    const result = marks.slice();
    for (const [i, place] of places.entries()) result[place] = casts[i].mark;
    return result;
  };

  return {
    mirror:
      mirror &&
      componentImages(
        mirror,
        depth,
        (line) => Math.floor(line / sites),
        (mark) => mirror.values[mark],
      ),
    firstLetters: [blank.slice(sites)],
    firstCarry,
    fitsWall: (carry) => carry.every((own, i) => own === firstCarry[i]),
    step(carry, letter, emit): void {
      for (let line = 0; line < depth; line++) if (marked && letter[line] !== FREE && carry[line] !== FREE) return;
      const window = [...carry.slice(0, marked), ...blank];
      for (let line = 0; line < depth; line++) window[line] += letter[line];
      const [due, ...pending] = [...carry.slice(marked), NO_GUESS];
      const makeMove = (marks: number[], guessed: number[]): void => {
        const allowed = movesOn.get(`${due}:${marks.slice(0, sites)}`) ?? [];
        for (const { move, onward } of allowed) {
          const after = withCasts(marks, onward, 0);
          if (after) emit([...after.slice(height), ...guessed], after.slice(sites, height), move, moves[move].factors);
        }
      };
      const guessFrom = (column: number, marks: number[] | undefined, guessed: number[]): void => {
        if (marks && column > back) makeMove(marks, guessed);
        if (!marks || column > back) return;
        guessFrom(column + 1, marks, [...guessed, pending[column - 1]]);
        for (const [guess, reach] of pending[column - 1] === NO_GUESS ? reaches.entries() : []) {
          if (reach === column)
            guessFrom(column + 1, withCasts(marks, guesses.items[guess], column), [...guessed, guess]);
        }
      };
      guessFrom(1, window, []);
    },
  };
}
