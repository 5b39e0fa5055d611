// Correlation lengths, from the transfer matrix of the channel between two opposite edges.

import { tabulate } from "../common/range.js";
import { eigenvalues, modulus, zeros } from "../linalg/hessenberg.js";
import { noise } from "../linalg/start.js";
import type { Corners, Environment } from "./corners.js";
import { type Dense, reshaped, scalarProduct, transposed } from "./dense.js";
import { beside, periodOf } from "./patterns.js";

const KRYLOV_STEPS = 30;
/** Decay rates that differ by less than this share count as one. */
const DEGENERATE = 1e-3;

export interface Correlation {
  /** In unit cells. A finite χ makes it too short. */
  length: number;
  /**
   * The distance to the next decay rate, over the first. On the endless lattice the rates form a continuum, so this tells
   * how far the length is from its limit (Rams, Czarnik and Cincio, Phys. Rev. X 8, 041033).
   */
  spacing: number;
}

/** The moduli of an operator's Ritz values, the largest first. */
function leadingModuli(apply: (vector: Float64Array) => Float64Array, size: number): number[] {
  const h = zeros(KRYLOV_STEPS + 1, KRYLOV_STEPS);
  const basis: Float64Array[] = [];
  let next: Float64Array = Float64Array.from({ length: size }, (_, i) => noise(i));
  for (let step = 0; step <= Math.min(KRYLOV_STEPS, size); step++) {
    const before = Math.sqrt(scalarProduct(next, next));
    for (const i of tabulate(2 * step, (k) => k % step)) {
      const share = scalarProduct(basis[i], next);
      h[i][step - 1] += share;
      for (let at = 0; at < size; at++) next[at] -= share * basis[i][at];
    }
    const length = Math.sqrt(scalarProduct(next, next));
    if (step === Math.min(KRYLOV_STEPS, size) || !(length > 1e-13 * before)) break;
    if (step) h[step][step - 1] = length;
    basis.push(next.map((x) => x / length));
    next = apply(basis[step]);
  }
  return eigenvalues(h, basis.length).map(modulus);
}

/** Along the rows, and then along the columns. */
export function correlations({ algebra, tensor }: Corners, { cell, edges }: Environment): Correlation[] {
  return [0, 1].map((side) => {
    const period = periodOf(cell, side);
    const steps = tabulate(period, (step) => {
      const at = beside(cell, 0, ...tabulate(step, () => side + 1));
      const [near, far] = [edges[at][side], edges[beside(cell, at, side)][side ^ 2]];
      // The far edge runs the other way. As [middle, last] × first, it closes the near one's middle leg.
      return { near: transposed(near), far: transposed(far), middle: tensor.dimensions[side] };
    });
    const apply = (vector: Float64Array): Float64Array =>
      steps.reduce((data, { near, far, middle }) => {
        const grown = algebra.product(near, { rows: near.columns, columns: data.length / near.columns, data });
        const parts = tabulate(middle, (value) => [grown, far].map((own) => rowsOf(own, value, middle))).map(
          ([a, b]) => algebra.product(a, b).data,
        );
        return parts.reduce((sum, part) => sum.map((x, i) => x + part[i]));
      }, vector);
    const [first, ...others] = leadingModuli(apply, (steps[0].near.columns * steps[0].far.rows) / steps[0].middle);
    const rates = others.map((own) => Math.log(first / own) / period);
    const next = rates.find((rate) => rate > (1 + DEGENERATE) * rates[0]) ?? Infinity;
    return { length: 1 / (rates[0] ?? Infinity), spacing: next / rates[0] - 1 };
  });
}

/** One of `parts` equal runs of rows. */
function rowsOf({ rows, data }: Dense, part: number, parts: number): Dense {
  const length = data.length / parts;
  return reshaped({ rows, columns: 0, data: data.subarray(part * length, (part + 1) * length) }, rows / parts);
}
