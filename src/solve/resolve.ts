// From the rough eigenvectors that a search found in one sector to levels with error bounds. The right vectors V and the
// left ones U are refined in f64, and the levels are the eigenvalues of the two-sided quotient (Uᵀ V)⁻¹ Uᵀ T V.

import { ConvergenceError } from "../common/errors.js";
import { Eigenproblem, transposed } from "../linalg/dense.js";
import type { Vector } from "../linalg/space.js";
import { degeneracyRadius, type LevelRequest } from "./choice.js";
import { type Hints, solveLeft } from "./left.js";
import { type Eigenvalue, leftCoefficients, type Quotient, quotient, quotientGrams } from "./quotient.js";
import { type Fit, refineRight } from "./refine.js";
import {
  EVEN,
  grams,
  type Lane,
  residualGoal,
  rotated,
  type SolveContext,
  type Subspace,
  separation,
} from "./subspace.js";
import { RESIDUAL } from "./tolerances.js";

export interface Resolved extends Subspace {
  left: Vector[];
  /** Per problem and lane. */
  quotients: Quotient[][];
}

/** The residual that a lane's right vectors must reach. A vector's error is its residual over the distance to the other levels. */
function goalOf({ values, rest }: Lane, lambda1: number, request: LevelRequest, holdsLambda1: boolean): number {
  if (request.sharp) return RESIDUAL.least * lambda1;
  const used = request.simple ? values : holdsLambda1 ? values.slice(0, 1) : [];
  const distances = used.map((value) => separation(value, [...values, ...rest], lambda1, degeneracyRadius(request)));
  return lambda1 * residualGoal(Math.min(1, ...distances));
}

/** Past this condition number a level may be an artefact of rounding, whose left vector means nothing. */
const TESTABLE = 1e4;

/**
 * The matrix that Tᵀ has on U (a fit, with its correction) and the quotient that T gives on V have the same trace, unless
 * the tables that fold this sector are wrong. Rounding and the residuals enter magnified by the condition number.
 */
function disagree({ matrix, matrixCorrection }: Fit, { matrix: own, values }: Quotient, lambda1: number): boolean {
  const miss = own.reduce((sum, row, i) => sum + row[i] - matrix[i][i] - matrixCorrection[i][i], 0);
  return (
    values.length > 0 &&
    values.every(({ condition }) => condition < TESTABLE) &&
    Math.abs(miss) >
      values.reduce((sum, { condition, residual }) => sum + condition * (1e-13 * condition * lambda1 + residual), 0)
  );
}

export async function resolve(
  context: SolveContext,
  subspace: Subspace,
  request: LevelRequest,
  hints: Hints,
): Promise<Resolved> {
  const { space, statuses } = context;
  const goals = subspace.lanes.map((lanes, problem) =>
    lanes.map((each, lane) =>
      goalOf(each, statuses[problem].lambda1, request, subspace.sector.momentum === 0 && lane === EVEN),
    ),
  );
  const right = await refineRight(context, subspace, goals);
  // Where a symmetry takes T to Tᵀ, it takes each right vector to a left one, its partner, without a solve.
  const solved = space.hasPartners ? undefined : await solveLeft(context, subspace, right, request, hints);
  const left = solved?.vectors ?? right.vectors.map((vector) => space.precise.apply("partner", vector));
  const read = await grams(space, quotientGrams(left, right));
  space.precise.free([...right.residuals, ...(solved?.residuals ?? [])]);
  const quotients = right.fits.map((fits, problem) =>
    fits.map(({ matrix }, lane) => {
      const leftResiduals = solved?.fits[problem][lane].lengths;
      const { lambda1 } = statuses[problem];
      return quotient(
        read(problem, lane, matrix.length),
        matrix,
        subspace.lanes[problem][lane],
        lambda1,
        leftResiduals,
      );
    }),
  );
  for (const [problem, fits] of solved?.fits.entries() ?? []) {
    const status = statuses[problem];
    if (fits.some((fit, lane) => disagree(fit, quotients[problem][lane], status.lambda1)))
      status.failure ??= new ConvergenceError("the products with T and with its transpose disagree");
  }
  return { left, quotients, ...subspace };
}

/** Per problem and lane, some of its eigenvalues. Of a conjugate pair, both or neither. */
export type Selection = readonly (readonly (readonly Eigenvalue[])[])[];

/** A basis of the right eigenspace of the selected eigenvalues. */
export function rightVectors(
  { space }: SolveContext,
  { vectors, quotients }: Resolved,
  selection: Selection,
): Vector[] {
  const rows = selection.map((lanes, problem) =>
    lanes.map((values, lane) => new Eigenproblem(quotients[problem][lane].matrix).schurVectors(values)),
  );
  return rotated(space, vectors, rows);
}

export function leftVectors({ space }: SolveContext, { left, quotients }: Resolved, selection: Selection): Vector[] {
  const rows = selection.map((lanes, problem) =>
    lanes.map((values, lane) => {
      const { matrix, overlap } = quotients[problem][lane];
      return values.length ? leftCoefficients(overlap, new Eigenproblem(transposed(matrix)).schurVectors(values)) : [];
    }),
  );
  return rotated(space, left, rows);
}
