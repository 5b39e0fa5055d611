// The slopes of levels along a parameter, by first-order perturbation theory: λ′ = u · T′ v / u · v.
//
// Each weight is moved along its exact derivative, once either way, and the two products' difference is T′ v. That is
// right to 1e-10, far below the error of u, and Leibniz's rule would take a product for each stage of the plan.

import { largest } from "../common/range.js";
import { Eigenproblem, meanDiagonal, solve, times, transposed } from "../linalg/dense.js";
import type { Matrix } from "../linalg/hessenberg.js";
import { dot, norm } from "../linalg/small-vectors.js";
import type { PlannedStrip } from "../strip/strip.js";
import type { Weighing } from "../strip/weights.js";
import type { Slopes } from "../tensor/weights.js";
import type { Resolved } from "./resolve.js";
import { applied, dimension, grams, mixed, type SolveContext } from "./subspace.js";
import { DEGENERACY } from "./tolerances.js";

/** The most that an entry of T moves, relatively. Its square is the truncation, and 1e-16 over it the rounding. */
const STEP = 1e-5;

/** The most by which the logarithms of two entries of T differ in slope. The ratio of two levels moves no faster. */
export function slopeSpread({ width, transducer }: PlannedStrip, slopes: Slopes | undefined): number {
  const rates = slopes ? transducer.edges.map((edge) => slopes(edge)[0]) : [];
  return width * (largest(rates) + largest(rates.map((rate) => -rate))) || 1;
}

/**
 * Gives each level of a sector its `logSlope`. Levels that cannot be separated, and conjugate pairs, share the mean of
 * theirs. `slopes` has nothing for a problem whose weights have no derivative.
 */
export async function addSlopes(
  context: SolveContext,
  strip: PlannedStrip,
  resolved: Resolved,
  weighings: readonly Weighing[],
  slopes: readonly (Slopes | undefined)[],
): Promise<void> {
  const { space, statuses } = context;
  const steps = slopes.map((own) => STEP / slopeSpread(strip, own));
  const counts = weighings.map((_, problem) => dimension(resolved, problem));
  const [above, below] = [1, -1].map((way) => {
    space.setWeights(
      weighings.map(({ weights }, i) => weights((edge) => 1 + way * steps[i] * (slopes[i]?.(edge)[0] ?? 0))),
    );
    return applied(context, "product", resolved.vectors, counts);
  });
  const products = above.map((_, j) =>
    mixed(space, [above[j], below[j]], (problem) => [0.5 / steps[problem], -0.5 / steps[problem]]),
  );
  space.precise.free([...above, ...below]);
  space.setWeights(weighings.map(({ weights }) => weights()));
  const read = await grams(space, [[resolved.left, products]]);
  space.precise.free(products);
  for (const [problem, lanes] of resolved.quotients.entries()) {
    const radius = DEGENERACY.vectors * statuses[problem].lambda1;
    for (const [lane, { matrix, overlap, values }] of slopes[problem] ? lanes.entries() : []) {
      const derivative = solve(overlap, read(problem, lane, matrix.length)[0]);
      for (const value of values) {
        const group = values.filter(({ re, im }) => norm(re - value.re, Math.abs(im) - Math.abs(value.im)) <= radius);
        const [right, left] = [matrix, transposed(matrix)].map((side) => new Eigenproblem(side).schurVectors(group));
        const reduced = (whole: Matrix): Matrix => left.map((z) => right.map((y) => dot(z, times(whole, y))));
        value.logSlope = meanDiagonal(solve(reduced(matrix), reduced(derivative)));
      }
    }
  }
}
