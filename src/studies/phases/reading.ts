// What one stretch holds. Each estimator gives what its own evidence shows, and here they are held against each other.
//
// A transition lies where two phases differ in their order, or are seen to coexist. Nothing else is one. Until an
// estimator has placed it, its bar is the whole stretch, and the stretch is unknown.

import { FEWEST_TERMS } from "../../scaling/free-limit.js";
import { type Coexistence, coexistence } from "./coexistence.js";
import { type Context, toleranceAt } from "./context.js";
import { cornerJob, exploration, stepToward } from "./corner-jobs.js";
import { type CriticalPhase, criticalPhase } from "./critical-phase.js";
import { type CrossingSeries, crossingSeries, occupancyAt } from "./crossings.js";
import { type Interval, isWithin, type Job, type Proposal, proposal, recordsOf } from "./evidence.js";
import { areOnePhase, differ, type Finding, findingOf, surveyJobs } from "./findings.js";
import { jump } from "./jump.js";
import { onset } from "./onset.js";
import { middleOf, stepsTo } from "./scan.js";
import type { Part, Reading, Stretch } from "./stretch.js";
import { type Transition, transitionAt } from "./transition.js";

/** Shares of the budget: for what is likely to decide a transition, for what may, and for what hardly will. */
const WORTH = { likely: 0.6, possible: 0.08, unlikely: 0.012 };
/** Of those, an unknown stretch with no sign of a transition gets the second if it has so many of the scan's steps. */
const LONG_STRETCH = 3;
/** A continuous transition has c below the first, even with the logarithms that c = 1 brings. From the second on, it has those. */
const CHARGE = { most: 1.1, marginal: 0.92, unscaled: 1.25 };
/** Below the first ν, a transition is continuous only if X at the crossings rises. Above the second, it may be a short critical phase. */
const NU = { tricritical: 0.62, most: 1.6 };
/** In the window of the crossings: where the phases beside them are looked for, and within which they leave no room for another. */
const BESIDE = { aim: 2.5, most: 4 };
/** A bar above this share of a distance of 1 is poor. */
const POOR = 0.01;
/** A crystal whose fluid has failed may be only metastable for this distance. */
const METASTABLE = 1;

/** A transition that an estimator has placed. */
interface Placed {
  transition: Transition;
  x: number;
  error: number;
  /** Whether the phase below, and that above, is known to last all the way to it. */
  reaches: boolean[];
  proposals: Proposal[];
  warnings?: string[];
}

function partsOf({ from, to, sides }: Stretch, { x, reaches }: Pick<Placed, "x" | "reaches">): Part[] {
  const ends = [Math.min(to, Math.max(from, x)), to];
  return sides.map(([own], side) => ({ to: ends[side], kind: reaches[side] ? own : "unknown" }));
}

/** Searches for the stable phase on the way from a side's nearest finding to `target`. */
function closeIn(context: Context, { from, to }: Stretch, own: Finding, target: number): Proposal[] {
  const { axis, evidence } = context;
  const failed = recordsOf(evidence, "corners", "phase", [from, to]);
  const jobs = stepToward(context, own, cornerJob(context, "phase", target), failed).flatMap((job) => [
    job,
    ...surveyJobs(axis, job.x),
  ]);
  const range: Interval = target > own.x ? [own.x, target] : [target, own.x];
  return proposal(evidence, jobs, range, WORTH.possible, `look at the phase near ${axis.named(target)}`);
}

function sharpening(
  context: Context,
  { around }: Stretch,
  jobs: readonly Job[],
  { x, error }: { x: number; error: number },
): Proposal[] {
  const { axis, evidence, digits, tolerance } = context;
  if (error <= toleranceAt(context, x)) return [];
  // A tolerance that the user has asked for is worth as much as the order is.
  const worth = error > POOR * axis.unit(x) || tolerance !== undefined ? WORTH.likely : digits;
  return proposal(evidence, jobs, around, worth, `narrow the bar at ${axis.named(x)}`);
}

