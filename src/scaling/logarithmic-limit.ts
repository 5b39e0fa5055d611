// The limit of places that converge as 1 / (ln L + b)², as those near a Kosterlitz–Thouless point do.
//
// By the flow equations of Kosterlitz, the slope of X at such a place grows as ln L + b. That gives b from two widths, where
// a fit of the places alone would take three, and be led astray by their corrections in 1/L². The way that is still to go is
// then (ln L + b) / 2 times the place's own change with ln L. The limits that this gives are extrapolated in 1/L².

import { interpolate, type Term } from "./extrapolate.js";

export interface SlopedTerm extends Term {
  /** Of X by the parameter. */
  slope: number;
}

/** The bar is this share of the whole way, and this of the last extrapolation. docs/phases.md tells how far it was tested. */
const BAR = { way: 1 / 3, extrapolation: 1 / 2 };
/** Beyond this ln L + b, the flow is too slow to be told from other corrections. */
const LONGEST = 5;

export function logarithmicLimit(terms: readonly SlopedTerm[]): { value: number; error: number } | undefined {
  const limits = terms.slice(1).map((wide, i) => {
    const narrow = terms[i];
    const step = Math.log(wide.x / narrow.x);
    const length = step / Math.log(wide.slope / narrow.slope);
    const y = (narrow.y + wide.y) / 2 + ((length / 2) * (wide.y - narrow.y)) / step;
    return { x: (narrow.x + wide.x) / 2, y, noise: 0, length };
  });
  const pair = limits.slice(-2);
  if (pair.length < 2 || !pair.every(({ length }) => length > 0 && length < LONGEST)) return undefined;
  const { value } = interpolate(pair, 2);
  const way = Math.abs(value - terms[terms.length - 1].y);
  return { value, error: BAR.way * way + BAR.extrapolation * Math.abs(value - pair[1].y) };
}
