// One row of a strip as a cyclic transducer. At each column it reads a letter, which is what crosses the frontier
// there, writes the new one, and passes a carry sideways. An entry of the transfer matrix sums the closed paths of L
// steps that read one row of letters and write another. Between walls it sums the paths from one wall's carry to the other's.

import { type Budget, Numbering } from "../common/budget.js";

/** One component for each site of a column that the frontier spans. */
export type Letter = readonly number[];

export interface Edge {
  from: number;
  to: number;
  read: number;
  write: number;
  factors: readonly number[];
  /** Which of the model's moves the site makes. */
  move: number;
}

export interface Transducer {
  letters: readonly Letter[];
  edges: readonly Edge[];
  /** Per component of a letter, if the model has a mirror. */
  mirror: readonly ComponentImage[] | undefined;
  walls?: Walls | undefined;
}

/** The carry that leaves the first wall, and per carry, whether it may meet the second. */
export interface Walls {
  first: number;
  isLast: readonly boolean[];
}

/** In the mirror image of a word, this component of letter x is made from component `source` of letter `slide` − x. */
export interface ComponentImage {
  source: number;
  slide: number;
  of(value: number): number;
}

/** A model's rules for one column. A carry is a list of numbers. */
export interface ColumnRule extends Pick<Transducer, "mirror"> {
  /** Every letter and carry of a configuration can be reached from these. */
  firstLetters: readonly Letter[];
  /** Nothing has begun in earlier columns. */
  firstCarry: readonly number[];
  /** Whether no object reaches into the coming columns. Weights that have begun may be left unfinished. */
  fitsWall(carry: readonly number[]): boolean;
  step(
    carry: readonly number[],
    letter: Letter,
    emit: (carry: readonly number[], letter: Letter, move: number, factors: readonly number[]) => void,
  ): void;
}

/** Keeps the edges whose carries and letters have both a past and a future. A wall is either for its carries. */
function recurrent(all: Edge[], walls: Walls | undefined, budget: Budget): Edge[] {
  for (let edges = all; ; ) {
    budget.spend(edges.length);
    const [from, to, read, write] = (["from", "to", "read", "write"] as const).map(
      (field) => new Set(edges.map((edge) => edge[field])),
    );
    const kept = edges.filter(
      (edge) =>
        (to.has(edge.from) || edge.from === walls?.first) &&
        (from.has(edge.to) || walls?.isLast[edge.to]) &&
        write.has(edge.read) &&
        read.has(edge.write),
    );
    if (kept.length === edges.length) return edges;
    edges = kept;
  }
}

/** Applies the rule to every carry and letter that it can reach. Edges with a vanishing factor are left out. */
export function explore(rule: ColumnRule, vanishes: readonly boolean[], hasWalls: boolean, budget: Budget): Transducer {
  const letters = new Numbering<Letter>();
  const carries = new Numbering<readonly number[]>();
  for (const letter of rule.firstLetters) letters.of(letter.join(), letter);
  carries.of(rule.firstCarry.join(), rule.firstCarry);
  const cost = 8 + (rule.firstCarry.length >> 1);
  const found: Edge[] = [];
  const lettersDone: number[] = [];
  while (carries.items.some((_, from) => lettersDone[from] !== letters.items.length)) {
    for (const [from, carry] of carries.items.entries()) {
      for (let read = lettersDone[from] ?? 0; read < letters.items.length; read++) {
        budget.spend(cost >> 2);
        rule.step(carry, letters.items[read], (next, letter, move, factors) => {
          budget.spend(cost);
          const [to, write] = [carries.of(next.join(), next), letters.of(letter.join(), letter)];
          if (!factors.some((factor) => vanishes[factor])) found.push({ from, to, read, write, factors, move });
        });
      }
      lettersDone[from] = letters.items.length;
    }
  }

  const walls = hasWalls ? { first: 0, isLast: carries.items.map(rule.fitsWall) } : undefined;
  const edges = recurrent(found, walls, budget);
  const used = [...new Set(edges.map(({ read }) => read))].sort((a, b) => a - b);
  const letterNumbers = new Map(used.map((letter, i) => [letter, i]));
  const carryNumbers = new Numbering<number>();
  const renumbered = edges.map((edge) => ({
    ...edge,
    from: carryNumbers.of(edge.from, edge.from),
    to: carryNumbers.of(edge.to, edge.to),
    read: Number(letterNumbers.get(edge.read)),
    write: Number(letterNumbers.get(edge.write)),
  }));
  return {
    mirror: rule.mirror,
    letters: used.map((letter) => letters.items[letter]),
    edges: renumbered,
    walls: walls && {
      first: carryNumbers.of(walls.first, walls.first),
      isLast: carryNumbers.items.map((carry) => walls.isLast[carry]),
    },
  };
}
