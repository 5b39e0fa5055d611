// A continuous transition as the crossings of ever wider strips show it: the search of `critical`, a step at a time.

import { range } from "../../common/range.js";
import { CLASSES } from "../../scaling/classes.js";
import { type Estimate, interpolate } from "../../scaling/extrapolate.js";
import { CROSSING_CAUTION, FEWEST_TERMS, freeLimit } from "../../scaling/free-limit.js";
import { type RootOptions, type RootStep, rootStep } from "../../scaling/root.js";
import { sharpest } from "../../scaling/runs.js";
import type { LevelsPoint } from "../../solve/answers.js";
import type { Scope } from "../../solve/model-question.js";
import type { BulkPoint } from "../bulk/point.js";
import { stripOccupancy } from "../bulk/strips.js";
import { guessAfter, termOf } from "../critical/crossings.js";
import { type ModelCrossing, withEstimates } from "../critical/estimates.js";
import type { ModelPath } from "../critical/model-path.js";
import type { Crossing } from "../critical/pair.js";
import { type Comparison, compare, pairsOf, rising, type WidthPair } from "../critical/path.js";
import { type ClassName, judge, looksFirstOrder, type Verdict } from "../critical/verdict.js";
import type { Axis } from "./axis.js";
import type { Context } from "./context.js";
import { type Job, type LevelsRecord, recordsOf, undone } from "./evidence.js";
import { closedGaps, ladder, periodIn } from "./fitting-strips.js";
import { middleOf } from "./scan.js";
import type { Stretch } from "./stretch.js";
import { type Transition, transitionAt } from "./transition.js";

/** The levels whose gaps close at a transition, and the widths that fit them. */
export interface Followed {
  path: ModelPath;
  scope: Scope;
  period: number;
  /** +1 if the side with less order lies above, and −1 if below. */
  disorder: number;
}

interface Closing extends Followed {
  /** Of the side with more order: at least so many. */
  pureStates: number;
}

export interface CrossingSeries {
  jobs: Job[];
  followed?: Closing;
  /** How many times the price of those jobs it will take until there are enough crossings for a bar. */
  rounds?: number;
  /** Absent until the widest strips have crossed. */
  seen?: {
    transition: Transition;
    last: ModelCrossing;
    count: number;
    /** The change in x over which the widest strip's X changes by a factor e. */
    window: number;
    isOneTransition: boolean;
    looksFirstOrder: boolean;
    /** Whether X at the last crossing is above that at the one before. */
    isRising: boolean;
    warnings: string[];
  };
}

/** The gaps that are counted, and the most that X is the mean of. */
const LEVELS = { counted: 6, mean: 3 };
/** In distance: the longest step, the error that a crossing may have, and how near it a solve must be for its slopes to give ν. */
const SEARCH = { reach: 0.4, tolerance: 1e-10, distance: 3e-6 };
/** Crossings that turn round may go much further than their last steps suggest. */
const TURNING = 3;
/** The relative error of one ν, and the most by which removing a correction may narrow the bar. */
const SLOPE_NOISE = 1e-6;
const SHARPEST = 8;
/** The spread of those crossings must fall with this power of the width, or be below this share of the window. */
const TOGETHER = { power: 0.8, ofWindow: 1e-3 };
/** So many pairs in a row that do not cross end the series. */
const MOST_MISSES = 3;
/** The strips that give the occupancy at the transition: how many, and their states. */
const OCCUPANCY = { widths: 6, fewest: 4, states: 20_000 };

/** The gaps that are closed on one side of the stretch, and not on the other. */
function followedIn(context: Context, stretch: Stretch): { followed?: Closing; jobs: Job[] } {
  const { period = 1 } = periodIn(context, stretch);
  const counted = stretch.sides.map((run) => closedGaps(context, run, period, LEVELS.counted));
  const [below, above] = counted.map(({ closed }) => closed);
  if (!below || !above) return { jobs: counted.flatMap(({ jobs }) => jobs) };
  const [orderBelow, orderAbove] = stretch.sides.map(([own]) => Number(own.kind === "ordered"));
  const disorder = Math.sign(orderBelow - orderAbove || below.count - above.count);
  const [less, more] = disorder > 0 ? [above, below] : [below, above];
  if (!disorder || less.mayBeMore || less.momenta.some((own) => !more.momenta.includes(own))) return { jobs: [] };
  const fresh = more.count - less.count;
  const levels = less.count === 0 && !more.areEqual && fresh <= LEVELS.mean ? fresh : 1;
  const count = less.count + levels;
  // One level alone needs no search for its copies.
  const scope = { count, ...(more.count > 0 && { momentum: more.momenta }), ...(count === 1 && { tracks: true }) };
  return {
    followed: { path: context.axis.following(levels, less.count), scope, period, disorder, pureStates: more.count + 1 },
    jobs: [],
  };
}

