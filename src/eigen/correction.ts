// Refinement of an eigenvector beyond the precision of the space that does the work.
//
// For a unit vector v near the eigenvector of λ, the correction t ⊥ v solves P (A − λ) t = −P A v with P = 1 − v vᵀ.
// The caller forms the right-hand side in f64. GMRES need only find t to a few digits, which f32 can do.

import { interleave } from "./arnoldi.js";
import { type Checkpoint, LANES, projectionIndex, type Space } from "./space.js";

const INSPECTION_INTERVAL = 4;

/** Per lane. A lane with nothing to correct has zero vectors. */
export interface CorrectionProblem {
  vector: Float64Array;
  /** P A v, scaled to unit length. */
  residual: Float64Array;
  eigenvalues: number[];
  /** The factor by which the residual should fall. */
  reductions: number[];
}

/** Minimises ‖e₁ + (H − λ) y‖ by Givens rotations, over at most `steps` columns. */
function leastSquares(
  entry: (column: number, row: number) => number,
  steps: number,
  shift: number,
): { y: number[]; left: number } {
  const columns: number[][] = [];
  const rotations: [number, number][] = [];
  const rhs = [-1];
  for (let j = 0; j < steps; j++) {
    const column = Array.from({ length: j + 2 }, (_, row) => entry(j, row) - (row === j ? shift : 0));
    for (const [i, [c, s]] of rotations.entries()) {
      [column[i], column[i + 1]] = [c * column[i] + s * column[i + 1], c * column[i + 1] - s * column[i]];
    }
    const r = Math.hypot(column[j], column[j + 1]);
    if (r === 0) break;
    const [c, s] = [column[j] / r, column[j + 1] / r];
    column[j] = r;
    columns.push(column);
    rotations.push([c, s]);
    [rhs[j], rhs[j + 1]] = [c * rhs[j], -s * rhs[j]];
    if (s === 0) break;
  }
  const y = rhs.slice(0, columns.length);
  for (let j = y.length - 1; j >= 0; j--) {
    y[j] /= columns[j][j];
    for (let i = 0; i < j; i++) y[i] -= columns[j][i] * y[j];
  }
  return { y, left: Math.abs(rhs[columns.length]) };
}

/** One cycle of GMRES for each problem that is given. The corrections belong to residuals of unit length. */
export async function correct(
  space: Space,
  problems: readonly (CorrectionProblem | undefined)[],
  checkpoint: Checkpoint,
): Promise<{ correction: Float64Array; products: number }[]> {
  const idle = new Float64Array(problems.includes(undefined) ? 2 * space.size : 0);
  space.upload(
    0,
    problems.map((problem) => problem?.vector ?? idle),
  );
  space.upload(
    1,
    problems.map((problem) => problem?.residual ?? idle),
  );
  const capacity = space.slots - 2;
  const products = problems.map((problem): number | undefined => (problem ? undefined : 0));

  for (let steps = 0; products.includes(undefined); ) {
    for (const next = Math.min(capacity, steps + INSPECTION_INTERVAL); steps < next; steps++) {
      space.apply(steps + 1, steps + 2);
      space.orthonormalise(steps + 2);
      await checkpoint();
    }
    const recorded = await space.projections();
    const finished = problems.map((problem, index) => {
      if (!problem || products[index] !== undefined) return undefined;
      // Row 0 of each column is the overlap with v, which P discards.
      const fits = LANES.map((lane) => {
        const entry = (column: number, row: number): number =>
          recorded[projectionIndex(space, column + 2, index, row + 1, lane)];
        return leastSquares(entry, steps, problem.eigenvalues[lane]);
      });
      if (steps < capacity && fits.some(({ left }, lane) => left > problem.reductions[lane])) return undefined;
      products[index] = steps;
      return interleave(
        fits.map(({ y }) => [[0, ...y]]),
        steps + 1,
        1,
      );
    });
    if (finished.some(Boolean)) space.combine(steps + 1, 1, finished);
  }
  return (await space.download(0)).map((correction, index) => ({ correction, products: products[index] ?? 0 }));
}
