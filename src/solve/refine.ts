// The precise check of a subspace, and the refinement that follows where the check falls short.
//
// With A V = V M + R, the correction X ⊥ V solves P A X − X M = −R. M is triangular but for the blocks of conjugate
// pairs, so the columns are solved one after another. The same equation, for the transpose and from the last column,
// turns a copy of V into the left subspace: that needs no second search, and cannot find other levels than the right one.

import { range, tabulate } from "../common/range.js";
import { plus, solve, times, transposed } from "../linalg/dense.js";
import { correct, type Shift } from "../linalg/gmres.js";
import { type Matrix, zeros } from "../linalg/hessenberg.js";
import { dot } from "../linalg/small-vectors.js";
import type { Vector } from "../linalg/space.js";
import { LONGEST_BASIS } from "./search.js";
import { applied, dimension, grams, type Lane, lock, mixed, type SolveContext, type Subspace } from "./subspace.js";

const MOST_ROUNDS = 200;
/** Refinement ends after this many rounds in a row that gain less than a tenth: it has met the rounding. */
const IDLE_ROUNDS = 3;

/** One lane of a side. */
export interface Fit {
  /** The M of the side's residuals. */
  matrix: Matrix;
  /** What M lacks: R − V · lack is the true residual. */
  matrixCorrection: Matrix;
  /** The length of each column of the true residual. */
  lengths: number[];
}

/** Right or left vectors, with their residuals. */
export interface Side {
  vectors: Vector[];
  residuals: Vector[];
  /** Per problem and lane. */
  fits: Fit[][];
}

function column(matrix: Matrix, j: number, factor: number): number[] {
  return matrix.map((row) => factor * row[j]);
}

function padded(row: readonly number[], length: number): number[] {
  return tabulate(length, (i) => row[i] ?? 0);
}

/** Brings the residuals and fits of the active problems up to date. */
async function measure(
  context: SolveContext,
  subspace: Subspace,
  side: Side,
  isLeft: boolean,
  active: readonly boolean[],
): Promise<void> {
  const { space, statuses } = context;
  const { vectors, fits } = side;
  const counts = active.map((isActive, problem) => (isActive ? dimension(subspace, problem) : 0));
  const products = applied(context, isLeft ? "transposed" : "product", vectors, counts);
  for (let pending = active, pass = 0; pass < 2 && pending.includes(true); pass++) {
    for (const [problem, lanes] of fits.entries())
      for (const fit of pending[problem] ? lanes : []) fit.matrix = plus(fit.matrix, fit.matrixCorrection);
    const old = side.residuals;
    side.residuals = vectors.map((_, j) =>
      mixed(space, [products[j], ...vectors, ...old.slice(j, j + 1)], (problem, lane) => {
        const { matrix } = fits[problem][lane];
        if (j >= matrix.length) return undefined;
        return pending[problem]
          ? [1, ...column(matrix, j, -1)]
          : [...padded([], 1 + vectors.length), ...(old.length ? [1] : [])];
      }),
    );
    space.precise.free(old);
    const { residuals } = side;
    const tests = isLeft ? [[subspace.vectors, vectors] as const, [subspace.vectors, residuals] as const] : [];
    const read = await grams(space, [[vectors, vectors], [vectors, residuals], [residuals, residuals], ...tests]);
    // Where M lacked much, the lengths are lost in cancellation, and a second pass gets them.
    pending = pending.map((isPending, problem) => {
      const doubts = (isPending ? fits[problem] : []).map((fit, lane) => {
        const [own, overlap, squares, testOwn = own, testOverlap = overlap] = read(problem, lane, fit.matrix.length);
        fit.matrixCorrection = solve(testOwn, testOverlap);
        const overlaps = transposed(overlap);
        fit.lengths = transposed(fit.matrixCorrection).map((x, j) =>
          Math.sqrt(Math.abs(squares[j][j] - 2 * dot(x, overlaps[j]) + dot(x, times(own, x)))),
        );
        return fit.lengths.some(
          (length, j) => Math.sqrt(squares[j][j]) > 1e3 * length + 1e-15 * statuses[problem].lambda1,
        );
      });
      return doubts.includes(true);
    });
  }
  space.precise.free(products);
}

/** The eigenvalue of a column's block, and the other column of that block if it is a conjugate pair. */
function blockOf({ values }: Lane, m: Matrix, j: number): { re: number; im: number; partner?: number } {
  const complexBefore = values.slice(0, j).filter(({ im }) => im !== 0).length;
  const partner = complexBefore % 2 ? j - 1 : j + 1;
  if (values[j].im === 0 || partner >= values.length) return { re: m[j][j], im: 0 };
  const square = -(((m[j][j] - m[partner][partner]) / 2) ** 2) - m[j][partner] * m[partner][j];
  return square > 0
    ? { re: (m[j][j] + m[partner][partner]) / 2, im: Math.sqrt(square), partner }
    : { re: m[j][j], im: 0 };
}