function byCoexistence(context: Context, stretch: Stretch, { found, jobs }: Coexistence): Placed | undefined {
  if (!found) return undefined;
  const { axis, evidence, scan } = context;
  const { x, pair } = found;
  const nearest = stretch.sides.map(([own]) => own);
  const reaches = nearest.map(
    (own, side) => (own.x - x) * (side ? 1 : -1) <= 0 || areOnePhase(context, own, findingOf(pair[side])),
  );
  const proposals = nearest.flatMap((own, side) =>
    reaches[side] ? [] : closeIn(context, stretch, own, middleOf(scan, own.x, x)),
  );
  const sharper = sharpening(context, stretch, jobs, found);
  const nearer = found.isVague
    ? proposal(evidence, jobs, stretch.around, WORTH.possible, `give sharper occupancies at ${axis.named(x)}`)
    : [];
  return { ...found, reaches, proposals: [...proposals, ...(sharper.length ? sharper : nearer)] };
}

/** Whether the crossings are those of a plain critical point, as far as they alone can tell. */
function looksContinuous({ axis }: Context, { seen }: CrossingSeries): boolean {
  if (!seen || seen.looksFirstOrder || (seen.last.nu < NU.tricritical && !seen.isRising)) return false;
  return seen.last.nu > 0 && seen.last.nu < NU.most && !(axis.isIsotropic && seen.last.centralCharge > CHARGE.most);
}

/** `placed` is absent while the phases on either side are too far off to rule out a second transition. */
function byCrossings(
  context: Context,
  stretch: Stretch,
  series: CrossingSeries,
): { placed?: Placed; proposals: Proposal[] } {
  const { axis, evidence } = context;
  const { seen } = series;
  if (!seen || seen.count < FEWEST_TERMS || !seen.isOneTransition || !looksContinuous(context, series))
    return { proposals: [] };
  const { window, last } = seen;
  const crossing = axis.path.xOf(seen.transition.value);
  const bar = (seen.transition.error ?? Infinity) / (axis.path.isLogarithmic ? seen.transition.value : 1);
  const [low, high] = [Math.max(stretch.from, crossing - bar), Math.min(stretch.to, crossing + bar)];
  // The phases that corners have found may leave less room than the crossings do, which may even have no bar.
  const isCut = high - low < 1.5 * bar;
  // Crossings without a bar say that it is continuous only on strips that are sure to hold the particles.
  const isFounded = bar < Infinity || (axis.reach < Infinity && isWithin(crossing, [low - window, high + window]));
  if (low >= high || !isFounded) return { proposals: [] };
  const [x, error] = isCut ? [(low + high) / 2, (high - low) / 2] : [crossing, bar];
  const transition: Transition = isCut
    ? { ...seen.transition, ...axis.estimateAt(x, error), method: "order parameter" }
    : seen.transition;
  const nearest = stretch.sides.map(([own]) => own);
  const reaches = nearest.map((own) => Math.abs(own.x - x) < BESIDE.most * window);
  const proposals = nearest.flatMap((own, side) =>
    reaches[side] ? [] : closeIn(context, stretch, own, x + (side ? 1 : -1) * BESIDE.aim * window),
  );
  // Two transitions that lie close together look like one whose c is their sum.
  const isSingle = axis.isIsotropic && last.centralCharge < CHARGE.marginal;
  if (!isSingle && !reaches.every(Boolean)) return { proposals };
  const { occupancy, jobs } = occupancyAt(context, transition, { x, error, window });
  proposals.push(
    ...sharpening(context, stretch, series.jobs, { x, error }),
    ...(isCut ? sharpening(context, stretch, exploration(context, stretch), { x, error }) : []),
    ...proposal(evidence, jobs, stretch.around, WORTH.unlikely, `give the occupancies at ${axis.named(x)}`),
  );
  const warnings = seen.warnings.map((warning) => `near ${axis.named(x)}, ${warning}`);
  return { placed: { transition: { ...transition, occupancy }, x, error, reaches, proposals, warnings }, proposals };
}

/** The part of a run that is surely stable, though the phase beside it could not be continued there. */
function surelyStable({ axis }: Context, run: readonly Finding[]): Finding | undefined {
  return run.find((own) => !own.isDoubtful || axis.distance(own.x, run[0].x) >= METASTABLE);
}

function undecided({ axis }: Context, [low, high]: Interval, period: number, hasBar: boolean = true): Transition {
  const [from, to] = [axis.valueAt(low), axis.valueAt(high)];
  return transitionAt({ value: (from + to) / 2, error: hasBar ? (to - from) / 2 : null }, period, "order parameter");
}

