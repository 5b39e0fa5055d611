// The plan of a product that stores no matrix.
//
// A state of the strip is a word, with one letter for each column. Its images under translations and the mirror are its
// orbit, and T v is needed only at one word of each orbit, the lexicographically largest. So the columns are applied along
// the prefix tree of those words, a stage of a few columns at a time. Each prefix carries a partial vector, indexed by the
// suffixes of the input word that are still to be read (program.ts). Only about 1/j of the prefixes of length j can start a
// largest word, which cuts the cost from L × states to a few times the states.
//
// The plan says what each branch of the tree does; the tree itself is a back end's table.

import type { Budget } from "../common/budget.js";
import type { Transducer } from "../tensor/transducer.js";
import { stageBranches, walkTable } from "./branches.js";
import { Circuit } from "./circuit.js";
import type { Table } from "./language.js";
import type { Layers } from "./layers.js";
import { type Program, programs } from "./program.js";
import { rankTable, type Suffixes, suffixClasses } from "./suffixes.js";

export interface Stage {
  /** The column before which it ends. */
  end: number;
  /** The size of each class of suffixes that are left after it. */
  counts: number[];
  /** Its branches start here, when those of all stages are counted. */
  firstBranch: number;
  /** Its weighted sums, for T and for its transpose. */
  programs: Program[];
  /** Per branch, the length of its partial vector: the longer of the two programs'. */
  lengths: number[];
}

export interface Plan {
  stages: Stage[];
  /**
   * Input words that share their letters in the first stage and the class of their suffix have consecutive indices. Per
   * class, these are the indices of the first of each such group. The first stage reads from there.
   */
  heads: number[][];
  /** Makes the weights of the sums from those of single sites. */
  circuit: Circuit;
  suffixes: Suffixes;
  /** Takes a word to its index, as `rankTable` describes. */
  ranks: Int32Array;
  /** These two take a word to its branch in each stage, as `walkTable` describes. */
  walk: Int32Array;
  onward: Int32Array;
}

/**
 * Partial vectors shrink by about this much in the first stage, and in each later one. More saves memory traffic, and
 * lengthens the sums.
 */
const FIRST_SHRINKAGE = 24;
const SHRINKAGE = 7;

/** The columns at which the stages end. Each column shrinks a partial vector by about the L-th root of the states. */
export function fusedCuts(width: number, states: number): number[] {
  const columns = (shrinkage: number): number =>
    Math.max(1, Math.round((width * Math.log(shrinkage)) / Math.log(states + 1)));
  const first = Math.min(width, columns(FIRST_SHRINKAGE));
  const later = Math.ceil((width - first) / columns(SHRINKAGE));
  return Array.from({ length: later + 1 }, (_, i) => (i ? first + Math.floor((i * (width - first)) / later) : first));
}

function headsOf(suffixes: Suffixes, end: number, budget: Budget): number[][] {
  let heads = [[0]];
  for (let column = 0; column < end; column++) {
    const next = suffixes[column + 1].map((): number[] => []);
    for (const [own, ranks] of heads.entries()) {
      for (const { rest, offset } of suffixes[column][own].runs) {
        budget.spend(8 * ranks.length);
        for (const rank of ranks) next[rest].push(rank + offset);
      }
    }
    heads = next;
  }
  return heads;
}

export function planProduct(
  transducer: Transducer,
  layers: Layers,
  table: Table,
  cuts: readonly number[],
  budget: Budget,
): Plan {
  const letters = transducer.letters.length;
  const suffixes = suffixClasses(transducer, layers, table, budget);
  const heads = headsOf(suffixes, cuts[0], budget);
  const places = new Map(heads.flatMap((ranks) => ranks.map((rank, place) => [rank, place] as const)));
  const branches = stageBranches(transducer, layers, table, cuts, budget);
  const circuit = new Circuit(layers.flat().length);
  const ingredients = { transducer, layers, suffixes, circuit, budget };
  // The tree's prefixes are of the word that T writes. For the transpose they are of the word that T reads.
  const sides = (["write", "read"] as const).map((tape) =>
    programs(ingredients, branches, tape, (rank) => Number(places.get(rank))),
  );
  let total = 0;
  const stages = branches.map(({ end, targets }, stage): Stage => {
    const [own, transposed] = sides.map((side) => side[stage]);
    total += targets.length;
    return {
      end,
      counts: suffixes[end].map(({ count }) => count),
      firstBranch: total - targets.length,
      programs: [own, transposed],
      lengths: own.lengths.map((length, branch) => Math.max(length, transposed.lengths[branch])),
    };
  });
  return { stages, heads, circuit, suffixes, ranks: rankTable(suffixes, letters), ...walkTable(branches, letters) };
}
