// What one phase says of other weights. −φ is convex in the logarithms of the factors, and its gradient is their mean powers.

import { largest } from "../common/range.js";
import type { Phase } from "./phase.js";

/** No average changes faster with the logarithm of a weight than this times (1 + ξ)². */
const SUSCEPTIBILITY = 2;
/** A step so many times as steep as that is a jump. */
export const ABRUPT = 5;

/** The change in −φ, to first order, when the logarithms of the factors change by these steps. */
export function linearChange(
  { powers, powerError }: Phase,
  steps: readonly number[],
): { value: number; error: number } {
  return {
    value: steps.reduce((sum, step, i) => sum + step * powers[i], 0),
    error: powerError * largest(steps.map(Math.abs)),
  };
}

/**
 * The free energy that this phase's own configurations would have with other logarithms of the factors. By the inequality of Gibbs
 * and Bogoliubov, the stable phase there lies no higher. The error is that of the bound alone.
 */
export function tangentOf(
  phase: Phase,
  from: readonly number[],
  to: readonly number[],
): { value: number; error: number } {
  const change = linearChange(
    phase,
    from.map((log, i) => (log === to[i] ? 0 : to[i] - log)),
  );
  return { value: phase.values.freeEnergy - change.value, error: phase.errors.freeEnergy + change.error };
}

export function fastestChange({ lengths }: Phase): number {
  return SUSCEPTIBILITY * (1 + largest(lengths)) ** 2;
}
