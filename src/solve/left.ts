// The left vectors that go with some right ones. Each is solved for only as far as its use needs.

import { Eigenproblem, plus, solve, times } from "../linalg/dense.js";
import { type Complex, type Matrix, modulus } from "../linalg/hessenberg.js";
import { dot, norm } from "../linalg/small-vectors.js";
import type { Vector } from "../linalg/space.js";
import { degeneracyRadius, type LevelRequest } from "./choice.js";
import { type Fit, refineLeft, type Side } from "./refine.js";
import { partnerOf } from "./reversible.js";
import {
  EVEN,
  grams,
  type Lane,
  mixed,
  residualGoal,
  rotated,
  type SolveContext,
  type Subspace,
  separation,
} from "./subspace.js";
import { DEGENERACY, RESIDUAL } from "./tolerances.js";
import { type WarmStarts, warmLeft } from "./warm.js";

/** Where a first guess may come from. */
export interface Hints {
  warm: WarmStarts;
  /** The D of reversible.ts. */
  balance?: Vector | undefined;
}

/** A dual vector that is longer than this belongs to other levels than the right ones. */
const LONGEST_DUAL = 100;

/** A first guess U with Vᵀ U = 1: D H V, or else the last solve's left vectors, where those fit, or else V itself. */
async function firstGuess(context: SolveContext, subspace: Subspace, { warm, balance }: Hints): Promise<Vector[]> {
  const { space } = context;
  const { vectors, lanes } = subspace;
  const balanced = balance ? vectors.map((vector) => partnerOf(context, vector, balance)) : [];
  const candidates = [balanced, warmLeft(context, subspace, warm)].filter(({ length }) => length);
  const read =
    candidates.length &&
    (await grams(
      space,
      candidates.flatMap((own) => [[own, vectors] as const, [own, own] as const]),
    ));
  const duals = lanes.map((own, problem) =>
    own.map(({ values }, lane) => {
      const identity = values.map((_, i) => values.map((_, j) => Number(i === j)));
      const matrices = read ? read(problem, lane, values.length) : [];
      return candidates
        .map((_, i) => ({
          first: i * vectors.length,
          rows: solve(matrices[2 * i], identity),
          own: matrices[2 * i + 1],
        }))
        .find(({ rows, own }) => rows.every((row) => dot(row, times(own, row)) < LONGEST_DUAL ** 2));
    }),
  );
  const guess = vectors.map((vector, j) =>
    mixed(space, [vector, ...candidates.flat()], (problem, lane) => {
      const dual = duals[problem][lane];
      return dual?.rows[j] ? [...Array(1 + dual.first).fill(0), ...dual.rows[j]] : [1];
    }),
  );
  space.precise.free(candidates.flat());
  return guess;
}

/**
 * For each column, the residual that its left vector must reach. A vector's error is its residual over the distance to the other
 * levels, and an eigenvalue's is the product of both residuals over that distance. So a vector that is used, as for occupancies,
 * needs more than one that only gives its eigenvalue, and that needs less the better the right one is.
 */
function goalsOf(
  { values, rest }: Lane,
  { lengths }: Fit,
  lambda1: number,
  request: LevelRequest,
  isUsed: (value: Complex) => boolean,
): number[] {
  const apart = (value: Complex, others: Complex[]): number =>
    separation(value, others, lambda1, degeneracyRadius(request));
  // The levels that the search did not keep include a crowd near 0.
  const clearance = Math.min(1, ...values.map((value) => Math.min(apart(value, rest), modulus(value) / lambda1)));
  const ofValue = Math.min(
    RESIDUAL.conditionError,
    (RESIDUAL.leftError * RESIDUAL.most * lambda1) / Math.max(...lengths),
  );
  const error = request.slopes ? RESIDUAL.slopeError : Math.max(RESIDUAL.leftError, ofValue);
  return values.map((value) => {
    if (request.sharp) return RESIDUAL.least * lambda1;
    // `residualGoal` keeps a factor 10 in hand, which the left side may spend.
    if (isUsed(value)) return 10 * lambda1 * residualGoal(apart(value, [...values, ...rest]));
    return lambda1 * Math.max(RESIDUAL.most, error * clearance);
  });
}

/** A Schur form of one lane: its eigenvalues in order, the rows that turn the old basis into its own, and its matrix. */
interface SchurForm {
  values: Complex[];
  rows: Matrix;
  matrix: Matrix;
}

/** Only the last left vectors of a Schur form span an invariant subspace by themselves. So those that are used go last. */
function usedLast({ values }: Lane, fit: Fit, isUsed: (value: Complex) => boolean): SchurForm {
  const matrix = plus(fit.matrix, fit.matrixCorrection);
  const used = values.filter(isUsed).length;
  if (used === 0 || used === values.length || !matrix.flat().every(Number.isFinite))
    return { values, rows: values.map((_, i) => values.map((_, j) => Number(i === j))), matrix: fit.matrix };
  const problem = new Eigenproblem(matrix);
  const ordered = problem.values().sort((a, b) => Number(isUsed(a)) - Number(isUsed(b)));
  const rows = problem.schurVectors(ordered);
  return { values: ordered, rows, matrix: rows.map((row) => rows.map((column) => dot(row, times(matrix, column)))) };
}

/** A basis of the left subspace that goes with `right`. */
export async function solveLeft(
  context: SolveContext,
  subspace: Subspace,
  right: Side,
  request: LevelRequest,
  hints: Hints,
): Promise<Side> {
  const { space, statuses } = context;
  const { sector } = subspace;
  const usedIn = (problem: number, lane: number): ((value: Complex) => boolean) => {
    const { values } = subspace.lanes[problem][lane];
    if (!request.vectors || request.sharp || request.simple) return () => request.vectors;
    if (sector.momentum !== 0 || lane !== EVEN) return () => false;
    // λ1, with the levels that are near enough to be taken together with it.
    const top = Math.max(...values.map(({ re }) => re));
    return ({ re, im }) => norm(re - top, im) < DEGENERACY.kept * top;
  };
  const forms = subspace.lanes.map((lanes, problem) =>
    lanes.map((own, lane) => usedLast(own, right.fits[problem][lane], usedIn(problem, lane))),
  );
  const turned: Subspace = {
    sector,
    vectors: rotated(
      space,
      right.vectors,
      forms.map((lanes) => lanes.map(({ rows }) => rows)),
    ),
    lanes: forms.map((lanes, problem) =>
      lanes.map(({ values }, lane) => ({ values, rest: subspace.lanes[problem][lane].rest })),
    ),
  };
  const goals = turned.lanes.map((lanes, problem) =>
    lanes.map((own, lane) =>
      goalsOf(own, right.fits[problem][lane], statuses[problem].lambda1, request, usedIn(problem, lane)),
    ),
  );
  const matrices = forms.map((lanes) => lanes.map(({ matrix }) => matrix));
  const left = await refineLeft(context, turned, matrices, await firstGuess(context, turned, hints), goals);
  space.precise.free(turned.vectors);
  return left;
}