/** One cycle for each column. `goals` has nothing for a lane that needs no correction. */
async function improve(
  context: SolveContext,
  subspace: Subspace,
  side: Side,
  isLeft: boolean,
  goals: (number[] | undefined)[][],
): Promise<void> {
  const { space, statuses, room, checkpoint } = context;
  const { vectors, residuals, fits } = side;
  const count = vectors.length;
  const matrices = fits.map((lanes) => lanes.map(({ matrix, matrixCorrection }) => plus(matrix, matrixCorrection)));
  // Corrections are kept in units of the largest residual, so that f32 can hold them.
  const units = fits.map((lanes) => lanes.map(({ lengths }) => Math.max(...lengths)));
  const parts: Vector[] = [];
  /** Per problem and lane, each column of X as coefficients of the parts. */
  const corrections = fits.map((lanes) => lanes.map(({ matrix }) => zeros(matrix.length, 2 * count)));
  lock(space, subspace.vectors);

  for (const j of isLeft ? range(0, count - 1).reverse() : range(0, count - 1)) {
    const blocks = goals.map((lanes, problem) =>
      lanes.map((goal, lane) => {
        const m = matrices[problem][lane];
        return goal === undefined || j >= m.length ? undefined : blockOf(subspace.lanes[problem][lane], m, j);
      }),
    );
    if (!blocks.some((lanes) => lanes.some(Boolean))) continue;
    const right = mixed(space, [residuals[j], ...vectors, ...parts], (problem, lane) => {
      const block = blocks[problem][lane];
      if (!block) return undefined;
      const coupling = matrices[problem][lane].map((row, i) => (i === j || i === block.partner ? 0 : -row[j]));
      const earlier = times(transposed(corrections[problem][lane]), coupling).slice(0, parts.length);
      const unit = units[problem][lane];
      return [1 / unit, ...padded(column(fits[problem][lane].matrixCorrection, j, -1 / unit), count), ...earlier];
    });
    space.precise.put(right, count);
    space.precise.free([right]);
    const shifts = blocks.map((lanes, problem) => {
      const shiftOf = (lane: number): Shift => ({
        re: lanes[lane]?.re ?? 1,
        im: lanes[lane]?.im ?? 0,
        allowed: (0.3 * (goals[problem][lane]?.[j] ?? 0)) / units[problem][lane] || 0,
      });
      return lanes.some(Boolean) ? space.lanes.map(shiftOf) : undefined;
    });
    const capacity = Math.min(LONGEST_BASIS, space.slots - 1 - room);
    const products = await correct(space, { first: count, capacity, transposed: isLeft, shifts }, checkpoint);
    const at = parts.length;
    parts.push(space.precise.take(count));
    if (blocks.some((lanes) => lanes.some((block) => block?.im))) parts.push(space.precise.take(count + 1));
    for (const [problem, lanes] of blocks.entries()) {
      statuses[problem].products += products[problem];
      for (const [lane, block] of lanes.entries()) {
        const [x, m] = [corrections[problem][lane], matrices[problem][lane]];
        if (block) x[j][at] = 1;
        if (block?.partner === undefined) continue;
        // For the block B with eigenvalue θ, f(B) = Re f(θ) + Im f(θ) (B − Re θ) / Im θ.
        x[j][at + 1] = (m[j][j] - block.re) / block.im;
        x[block.partner][at + 1] = m[j][block.partner] / block.im;
      }
    }
  }
  side.vectors = vectors.map((vector, j) =>
    mixed(space, [vector, ...parts], (problem, lane) => {
      const x = corrections[problem][lane].at(j);
      return x && [1, ...x.slice(0, parts.length).map((share) => share && share * units[problem][lane])];
    }),
  );
  space.precise.free([...vectors, ...parts]);
}

/** `goals` has a residual for each problem, lane and column. Whether the result is good enough is the caller's to judge. */
async function refine(
  context: SolveContext,
  subspace: Subspace,
  side: Side,
  isLeft: boolean,
  goals: number[][][],
): Promise<Side> {
  const progress = goals.map(() => ({ best: Infinity, idle: 0 }));
  let active = goals.map((_, problem) => dimension(subspace, problem) > 0);
  for (let round = 0; ; round++) {
    await measure(context, subspace, side, isLeft, active);
    const excesses = side.fits.map((lanes, problem) =>
      lanes.map(({ lengths }, lane) => Math.max(0, ...lengths.map((length, j) => length / goals[problem][lane][j]))),
    );
    active = progress.map((own, problem) => {
      const excess = Math.max(...excesses[problem]);
      own.idle = excess < 0.9 * own.best ? 0 : own.idle + 1;
      own.best = Math.min(own.best, excess);
      return active[problem] && excess > 1 && excess < Infinity && own.idle < IDLE_ROUNDS && round < MOST_ROUNDS;
    });
    if (!active.includes(true)) return side;
    const open = goals.map((lanes, problem) =>
      lanes.map((goal, lane) => (active[problem] && excesses[problem][lane] > 1 ? goal : undefined)),
    );
    await improve(context, subspace, side, isLeft, open);
    if (!isLeft) subspace.vectors = side.vectors;
  }
}

function firstFit(matrix: Matrix): Fit {
  return { matrix, matrixCorrection: zeros(matrix.length, matrix.length), lengths: [] };
}

/** Improves the subspace's own vectors until each lane's residuals meet its goal. */
export function refineRight(context: SolveContext, subspace: Subspace, goals: number[][]): Promise<Side> {
  const diagonal = ({ values }: Lane): Matrix =>
    zeros(values.length, values.length).map((row, j) => row.fill(values[j].re, j, j + 1));
  const fits = subspace.lanes.map((lanes) => lanes.map((lane) => firstFit(diagonal(lane))));
  const columns = subspace.lanes.map((lanes, problem) =>
    lanes.map(({ values }, lane) => values.map(() => goals[problem][lane])),
  );
  return refine(context, subspace, { vectors: subspace.vectors, residuals: [], fits }, false, columns);
}

/** `vectors` are a first guess, dual to the right ones, on which T has these `matrices`. */
export function refineLeft(
  context: SolveContext,
  subspace: Subspace,
  matrices: Matrix[][],
  vectors: Vector[],
  goals: number[][][],
): Promise<Side> {
  const fits = matrices.map((lanes) => lanes.map((matrix) => firstFit(transposed(matrix))));
  return refine(context, subspace, { vectors, residuals: [], fits }, true, goals);
}
