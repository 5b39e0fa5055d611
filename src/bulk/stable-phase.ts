// The stable phase at one point. Each likely pattern is grown into a phase, and χ rises for all that may still have the lowest
// free energy. A phase can converge well where it is only metastable, so none is trusted alone.

import { Clock, unlessLate } from "../common/clock.js";
import { largest } from "../common/range.js";
import type { Checkpoint } from "../linalg/space.js";
import type { Estimate } from "../scaling/extrapolate.js";
import { barsOf, longestLength, seemsCritical } from "./bars.js";
import { converge, type FixedPoint } from "./converge.js";
import { boundaryOf, Corners, type Environment, regauged, type Truncation } from "./corners.js";
import type { DenseAlgebra } from "./dense.js";
import { ASYMMETRY, FREE_ENERGY, MEAN_LOG, OCCUPANCY } from "./measure.js";
import { likelyPatterns, type Pattern, periodOf } from "./patterns.js";
import { LARGEST_ORDER, type SiteTensor } from "./site-tensor.js";

/** What a point leaves for its neighbour: by pattern, the environments that stayed close to theirs. */
export interface Seeds {
  gauge: SiteTensor["gauge"];
  environments: Map<string, Environment>;
}

/** Enough of a phase to continue it to a nearby point. */
export interface Branch {
  pattern: Pattern;
  environment: Environment;
  gauge: SiteTensor["gauge"];
  /** The smallest χ at which it converged. */
  chi: number;
  /** Set if its order is expected to last. A small χ that melts it then counts as too small. */
  staysOrdered?: boolean;
}

export interface CornerJob {
  tensor: SiteTensor;
  tolerance: number;
  seconds: number;
  seeds?: Seeds | undefined;
  /** Continues this phase alone, whether or not it is the stable one. */
  branch?: Branch | undefined;
}

export interface Phase {
  /** In the order of measure.ts. */
  values: number[];
  errors: number[];
  period: [columns: number, rows: number];
  correlationLength: Estimate | null;
  /** Along the rows, as the last χ gives it. */
  rowLength: number;
  isCritical: boolean;
  chi: number;
  /** Of each edge of the tensor, over the cell. */
  probabilities: number[];
  branch: Branch;
}

export interface CornerResult {
  /** The lowest in φ first. Any others cannot be told from it in φ, and differ otherwise. */
  phases: Phase[];
  /** Set if some pattern grew into nothing that could be ruled out. */
  hasDoubt: boolean;
  seeds: Seeds;
}

/**
 * The floor falls too, so that a short correlation length, which needs few values, still shows a trend. Below the last floor
 * a cut would keep rounding, from which the other states of an ordered phase then grow.
 */
const FLOORS = [1e-7, 1e-9, 1e-11, 1e-13, 3e-14];
const LADDER: readonly Truncation[] = [5, 8, 12, 18, 27, 40, 60, 90, 135].map((chi, i) => ({
  chi,
  floor: FLOORS[Math.min(i, FLOORS.length - 1)],
}));
/** In seconds. Past its time a job may still end the sweep that it is in, but for no longer than this. */
const OVERTIME = 0.3;
/** So many rungs give a bar. Once another has one, a pattern that has not settled is given up. */
const FEWEST_RUNGS = 3;
/** Where few values are kept, two decay rates can lie close by chance. */
const LEAST_SPACING = 0.15;
/** The least correlation length of a mixture, and how near its mean log weight is to that of its pure states. */
const MIXTURE = { length: 100, likeness: 1e-2 };
/** Below this χ a stable crystal may melt, which leaves it less than this order. */
const MELTING = { chi: 12, order: 0.02 };

interface Candidate {
  pattern: Pattern;
  /** Its sound fixed points, at consecutive χ. */
  ladder: FixedPoint[];
  /** What the last rung took. */
  seconds: number;
  /** Set once a larger χ would gain nothing. */
  isFinal: boolean;
}

function keyOf({ cell, edges }: Pattern): string {
  return `${cell.columns} ${cell.shear} ${edges}`;
}

function lastOf({ ladder }: Candidate): FixedPoint {
  return ladder[ladder.length - 1];
}

/** Until there are three χ, a rough and generous bar stands in. */
function marginsOf(own: Candidate): number[] {
  const { ladder } = own;
  const { quantities, drift, discarded, violation } = lastOf(own);
  if (ladder.length >= 3) return barsOf(ladder);
  const changes = quantities.map((value, i) => (ladder.length > 1 ? 2 * Math.abs(value - ladder[0].quantities[i]) : 0));
  return changes.map(
    (change, i) => change + drift[i] + violation + (i === FREE_ENERGY ? 10 * discarded : Math.sqrt(discarded)),
  );
}

