// The rows that matter, as a regular language: those with both an endless past and an endless future. Any larger set
// gives the same nonzero spectrum, so where the exact one grows too intricate, the last that was reached will do.

import { Budget, Exhausted, Numbering } from "../common/budget.js";
import type { Signal } from "../common/clock.js";
import type { Transducer } from "../tensor/transducer.js";
import { type Arc, arcsFrom, type Layers, otherTape, type Tape } from "./layers.js";
import { ONLY_NODE, SetNumbering } from "./subsets.js";

/**
 * A deterministic automaton with a layer for each column: `table[column][state * letters + letter]` is the next state,
 * or −1. Words start in state 0, and every state lies on a word.
 */
export type Table = Int32Array[];

export interface Language {
  table: Table;
  count: number;
  /** Whether it is exact. Only then is it sure to share the symmetries of the model. */
  settled: boolean;
}

/** For the first two narrowings, which matter most, and for all the later ones. */
const FIRST_STEPS = 1e8;
const LATER_STEPS = 2e7;

/** Drops dead ends, and merges the states that accept the same suffixes. */
function minimised(table: number[][], letters: number): Table {
  const result: Table = [];
  let classes: number[] | undefined;
  for (let column = table.length - 1; column >= 0; column--) {
    const later = classes;
    const targets = table[column].map((to) => (to < 0 ? -1 : later ? later[to] : 0));
    const rows = new Numbering<number[]>();
    classes = [];
    for (let at = 0; at < targets.length; at += letters) {
      const row = targets.slice(at, at + letters);
      classes.push(row.some((to) => to >= 0) ? rows.of(row.join(), row) : -1);
    }
    result[column] = Int32Array.from(rows.items.flat());
  }
  return result;
}

/** How many words lead to each state, per layer. */
export function wordCounts(table: Table, letters: number): Float64Array[] {
  const counts = [Float64Array.of(1)];
  for (const [column, targets] of table.entries()) {
    const next = new Float64Array(1 + targets.reduce((most, to) => Math.max(most, to), 0));
    for (let at = 0; at < targets.length; at++) {
      if (targets[at] >= 0) next[targets[at]] += counts[column][Math.floor(at / letters)];
    }
    counts.push(next);
  }
  return counts;
}

/** The words of the language that some path has on `tape` while its other tape holds a word of the language too. */
function narrowed(table: Table, { letters, edges }: Transducer, leaving: Arc[][][], tape: Tape, budget: Budget): Table {
  const size = letters.length;
  const own = edges.map((edge) => edge[tape]);
  const other = edges.map((edge) => edge[otherTape(tape)]);
  const result: number[][] = [];
  // The subset construction. A member is a node with the other tape's state.
  let states = [{ state: 0, set: ONLY_NODE }];
  for (const [column, targets] of table.entries()) {
    const nodes = leaving[column].length;
    const nextNodes = leaving[column + 1]?.length ?? 1;
    const nextStates = (table[column + 1]?.length ?? size) / size;
    budget.spend((nextStates * nextNodes) >> 2);
    const sets = new SetNumbering(nextStates * nextNodes);
    const next = new Numbering<(typeof states)[number]>();
    result[column] = [];
    for (const { state, set } of states) {
      const reached = letters.map((): number[] => []);
      for (const member of set.members) {
        const base = Math.floor(member / nodes) * size;
        const arcs = leaving[column][member % nodes];
        budget.spend(arcs.length);
        for (let arc = 0; arc < arcs.length; arc++) {
          const { to, edge } = arcs[arc];
          const partner = targets[base + other[edge]];
          if (partner >= 0) reached[own[edge]].push(partner * nextNodes + to);
        }
      }
      budget.spend(8 * size);
      for (let letter = 0; letter < size; letter++) {
        const to = targets[state * size + letter];
        const after = to >= 0 && reached[letter].length ? sets.of(reached[letter]) : undefined;
        result[column].push(after ? next.of(after.number * nextStates + to, { state: to, set: after }) : -1);
      }
    }
    states = next.items;
  }
  return minimised(result, size);
}

export function rowLanguage(transducer: Transducer, layers: Layers, signal?: Signal): Language {
  const size = transducer.letters.length;
  let table: Table = layers.map(() => new Int32Array(size));
  let count = layers[0].length ? size ** layers.length : 0;
  const leaving = layers.map((arcs) => arcsFrom(arcs));
  const [first, later] = [FIRST_STEPS, LATER_STEPS].map(
    (steps) => new Budget(steps, "the language is too intricate", signal),
  );
  // A language that neither tape narrows is final.
  for (let round = 0, unchanged = 0; count > 0 && unchanged < 2; round++) {
    try {
      table = narrowed(table, transducer, leaving, round % 2 ? "read" : "write", round < 2 ? first : later);
    } catch (error) {
      if (!(error instanceof Exhausted)) throw error;
      return { table, count, settled: false };
    }
    const before = count;
    count = wordCounts(table, size)[layers.length][0];
    unchanged = count === before ? unchanged + 1 : 0;
  }
  return { table, count, settled: true };
}
