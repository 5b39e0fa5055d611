// Densities, c, η and ν at a critical point: per width, and extrapolated.

import { ConvergenceError } from "../../common/errors.js";
import { type Estimate, extrapolate, type Term } from "../../scaling/extrapolate.js";
import { centralChargeEstimate, etaEstimate, nuEstimate, type StripLevels } from "../estimators.js";
import type { SpectrumPoint } from "../solve/result.js";
import { describePoint } from "../weights.js";
import type { RodPath } from "./path.js";

/** One width's estimates. Those of c and ν pair it with the next width, so the widest has none. */
export interface WidthEstimate {
  width: number;
  density: number;
  internalDensity: number;
  endpointDensity: number;
  meanRodLength: number;
  eta: number;
  centralCharge: number | null;
  nu: number | null;
}

export type Quantity = Exclude<keyof WidthEstimate, "width">;

/** The power of 1/L that leads each quantity's corrections, and the relative error of one estimate. */
const SERIES: Record<Quantity, { firstPower: number; noise: number; ofPair?: true }> = {
  density: { firstPower: 1, noise: 2e-11 },
  internalDensity: { firstPower: 1, noise: 2e-11 },
  endpointDensity: { firstPower: 1, noise: 2e-11 },
  meanRodLength: { firstPower: 1, noise: 5e-11 },
  centralCharge: { firstPower: 2, noise: 1e-11, ofPair: true },
  eta: { firstPower: 2, noise: 1e-12 },
  nu: { firstPower: 1, noise: 1e-9, ofPair: true },
};

export const QUANTITIES = Object.keys(SERIES) as Quantity[];
/** In monomers. Critical rods are never shorter than about 4.4. */
const LONG_RODS = 5;
/** Off the critical point an estimate drifts with L, and a fit magnifies that drift by up to about this factor. */
const DRIFT = 4;

function resolved(point: SpectrumPoint): StripLevels & Omit<WidthEstimate, "eta" | "centralCharge" | "nu"> {
  const { width, freeEnergy, gap, gapSlope, density, internalDensity, endpointDensity, meanRodLength } = point;
  const levels = point.correlationLength !== null && gap !== null && gapSlope !== null;
  if (!levels || density === null || internalDensity === null || endpointDensity === null || meanRodLength === null) {
    throw new ConvergenceError(`${describePoint(point)}: the gap or the densities are lost in rounding`);
  }
  return { width, freeEnergy, gap, gapSlope, density, internalDensity, endpointDensity, meanRodLength };
}

/** `points` share their activities, and rise in width. */
export function widthEstimates(points: readonly SpectrumPoint[]): WidthEstimate[] {
  const strips = points.map(resolved);
  return strips.map((strip, i) => {
    const { width, density, internalDensity, endpointDensity, meanRodLength } = strip;
    const next = strips.at(i + 1);
    return {
      ...{ width, density, internalDensity, endpointDensity, meanRodLength },
      eta: etaEstimate(strip),
      centralCharge: next ? centralChargeEstimate(strip, next) : null,
      nu: next ? nuEstimate(strip, next) : null,
    };
  });
}

export function termsOf(estimates: readonly WidthEstimate[], quantity: Quantity): Term[] {
  const { noise, ofPair } = SERIES[quantity];
  return estimates.flatMap((estimate, i) => {
    const y = estimate[quantity];
    if (y === null) return [];
    return {
      x: ofPair ? (estimate.width + estimates[i + 1].width) / 2 : estimate.width,
      y,
      noise: noise * Math.abs(y),
    };
  });
}

export function rodsOutgrow({ meanRodLength, width }: WidthEstimate): boolean {
  return meanRodLength > width;
}

/**
 * Long rods add corrections that fall exponentially with L. Fits in 1/L see too little of them, and can agree with each
 * other better than with the truth. So the bar is tripled, and is at least a share of the whole extrapolated distance
 * that grows steeply with ⟨k⟩ / L. docs/method.md gives the calibration.
 */
export function widened({ value, error }: Estimate, terms: readonly Term[], widest: WidthEstimate): Estimate {
  if (error === null || widest.meanRodLength <= Math.min(LONG_RODS, widest.width)) return { value, error };
  const ratio = widest.meanRodLength / widest.width;
  const share = ratio > 1 ? Math.max(2, ratio) : 2 * ratio ** 5;
  return { value, error: Math.max(3 * error, share * Math.abs(value - terms[terms.length - 1].y)) };
}

/** `nearby` is the widest pair at its crossing. It tells how the critical point's own error carries over. */
export function criticalLimits(
  path: RodPath,
  estimates: readonly WidthEstimate[],
  critical: Estimate,
  nearby: readonly SpectrumPoint[],
): Record<Quantity, Estimate> {
  const moved = widthEstimates(nearby);
  const limit = (quantity: Quantity): Estimate => {
    if (quantity === "density" && "r" in nearby[0]) return { value: 1, error: 0 };
    const terms = termsOf(estimates, quantity);
    const { value, error } = widened(
      extrapolate(terms, SERIES[quantity].firstPower),
      terms,
      estimates[estimates.length - 1],
    );
    if (error === null || critical.error === null) return { value, error: null };
    const change = termsOf(moved, quantity).slice(-1)[0].y - terms[terms.length - 1].y;
    return {
      value,
      error: error + DRIFT * critical.error * Math.abs(change / (path.valueIn(nearby[0]) - critical.value)),
    };
  };
  return Object.fromEntries(QUANTITIES.map((quantity) => [quantity, limit(quantity)])) as Record<Quantity, Estimate>;
}
