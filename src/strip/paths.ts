// The whole transfer matrix, path by path, without any folding.

import { type Budget, Numbering } from "../common/budget.js";
import { largest } from "../common/range.js";
import type { Transducer } from "../tensor/transducer.js";
import { UNIT } from "./circuit.js";
import { arcsFrom } from "./layers.js";
import type { PlannedStrip, StateSpace } from "./strip.js";

/** Sees the edge of each column, and the next row's word. Both arrays are used again. */
export type PathVisitor = (edges: readonly number[], next: readonly number[]) => void;

/** Gives a function that visits every way to fill the row after a word. */
export function rowFillings({
  edges,
  letters,
  walls,
}: Transducer): (word: readonly number[], visit: PathVisitor) => void {
  const reading = letters.map((_, letter) => [...edges.keys()].filter((edge) => edges[edge].read === letter));
  const [writes, targets] = [Int32Array.from(edges, ({ write }) => write), Int32Array.from(edges, ({ to }) => to)];
  return (word, visit) => {
    const width = word.length;
    const [path, next] = [word.map(() => 0), word.map(() => 0)];
    for (const seam of walls ? [walls.first] : new Set(reading[word[0]].map((edge) => edges[edge].from))) {
      const closes = (carry: number): boolean => (walls ? walls.isLast[carry] : carry === seam);
      // Per column and carry, the edges from which the path can still close.
      const open: (number[] | undefined)[][] = [];
      for (let column = width - 1; column >= 0; column--) {
        open[column] = [];
        for (const edge of reading[word[column]]) {
          const { from, to } = edges[edge];
          if (column + 1 < width ? open[column + 1][to] : closes(to))
            open[column][from] = [...(open[column][from] ?? []), edge];
        }
      }
      const extend = (column: number, choices: readonly number[] = []): void => {
        for (let i = 0; i < choices.length; i++) {
          const edge = choices[i];
          path[column] = edge;
          next[column] = writes[edge];
          if (column + 1 < width) extend(column + 1, open[column + 1][targets[edge]]);
          else visit(path, next);
        }
      };
      extend(0, open[0][seam]);
    }
  };
}

/** The pairs of states that a path joins, counted by the subset construction on both tapes at once. */
export function entryCount({ transducer, layers, language }: StateSpace, budget: Budget): number {
  const size = transducer.letters.length;
  let classes = [{ read: 0, write: 0, nodes: [0], count: 1 }];
  for (const [column, targets] of language.table.entries()) {
    const leaving = arcsFrom(layers[column]);
    const next = new Numbering<(typeof classes)[number]>();
    for (const { read, write, nodes, count } of classes) {
      const reached = new Map<number, number[]>();
      for (const { to, edge } of nodes.flatMap((node) => leaving[node])) {
        const pair = transducer.edges[edge].read * size + transducer.edges[edge].write;
        reached.set(pair, [to, ...(reached.get(pair) ?? [])]);
        budget.spend(10);
      }
      for (const [pair, list] of reached) {
        const states = {
          read: targets[read * size + Math.floor(pair / size)],
          write: targets[write * size + (pair % size)],
        };
        if (states.read < 0 || states.write < 0) continue;
        budget.spend(20);
        const set = [...new Set(list)].sort((a, b) => a - b);
        next.item(`${states.read}:${states.write}:${set}`, () => ({ ...states, nodes: set, count: 0 })).count += count;
      }
    }
    classes = next.items;
  }
  return classes.reduce((sum, { count }) => sum + count, 0);
}

/** The sum of the matrix's row of the last word in the dictionary, with the weights of a plan. */
export function largestRowSum({ transducer, sides, language }: PlannedStrip, weights: Float64Array): number {
  const size = transducer.letters.length;
  // Per node, by the state of the word being read.
  let sums = [new Map([[0, 1]])];
  let [written, arc] = [0, UNIT];
  for (const [column, targets] of language.table.entries()) {
    const letter = targets.subarray(written * size, (written + 1) * size).findLastIndex((to) => to >= 0);
    written = targets[written * size + letter];
    const next: typeof sums = [];
    for (const { from, to, edge } of sides.write[column]) {
      const { read, write } = transducer.edges[edge];
      arc++;
      for (const [state, sum] of (write === letter && sums[from]) || []) {
        const reached = targets[state * size + read];
        next[to] ??= new Map();
        if (reached >= 0) next[to].set(reached, (next[to].get(reached) ?? 0) + sum * weights[arc]);
      }
    }
    sums = next;
  }
  return sums[0]?.get(0) ?? 0;
}

/** The most ways to fill a row after a word of one letter, such as the empty row. */
export function openFillings({ transducer: { letters, edges }, layers }: StateSpace): number {
  const after = (letter: number): number[] =>
    layers.reduce(
      (counts, arcs) => {
        const next: number[] = [];
        for (const { from, to, edge } of arcs)
          if (edges[edge].read === letter) next[to] = (next[to] ?? 0) + (counts[from] ?? 0);
        return next;
      },
      [1],
    );
  return largest(letters.map((_, letter) => after(letter)[0] ?? 0));
}
