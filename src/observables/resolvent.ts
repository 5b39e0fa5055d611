// Solves (λ1 − T) x = b, where b has no part along the eigenvectors of λ1.
//
// The levels that the search has found are the slow ones. GMRES works outside their subspace V, in the slots' precision,
// on residuals that are formed precisely. What is left lies in V, where T is a small matrix M.

import { ConvergenceError } from "../common/errors.js";
import { Eigenproblem, solve } from "../linalg/dense.js";
import { correct } from "../linalg/gmres.js";
import type { Matrix } from "../linalg/hessenberg.js";
import { dot } from "../linalg/small-vectors.js";
import type { Vector } from "../linalg/space.js";
import { LONGEST_BASIS } from "../solve/search.js";
import { applied, EVEN, grams, lock, mixed } from "../solve/subspace.js";
import type { Equilibrium } from "./equilibrium.js";

/** Relative to ‖b‖ + λ1 ‖x‖. */
const GOAL = 2e-15;
const STALLED = 1e-12;
const MOST_ROUNDS = 300;
const IDLE_ROUNDS = 3;

function solveFor(matrix: Matrix, column: readonly number[]): number[] {
  return column.length
    ? solve(
        matrix,
        column.map((x) => [x]),
      ).map(([x]) => x)
    : [];
}

/** `wanted` says which problems take part. The result has the length of each one's residual too. */
export async function resolvent(
  equilibrium: Equilibrium,
  b: Vector,
  wanted: readonly boolean[],
): Promise<{ x: Vector; residuals: number[] }> {
  const { context, lambda1, equals, solved } = equilibrium;
  const { space, statuses, room, checkpoint } = context;
  const { vectors, quotients } = solved.zero;
  const matrices = quotients.map((lanes) => lanes[EVEN].matrix);
  const mix = (sources: Vector[], row: (problem: number) => number[] | undefined): Vector =>
    mixed(space, sources, (problem, lane) => (lane === EVEN && wanted[problem] ? row(problem) : undefined));
  const own = await grams(space, [[vectors, vectors]]);
  const progress = wanted.map((isWanted) => ({ active: isWanted, best: Infinity, idle: 0 }));
  let x = mix([b], () => [0]);
  lock(space, vectors);
  for (let round = 0; ; round++) {
    const [product] = applied(context, "product", [x], wanted.map(Number));
    const residual = mix([b, x, product], (problem) => [1, -lambda1[problem], 1]);
    const overlaps = await space.precise.dots(vectors.map((vector) => [vector, residual]));
    const inside = matrices.map((matrix, problem) =>
      solveFor(
        own(problem, EVEN, matrix.length)[0],
        matrix.map((_, i) => overlaps[problem][2 * i]),
      ),
    );
    const outside = mix([residual, ...vectors], (problem) => [1, ...inside[problem].map((share) => -share)]);
    const squares = await space.precise.dots([outside, b, x].map((vector) => [vector, vector]));
    const residuals = squares.map((square) => Math.sqrt(square[0]));
    const sizes = squares.map((square, problem) => Math.sqrt(square[2]) + lambda1[problem] * Math.sqrt(square[4]));
    for (const [problem, state] of progress.entries()) {
      state.idle = residuals[problem] < 0.9 * state.best ? 0 : state.idle + 1;
      state.best = Math.min(state.best, residuals[problem]);
      state.active &&= residuals[problem] > GOAL * sizes[problem] && state.idle < IDLE_ROUNDS && round < MOST_ROUNDS;
    }
    if (!progress.some(({ active }) => active)) {
      const whole = mix([x, ...vectors], (problem) => {
        if (!context.isCareful && residuals[problem] > STALLED * sizes[problem])
          statuses[problem].failure ??= new ConvergenceError("its response is in doubt");
        // λ1 − M is singular. Adding λ1 Y Yᵀ, for the eigenvectors Y of λ1, picks the solution that has none of them.
        const leading = new Eigenproblem(matrices[problem]).schurVectors(equals[problem]);
        const shifted = matrices[problem].map((row, i) =>
          row.map(
            (m, j) =>
              lambda1[problem] *
                (Number(i === j) +
                  dot(
                    leading.map((y) => y[i]),
                    leading.map((y) => y[j]),
                  )) -
              m,
          ),
        );
        return [1, ...solveFor(shifted, inside[problem])];
      });
      space.precise.free([x, product, residual, outside]);
      return { x: whole, residuals };
    }
    const unit = mix([outside], (problem) => (progress[problem].active ? [1 / residuals[problem]] : undefined));
    space.precise.put(unit, vectors.length);
    const shifts = progress.map(({ active }, problem) =>
      active
        ? space.lanes.map(() => ({
            re: lambda1[problem],
            im: 0,
            allowed: (0.3 * GOAL * sizes[problem]) / residuals[problem],
          }))
        : undefined,
    );
    const capacity = Math.min(LONGEST_BASIS, space.slots - 1 - room);
    const products = await correct(space, { first: vectors.length, capacity, transposed: false, shifts }, checkpoint);
    for (const [problem, count] of products.entries()) statuses[problem].products += count;
    const [before, correction] = [x, space.precise.take(vectors.length)];
    x = mix([before, correction], (problem) => [1, progress[problem].active ? residuals[problem] : 0]);
    space.precise.free([before, correction, unit, product, residual, outside]);
  }
}
