// Exact fits of y = limit + amplitude · x^exponent through neighbouring terms.

import type { Term } from "./extrapolate.js";

export interface PowerFit {
  /** The mean abscissa of the terms. */
  x: number;
  limit: number;
  amplitude: number;
  exponent: number;
}

const STEEPEST = 30;

function fitWith(terms: readonly Term[], exponent: number): PowerFit {
  const [a, b] = terms.slice(-2);
  const amplitude = (b.y - a.y) / (b.x ** exponent - a.x ** exponent);
  const x = terms.reduce((sum, term) => sum + term.x, 0) / terms.length;
  return { x, limit: b.y - amplitude * b.x ** exponent, amplitude, exponent };
}

export function twoPointFits(terms: readonly Term[], exponent: number): PowerFit[] {
  return terms.slice(1).map((term, i) => fitWith([terms[i], term], exponent));
}

/** The exponent is fitted too. Triples that no power law passes through are left out. */
export function threePointFits(terms: readonly Term[]): PowerFit[] {
  return terms.slice(2).flatMap((c, i) => {
    const [a, b] = [terms[i], terms[i + 1]];
    // This rises with the exponent.
    const excess = (p: number): number =>
      Math.expm1(p * Math.log(c.x / b.x)) / -Math.expm1(p * Math.log(a.x / b.x)) - (c.y - b.y) / (b.y - a.y);
    let [low, high] = [-STEEPEST, STEEPEST / Math.PI];
    if (!(excess(low) < 0 && excess(high) > 0)) return [];
    for (let step = 0; step < 60; step++) {
      const middle = (low + high) / 2;
      if (excess(middle) < 0) low = middle;
      else high = middle;
    }
    return fitWith([a, b, c], low);
  });
}
