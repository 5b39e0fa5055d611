// The paths of the unrolled transducer across one stage, for each branch of the prefix tree. They do not depend on what is
// still to be read after the stage, so there are few of them. program.ts joins them with the classes of suffixes.

import type { Budget } from "../common/budget.js";
import type { Transducer } from "../tensor/transducer.js";
import type { StageBranches, Trie } from "./branches.js";
import { type Circuit, UNIT } from "./circuit.js";
import type { Table } from "./language.js";
import { arcCount, otherTape, type Sides, type Tape } from "./layers.js";

/** What the paths of a strip are made from. */
export interface Ingredients {
  transducer: Transducer;
  sides: Sides;
  table: Table;
  circuit: Circuit;
  budget: Budget;
}

/** A string of letters that a stage reads: its last letter, and the number of the string before that. */
export interface ReadString {
  letter: number;
  before: number;
}

/**
 * Four numbers for each path: the place of its first node among those of the branch's class, the string that it reads,
 * its last node, and its weight. Paths that agree in the first three are summed.
 */
export type Paths = number[];

export interface StagePaths extends StageBranches {
  /** By branch. */
  paths: Paths[];
  /** String 0 is empty. */
  strings: ReadString[];
  /** Per class of prefixes after the stage, the nodes at which its paths end, in rising order. */
  lastNodes: number[][];
}

/** `firstNodes` are the `lastNodes` of the stage before. */
function pathsAcross(
  { transducer, sides, table, circuit, budget }: Ingredients,
  stage: StageBranches,
  firstNodes: readonly (readonly number[])[],
  tape: Tape,
): StagePaths {
  const { begin, end, tries, targets } = stage;
  const size = transducer.letters.length;
  const layers = sides[tape];
  const source = otherTape(tape);
  // Per column, node and letter made, three numbers for each arc: the letter read, the next node, and its own number.
  const leaving: number[][][][] = [];
  for (
    let column = 0, number = layers === sides.write ? 0 : arcCount(sides.write);
    column < end;
    number += layers[column++].length
  ) {
    if (column < begin) continue;
    leaving[column] = [];
    for (const [arc, { from, to, edge }] of layers[column].entries()) {
      const { [tape]: made, [source]: taken } = transducer.edges[edge];
      leaving[column][from] ??= [];
      leaving[column][from][made] ??= [];
      leaving[column][from][made].push(taken, to, number + arc);
    }
  }

  const strings: (ReadString & { state: number; next: number[] })[] = [{ letter: 0, before: 0, state: 0, next: [] }];
  /** The string with one more letter. The first stage knows whole prefixes, and gives −1 if no word starts so. */
  const extended = (before: number, letter: number, column: number): number => {
    const { state, next } = strings[before];
    if (next[letter] === undefined) {
      const reached = begin ? 0 : table[column][state * size + letter];
      next[letter] = reached < 0 ? -1 : strings.push({ letter, before, state: reached, next: [] }) - 1;
    }
    return next[letter];
  };

  const paths: Paths[] = [];
  const follow = (trie: Trie, sofar: Paths, column: number, firsts: number): void => {
    const nodes = layers[column].length;
    for (const { letter, below } of trie) {
      const next: Paths = [];
      const places = new Map<number, number>();
      for (let at = 0; at < sofar.length; at += 4) {
        const arcs = leaving[column][sofar[at + 2]][letter];
        for (let arc = 0; arcs && arc < arcs.length; arc += 3) {
          const string = extended(sofar[at + 1], arcs[arc], column);
          if (string < 0) continue;
          const weight = circuit.timesArc(sofar[at + 3], arcs[arc + 2]);
          const key = (string * firsts + sofar[at]) * nodes + arcs[arc + 1];
          const place = places.get(key);
          if (place === undefined) places.set(key, next.push(sofar[at], string, arcs[arc + 1], weight) - 1);
          else next[place] = circuit.plus(next[place], weight);
        }
      }
      budget.spend((sofar.length >> 2) + 4 * next.length);
      if (typeof below === "number") paths[below] = next;
      else follow(below, next, column + 1, firsts);
    }
  };
  for (const [own, trie] of tries.entries()) {
    const start = firstNodes[own].flatMap((node, place) => [place, 0, node, UNIT]);
    follow(trie, start, begin, firstNodes[own].length);
  }

  // A whole word always has its amplitude.
  const reached: Set<number>[] = [];
  for (const [branch, own] of paths.entries()) {
    reached[targets[branch]] ??= new Set(end === layers.length ? [0] : []);
    for (let at = 2; at < own.length; at += 4) reached[targets[branch]].add(own[at]);
  }
  return { ...stage, paths, strings, lastNodes: reached.map((nodes) => [...nodes].sort((a, b) => a - b)) };
}

export function stagePaths(ingredients: Ingredients, stages: readonly StageBranches[], tape: Tape): StagePaths[] {
  const result: StagePaths[] = [];
  for (const stage of stages) result.push(pathsAcross(ingredients, stage, result.at(-1)?.lastNodes ?? [[0]], tape));
  return result;
}
