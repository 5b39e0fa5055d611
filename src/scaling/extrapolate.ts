// Extrapolation of a sequence in the width to infinite width, with an error bar.
//
// The last m terms fix y(x) = y∞ + Σ a_p x^(−p) with the first m − 1 powers p of a series. One such fit says nothing
// about its own error, so each is compared with its neighbours: the fits of up to two orders less, and the fits that
// end one width earlier. The bar is a multiple of the largest disagreement, and the order with the smallest bar is the
// answer.

import { deflate, dot, type SmallVector } from "../linalg/small-vectors.js";

export interface Term {
  x: number;
  y: number;
  /** A bound on the numerical error of y. */
  noise: number;
}

/** `error` is null where too few widths were solved to estimate one. */
export interface Estimate {
  value: number;
  error: number | null;
}

/** A quantity on the endless lattice, as a result gives it: with a bar, or not at all. */
export type Limit = { value: number; error: number } | { value: null; error: null };

export function limitOf({ value, error }: Estimate): Limit {
  return error === null ? { value: null, error } : { value, error };
}

const MOST_TERMS = 11;
/** On wide strips rounding limits the exact fits. Least squares over two more terms magnify it far less. */
const SPARE_TERMS = [0, 2];
/** Calibrated where the answers are known: see docs/method.md. */
const SAFETY = 2;

/** The first powers of 1/x in a series. After the last of them come all whole steps. */
export type Powers = number | readonly number[];

/** The smallest weights that give each of these powers exactly, at `x`. */
function weightsFor(terms: readonly Term[], exponents: readonly number[], x: number): SmallVector {
  const unit = terms[terms.length - 1].x;
  const weights = terms.map(() => 0);
  const basis: SmallVector[] = [];
  for (const p of exponents) {
    const power = terms.map((term) => (unit / term.x) ** p);
    const fresh = power.slice();
    deflate(fresh, basis);
    const length = Math.sqrt(dot(fresh, fresh));
    const direction = fresh.map((entry) => entry / length);
    const share = ((unit / x) ** p - dot(weights, power)) / length;
    for (const i of weights.keys()) weights[i] += share * direction[i];
    basis.push(direction);
  }
  return weights;
}

/** The fit of `order` numbers to `terms`, at `x`. It is linear in the y, which gives the growth of their noise too. */
export function interpolate(
  terms: readonly Term[],
  powers: Powers,
  x: number = Infinity,
  order: number = terms.length,
): { value: number; noise: number } {
  const listed = [0, powers].flat();
  const weights = weightsFor(
    terms,
    terms.slice(0, order).map((_, i) => listed[i] ?? listed[listed.length - 1] + i + 1 - listed.length),
    x,
  );
  const last = terms[terms.length - 1].y;
  return {
    value: last + terms.reduce((sum, { y }, i) => sum + weights[i] * (y - last), 0),
    noise: Math.hypot(...terms.map(({ noise }, i) => weights[i] * noise)),
  };
}

export function extrapolate(terms: readonly Term[], powers: Powers): Estimate {
  let best: Estimate = { value: interpolate(terms.slice(-2), powers).value, error: null };
  for (const spare of SPARE_TERMS) {
    /** It ends `back` terms before the last. */
    const fit = (order: number, back: number): ReturnType<typeof interpolate> =>
      interpolate(terms.slice(0, terms.length - back).slice(-order - spare), powers, Infinity, order);
    for (let order = spare ? 6 : 3; order <= Math.min(MOST_TERMS, terms.length - 2 * spare); order++) {
      const { value, noise } = fit(order, 0);
      const neighbours = [order - 2, order - 1, order].flatMap((each) => [fit(each, 0), fit(each, 1)]);
      const error =
        SAFETY * Math.max(...[...neighbours, fit(order + 1, 0)].map((other) => Math.abs(other.value - value))) + noise;
      if (best.error === null || error < best.error) best = { value, error };
    }
  }
  return best;
}
