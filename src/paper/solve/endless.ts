import type { Weights } from "../../strip/rods/counting.js";
import { leadingRodCounts } from "../endless-rods.js";
import type { Observables } from "./result.js";

/** The observables at ze = 0, whose spectrum is too degenerate for any iteration. λ2 is in both sectors or the odd one. */
export function endlessRodObservables(width: number, weights: Weights): Observables {
  const { z0, zi } = weights;
  const [first, second] = leadingRodCounts(width, weights);
  const gap = first === second ? 0 : -Math.log(zi);
  // At zi = z0 the empty and the full strip coexist.
  const density = zi === z0 ? null : first / width;
  return {
    lambda1: zi ** first,
    lambda2: zi ** second,
    lambda2Sector: "odd",
    freeEnergy: zi > 1 ? -Math.log(zi) : 0,
    correlationLength: gap > 0 ? 1 / gap : null,
    density,
    internalDensity: density,
    endpointDensity: 0,
    meanRodLength: null,
    gap: Number.isFinite(gap) ? gap : null,
    gapError: 0,
    gapSlope: zi === z0 ? null : first - second,
    residual: 0,
    products: 0,
    entropy: 0,
  };
}
