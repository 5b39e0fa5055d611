// Which of two trials need not be followed: one that lies higher in φ, one that has found the other's phase, or a mixture.

import { FEWEST_POINTS, type FixedPoint, longestLength } from "./bars.js";
import { periodsOf } from "./phase.js";
import { type Quantities, type Reader, worstOf } from "./quantities.js";
import type { SiteTensor } from "./tensor/site-tensor.js";
import type { Trial } from "./trial.js";

/** So many bars apart, two values surely differ. */
const APART = 3;
/** However wide their bars, two trials are not taken for one phase if an average differs by more. */
const ALIKE = 1e-2;
/** A site has so many bonds, whose factors' mean powers are then less sure than any other average. */
const BONDS = 10;
/** Of the sum rules and the residual in a trial that has converged well, and between a mixture's averages and a pure phase's. */
const SLIGHT = 1e-3;
/** The least correlation length of a mixture, in cells and over that of its pure states, and how near their mean log weights are. */
const MIXTURE = { length: 100, times: 20, likeness: 1e-2 };

/** Readers of the averages that a phase shares with its images under the model's symmetries. */
export function invariants({ equivalences, kinds }: Pick<SiteTensor, "equivalences" | "kinds">): Reader[] {
  const groups = equivalences.sites.map((group) => [...new Set(group.map(([kind]) => kind))]);
  const shares = Array.from({ length: kinds }, (_, kind): Reader => {
    const group = groups.find((own) => own.includes(kind)) ?? [kind];
    return ({ occupancy }) => group.map((other) => occupancy[other]).sort((a, b) => a - b)[group.indexOf(kind)];
  });
  return [({ meanLog }) => meanLog, ({ asymmetry }) => asymmetry, ...shares];
}

function barOf(of: Reader, a: Trial, b: Trial): number {
  return of(a.bars as Quantities) + of(b.bars as Quantities);
}

/** It has a far longer correlation length than a phase with the same averages. */
function isMixture(own: Trial, pure: Trial): boolean {
  return (
    longestLength(own.last) > Math.max(MIXTURE.length, MIXTURE.times * longestLength(pure.last)) &&
    Math.abs(own.last.quantities.meanLog - pure.last.quantities.meanLog) < MIXTURE.likeness
  );
}

/**
 * Whether `own` has the lower φ by its residual and drift, which are far sharper than its bar while it has few χ. Where a
 * model only just misses a symmetry, that may be all that tells two of its phases apart.
 */
function undercuts({ last }: Trial, other: Trial): boolean {
  const doubtOf = ({ residual, drift, discarded }: FixedPoint): number =>
    APART * (residual.value + drift.freeEnergy + discarded);
  const doubt = doubtOf(last) + (other.isSound ? (other.bars as Quantities).freeEnergy : doubtOf(other.last));
  return last.quantities.freeEnergy + doubt < other.last.quantities.freeEnergy;
}

/** Whether they take each weight equally often. A symmetry can exchange only factors that have the same value. */
function weighAlike(a: Trial, b: Trial): boolean {
  const { factors } = a.corners.tensor;
  const excesses = new Map<number, number>();
  for (const [i, value] of factors.entries())
    excesses.set(value, (excesses.get(value) ?? 0) + a.last.powers[i] - b.last.powers[i]);
  const allowed = BONDS * (worstOf(a.bars as Quantities) + worstOf(b.bars as Quantities));
  return [...excesses].every(([value, excess]) => value === 1 || Math.abs(excess) <= allowed);
}

/** Where no rotation leaves the model as it is, stripes along the rows and along the columns are two phases, however alike. */
export function mayBeTurned(a: Trial, b: Trial): boolean {
  if (a.corners.tensor.isIsotropic) return false;
  const [own, other] = [a, b].map(periodsOf);
  return a.last.quantities.asymmetry > ALIKE && `${own}` !== `${other}`;
}

/** Whether `a` has found the phase of `b`: at their last χ, or at the last that both have had. */
export function areAlike(a: Trial, b: Trial): boolean {
  if (undercuts(a, b) || !weighAlike(a, b)) return false;
  const level = Math.min(a.last.level, b.last.level);
  const common = [a, b].map(({ series }) => series.find((own) => own.level === level));
  const readers = invariants(a.corners.tensor);
  return [[a.last, b.last], common].some(
    ([x, y]) =>
      x &&
      y &&
      readers.every((of) => Math.abs(of(x.quantities) - of(y.quantities)) <= Math.min(ALIKE, 2 * barOf(of, a, b))),
  );
}

/** Whether `own` is surely not the stable phase, or no pure phase at all. */
export function isBeaten(own: Trial, other: Trial): boolean {
  const excess = (of: Reader): number => of(own.last.quantities) - of(other.last.quantities);
  const freeEnergy: Reader = (quantities) => quantities.freeEnergy;
  const meanLog: Reader = (quantities) => quantities.meanLog;
  const asymmetry: Reader = (quantities) => quantities.asymmetry;
  if (Math.abs(excess(freeEnergy)) > APART * barOf(freeEnergy, own, other)) return excess(freeEnergy) > 0;
  if (isMixture(own, other)) return true;
  // From a symmetric start, an ordered phase lingers as a mixture of its pure states, with all their averages.
  return (
    other.series.length >= FEWEST_POINTS &&
    !undercuts(own, other) &&
    weighAlike(own, other) &&
    Math.abs(excess(meanLog)) <= Math.min(SLIGHT, barOf(meanLog, own, other)) &&
    -excess(asymmetry) > APART * barOf(asymmetry, own, other)
  );
}

/** Whether a trial that has no bars to speak of has still converged well, and to a φ as low as a sound one's. */
export function mayRival({ last, isRefuted }: Trial, sound: Trial): boolean {
  const doubt = APART * (last.residual.value + last.drift.freeEnergy) + (sound.bars as Quantities).freeEnergy;
  const isConverged = !isRefuted && !last.wanders && Math.max(last.violation, last.residual.value) < SLIGHT;
  return isConverged && last.quantities.freeEnergy < sound.last.quantities.freeEnergy + doubt;
}
