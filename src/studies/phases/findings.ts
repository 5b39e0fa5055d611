// The phase at single points, and which neighbours are one phase. A kind is given only on evidence for it.

import { scalingDimension } from "../../model/lattice.js";
import type { ModelSpectrumPoint } from "../../solve/answers.js";
import { centralChargeOf } from "../critical/estimates.js";
import { type StripGap, trendOf } from "../critical/trend.js";
import type { Axis } from "./axis.js";
import type { Context } from "./context.js";
import { EVERYWHERE, type Job, type Proposal, proposal, recordsOf } from "./evidence.js";
import { fittingColumns } from "./fitting-strips.js";
import { differInOrder, isMetastable, type PhaseAt, periodOf, separation } from "./pure-phases.js";
import { difference, stripAverages } from "./scan.js";

export interface Finding {
  x: number;
  kind: "disordered" | "ordered";
  averages: number[];
  /** The correlation length, in cells. */
  length: number;
  /** The step between the widths that fit it. */
  period: number;
  /** Absent where strips alone have told. */
  phase?: PhaseAt;
  /** Set for an order that may be only metastable. */
  isDoubtful: boolean;
}

/** The survey's widest strip has so many states, or more if it takes that to hold two particles side by side. */
const SURVEYED_STATES = 400;
/** A larger c between the widest two means that φ has not settled, so that correlations run round the strip. */
const SETTLED_CHARGE = 0.3;
/** The factor within which X may swing from width to width in a fluid. */
const SWING = 3;
/** An X that only a closed gap has, and how many times its error a gap must be to count as open. */
const SHUT = 1e-3;
const MARGIN = 100;
/**
 * Two points are one phase if nothing can hide between them. The change in their averages times their distance is about
 * the relative entropy of the two, per site. Over an area of ξ², that is above `entropy` wherever a critical point lies
 * between them. A jump shows as a large share of the whole change, or as a step that is much steeper than those beside it.
 */
const SAME_PHASE = { entropy: 0.25, step: 0.2, notable: 0.015, steeper: 2, leastChange: 0.1 };
/** A critical point makes a peak in ξ. Where that only rises, and slowly, the entropy may be so many times larger. */
const ON_SLOPE = 8;
/** From this ξ on, a point belongs to the critical region of a transition. There ξ may rise so many times faster than 1 / distance. */
const CRITICAL_REGION = { length: 4, faster: 1.5 };

/** Three widths in a row, or none if those that cost little are too narrow to speak for the endless lattice. */
export function surveyWidths({ strips, path, reach }: Axis): number[] {
  const wide = Math.max(5, 2 * (reach < Infinity ? reach : path.narrowest));
  const last = strips.findLastIndex(({ states }, i) => states <= SURVEYED_STATES || strips[i - 1]?.width < wide);
  return last >= 2 && strips[last].width >= wide ? strips.slice(last - 2, last + 1).map(({ width }) => width) : [];
}

export function surveyJobs(axis: Axis, x: number): Job[] {
  return surveyWidths(axis).map((width) => axis.spectrumJob("survey", x, width));
}

export function surveyProposals({ axis, evidence, scan }: Context): Proposal[] {
  return proposal(
    evidence,
    scan.values.flatMap((x) => surveyJobs(axis, x)),
    EVERYWHERE,
    1,
    "survey the range on narrow strips",
  );
}

function gapOf({ model }: Axis, { width, gap, gapError, unresolved }: ModelSpectrumPoint): StripGap {
  // A level that is lost in rounding lies at least so far down.
  const known = gap ?? -Math.log(Math.max(1e-12, unresolved?.largestRatio ?? 1));
  return {
    width,
    dimension: scalingDimension(model.geometry, width, known),
    error: scalingDimension(model.geometry, width, gapError ?? 0),
    state: gap === null || gap > MARGIN * Number(gapError) ? "open" : "closed",
  };
}

/** By x, the survey's strips where all three were solved. */
function surveyColumns({ evidence }: Context): Map<number, ModelSpectrumPoint[]> {
  const columns = new Map<number, ModelSpectrumPoint[]>();
  for (const { x, answer } of recordsOf(evidence, "spectrum", "survey"))
    if (answer) columns.set(x, [...(columns.get(x) ?? []), answer]);
  return new Map([...columns].filter(([, { length }]) => length === 3));
}