/** Whether a record has the levels that this scope asks for. */
export function hasScope({ scope }: LevelsRecord, { count, momentum }: Scope): boolean {
  return scope.count === count && `${scope.momentum}` === `${momentum}`;
}

/** One step toward the crossing of a pair, from the points at which the records have both its widths. */
export function crossingStep(
  { path, disorder }: Followed,
  records: readonly LevelsRecord[],
  [narrow, wide]: WidthPair,
  guess: number,
  options: RootOptions,
): { step: RootStep<Comparison<LevelsPoint>>; samples: Comparison<LevelsPoint>[] } {
  const pairs = records.flatMap((own) => {
    const partner = own.width === wide && records.find(({ width, x }) => width === narrow && x === own.x);
    return partner ? { x: own.x, answers: [partner.answer ?? [], own.answer ?? []].flat() } : [];
  });
  const samples = pairs.flatMap(({ x, answers }) => (answers.length === 2 ? compare(path, x, answers) : []));
  if (samples.length < pairs.length) return { step: undefined, samples };
  return {
    step: rootStep(
      samples.map((own) => rising(own, disorder)),
      guess,
      options,
    ),
    samples,
  };
}

export function searchOptions(axis: Axis, x: number, within: readonly [number, number]): RootOptions {
  const unit = axis.unit(x);
  return {
    range: within,
    reach: SEARCH.reach * unit,
    tolerance: SEARCH.tolerance * unit,
    distance: SEARCH.distance * unit,
  };
}

/**
 * Whatever the class, the lattice gives X a correction in 1/L², and so the crossings one in L^(−2 − 1/ν). Two neighbours
 * remove it, and any slower one then stands out. That sequence gives the place where it settles within the plain one's bar.
 */
function placeOf(crossings: readonly ModelCrossing[], { critical, nu }: Verdict): Estimate {
  if (critical.error === null) return critical;
  const plain = freeLimit(crossings.map(termOf), CROSSING_CAUTION);
  if (plain.turns || plain.doubt) return { ...critical, error: TURNING * critical.error };
  const terms = crossings.slice(1).map((own, i) => {
    const pair = [crossings[i], own].map(termOf);
    const { value, noise } = interpolate(pair, 2 + 1 / own.nu);
    return { x: (pair[0].x + pair[1].x) / 2, y: value, noise: noise + SLOPE_NOISE * Math.abs(value - own.value) };
  });
  const { value, error, turns, doubt } = freeLimit(terms, CROSSING_CAUTION);
  if (
    error === null ||
    turns ||
    doubt ||
    nu.error === null ||
    Math.abs(value - critical.value) + error > critical.error
  )
    return critical;
  return { value, error: Math.max(error, critical.error / SHARPEST) };
}

/** How far apart in x the levels of a mean would cross, each by itself. */
function spreadOf({ closed, levels }: ModelPath, { nearest }: Crossing<LevelsPoint>): number {
  const steps = range(closed, levels - 1).map((level) => {
    const [narrow, wide] = nearest.gaps.map(({ answer }) => ({
      dimension: answer.levels[level]?.scalingDimension,
      slope: Number(answer.slopes?.scalingDimensions[level]),
    }));
    return (
      Math.log(wide.dimension / narrow.dimension) / (wide.slope / wide.dimension - narrow.slope / narrow.dimension)
    );
  });
  return Math.max(...steps) - Math.min(...steps);
}

/** Levels of one transition cross ever closer together. Those of two that lie close do not, and their mean crosses in between. */
function isOneTransition(path: ModelPath, found: readonly Crossing<LevelsPoint>[], window: number): boolean {
  const [before, last] = found.slice(-2).map((own) => ({ spread: spreadOf(path, own), width: termOf(own).x }));
  if (!last || path.levels - path.closed === 1) return true;
  return (
    last.spread < TOGETHER.ofWindow * window ||
    last.spread < before.spread * (before.width / last.width) ** TOGETHER.power
  );
}

function transitionOf(
  { path, period }: Followed,
  widths: number[],
  found: readonly Crossing<LevelsPoint>[],
  verdict: Verdict,
): Transition {
  const [centralCharge, eta, nu] = [verdict.centralCharge, verdict.eta, verdict.nu].map((own) =>
    own.error === null ? null : own,
  );
  const name = verdict.classes.length === 1 ? verdict.classes[0] : null;
  const assuming = name && name in CLASSES ? judge(path, widths, found, name as ClassName) : undefined;
  const place = placeOf(withEstimates(path, found), verdict);
  return {
    ...transitionAt(place, period, "crossings"),
    order: "continuous",
    class: name,
    ifClass: name ? sharpest([place, ...(assuming?.class ? [assuming.critical] : [])], (own) => own) : null,
    centralCharge,
    eta,
    nu,
    widths,
    levels: path.levels - path.closed,
  };
}

