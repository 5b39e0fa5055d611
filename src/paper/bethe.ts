// The same rods on the Bethe lattice of coordination 4, where the model is solved exactly.
//
// With R the weight of a bond on a branch, the recursion is Rx = (ze + zi Rx) / (z0 + ze (Rx + 2 Ry) + zi Ry²).
// Its isotropic fixed point loses stability at z0 : zi : ze = (1 − 5 R⁴) : (1 − R²) : 2 R³.

import { InputError } from "../common/errors.js";

export interface BethePoint {
  density: number;
  internalDensity: number;
  endpointDensity: number;
  meanRodLength: number;
}

const FULL_PACKING_R = 5 ** -0.25;

function densitiesAt(ratio: number): BethePoint {
  const endpoint = 8 * ratio ** 4;
  const internal = 2 * (1 - ratio ** 2) * ratio ** 2;
  const total = 1 - 5 * ratio ** 4 + endpoint + internal;
  return {
    density: (endpoint + internal) / total,
    internalDensity: internal / total,
    endpointDensity: endpoint / total,
    meanRodLength: 2 + (2 * internal) / endpoint,
  };
}

/** The critical zi at this ze > 0, and the densities there. */
export function betheCritical(ze: number): BethePoint & { zi: number; ze: number } {
  if (!(ze > 0 && ze < Infinity))
    throw new InputError(`the Bethe line needs ze above 0, where it tends to zi = 1, not ${ze}`);
  let [low, high] = [0, FULL_PACKING_R];
  for (let ratio = high / 2; low < ratio && ratio < high; ratio = (low + high) / 2) {
    if (2 * ratio ** 3 < ze * (1 - 5 * ratio ** 4)) low = ratio;
    else high = ratio;
  }
  return { zi: (ze * (1 - high ** 2)) / (2 * high ** 3), ze, ...densitiesAt(high) };
}

/** The larger critical ze at this zi. Nothing below the line's lowest zi, which is 1/2 + 1/√5. */
export function betheEndpoint(zi: number): number | undefined {
  const square = (1 + Math.sqrt(1 - 20 * zi * (1 - zi))) / (10 * zi);
  return zi > 0.5 && square > 0 ? (2 * zi * square ** 1.5) / (1 - square) : undefined;
}

export function betheFullPacking(): BethePoint & { r: number } {
  return { r: (2 * FULL_PACKING_R ** 3) / (1 - FULL_PACKING_R ** 2), ...densitiesAt(FULL_PACKING_R) };
}