/** Where X grows as L and φ has settled, the strips are many correlation lengths wide. */
function disorderOf(axis: Axis, x: number, strips: readonly ModelSpectrumPoint[]): Finding[] {
  const gaps = strips.map((strip) => gapOf(axis, strip));
  const [, narrow, wide] = strips;
  const charge = centralChargeOf(axis.model.geometry, [narrow.width, wide.width], [narrow.freeEnergy, wide.freeEnergy]);
  const averages = stripAverages(axis, wide);
  const isShortRanged = trendOf(gaps) === "short-ranged" || gaps.every(({ dimension, width }) => dimension > width / 4);
  // A width that fits an order has a small X, whatever those beside it have.
  const isOpen = gaps.every(({ dimension }) => dimension > gaps[2].dimension / SWING);
  if (!averages || !isShortRanged || !isOpen || !(Math.abs(charge) < SETTLED_CHARGE)) return [];
  const length = wide.width / (2 * Math.PI * gaps[2].dimension);
  return [{ x, kind: "disordered", averages, length, period: 1, isDoubtful: false }];
}

function isShut(gaps: readonly StripGap[]): boolean {
  return gaps[gaps.length - 1].dimension < SHUT && trendOf(gaps) === "closing";
}

/**
 * The order parameter knows the symmetries of the lattice and of single sites. A lattice gas at half filling has another.
 * Then the gap is closed over a stretch of the path, on strips that are wider than the phase's correlations.
 */
function hasHiddenOrder(
  { axis }: Context,
  columns: ReadonlyMap<number, ModelSpectrumPoint[]>,
  phase: PhaseAt,
): boolean {
  const isClosedAt = (x: number): boolean =>
    isShut(columns.get(x)?.map((strip) => gapOf(axis, strip)) ?? [{ dimension: 1 } as StripGap]);
  const apart = [...columns.keys()].filter((x) => axis.distance(x, phase.x, 1) > 0.05);
  const neighbours = [Math.max(...apart.filter((x) => x < phase.x)), Math.min(...apart.filter((x) => x > phase.x))];
  return isClosedAt(phase.x) && 2 * phase.length < surveyWidths(axis)[2] && neighbours.some(isClosedAt);
}

export function findingOf(phase: PhaseAt): Finding {
  const { x, isOrdered, averages, length, record } = phase;
  const kind = isOrdered ? "ordered" : "disordered";
  return {
    x,
    kind,
    averages,
    length,
    period: periodOf(phase),
    phase,
    isDoubtful: isOrdered && (record.hasDoubt || record.phases.length > 1),
  };
}

/** From the searches for the stable phase. Where two phases tie, the point is on their border and in neither. */
function cornerFindings(context: Context, columns: ReadonlyMap<number, ModelSpectrumPoint[]>): Finding[] {
  const { axis, phases } = context;
  return phases.flatMap((phase): Finding[] => {
    const { record } = phase;
    const own = phases.filter((other) => other.record === record);
    const isLowest = record.phases.every(
      ({ values }) => values.freeEnergy >= phase.values.freeEnergy - phase.errors.freeEnergy,
    );
    if (record.origin || own[0] !== phase || !isLowest || isMetastable(axis, phase, phases)) return [];
    if (!phase.isOrdered && hasHiddenOrder(context, columns, phase)) {
      const averages = stripAverages(axis, columns.get(phase.x)?.[2]);
      return [
        { x: phase.x, kind: "ordered", averages: averages ?? [], length: phase.length, period: 1, isDoubtful: false },
      ];
    }
    const isAlone = own.every((other) => !differInOrder(phase, other) && separation(axis, phase, other) < 1e-3);
    // A rival that has not settled may yet fall lower. Near a continuous transition that is the order, which then counts.
    const mayOrder = !phase.isOrdered && (own.length < record.phases.length || (record.hasDoubt && !record.isDone));
    return isAlone && !mayOrder ? [findingOf(phase)] : [];
  });
}

/** Where corners fail: a gap that has closed exponentially, on strips that hold the particles and fit the order. */
function stripOrder(context: Context): Finding[] {
  const { axis, evidence } = context;
  const failed = recordsOf(evidence, "corners", "phase").filter(({ phases }) => phases.length === 0);
  const scanned = recordsOf(evidence, "spectrum", "scan");
  return fittingColumns(context, EVERYWHERE).flatMap(({ x, period, gaps }): Finding[] => {
    const isWide = gaps.length > 2 && gaps[gaps.length - 1].width >= 2 * axis.reach;
    if (!isWide || !isShut(gaps) || !failed.some((own) => own.x === x)) return [];
    const averages = stripAverages(axis, scanned.find((own) => own.x === x)?.answer) ?? [];
    return [{ x, kind: "ordered", averages, length: 1, period, isDoubtful: true }];
  });
}

