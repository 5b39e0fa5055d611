// The sums that make up a product.
//
// A product applies the columns of the strip in stages. After a stage, a partial vector belongs to one prefix of the word
// being written. It has a block for each node of the unrolled transducer and class of suffixes still to be read, with an
// amplitude for each suffix. A branch (branches.ts) makes the next partial vector: each of its blocks is a weighted sum
// of contiguous runs of the last one.

import type { Budget } from "../common/budget.js";
import type { Transducer } from "../tensor/transducer.js";
import type { StageBranches, Trie } from "./branches.js";
import { type Circuit, UNIT } from "./circuit.js";
import { type Layers, otherTape, type Tape } from "./layers.js";
import type { Suffixes } from "./suffixes.js";

/** The sums of one stage, for T or for its transpose. */
export interface Program {
  /**
   * A sum is: its place in the partial vector that it writes, its length, its number of terms, and a (source, weight)
   * for each.
   */
  code: Uint32Array;
  /** Where the sums of each [branch][class of suffixes] start in the code, and where the last ones end. */
  starts: Uint32Array;
  /** Per branch, the length of the partial vector that it makes. */
  lengths: number[];
  /** Multiply-adds, per branch. */
  work: number[];
}

/** What the programs of a strip are made from. */
export interface Ingredients {
  transducer: Transducer;
  layers: Layers;
  suffixes: Suffixes;
  circuit: Circuit;
  budget: Budget;
}

/**
 * Four numbers each: a node, a class of suffixes, where their run lies in the partial vector that is read, and its
 * weight.
 */
type Terms = number[];

/** Some drivers end a shader's loops after 65,535 rounds, in silence. */
const MOST_TERMS_OF_A_THREAD = 2 ** 15;

/** Moves terms across a column: the result has the terms for each letter that the column may make. */
function columnStep(ingredients: Ingredients, tape: Tape, column: number): (terms: Terms) => (Terms | undefined)[] {
  const { transducer, layers, suffixes, circuit, budget } = ingredients;
  const source = otherTape(tape);
  const firstArc = layers.slice(0, column).reduce((sum, arcs) => sum + arcs.length, 0);
  const leaving: number[][] = [];
  for (const [arc, { from }] of layers[column].entries()) {
    leaving[from] ??= [];
    leaving[from].push(arc);
  }
  const [classes, later] = [suffixes[column], suffixes[column + 1]];
  // Per block, five numbers for each way on: the letter made, the next node and class, the run's offset, and the arc.
  const known = new Map<number, number[]>();
  const waysOf = (node: number, own: number): number[] => {
    let ways = known.get(node * classes.length + own);
    if (ways) return ways;
    ways = [];
    budget.spend(leaving[node].length * classes[own].runs.length);
    for (const arc of leaving[node]) {
      const { to, edge } = layers[column][arc];
      const { [tape]: made, [source]: taken } = transducer.edges[edge];
      for (const { letter, rest, offset } of classes[own].runs) {
        if (letter === taken && later[rest].nodes[source].has(to)) ways.push(made, to, rest, offset, firstArc + arc);
      }
    }
    known.set(node * classes.length + own, ways);
    return ways;
  };

  return (terms) => {
    const byLetter: (Terms | undefined)[] = [];
    const places: Map<number, number>[] = [];
    for (let at = 0; at < terms.length; at += 4) {
      const ways = waysOf(terms[at], terms[at + 1]);
      budget.spend(4 * ways.length);
      for (let way = 0; way < ways.length; way += 5) {
        const letter = ways[way];
        const offset = terms[at + 2] + ways[way + 3];
        const weight = circuit.timesArc(terms[at + 3], ways[way + 4]);
        const next = byLetter[letter] ?? [];
        byLetter[letter] = next;
        places[letter] ??= new Map();
        // Paths that read the same run and reach the same node are one term.
        const key = offset * layers[column].length + ways[way + 1];
        const place = places[letter].get(key);
        if (place === undefined) places[letter].set(key, next.push(ways[way + 1], ways[way + 2], offset, weight) - 1);
        else next[place] = circuit.plus(next[place], weight);
      }
    }
    return byLetter;
  };
}

/** The programs of all stages. `sourceOf` renames the sources of the first, which are ranks of words. */
export function programs(
  ingredients: Ingredients,
  stages: readonly StageBranches[],
  tape: Tape,
  sourceOf: (rank: number) => number,
): Program[] {
  const { suffixes, layers, budget } = ingredients;
  let layouts: Terms[] = [[0, 0, 0, UNIT]];
  return stages.map(({ begin, end, tries, targets }) => {
    const steps = layers.slice(begin, end).map((_, i) => columnStep(ingredients, tape, begin + i));
    const reached: Terms[] = [];
    const follow = (trie: Trie, terms: Terms, depth: number): void => {
      const byLetter = steps[depth](terms);
      for (const { letter, below } of trie) {
        if (typeof below === "number") reached[below] = byLetter[letter] ?? [];
        else follow(below, byLetter[letter] ?? [], depth + 1);
      }
    };
    for (const [own, trie] of tries.entries()) follow(trie, layouts[own], 0);

    // A class of prefixes has a block wherever one of its branches has a term. A whole word always has its amplitude.
    const classes = suffixes[end];
    const nodes = layers[end - 1].length;
    const blocks: Set<number>[] = [];
    for (const [branch, terms] of reached.entries()) {
      blocks[targets[branch]] ??= new Set(end === layers.length ? [0] : []);
      for (let at = 0; at < terms.length; at += 4) blocks[targets[branch]].add(terms[at + 1] * nodes + terms[at]);
    }
    const lengths = blocks.map(() => 0);
    layouts = blocks.map((set, own) => {
      const layout: Terms = [];
      for (const block of Float64Array.from(set).sort()) {
        const rest = Math.floor(block / nodes);
        layout.push(block % nodes, rest, lengths[own], UNIT);
        lengths[own] += classes[rest].count;
      }
      return layout;
    });

    budget.spend(targets.length * classes.length);
    const code: number[] = [];
    const starts = new Uint32Array(targets.length * classes.length + 1);
    const work = reached.map((terms, branch) => {
      const sums = new Map<number, number[]>();
      for (let at = 0; at < terms.length; at += 4) {
        const block = terms[at + 1] * nodes + terms[at];
        const sum = sums.get(block) ?? [];
        sums.set(block, sum);
        sum.push(begin ? terms[at + 2] : sourceOf(terms[at + 2]), terms[at + 3]);
      }
      const layout = layouts[targets[branch]];
      budget.spend(2 * layout.length);
      let [at, total] = [0, 0];
      for (const [rest, { count }] of classes.entries()) {
        const start = code.length;
        starts[branch * classes.length + rest] = start;
        for (; layout[at + 1] === rest; at += 4) {
          const sum = sums.get(rest * nodes + layout[at]) ?? [];
          code.push(layout[at + 2], count, sum.length / 2);
          for (const word of sum) code.push(word);
          total += (count * sum.length) / 2;
        }
        if (code.length - start > 2 * MOST_TERMS_OF_A_THREAD) budget.spend(Infinity);
      }
      return total;
    });
    starts[starts.length - 1] = code.length;
    return { code: new Uint32Array(code), starts, lengths: targets.map((target) => lengths[target]), work };
  });
}
