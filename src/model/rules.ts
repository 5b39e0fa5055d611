// A model as local rules, in the columns and rows of its strip. Weights stay symbolic: a factor is the index of one of
// the model's distinct formulas.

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

/** What one site does for a particle, rod family or state. */
export interface Part {
  kind: number;
  /** The sites that it gives to its kind. */
  cells: readonly Offset[];
  /** The sites that will go on with the same rod. */
  onward: readonly Offset[];
  rod?: Stretch | undefined;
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

/** Hard particles and rods. */
export interface TileRules {
  form: "tiles";
  sites: number;
  moves: readonly TileMove[];
  /** What the mirror makes of each mark, if the model has one. */
  mirror: readonly number[] | undefined;
}

/** `factors[a][b]` weighs state a with state b at `offset` from it, which points forward in the sweep. */
export interface Coupling {
  offset: Offset;
  factors: number[][][];
}

/** Site states with pair weights. Move i sets a cell to state i, and offsets are in columns and rows. */
export interface PairRules {
  form: "pairs";
  moves: readonly Move[];
  couplings: readonly Coupling[];
  /** What the mirror makes of each state, if the model has one. */
  mirror: readonly number[] | undefined;
}

/** Registers a weight, and returns its factors: none if it is 1. `path` says where it stands in the file. */
export type Weigh = (source: number | string, ...path: PropertyKey[]) => number[];

/** What either form of model file comes to. */
export interface Compiled {
  kinds: string[];
  rules: TileRules | PairRules;
  /** The kinds, in groups that a symmetry gives equal occupancies when the factors have these values. */
  alike(values: ArrayLike<number>): number[][];
  /** Whether a rotation makes all directions alike, when the factors have these values. */
  isIsotropic(values: ArrayLike<number>): boolean;
}

/** The groups of indices that share a label. */
export function grouped(labels: readonly number[]): number[][] {
  return [...new Set(labels)].map((label) => [...labels.keys()].filter((index) => labels[index] === label));
}

/** How many sites a move gives to these kinds. */
export function coverage({ parts }: Move, kinds: readonly number[]): number {
  return parts.reduce((sum, { kind, cells }) => sum + (kinds.includes(kind) ? cells.length : 0), 0);
}