function withCriticalPhase(context: Context, stretch: Stretch, { ends, jobs }: Required<CriticalPhase>): Reading {
  const { axis, evidence } = context;
  const { from, to, sides, around } = stretch;
  const [below, above] = ends.map(({ x }) => Math.min(to, Math.max(from, x)));
  const flanks: Interval[] = [
    [from, below],
    [above, to],
  ];
  const transitions = ends.flatMap(({ found }, side) =>
    sides[side].length ? (found?.transition ?? undecided(context, flanks[side], sides[side][0].period)) : [],
  );
  const [low, high] = ends.map(({ found }, side): Part["kind"] => (found ? sides[side][0] : "unknown"));
  const proposals = ends.flatMap(({ x, found, jobs: own }, side) =>
    proposal(
      evidence,
      own,
      side ? [(below + above) / 2, around[1]] : [around[0], (below + above) / 2],
      found ? context.digits / 2 : WORTH.likely,
      `place the end of the critical phase near ${axis.named(x)}`,
    ),
  );
  const isOpen = ends.some(({ found }, side) => !found && flanks[side][0] < flanks[side][1]);
  if (isOpen)
    proposals.push(...proposal(evidence, jobs, [from, to], WORTH.possible, "tell how far the critical phase reaches"));
  return {
    parts: [
      { to: below, kind: low },
      { to: above, kind: "critical" },
      { to, kind: high },
    ],
    transitions,
    warnings: [],
    proposals,
  };
}

/** The sharper of two that agree. It keeps the exponents that only crossings give. */
function sharper(crossed: Placed | undefined, vanished: Placed | undefined): Placed | undefined {
  if (!crossed || !vanished) return crossed ?? vanished;
  if (Math.abs(crossed.x - vanished.x) > crossed.error + vanished.error) return undefined;
  const proposals = [...crossed.proposals, ...vanished.proposals];
  if (crossed.error <= vanished.error) return { ...crossed, reaches: vanished.reaches, proposals: crossed.proposals };
  const { value, error, method } = vanished.transition;
  return { ...vanished, transition: { ...crossed.transition, value, error, method }, proposals };
}

