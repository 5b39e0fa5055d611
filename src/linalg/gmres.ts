// GMRES for (P A P − θ) t = −r, where P projects out an invariant subspace and θ is one of its eigenvalues.
//
// The caller forms r precisely, and needs t to a few digits only, which f32 can give. The Krylov basis is real even
// where θ is not.

import type { Complex } from "./hessenberg.js";
import { norm, zeroVector } from "./small-vectors.js";
import { type Checkpoint, interleave, projectionIndex, type Space } from "./space.js";

export interface Shift extends Complex {
  /** The length of residual that may be left. */
  allowed: number;
}

export interface Correction {
  /** The subspace is in the slots below this, and r in this one. */
  first: number;
  capacity: number;
  transposed: boolean;
  /** Per problem and lane. A lane with nothing to correct has r = 0. */
  shifts: readonly (Shift[] | undefined)[];
}

/** Minimises ‖length · e₁ + (H − θ) y‖ by complex Givens rotations, over at most `steps` columns. */
function leastSquares(
  entry: (column: number, row: number) => number,
  steps: number,
  shift: Complex,
  length: number,
): { re: number[]; im: number[]; left: number } {
  type Column = { re: number[]; im: number[] };
  // [c* s; −s c], where s is real because the subdiagonal is.
  const rotations: { re: number; im: number; s: number }[] = [];
  const rotate = ({ re, im }: Column, i: number): void => {
    const { re: a, im: b, s } = rotations[i];
    const xr = re[i];
    const xi = im[i];
    const yr = re[i + 1];
    const yi = im[i + 1];
    re[i] = a * xr + b * xi + s * yr;
    im[i] = a * xi - b * xr + s * yi;
    re[i + 1] = a * yr - b * yi - s * xr;
    im[i + 1] = a * yi + b * yr - s * xi;
  };
  const columns: Column[] = [];
  const y: Column = { re: zeroVector(steps + 1), im: zeroVector(steps + 1) };
  y.re[0] = -length;
  for (let j = 0; j < steps; j++) {
    const [re, im] = [zeroVector(j + 2), zeroVector(j + 2)];
    for (let row = 0; row < j + 2; row++) re[row] = entry(j, row);
    re[j] -= shift.re;
    im[j] = -shift.im;
    const column = { re, im };
    for (let i = 0; i < j; i++) rotate(column, i);
    const r = norm(norm(re[j], im[j]), re[j + 1]);
    if (r === 0) break;
    rotations.push({ re: re[j] / r, im: column.im[j] / r, s: re[j + 1] / r });
    rotate(column, j);
    rotate(y, j);
    columns.push(column);
    if (rotations[j].s === 0) break;
  }
  const left = norm(y.re[columns.length], y.im[columns.length]);
  for (let j = columns.length - 1; j >= 0; j--) {
    const { re, im } = columns[j];
    y.re[j] /= re[j];
    y.im[j] /= re[j];
    for (let i = 0; i < j; i++) {
      y.re[i] -= re[i] * y.re[j] - im[i] * y.im[j];
      y.im[i] -= re[i] * y.im[j] + im[i] * y.re[j];
    }
  }
  return { re: y.re.slice(0, columns.length), im: y.im.slice(0, columns.length), left };
}

/** One cycle. Leaves the real part of t in slot `first` and the imaginary part in the next, and returns the products. */
export async function correct(
  space: Space,
  { first, capacity, transposed, shifts }: Correction,
  checkpoint: Checkpoint,
): Promise<number[]> {
  const products = shifts.map((lanes): number | undefined => (lanes ? undefined : 0));
  space.orthonormalise(first);
  for (let steps = 0; products.includes(undefined); ) {
    // Where looking is dear, the first look waits for twice as long: few corrections end sooner.
    const stride =
      steps || space.patience === 1
        ? space.patience
        : Math.min(2 * space.patience, (2 * space.size) / space.lanes.length);
    for (const next = Math.min(capacity, steps + stride); steps < next; steps++) {
      space.apply(first + steps, first + steps + 1, transposed);
      space.orthonormalise(first + steps + 1);
      await checkpoint();
    }
    const recorded = await space.projections();
    const finished = shifts.map((lanes, problem) => {
      if (!lanes || products[problem] !== undefined) return undefined;
      const fits = lanes.map((shift, lane) => {
        const entry = (column: number, row: number): number =>
          recorded[projectionIndex(space, first + column + 1, problem, first + row, lane)];
        const length = entry(-1, 0);
        const fit = leastSquares(entry, steps, shift, length);
        return { fit, done: !(fit.left > Math.max(shift.allowed, 20 * space.epsilon * length)) };
      });
      if (steps < capacity && !fits.every(({ done }) => done)) return undefined;
      products[problem] = steps;
      return interleave(
        fits.map(({ fit }) => [fit.re, fit.im]),
        steps,
        2,
      );
    });
    if (finished.some(Boolean)) space.combine(first, steps, 2, finished);
  }
  return products as number[];
}
