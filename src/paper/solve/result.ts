import type { Parity } from "../../solve/sectors.js";
import type { Point } from "../weights.js";

/** The leading spectrum of one strip and what follows from it. What is undefined or unresolved is `null`. */
export interface Observables {
  lambda1: number;
  /** The second largest eigenvalue in modulus, with its sign. */
  lambda2: number | null;
  /** Its symmetry under the mirror that swaps x and y rods. */
  lambda2Sector: Parity | null;
  /** φ = −ln λ1 / L, per site. */
  freeEnergy: number;
  /** Per site: −φ less the mean logarithm of the weights. Records of earlier releases lack it. */
  entropy?: number | null;
  /** ξ = 1 / gap. */
  correlationLength: number | null;
  /** The share of sites that rods cover. */
  density: number | null;
  internalDensity: number | null;
  endpointDensity: number | null;
  /** ⟨k⟩ = 2 ρ / ρe, in monomers. */
  meanRodLength: number | null;
  /** ln(λ1 / |λ2|), given even where it is smaller than `gapError`. */
  gap: number | null;
  gapError: number | null;
  /** ∂gap / ∂ln r at full packing, otherwise ∂gap / ∂ln zi. */
  gapSlope: number | null;
  /** The larger ‖T v − λ v‖ / (λ1 ‖v‖) of the two eigenvectors, measured in f64. */
  residual: number;
  /** Products with the transfer matrix, on the device and on the host. Each serves both sectors. */
  products: number;
}

export type SpectrumPoint = Point & Observables;
