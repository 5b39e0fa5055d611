// On the line zi = 2 ze² the rods map onto the square-lattice Ising model, with e^(4K) = 1 + 2 zi.

import { InputError } from "../common/errors.js";
import type { FiniteActivities } from "./weights.js";

/** The activities on the Ising line at the given zi. */
export function isingLine(zi: number): FiniteActivities {
  return { zi, ze: Math.sqrt(zi / 2) };
}

/** Where the Ising line meets the critical line: sinh 2K = 1. */
export const isingPoint: Readonly<FiniteActivities> = isingLine(1 + Math.SQRT2);

/** The central charge and exponents of the two-dimensional Ising class. */
export const isingClass = { centralCharge: 1 / 2, eta: 1 / 4, nu: 1 } as const;

/** ln of the leading mirror-even and mirror-odd eigenvalues on the Ising line, from the free-fermion solution. */
export function isingLevels(width: number, zi: number): { logEven: number; logOdd: number } {
  if (!(Number.isInteger(width) && width > 0 && zi >= 0)) {
    throw new InputError(`the Ising levels need a whole width and zi of 0 or more, not ${width} and ${zi}`);
  }
  const twoK = Math.log1p(2 * zi) / 2;
  const s2 = Math.sinh(twoK) ** 2;
  // 1 + s⁴ − 2 s² cos q = (1 − s²)² + 4 s² sin²(q/2), which does not cancel near the critical point.
  const mode = (q: number): number =>
    Math.log(2 * (1 + s2 + Math.sqrt((1 - s2) ** 2 + 4 * s2 * Math.sin(q / 2) ** 2))) / 2;
  let logEven = width * (twoK - Math.LN2);
  let logOdd = logEven + Math.log(4 * s2) / 2;
  for (let j = 0; j < width; j++) {
    logEven += mode((Math.PI * (2 * j + 1)) / width);
    if (j > 0) logOdd += mode((2 * Math.PI * j) / width);
  }
  return { logEven, logOdd };
}
