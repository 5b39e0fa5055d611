// At ze = 0 no rod ends: each state only slides along its diagonals, and the spectrum is known in closed form.

import type { Weights } from "../strip/rods/counting.js";

export interface Multiplet {
  modulus: number;
  multiplicity: number;
}

/** The nonzero spectrum for z0 = 1: the empty strip, and for m = 1..L the 2·C(L, m) ways to lay m parallel rods. */
export function endlessRodSpectrum(width: number, zi: number): Multiplet[] {
  const spectrum = [{ modulus: 1, multiplicity: 1 }];
  for (let rods = 1, ways = 1; rods <= width; rods++) {
    ways = (ways * (width - rods + 1)) / rods;
    spectrum.push({ modulus: zi ** rods, multiplicity: 2 * ways });
  }
  return spectrum;
}

/** How many rods the two leading states hold. Past zi = z0 the strip fills at once, in either direction. */
export function leadingRodCounts(width: number, { z0, zi }: Weights): [number, number] {
  return zi >= z0 ? [width, width] : [0, 1];
}
