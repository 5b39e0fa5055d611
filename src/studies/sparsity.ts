import { InputError } from "../common/errors.js";

export interface Sparsity {
  width: number;
  states: number;
  nonzeros: number;
  /** nonzeros / states². */
  fraction: number;
  /** A word for each nonzero and one for each row: N_l in the paper's Table I. */
  storage: number;
}

/** About 4 GB of text. */
const MOST_EXPORTED = 100_000_000;

export function sparsity(width: number, states: number, nonzeros: number): Sparsity {
  return { width, states, nonzeros, fraction: nonzeros / states ** 2, storage: nonzeros + states };
}

export function checkExportable(nonzeros: number, advice: string): void {
  if (nonzeros <= MOST_EXPORTED) return;
  const [size, most] = [nonzeros, MOST_EXPORTED].map((count) => count.toLocaleString("en"));
  throw new InputError(`the matrix has ${size} entries, and at most ${most} are exported${advice}`);
}

export interface Matrices {
  /** Per width. */
  sizes: Sparsity[];
  /** The Matrix Market text of the first, piece by piece. */
  market(): Iterable<string>;
}

/** Whether an entry has all the digits of an f64. A smaller one loses them, and then vanishes. */
export function isNormal(entry: number): boolean {
  return entry >= 2 ** -1022 && entry < Infinity;
}

/** A comment of a Matrix Market file, whose states count from 1. */
export function stateLine(state: number, word: readonly unknown[]): string {
  return `% state ${state + 1}: ${word.join(" ")}\n`;
}

export function beyondRange(point: string): InputError {
  return new InputError(`an entry of the matrix is beyond the range of f64 at ${point}`);
}
