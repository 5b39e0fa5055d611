// Invariant subspaces of one sector, for a whole batch, and the small matrices that describe them.

import type { TransferSpace } from "../backends/operator.js";
import { Numbering } from "../common/budget.js";
import type { ConvergenceError } from "../common/errors.js";
import { tabulate } from "../common/range.js";
import { type Complex, type Matrix, zeros } from "../linalg/hessenberg.js";
import { norm } from "../linalg/small-vectors.js";
import { type Checkpoint, interleave, type Pair, type Summed, type Vector } from "../linalg/space.js";
import type { Sector } from "../strip/sector.js";
import { RESIDUAL } from "./tolerances.js";

export const EVEN = 0;
export const ODD = 1;

/** What one problem has come to so far. */
export interface Status {
  lambda1: number;
  products: number;
  failure?: ConvergenceError | undefined;
}

/** What every step of a solve works with. */
export interface SolveContext {
  space: TransferSpace;
  statuses: Status[];
  /** The most vectors that a subspace may have. */
  room: number;
  /** Set in the second attempt at a point. */
  isCareful: boolean;
  checkpoint: Checkpoint;
}

/** One lane of one problem. */
export interface Lane {
  /** Approximate eigenvalues, one for each of the first vectors, in the order of a Schur form. */
  values: Complex[];
  /** Estimates of the largest of the others. */
  rest: Complex[];
}

export interface Subspace {
  sector: Sector;
  vectors: Vector[];
  /** Per problem. */
  lanes: Lane[][];
}

export function dimension({ lanes }: Pick<Subspace, "lanes">, problem: number): number {
  return Math.max(...lanes[problem].map(({ values }) => values.length));
}

/** The distance to the nearest of `others` that lies further than `radius`, in units of λ1, and at most 1. */
export function separation(value: Complex, others: readonly Complex[], lambda1: number, radius: number): number {
  let nearest = 1;
  for (const other of others) {
    const distance = norm(other.re - value.re, other.im - value.im) / lambda1;
    if (other !== value && distance >= radius) nearest = Math.min(nearest, distance);
  }
  return nearest;
}

/** The residual to aim at for a level that lies so far apart from the others. Both are relative to λ1. */
export function residualGoal(apart: number): number {
  return Math.max(RESIDUAL.least / 2, Math.min(RESIDUAL.most, RESIDUAL.vectorError * apart));
}

/** A lane without coefficients is zero. */
export function mixed(
  space: TransferSpace,
  sources: readonly Vector[],
  row: (problem: number, lane: number) => ArrayLike<number> | undefined,
): Vector {
  const coefficients = tabulate(space.batch, (problem) => {
    const rows = space.lanes.map((lane) => row(problem, lane));
    return rows.some(Boolean)
      ? interleave(
          rows.map((each) => [each ?? []]),
          sources.length,
          1,
        )
      : undefined;
  });
  return space.precise.mix(sources, coefficients);
}

/** The vectors whose coefficients are the rows of each lane's matrix. */
export function rotated(
  space: TransferSpace,
  sources: readonly Vector[],
  rows: readonly (readonly (readonly ArrayLike<number>[])[])[],
): Vector[] {
  let count = 0;
  for (const lanes of rows) for (const { length } of lanes) count = Math.max(count, length);
  return tabulate(count, (j) => mixed(space, sources, (problem, lane) => rows[problem][lane]?.[j]));
}

/** The products of all of one list of vectors with all of another. */
export type Gram = readonly [readonly Vector[], readonly Vector[], summed?: Summed];

/** Takes them all in one go. The result gives a lane's matrices, cut to the order asked for. */
export async function grams(
  space: TransferSpace,
  wanted: readonly Gram[],
): Promise<(problem: number, lane: number, order: number) => Matrix[]> {
  // Gram matrices share entries, and many are symmetric.
  const vectors = [...new Set(wanted.flatMap(([left, right]) => [...left, ...right]))];
  const pairs = new Numbering<Pair>();
  const placeOf = (a: Vector, b: Vector, summed: Summed | undefined): number =>
    pairs.of(`${[vectors.indexOf(a), vectors.indexOf(b)].sort()} ${summed}`, [a, b, summed]);
  const places = wanted.map(([left, right, summed]) => left.map((a) => right.map((b) => placeOf(a, b, summed))));
  const dots = await space.precise.dots(pairs.items);
  return (problem, lane, order) =>
    places.map((own) => {
      const matrix = zeros(order, order);
      for (let i = 0; i < order; i++) {
        for (let j = 0; j < order; j++) matrix[i][j] = dots[problem][2 * own[i][j] + lane];
      }
      return matrix;
    });
}

/** Applies an operator to each vector that a problem has, and counts the products. */
export function applied(
  { space, statuses }: SolveContext,
  action: Parameters<TransferSpace["precise"]["apply"]>[0],
  vectors: readonly Vector[],
  counts: readonly number[],
): Vector[] {
  for (const [problem, count] of counts.entries()) statuses[problem].products += count;
  return vectors.map((vector, j) =>
    space.precise.apply(
      action,
      vector,
      counts.map((count) => j < count),
    ),
  );
}

/** The sum of the products with several sets of weights, given per problem. It leaves the last set in force. */
export function appliedSum(
  context: SolveContext,
  action: "product" | "transposed",
  terms: readonly (readonly Float64Array[])[],
  vectors: readonly Vector[],
  counts: readonly number[],
): Vector[] {
  const { space } = context;
  let sums: Vector[] = [];
  for (const term of terms[0].keys()) {
    space.setWeights(terms.map((own) => own[term]));
    const [before, products] = [sums, applied(context, action, vectors, counts)];
    sums = term ? products.map((product, j) => mixed(space, [product, before[j]], () => [1, 1])) : products;
    if (term) space.precise.free([...before, ...products]);
  }
  return sums;
}

/** Loads vectors into the first slots, to be projected out. */
export function lock(space: TransferSpace, vectors: readonly Vector[]): void {
  for (const [slot, vector] of vectors.entries()) {
    space.precise.put(vector, slot);
    space.orthonormalise(slot);
  }
}