/** By rising x. Corners overrule strips, and their sharpest search at a point overrules the others. */
export function findingsOf(context: Context): Finding[] {
  const columns = surveyColumns(context);
  const byStrips = [...columns].flatMap(([x, strips]) => disorderOf(context.axis, x, strips));
  const byCorners = cornerFindings(context, columns);
  const closed = stripOrder(context).filter(({ x }) => {
    const beside = [...byStrips, ...byCorners].sort((a, b) => a.x - b.x);
    // Strips cannot tell whether an order is the same as that which corners have found nearby.
    return [beside.findLast((own) => own.x < x), beside.find((own) => own.x > x)].every(
      (own) => own?.kind !== "ordered",
    );
  });
  const byPoint = new Map([...closed, ...byStrips, ...byCorners].map((own) => [own.x, own]));
  return [...byPoint.values()].sort((a, b) => a.x - b.x);
}

/** Whether a transition must lie between them. */
export function differ(a: Finding, b: Finding): boolean {
  return a.phase && b.phase ? differInOrder(a.phase, b.phase) : a.kind !== b.kind || a.period !== b.period;
}

function stepBetween(axis: Axis, a: Finding, b: Finding): number {
  return a.phase && b.phase ? separation(axis, a.phase, b.phase) : difference(a.averages, b.averages) || 0;
}

/** About the number of cells that fluctuate together. */
function areaOf({ phase, length }: Finding): number {
  return (phase?.lengths ?? [length, length]).reduce((area, own) => area * Math.max(1, own), 1);
}

/** Whether ξ rises from one to the other just as the critical point at x, which lies beyond them, would have it. */
function approach({ axis }: Context, a: Finding, b: Finding, x: number): boolean {
  const [far, near] = x > b.x ? [a, b] : [b, a];
  const rise = near.length / far.length;
  const nearer = axis.distance(far.x, x) / axis.distance(near.x, x);
  const isBeyond = (x - a.x) * (x - b.x) > 0;
  return (
    isBeyond &&
    far.length >= CRITICAL_REGION.length &&
    rise >= 1 &&
    rise <= CRITICAL_REGION.faster * nearer &&
    rise ** 4 >= nearer
  );
}

/**
 * Of two neighbours. `before` and `after` are the next findings of the same order, where there are such. `critical` are the places of
 * continuous transitions, which account for the fluctuations beside them.
 */
export function areOnePhase(
  context: Context,
  a: Finding,
  b: Finding,
  before?: Finding,
  after?: Finding,
  critical: readonly number[] = [],
): boolean {
  const { axis, scan } = context;
  if (differ(a, b)) return false;
  const distance = axis.distance(a.x, b.x);
  // Where the weights go and come back, the averages do so too.
  const isDetour = distance > 2 * axis.distance(a.x, b.x, 1);
  const step = Math.max(stepBetween(axis, a, b), isDetour ? distance / 4 : 0);
  const change = Math.max(scan.change, SAME_PHASE.leastChange);
  const steepnessOf = (one: Finding, other: Finding): number =>
    stepBetween(axis, one, other) / axis.distance(one.x, other.x);
  const beside = before && after ? Math.max(steepnessOf(before, a), steepnessOf(b, after)) : Infinity;
  const isPeak = step > SAME_PHASE.notable * change && step / distance > SAME_PHASE.steeper * beside;
  const [lower, higher, outer] = a.length < b.length ? [a, b, after] : [b, a, before];
  const isOnSlope =
    !isDetour && higher.length < 2 * lower.length && outer !== undefined && outer.length > higher.length;
  const entropy = step * distance * Math.sqrt(areaOf(a) * areaOf(b));
  const isCalm =
    entropy <= SAME_PHASE.entropy * (isOnSlope ? ON_SLOPE : 1) || critical.some((x) => approach(context, a, b, x));
  return !isPeak && step <= SAME_PHASE.step * change && isCalm;
}

/** The findings in runs that are each one phase. */
export function runsOf(context: Context, findings: readonly Finding[], critical: readonly number[]): Finding[][] {
  const alike = (own: Finding, other: Finding | undefined): Finding | undefined =>
    other && !differ(own, other) ? other : undefined;
  const runs: Finding[][] = [];
  for (const [i, own] of findings.entries()) {
    const last = findings[i - 1];
    if (last && areOnePhase(context, last, own, alike(last, findings[i - 2]), alike(own, findings[i + 1]), critical))
      runs[runs.length - 1].push(own);
    else runs.push([own]);
  }
  return runs;
}