export function crossingSeries(context: Context, stretch: Stretch): CrossingSeries {
  const { axis, evidence, scan } = context;
  const { followed, jobs: first } = followedIn(context, stretch);
  if (!followed) return { jobs: first };
  const { path, scope, period, disorder } = followed;
  const records = recordsOf(evidence, "levels", "crossings", stretch.around).filter((own) => hasScope(own, scope));
  const middle = middleOf(scan, stretch.from, stretch.to);
  const options = searchOptions(axis, records.at(0)?.x ?? middle, stretch.around);
  const all = ladder(context, period);
  const found: Crossing<LevelsPoint>[] = [];
  let searched = 0;
  let misses = 0;
  let jobs: Job[] = [];
  for (const widths of pairsOf(all)) {
    const { step, samples } = crossingStep(
      followed,
      records,
      widths,
      guessAfter(path, found, widths)?.x ?? middle,
      options,
    );
    if (step?.next !== undefined) jobs = widths.map((width) => axis.slopesJob("crossings", step.next, width, scope));
    if (jobs.length) break;
    searched++;
    misses = step?.root ? 0 : misses + 1;
    if (misses === MOST_MISSES) break;
    if (!step?.root) continue;
    const { x, nearest } = step.root;
    found.push({ widths, ...axis.estimateAt(x, step.root.error), x, disorder, samples, nearest, isAmbiguous: false });
  }
  const known = records.findLast(({ answer }) => answer)?.answer;
  const rounds = known ? known.states ** ((period * Math.max(0, FEWEST_TERMS - found.length - 1)) / known.width) : 1;
  // A transition that the widest strips no longer show was an effect of narrow ones.
  if (misses || found.length === 0) return { jobs, rounds, followed };
  const widths = all.slice(all.indexOf(found[0].widths[0]), searched + 1);
  const verdict = judge(path, widths, found, undefined);
  const estimates = withEstimates(path, found);
  const window = 1 / Math.abs(found[found.length - 1].nearest.gaps[1].logSlope);
  const seen = {
    transition: transitionOf(followed, widths, found, verdict),
    last: estimates[estimates.length - 1],
    count: found.length,
    window,
    isOneTransition: isOneTransition(path, found, window),
    looksFirstOrder: looksFirstOrder(path, estimates) !== undefined,
    isRising: estimates[estimates.length - 1].eta > Number(estimates.at(-2)?.eta),
    warnings: verdict.warnings,
  };
  return { jobs, rounds, followed, seen };
}

/** At a continuous transition, from narrow strips at a point near it. The way from there, and its own bar, move it too. */
export function occupancyAt(
  { axis, evidence }: Context,
  { widths: all }: Transition,
  place: { x: number; error: number; window: number },
): { occupancy: BulkPoint["occupancy"] | null; jobs: Job[] } {
  const { x, error, window } = place;
  const statesAt = (width: number): number =>
    recordsOf(evidence, "levels").find((own) => own.width === width)?.answer?.states ?? 0;
  const widths = all
    .filter((width, i) => i < OCCUPANCY.fewest || statesAt(width) <= OCCUPANCY.states)
    .slice(-OCCUPANCY.widths);
  const near = Math.max(error, 1e-3 * window);
  const records = recordsOf(evidence, "spectrum", "occupancy", [x - near, x + near]);
  const at = records.findLast(({ width }) => width === widths[0])?.x ?? x;
  const beside =
    recordsOf(evidence, "spectrum", "occupancy", [at + 0.02 * window, at + 0.5 * window]).at(-1)?.x ??
    at + 0.1 * window;
  const jobs = undone(evidence, [
    ...widths.map((width) => axis.spectrumJob("occupancy", at, width, 0)),
    axis.spectrumJob("occupancy", beside, widths[widths.length - 1], 0),
  ]);
  const moved = recordsOf(evidence, "spectrum", "occupancy", [beside, beside]).at(-1);
  const solved = records
    .filter((own) => own.x === at && own.width <= (moved?.width ?? 0))
    .sort((a, b) => a.width - b.width);
  if (solved.length < OCCUPANCY.fewest) return { occupancy: null, jobs };
  const occupancy = stripOccupancy(axis.model, axis.at(x), (name) => {
    const shares = solved.map(({ answer }) => answer?.occupancy[name] ?? NaN);
    const slope = Math.abs((moved?.answer?.occupancy[name] ?? NaN) - shares[shares.length - 1]) / (beside - at);
    const shift = slope * (error + Math.abs(at - x));
    // A trend that is smaller than the shift may come from the error in the parameter alone.
    const terms = shares.map((y, i) => ({ x: solved[i].width, y, noise: 1e-9 + shift / 100 }));
    const limit = freeLimit(terms, { slowest: 0.25, fastest: 1, hidden: 40, leastDistance: 0 });
    return limit.error === null ? undefined : { value: limit.value, error: limit.error + 3 * shift };
  });
  return { occupancy, jobs };
}
