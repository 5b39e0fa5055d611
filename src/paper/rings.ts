// The whole transfer matrix T = S M, entry by entry, without any folding. Rings are 32-bit integers, so L ≤ 15.

import type { Weights } from "../strip/rods/counting.js";
import { chainCount } from "../strip/rods/counting.js";

/** The states as rings of 2L bits, in rising order. The first site owns the top two bits. */
export function listStates(width: number): Uint32Array {
  const bits = 2 * width;
  const chains = new Uint32Array(chainCount(bits));
  for (let i = 1; i < chains.length; i++) {
    const free = ~(chains[i - 1] >>> 1);
    chains[i] = (chains[i - 1] - free) & free;
  }
  return chains.filter((chain) => !(chain & (chain >>> (bits - 1))));
}

/** The place of a ring in `listStates`. */
export function stateIndex(states: Uint32Array, ring: number): number {
  let [low, high] = [0, states.length - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (states[middle] < ring) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The shift S: the edges that leave one row of sites, as the next row sees them. */
export function turnRing(ring: number, width: number): number {
  return ((ring << 1) | (ring >>> (2 * width - 1))) & (4 ** width - 1);
}

/** Visits every ring that the L sites can make of `ring`, with its nonzero weight in M. */
export function forEachSuccessor(
  width: number,
  { z0, zi, ze }: Weights,
  ring: number,
  visit: (next: number, weight: number) => void,
): void {
  const extend = (sitesLeft: number, chain: number, weight: number): void => {
    if (weight === 0) return;
    if (sitesLeft === 0) {
      if (!(chain & (chain >>> (2 * width - 1)))) visit(chain, weight);
      return;
    }
    const pair = (ring >>> (2 * sitesLeft - 2)) & 3;
    const bond = weight * (pair ? zi : ze);
    extend(sitesLeft - 1, chain << 2, weight * (pair ? ze : z0));
    if (pair !== 0b01) extend(sitesLeft - 1, (chain << 2) | 0b01, bond);
    if (pair !== 0b10 && !(chain & 1)) extend(sitesLeft - 1, (chain << 2) | 0b10, bond);
  };
  extend(width, 0, 1);
}
