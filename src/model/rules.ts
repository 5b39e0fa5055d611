// A model as local rules, in the columns and rows of its strip. Weights stay symbolic: a factor is the index of one of
// the model's distinct formulas.

import { tabulate } from "../common/range.js";
import type { Offset } from "./lattice.js";

/** A stretch of a rod. Lengths count slices. */
export interface Stretch {
  /** Its place among the lattice's directions. */
  direction: number;
  /** Whether the whole rod is laid within one row. */
  inRow: boolean;
  /** The length laid before it, which is 0 at the start. It counts no further than the longest length listed. */
  behind: number;
  length: number;
  ends: boolean;
  tagged: boolean;
}

/** Asks for a tagged copy of each rod family, whose rods can be followed from start to end. */
export interface Tagging {
  /** Tagged rods that lie within a row count their length up to this, and grow no further. */
  longestInRow: number;
}

/** Ways to lay a model's objects that tell more about them, at the price of more states. */
export interface Marking {
  tagging?: Tagging | undefined;
  /** Gives each kind its own mark for the sites that it covers. The part on such a site then has that kind, and not 0. */
  namesCovers?: boolean | undefined;
}

/** What one site does for a particle, rod family or state. */
export interface Part {
  kind: number;
  /** The sites that it gives to its kind. */
  cells: readonly Offset[];
  /** The sites that will go on with the same rod. */
  onward: readonly Offset[];
  rod?: Stretch | undefined;
  /** Of a particle among its rotations, or the direction of a rod. */
  orientation?: number | undefined;
  /** In a model with contacts, the state of the site that they act on. */
  label?: number | undefined;
}

/** One thing that a unit cell may turn out to be. */
export interface Move {
  factors: readonly number[];
  /** One for each site of the cell. */
  parts: readonly Part[];
}

/** A site carries at most one mark, cast on it by an earlier site. Marks past these two reserve it for a rod. */
export const FREE = 0;
export const COVERED = 1;

export interface TileMove extends Move {
  /** The marks that its sites must carry. */
  on: readonly number[];
  casts: readonly { at: Offset; mark: number }[];
}

/** The strip's mirror takes site s of the cell at (column, row) to sites[s] of that at (skew · row + shifts[s] − column, row). */
export interface Mirror {
  skew: number;
  sites: readonly number[];
  shifts: readonly number[];
  /** What it makes of each mark, or of each state. */
  values: readonly number[];
  /** What it makes of each kind, and of each direction of rods. */
  kinds: readonly number[];
  directions: readonly number[];
}

/** A weight that depends on the states of a few sites. */
export interface Term {
  /** Anchored, as lattice.ts has it. */
  cells: readonly Offset[];
  /** The factors of each choice of states s0, s1, … for the cells, at s0 + states · (s1 + states · …). */
  table: readonly (readonly number[])[];
}

/** Each term acts once in every unit cell. */
export interface Interactions {
  sites: number;
  states: number;
  terms: readonly Term[];
}

/** Hard particles and rods. */
export interface TileRules {
  form: "tiles";
  sites: number;
  moves: readonly TileMove[];
  mirror: Mirror | undefined;
  /** They act on the labels of the moves' parts. `images` is what the mirror makes of each label, and `kinds` what covers its site. */
  contacts?: (Interactions & { images: readonly number[]; kinds: readonly number[] }) | undefined;
}

/** Site states. A move gives each site of a cell the kind of its part. */
export interface StateRules extends Interactions {
  form: "states";
  moves: readonly Move[];
  mirror: Mirror | undefined;
}

export interface Weigh {
  /** Registers a weight, and returns its factors: none if it is 1. `path` says where it stands in the file. */
  (source: number | string, ...path: PropertyKey[]): number[];
  /** The factor 1 / copies, for an object that the moves lay in so many ways and that is to count once. */
  share(copies: number): number[];
}

/** Groups of shares that the model's symmetries would make equal, if none were broken. */
export interface Equivalences {
  /** Of a kind on a site of the unit cell. */
  sites: [kind: number, site: number][][];
  orientations: [kind: number, orientation: number][][];
}

/** The classes of the pairs (kind, index), for indices below `count`, that these maps carry into each other. */
export function orbitsOf(
  kinds: number,
  count: number,
  maps: readonly ((kind: number, index: number) => [number, number] | undefined)[],
): [number, number][][] {
  const pairs = tabulate(kinds * count, (i): [number, number] => [Math.floor(i / count), i % count]);
  let labels = [...pairs.keys()];
  for (const map of maps) {
    for (const [i, pair] of pairs.entries()) {
      const [kind, index] = map(...pair) ?? pair;
      const [kept, dropped] = [labels[i], labels[kind * count + index]];
      if (kept !== dropped) labels = labels.map((label) => (label === dropped ? kept : label));
    }
  }
  return grouped(labels).map((group) => group.map((i) => pairs[i]));
}

/** What either form of model file comes to. */
export interface Compiled {
  kinds: string[];
  rules: TileRules | StateRules;
  /** The kinds, in groups that a symmetry gives equal occupancies when the factors have these values. */
  alike(values: ArrayLike<number>): number[][];
  /** Permutations of the kinds that leave the model as it is with no motion of the lattice. They generate all such exchanges. */
  exchanges(values: ArrayLike<number>): number[][];
  equivalences(values: ArrayLike<number>): Equivalences;
  /** Whether a rotation makes all directions alike, when the factors have these values. */
  isIsotropic(values: ArrayLike<number>): boolean;
}

/** Equal for products of factors that have the same values. */
export function numericLabel(values: ArrayLike<number>): (factors: readonly number[]) => string {
  return (factors) =>
    factors.some((i) => values[i] === 0)
      ? "0"
      : factors
          .map((i) => values[i])
          .filter((x) => x !== 1)
          .sort()
          .join();
}

/** Keeps the results of a function that depends only on which values are 0, 1, or equal to each other. */
export function byValues<Result>(find: (values: ArrayLike<number>) => Result): (values: ArrayLike<number>) => Result {
  const known = new Map<string, Result>();
  return (values) => {
    const all = [0, 1, ...Array.from(values)];
    const key = all.map((value) => all.indexOf(value)).join();
    if (!known.has(key)) known.set(key, find(values));
    return known.get(key) as Result;
  };
}

/** The groups of indices that share a label. */
export function grouped(labels: readonly number[]): number[][] {
  return [...new Set(labels)].map((label) => [...labels.keys()].filter((index) => labels[index] === label));
}

/** How many sites a move gives to these kinds. */
export function coverage({ parts }: Move, kinds: readonly number[]): number {
  return parts.reduce((sum, { kind, cells }) => sum + (kinds.includes(kind) ? cells.length : 0), 0);
}
