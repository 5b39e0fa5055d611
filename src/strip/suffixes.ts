// The suffixes of the language's words, sorted into classes by a backward automaton. Those of one class start from the
// same nodes, so a product treats them alike. Ranked first letter on top, those that also share their first letters
// are one contiguous run.

import { type Budget, Numbering } from "../common/budget.js";
import type { Transducer } from "../tensor/transducer.js";
import type { Table } from "./language.js";
import { otherTape, type Sides, TAPES, type Tape } from "./layers.js";
import { acrossArcs, type NodeSet, ONLY_NODE, subsetStep } from "./subsets.js";

/** The suffixes that are `letter` followed by one of the class `rest`. They start at `offset` in their own class. */
export interface Run {
  letter: number;
  rest: number;
  offset: number;
}

export interface SuffixClass {
  count: number;
  runs: Run[];
  /** The nodes from which each tape can spell these suffixes, while the other is made. */
  nodes: Record<Tape, NodeSet>;
}

/** Per layer, from 0 to L. The first has one class, of all words, and the last one, of the empty suffix. */
export type Suffixes = SuffixClass[][];

export function suffixClasses(transducer: Transducer, sides: Sides, table: Table, budget: Budget): Suffixes {
  const size = transducer.letters.length;
  let later: (SuffixClass & { accepting: NodeSet })[] = [
    { count: 1, runs: [], nodes: { read: ONLY_NODE, write: ONLY_NODE }, accepting: ONLY_NODE },
  ];
  const suffixes: Suffixes = [later];
  for (let column = table.length - 1; column >= 0; column--) {
    const classes = new Numbering<(typeof later)[number]>();
    const [reading, writing] = TAPES.map((tape) =>
      acrossArcs(sides[otherTape(tape)][column], transducer, tape, "from", budget),
    );
    const steps = Array.from(table[column], (to, at) => [to, at % size, Math.floor(at / size)]);
    const accepted = subsetStep(steps.filter(([to]) => to >= 0).flat(), size, budget);
    for (const [rest, { count, nodes, accepting }] of later.entries()) {
      const [states, reads, writes] = [accepted(accepting), reading(nodes.read), writing(nodes.write)];
      for (let letter = 0; letter < size; letter++) {
        if (!states[letter].members.length) continue;
        const [read, write] = column ? [reads[letter], writes[letter]] : [ONLY_NODE, ONLY_NODE];
        const own = classes.item(`${states[letter].number} ${read.number} ${write.number}`, () => ({
          count: 0,
          runs: [],
          nodes: { read, write },
          accepting: states[letter],
        }));
        own.runs.push({ letter, rest, offset: own.count });
        own.count += count;
      }
      budget.spend(40 * size);
    }
    later = classes.items;
    suffixes.unshift(later);
  }
  return suffixes;
}

/**
 * The automaton as one table, which ranks a word from its last letter to its first. At (state + letter) · 2 stand the
 * next state, or −1, and what the letter adds to the rank. Words start in state 0.
 */
export function rankTable(suffixes: Suffixes, letters: number): Int32Array {
  const table = new Int32Array(2 * letters * suffixes.slice(1).flat().length).fill(-1);
  for (let column = suffixes.length - 2, first = 0; column >= 0; column--) {
    const next = first + suffixes[column + 1].length;
    for (const [own, { runs }] of suffixes[column].entries()) {
      for (const { letter, rest, offset } of runs) {
        const at = 2 * ((first + rest) * letters + letter);
        table[at] = (next + own) * letters;
        table[at + 1] = offset;
      }
    }
    first = next;
  }
  return table;
}

/** The place of a word among the states, or −1 if it is not one. */
export function rankOf(table: Int32Array, word: ArrayLike<number>): number {
  let rank = 0;
  for (let column = word.length - 1, state = 0; column >= 0; column--) {
    const at = 2 * (state + word[column]);
    state = table[at];
    if (state < 0) return -1;
    rank += table[at + 1];
  }
  return rank;
}

export function wordAt(suffixes: Suffixes, rank: number): number[] {
  let [own, left] = [0, rank];
  return suffixes.slice(0, -1).map((classes) => {
    const run = classes[own].runs.findLast(({ offset }) => offset <= left) as Run;
    [own, left] = [run.rest, left - run.offset];
    return run.letter;
  });
}