/** A cell that is too small for an ordered phase can settle on a mixture of its translations, with too low a φ. */
function mayBeMixture(own: Candidate, of: Candidate): boolean {
  const [a, b] = [own, of].map(lastOf);
  return (
    own.pattern.edges.length < of.pattern.edges.length &&
    longestLength(a) > Math.max(MIXTURE.length, 2 * longestLength(b)) &&
    Math.abs(a.quantities[MEAN_LOG] - b.quantities[MEAN_LOG]) < MIXTURE.likeness
  );
}

/** Whether `own` need not be followed further, beside `other`. */
function isBeaten(own: Candidate, other: Candidate, isLater: boolean): boolean {
  const [[a, b], margins] = [[own, other].map((each) => lastOf(each).quantities), [own, other].map(marginsOf)];
  const margin = (i: number): number => margins[0][i] + margins[1][i];
  const excess = a[FREE_ENERGY] - b[FREE_ENERGY];
  const isSuspect = excess > 0 ? mayBeMixture(other, own) : mayBeMixture(own, other);
  if (Math.abs(excess) > 3 * margin(FREE_ENERGY) && !isSuspect) return excess > 0;
  const isSame = (i: number): boolean => Math.abs(a[i] - b[i]) <= Math.min(1e-3, margin(i));
  if (!isSame(MEAN_LOG)) return false;
  // Of two runs into one phase, the smaller cell is the cheaper. Sorted, occupancies do not tell a phase from its images.
  const [sorted, others] = [a, b].map((values) => values.slice(OCCUPANCY).sort((x, y) => x - y));
  if (isSame(ASYMMETRY))
    return isLater && sorted.every((x, i) => Math.abs(x - others[i]) <= Math.min(1e-3, 2 * margin(ASYMMETRY)));
  // From a symmetric start, an ordered phase lingers as a mixture of its pure states, with all their averages.
  return other.ladder.length >= 3 && b[ASYMMETRY] - a[ASYMMETRY] > 3 * margin(ASYMMETRY);
}

function phaseOf({ ladder, pattern }: Candidate, { gauge, edges }: SiteTensor): Phase {
  const { cell } = pattern;
  const last = ladder[ladder.length - 1];
  const errors = barsOf(ladder);
  const blur = Math.max(1e-7, 10 * Math.max(...errors.slice(OCCUPANCY), ...last.drift));
  const isSame = (a: number, b: number): boolean =>
    last.probabilities[a].every((p, edge) => Math.abs(p - last.probabilities[b][edge]) < blur);
  const { length, spacing } = last.correlations.reduce((a, b) => (b.length > a.length ? b : a));
  const isCritical = seemsCritical(ladder);
  const error =
    1.5 * length * Math.max(spacing, LEAST_SPACING) + 2 * Math.abs(length - longestLength(ladder[ladder.length - 2]));
  return {
    ...{ values: last.quantities, errors, isCritical, chi: last.chi, rowLength: last.correlations[0].length },
    period: [periodOf(cell, 0, isSame), periodOf(cell, 1, isSame)],
    correlationLength: !isCritical && error < length ? { value: length, error } : null,
    probabilities: edges.map(
      (_, edge) => last.probabilities.reduce((sum, own) => sum + own[edge], 0) / pattern.edges.length,
    ),
    branch: { pattern, gauge, environment: last.environment, chi: ladder[0].chi },
  };
}

function worstBar(ladder: readonly FixedPoint[]): number {
  return largest(barsOf(ladder).filter((_, i) => i !== MEAN_LOG));
}

/** Adds a rung, unless rounding or the clock has left it worse than the last. */
function climb(own: Candidate, found: FixedPoint | undefined, tolerance: number): void {
  const ladder = found ? [...own.ladder, found] : [];
  const isWorse =
    own.ladder.length >= FEWEST_RUNGS &&
    (!found || (largest(found.drift) > 3 * worstBar(own.ladder) && worstBar(ladder) > worstBar(own.ladder)));
  if (!isWorse) own.ladder = ladder;
  const isSaturated = found?.discarded === FLOORS[FLOORS.length - 1];
  own.isFinal = isWorse || (ladder.length >= FEWEST_RUNGS && (isSaturated || worstBar(ladder) <= tolerance));
}