export function readingOf(context: Context, stretch: Stretch): Reading {
  const { axis, evidence, scan } = context;
  const { from, to, sides, around } = stretch;
  const [[below], [above]] = sides;
  const isBounded = Boolean(below && above);
  const isChange = isBounded && differ(below, above);
  const where = `between ${axis.named(from)} and ${Number(axis.valueAt(to).toPrecision(3))}`;
  const aim = isChange ? `tell more of the transition ${where}` : `tell the phase ${where}`;
  const propose = (jobs: readonly Job[], worth: number, range: Interval = around): Proposal[] =>
    proposal(evidence, jobs, range, worth, aim);
  const settled = (placed: Placed, more: Proposal[] = []): Reading => ({
    parts: partsOf(stretch, placed),
    transitions: [placed.transition],
    warnings: placed.warnings ?? [],
    proposals: [...placed.proposals, ...more],
  });

  const coexisting = coexistence(context, stretch);
  const first = byCoexistence(context, stretch, coexisting);
  if (first) return settled(first);
  const critical = criticalPhase(context, stretch);
  if (critical.ends) return withCriticalPhase(context, stretch, { ...critical, ends: critical.ends });

  const series: CrossingSeries = isChange ? crossingSeries(context, stretch) : { jobs: [] };
  const crossed = critical.isSuspected ? { proposals: [] } : byCrossings(context, stretch, series);
  const order = isChange && !critical.isSuspected ? onset(context, stretch) : { jobs: [] };
  // An order that melts into a critical phase can seem to vanish as a power. That takes more than four pure states, and then only strips can tell.
  const isPlain =
    Number(series.followed?.pureStates) <= 4 ||
    (series.seen && series.seen.count > 1 ? series.seen.last.nu < NU.most : series.jobs.length === 0);
  const vanished = isPlain &&
    order.found && {
      ...order.found,
      reaches: [true, true],
      proposals: sharpening(context, stretch, order.jobs, order.found),
    };
  const continuous = sharper(crossed.placed, vanished || undefined);
  if (continuous) {
    const isPoor =
      continuous.transition.method !== "crossings" || continuous.error > (POOR / 10) * axis.unit(continuous.x);
    return settled(continuous, isPoor && !vanished ? sharpening(context, stretch, order.jobs, continuous) : []);
  }

  const isAbrupt = coexisting.abruptness > 0.02;
  const seemsFirstOrder =
    isAbrupt ||
    (axis.reach < Infinity &&
      series.seen !== undefined &&
      series.seen.count > 1 &&
      series.seen.last.nu < 1 &&
      !looksContinuous(context, series));
  const seemsContinuous =
    looksContinuous(context, series) &&
    !isAbrupt &&
    (axis.reach < Infinity || Number(series.seen?.count) < FEWEST_TERMS);
  const isUnscaled = axis.isIsotropic && Number(series.seen?.last.centralCharge) > CHARGE.unscaled;
  const isUnfounded =
    axis.reach === Infinity && series.seen?.transition.error === null && series.seen.count >= FEWEST_TERMS;
  const hasCorners = Boolean(below?.phase && above?.phase);
  const isOneOrder = isBounded && (below.kind === "disordered" || above.kind === "disordered");
  const jumping =
    isOneOrder && (seemsFirstOrder || !hasCorners) && axis.reach < Infinity ? jump(context, stretch) : { jobs: [] };
  if (jumping.found && isWithin(jumping.found.x, [from, to])) {
    const proposals = [
      ...sharpening(context, stretch, jumping.jobs, jumping.found),
      ...propose(coexisting.jobs, WORTH.likely),
    ];
    return settled(
      { ...jumping.found, reaches: [false, false], proposals },
      propose(exploration(context, stretch), WORTH.possible, [from, to]),
    );
  }

  const steps = stepsTo(scan, to) - stepsTo(scan, from);
  const searched = recordsOf(evidence, "corners", "phase", [from, to]);
  const failures = new Set(searched.map(({ x }) => x).filter((x) => x !== below?.x && x !== above?.x)).size;
  const unsearched =
    isChange || isAbrupt || failures
      ? [below, above].filter((own) => own && !searched.some(({ x }) => x === own.x))
      : [];
  const exploring = (isChange ? WORTH.likely : WORTH.possible) * Math.min(1, steps / LONG_STRETCH);
  const proposals = [
    ...crossed.proposals,
    ...propose(
      [...exploration(context, stretch), ...unsearched.map(({ x }) => cornerJob(context, "phase", x))],
      exploring,
      [from, to],
    ),
    ...propose(
      series.jobs,
      isUnscaled || critical.isSuspected
        ? WORTH.unlikely
        : seemsFirstOrder || isUnfounded
          ? WORTH.possible
          : WORTH.likely,
    ).map((own) => ({ ...own, rounds: series.rounds ?? 1 })),
    ...propose(series.jobs, WORTH.unlikely),
    ...(isChange || isAbrupt
      ? propose(coexisting.jobs, seemsFirstOrder && !critical.isSuspected ? WORTH.likely : WORTH.unlikely)
      : []),
    ...propose(order.jobs, seemsFirstOrder || seemsContinuous || !isPlain ? WORTH.unlikely : WORTH.likely),
    ...propose(jumping.jobs, hasCorners ? WORTH.unlikely : WORTH.possible),
    ...(failures
      ? propose(
          critical.jobs,
          critical.isSuspected || (!isPlain && failures > 1)
            ? WORTH.likely
            : failures > 2
              ? WORTH.possible
              : WORTH.unlikely,
          [from, to],
        )
      : []),
  ];
  if (!isChange) return { parts: [{ to, kind: "unknown" }], transitions: [], warnings: [], proposals };
  const stable = sides.map((side) => surelyStable(context, side));
  const [low, high] = sides.map((side, i) => (stable[i] ?? side[side.length - 1]).x);
  const hasBar = stable.every(Boolean);
  const bracket: Interval = hasBar ? [low, high] : [from, to];
  const transition = undecided(context, bracket, Math.max(below.period, above.period), hasBar);
  return { parts: [{ to, kind: "unknown" }], transitions: [transition], warnings: [], proposals, doubted: [low, high] };
}
