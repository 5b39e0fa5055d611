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
import { tabulate } from "../common/range.js";
import { type StageBranches, stageBranches, walkTable } from "./branches.js";
import { Circuit } from "./circuit.js";
import { arcCount, distinctSides } from "./layers.js";
import { type Program, programBytes, programs } from "./program.js";
import { type Ingredients, stagePaths } from "./stage-paths.js";
import { rankTable, type Suffixes } from "./suffixes.js";

export interface Stage {
  /** The column before which it ends. */
  end: number;
  /** The size of each class of suffixes that are left after it. */
  counts: number[];
  /** Its branches start here, when those of all stages are counted. */
  firstBranch: number;
  /** Per branch, the class of prefixes that it extends. Those of one class are consecutive. */
  parents: number[];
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

/** The tree's prefixes are of the word that T writes. For the transpose they are of the word that T reads. */
const SIDES = ["write", "read"] as const;

/**
 * Partial vectors shrink by about this much in the first stage, and in each later one. More saves memory traffic, and
 * lengthens the sums. Between walls the tree has every prefix, so the sums weigh more.
 */
const SHRINKAGE = { ring: { first: 13, later: 7 }, walls: { first: 7, later: 5.5 } };

/**
 * The columns at which the stages end. Each column shrinks a partial vector by about the L-th root of the states. Stages of
 * equal length have the same pattern of sums, and the last, where partial vectors are smallest, takes what is left over.
 */
export function fusedCuts(width: number, states: number, hasWalls: boolean): number[] {
  const aim = SHRINKAGE[hasWalls ? "walls" : "ring"];
  const columns = (shrinkage: number): number =>
    Math.max(1, Math.round((width * Math.log(shrinkage)) / Math.log(states + 1)));
  const [first, step] = [Math.min(width, columns(aim.first)), columns(aim.later)];
  const later = Math.ceil((width - first) / step);
  return [...tabulate(later, (i) => first + i * step), width];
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

/** A plan before its sums are written out, which is most of the work and nearly all of the memory. */
export interface Outline {
  bytes: number;
  finish(): Plan;
}

export function outlinePlan(
  { transducer, sides, table, budget }: Omit<Ingredients, "circuit">,
  suffixes: Suffixes,
  cuts: readonly number[],
): Outline {
  const letters = transducer.letters.length;
  const heads = headsOf(suffixes, cuts[0], budget);
  const branches = stageBranches(transducer, sides, table, cuts, budget);
  const circuit = new Circuit(arcCount(distinctSides(sides).flat()));
  const paths = SIDES.map((tape) => stagePaths({ transducer, sides, table, circuit, budget }, branches, tape));
  return {
    bytes: SIDES.reduce((sum, tape, side) => sum + programBytes(suffixes, paths[side], tape), 0),
    finish() {
      const places = new Map(heads.flatMap((ranks) => ranks.map((rank, place) => [rank, place] as const)));
      const sourceOf = (rank: number): number => Number(places.get(rank));
      const sums = SIDES.map((tape, side) => programs(suffixes, paths[side], tape, letters, sourceOf));
      const stages = stagesOf(branches, suffixes, sums);
      return { stages, heads, circuit, suffixes, ranks: rankTable(suffixes, letters), ...walkTable(branches, letters) };
    },
  };
}

function stagesOf(branches: readonly StageBranches[], suffixes: Suffixes, sides: Program[][]): Stage[] {
  let total = 0;
  return branches.map(({ end, parents, targets }, stage): Stage => {
    const [own, transposed] = sides.map((side) => side[stage]);
    total += targets.length;
    return {
      end,
      counts: suffixes[end].map(({ count }) => count),
      firstBranch: total - targets.length,
      parents,
      programs: [own, transposed],
      lengths: own.lengths.map((length, branch) => Math.max(length, transposed.lengths[branch])),
    };
  });
}
