// The paper's rods on a strip, for the kernels of their own. Those know the rods' transposing symmetry, and fold by half
// steps too, so they are several times faster than a plan.

import type { Weights } from "./counting.js";
import { genericWeights, nonzeroCount, orbitCount, stateCount } from "./counting.js";

export interface RodStrip {
  kernel: "rods";
  width: number;
  states: number;
  orbits: number;
  /** Set for the assembled matrix, which at full packing drops the entries with an empty site. */
  assembled: { fullPacking: boolean } | undefined;
}

/** What these kernels can do to a precise vector, beside the product. */
export type RodAction =
  /** u = S v, weighted by the orbits' sizes: the left eigenvector of a right one, since T = M S with M symmetric. */
  | "partner"
  /** Multiplies by a ring's bonds, or by L less its bonds. */
  | "bonds"
  | "holes"
  /** The even lane's absolute values. */
  | "magnitude"
  /** ∂T/∂ze on one lane. */
  | "evenSlope"
  | "oddSlope";

/** A wider strip's tables do not fit a WebAssembly memory, and an assembled entry has four bits for each exponent. */
export const CPU_WIDEST = { factored: 20, assembled: 15 } as const;
/** On a device, ranks must fit 32 bits. */
export const DEVICE_WIDEST = { factored: 23, assembled: 15 } as const;

export function rodStrip(width: number, assembled: RodStrip["assembled"]): RodStrip {
  return { kernel: "rods", width, states: stateCount(width), orbits: orbitCount(width), assembled };
}

/** Close to 1/2L of the whole matrix; the margin covers the short orbits. */
export function assembledBytes({ width, assembled }: RodStrip): number {
  return assembled ? (4.5 * Number(nonzeroCount(width, genericWeights(assembled.fullPacking)))) / (2 * width) : 0;
}

/** The form in which a back end takes the weights. */
export function packed({ z0, zi, ze }: Weights): Float64Array {
  return Float64Array.of(z0, zi, ze);
}

/** Entries of `entryWeights`, in pairs of lanes. */
export const ENTRY_CLASSES = 1024;

/** The weight of an assembled entry by its low ten bits (internal sites << 6 | endpoints << 2 | sign), per lane. */
export function entryWeights(width: number, [z0, zi, ze]: Float64Array): Float64Array {
  const table = new Float64Array(2 * ENTRY_CLASSES);
  for (let internal = 0; internal <= width; internal++) {
    for (let endpoints = 0; internal + endpoints <= width; endpoints++) {
      const weight = zi ** internal * ze ** endpoints * z0 ** (width - internal - endpoints);
      table.set([weight, weight, weight, -weight, weight, 0], 2 * ((internal << 6) | (endpoints << 2)));
    }
  }
  return table;
}