/** The mean probability of the pattern's own edges. */
function likeness({ edges }: Pattern, { probabilities }: FixedPoint): number {
  return edges.reduce((sum, edge, at) => sum + probabilities[at][edge], 0) / edges.length;
}

function unbeaten(sound: readonly Candidate[]): Candidate[] {
  const left = new Set(sound);
  for (const [i, own] of [...sound.entries()].reverse())
    if (sound.some((other, j) => j !== i && left.has(other) && isBeaten(own, other, i > j))) left.delete(own);
  return [...left];
}

export async function stablePhases(
  algebra: DenseAlgebra,
  { tensor, tolerance, seconds, seeds, branch }: CornerJob,
  pause: Checkpoint,
): Promise<CornerResult> {
  const end = performance.now() + 1000 * seconds;
  const clock = new Clock(undefined);
  clock.deadline = seconds + OVERTIME;
  const checkpoint: Checkpoint = () => {
    clock.throwIfAborted();
    return pause();
  };
  const corners = new Corners(algebra, tensor, checkpoint);
  const environments = new Map<string, Environment>();
  const startOf = (own: Candidate): Environment => {
    const seed = seeds?.environments.get(keyOf(own.pattern));
    if (own.ladder.length) return lastOf(own).environment;
    if (branch) return regauged(branch.environment, branch.gauge, tensor);
    return seeds && seed ? regauged(seed, seeds.gauge, tensor) : boundaryOf(tensor, own.pattern);
  };
  const goal = (discarded: number): number => Math.max(tolerance / 10, discarded / 3, 1e-13);
  const patterns = branch ? [branch.pattern] : ((await unlessLate(likelyPatterns(tensor, checkpoint))) ?? []);
  patterns.sort((a, b) => a.edges.length - b.edges.length);
  const heaviest = Math.max(...patterns.map(({ log }) => log));
  // A light pattern with a large cell may well fit no phase. If one of these does not settle, a phase may be missed.
  const isLikely = ({ pattern }: Candidate): boolean => pattern.edges.length === 1 || pattern.log === heaviest;
  let candidates = patterns.map((pattern): Candidate => ({ pattern, ladder: [], seconds: 0, isFinal: false }));
  let hasDoubt = false;

  for (const [rung, truncation] of LADDER.filter(({ chi }) => chi >= (branch?.chi ?? 0)).entries()) {
    const open = candidates.filter(({ isFinal }) => !isFinal);
    // A rung takes at least twice as long as the last.
    const needed = 2000 * open.reduce((sum, own) => sum + own.seconds, 0);
    const isLate = rung >= FEWEST_RUNGS && performance.now() + needed > end;
    if (open.length === 0 || isLate || truncation.chi * largest(tensor.dimensions) > LARGEST_ORDER) break;
    for (const [i, own] of open.entries()) {
      const began = performance.now();
      const deadline = began + (end - began) / (open.length - i) / Math.max(1.5, 6 - 1.5 * rung);
      const found = await unlessLate(converge(corners, startOf(own), truncation, { goal, deadline }));
      own.seconds = (performance.now() - began) / 1000;
      const isTooSmall =
        branch?.staysOrdered && truncation.chi < MELTING.chi && Number(found?.quantities[ASYMMETRY]) < MELTING.order;
      climb(own, isTooSmall ? undefined : found, tolerance);
      // A pattern that has melted into another phase here may not at the next point.
      if (rung === 0 && found && likeness(own.pattern, found) > 0.5)
        environments.set(keyOf(own.pattern), found.environment);
    }
    const sound = unbeaten(candidates.filter(({ ladder }) => ladder.length));
    const failed = candidates.filter((own) => !own.ladder.length && (isLikely(own) || sound.length === 0));
    const givesUp = sound.some(({ ladder }) => ladder.length >= FEWEST_RUNGS);
    hasDoubt ||= givesUp && failed.length > 0;
    candidates = candidates.filter((own) => sound.includes(own) || (!givesUp && failed.includes(own)));
  }
  hasDoubt ||= candidates.some(({ ladder }) => ladder.length < FEWEST_RUNGS);
  const phases = candidates.filter(({ ladder }) => ladder.length >= FEWEST_RUNGS).map((own) => phaseOf(own, tensor));
  return {
    phases: phases.sort((a, b) => a.values[FREE_ENERGY] - b.values[FREE_ENERGY]),
    hasDoubt,
    seeds: { gauge: tensor.gauge, environments },
  };
}
