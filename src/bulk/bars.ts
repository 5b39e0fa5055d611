// The error bars of one phase, from its fixed points at rising χ. docs/bulk.md tells how far they were tested.

import { largest } from "../common/range.js";
import type { Converged } from "./converge.js";
import { eachQuantity, type Quantities, type Reader, worstOf } from "./quantities.js";
import type { Residual } from "./residual.js";

export interface FixedPoint extends Converged {
  /** Its place among the χ that a trial goes through. */
  level: number;
  residual: Residual;
  /** For each of the model's factors, its mean power in the weight, per site. */
  powers: number[];
}

/** So many χ give a bar. */
export const FEWEST_POINTS = 3;

const SAFETY = 4;
/** What a cut leaves out counts so many times over, even where no χ changes the values that are kept. So does the residual. */
const LEFT_OUT = { freeEnergy: 3, others: 50 };
/** The rounding of a measurement, relative to φ's size or to 1. */
const ROUNDING = { freeEnergy: 2e-14, others: 2e-13 };
/** Changes that shrink more slowly than this are taken to shrink so. */
const SLOWEST = 0.9;
/** A correlation length that grows by more than this from one χ to the next is set by χ, and not by the model. */
const GROWTH = 1.2;
/** In correlation lengths, the sweeps in which the slowest drift falls by e. It goes on from one χ to the next, hidden by faster ones. */
const RELAXATION = 6;
/** A site has so many bonds, whose factors' mean powers are then less sure than any other average. */
const BONDS = 10;

export function longestLength({ correlations }: Converged): number {
  return Math.max(...correlations.map(({ length }) => length));
}

/** Whether the phase may be critical, as far as these χ can tell. */
export function seemsCritical(series: readonly Converged[]): boolean {
  const [before, last] = series.slice(-2);
  return (
    last !== undefined &&
    last.discarded > 10 * last.floor &&
    longestLength(last) > Math.max(2, GROWTH * longestLength(before))
  );
}

/**
 * The last change with χ is about the error of the χ before. If errors shrink by a ratio r, the present one is r / (1 − r)
 * times that, and √r stands in for r, since the ratio wavers. r is the larger of what the changes show and what the cuts leave out.
 */
function remainder(
  [first, second, last]: readonly Converged[],
  earlier: number,
  change: number,
  noise: number,
): number {
  // A change may be small by chance, where the error turns round.
  const expected = Math.max(change, earlier * Math.min(1, second.discarded / first.discarded));
  const isNoise = change <= noise;
  const ratio = Math.min(SLOWEST, Math.max(isNoise ? 0 : change / earlier, last.discarded / second.discarded));
  return (SAFETY * expected * Math.sqrt(ratio)) / (1 - ratio);
}

function truncationError(of: Reader, three: readonly Converged[], leastChange: number): number {
  const [first, second, last] = three.map(({ quantities }) => of(quantities));
  const noise = of(three[1].drift) + of(three[2].drift);
  return remainder(three, Math.abs(second - first), Math.max(leastChange, Math.abs(last - second)), noise);
}

/**
 * The same for a list of numbers that was measured at the last three χ, by its largest changes. `noise` is what further sweeps could
 * change it by.
 */
export function truncationOfList(
  series: readonly Converged[],
  lists: readonly (readonly number[])[],
  noise: number,
): number {
  const [first, second, last] = lists.slice(-FEWEST_POINTS);
  const changeOf = (a: readonly number[], b: readonly number[]): number => largest(a.map((x, i) => Math.abs(x - b[i])));
  return remainder(series.slice(-FEWEST_POINTS), changeOf(first, second), changeOf(second, last), noise);
}

/** What the corners' own convergence suggests: the error of the cuts, the drift of further sweeps, and the miss of the sum rules. */
export function convergenceBars(series: readonly Converged[]): Quantities {
  const [second, last] = series.slice(-2);
  // Where χ gains by fits and starts, every other one shows the trend better.
  const alternate = series.slice(-5).filter((_, i) => i % 2 === 0);
  const { freeEnergy, meanLog, occupancy } = last.quantities;
  const size = Math.max(1, Math.abs(freeEnergy), Math.abs(meanLog));
  const inherited = Math.exp(-last.sweeps / (RELAXATION * longestLength(last)));
  return eachQuantity(occupancy.length, (of, name) => {
    const value = of(last.quantities);
    const change = Math.abs(value - of(second.quantities));
    const truncation = Math.min(
      truncationError(of, series.slice(-FEWEST_POINTS), 0),
      series.length < 5 ? Infinity : truncationError(of, alternate, change),
    );
    const rounding =
      name === "freeEnergy"
        ? ROUNDING.freeEnergy * size
        : ROUNDING.others * (name === "meanLog" ? size : 1) + 2 * last.violation;
    const leftOut = last.discarded * (name === "freeEnergy" ? LEFT_OUT.freeEnergy : LEFT_OUT.others);
    // At a critical point a finite χ orders the lattice, and the order falls off only as a small power of χ.
    const isSpurious = (name === "order" || name === "asymmetry") && change > 1e-3 * value && seemsCritical(series);
    const drift = of(last.drift) + inherited * of(second.drift);
    return Math.max(isSpurious ? value : 0, Math.max(truncation, leftOut) + drift + rounding);
  });
}

/** Until there are three χ, a rough and generous bar stands in. */
function roughBars(series: readonly Converged[]): Quantities {
  const { quantities, drift, discarded, violation } = series[series.length - 1];
  return eachQuantity(quantities.occupancy.length, (of, name) => {
    const change = Math.abs(of(quantities) - of(series[0].quantities));
    return 2 * change + of(drift) + violation + (name === "freeEnergy" ? 10 * discarded : Math.sqrt(discarded));
  });
}

export function barsOf(series: readonly FixedPoint[]): Quantities {
  const { quantities, residual } = series[series.length - 1];
  const own = series.length < FEWEST_POINTS ? roughBars(series) : convergenceBars(series);
  return eachQuantity(quantities.occupancy.length, (of, name) =>
    Math.max(
      of(own),
      Math.max(residual.value, residual.unseen) * (name === "freeEnergy" ? LEFT_OUT.freeEnergy : LEFT_OUT.others),
    ),
  );
}

/** For the mean power of any factor. A symmetry may make the occupancies exact, and leave the bonds as unsure as the energy. */
export function powerBar(series: readonly FixedPoint[], bars: Quantities): number {
  const size = Math.max(1, Math.abs(series[series.length - 1].quantities.meanLog));
  const least = BONDS * Math.max(worstOf(bars), bars.meanLog / size);
  const powers = series.map((point) => point.powers);
  return series.length < FEWEST_POINTS ? least : Math.max(least, truncationOfList(series, powers, least));
}
