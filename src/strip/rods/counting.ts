// Sizes of the state space and of the transfer matrix, by counting alone.

/** What a site weighs with no bond, two collinear bonds, and one bond. */
export interface Weights {
  z0: number;
  zi: number;
  ze: number;
}

/** Chains of n bits with no two neighbouring 1s: 1, 1, 2, 3, 5, … from n = −1. */
export function chainCount(bits: number): number {
  let [previous, count] = [1, 1];
  for (let n = 0; n < bits; n++) [previous, count] = [count, count + previous];
  return count;
}

/** Rings of 2L such bits, the Lucas number L(2L): the states of a strip of width L. */
export function stateCount(width: number): number {
  return chainCount(2 * width - 1) + chainCount(2 * width - 3);
}

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}

/** Orbits of the states under translations and the mirror, by Burnside's lemma. */
export function orbitCount(width: number): number {
  // A mirror line cuts two pairs of neighbours, which must be 00; the L − 2 bits between them are free.
  let fixed = width * chainCount(width - 2);
  for (let shift = 1; shift <= width; shift++) fixed += stateCount(gcd(shift, width));
  return fixed / (2 * width);
}

/** The pairs (incoming, outgoing) that one site allows, and what each weighs. */
const SITES: readonly (readonly [number, number, keyof Weights])[] = [
  [0b00, 0b00, "z0"],
  [0b00, 0b01, "ze"],
  [0b00, 0b10, "ze"],
  [0b01, 0b00, "ze"],
  [0b10, 0b00, "ze"],
  [0b01, 0b10, "zi"],
  [0b10, 0b01, "zi"],
];

/** Weights that stand for all nonzero activities. */
export function genericWeights(fullPacking: boolean): Weights {
  return { z0: fullPacking ? 0 : 1, zi: 1, ze: 1 };
}

/** Nonzero entries of T: the closed walks of L sites whose incoming and outgoing rings are both valid. */
export function nonzeroCount(width: number, weights: Weights): bigint {
  const sites = SITES.filter(([, , weight]) => weights[weight] !== 0);
  let total = 0n;
  for (const start of sites) {
    let walks = sites.map((site): bigint => (site === start ? 1n : 0n));
    for (let step = 0; step < width; step++) {
      const before = walks;
      walks = sites.map(([into, out]) =>
        sites.reduce((sum, [a, b], i) => ((a & (into >> 1)) | (b & (out >> 1)) ? sum : sum + before[i]), 0n),
      );
    }
    total += walks[sites.indexOf(start)];
  }
  return total;
}
