// The error bars of one phase, from its fixed points at rising χ. docs/bulk.md tells how far they were tested.

import type { FixedPoint } from "./converge.js";
import { ASYMMETRY, FREE_ENERGY, MEAN_LOG, ORDER } from "./measure.js";

const SAFETY = 4;
/** Where no χ changes the values that are kept, what is left out still counts, so many times over. */
const LEFT_OUT = { freeEnergy: 3, others: 50 };
/** The rounding of a measurement, relative to φ's size or to 1. */
const ROUNDING = { freeEnergy: 2e-14, others: 2e-13 };
/** Changes that shrink more slowly than this are taken to shrink so. */
const SLOWEST = 0.9;
/** A correlation length that grows by more than this from one χ to the next is set by χ, and not by the model. */
const GROWTH = 1.25;

export function longestLength({ correlations }: FixedPoint): number {
  return Math.max(...correlations.map(({ length }) => length));
}

/** Whether the phase may be critical, as far as these χ can tell. */
export function seemsCritical(ladder: readonly FixedPoint[]): boolean {
  const [before, last] = ladder.slice(-2);
  return (
    last !== undefined &&
    last.discarded > 10 * last.floor &&
    longestLength(last) > Math.max(2, GROWTH * longestLength(before))
  );
}

/**
 * Per quantity. The last change with χ is about the error of the χ before. If errors shrink by a ratio r, the present one is
 * r / (1 − r) times that, and √r stands in for r, since the ratio wavers. r is the larger of what the changes show and what
 * the cuts leave out. To that come the drift of further sweeps, and the miss of the sum rules.
 */
export function barsOf(ladder: readonly FixedPoint[]): number[] {
  const last = ladder[ladder.length - 1];
  if (ladder.length < 3) return last.quantities.map(() => Infinity);
  const [first, second] = ladder.slice(-3);
  const size = Math.max(1, ...[FREE_ENERGY, MEAN_LOG].map((i) => Math.abs(last.quantities[i])));
  return last.quantities.map((value, i) => {
    const [earlier, change] = [
      Math.abs(second.quantities[i] - first.quantities[i]),
      Math.abs(value - second.quantities[i]),
    ];
    // A change may be small by chance, where the error turns round.
    const expected = Math.max(change, earlier * Math.min(1, second.discarded / first.discarded));
    const isNoise = change <= second.drift[i] + last.drift[i];
    const ratio = Math.min(
      SLOWEST,
      Math.max(isNoise || !change ? 0 : change / earlier, last.discarded / second.discarded),
    );
    const truncation = (SAFETY * expected * Math.sqrt(ratio)) / (1 - ratio);
    const rounding =
      i === FREE_ENERGY
        ? ROUNDING.freeEnergy * size
        : ROUNDING.others * (i === MEAN_LOG ? size : 1) + 2 * last.violation;
    const leftOut = last.discarded * (i === FREE_ENERGY ? LEFT_OUT.freeEnergy : LEFT_OUT.others);
    // At a critical point a finite χ orders the lattice, and the order falls off only as a small power of χ.
    const spurious = (i === ORDER || i === ASYMMETRY) && change > 1e-3 * value && seemsCritical(ladder) ? value : 0;
    return Math.max(spurious, Math.max(truncation, leftOut) + last.drift[i] + rounding);
  });
}
