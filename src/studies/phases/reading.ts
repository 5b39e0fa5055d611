// What one stretch holds.
//
// A transition lies where two phases differ in their order, or are seen to coexist. Nothing else is one. Until an
// estimator has placed it, its bar is the whole stretch, and the stretch is unknown.

import { type Context, WORTH } from "./context.js";
import { cornerJob, exploration } from "./corner-jobs.js";
import type { CriticalPhase } from "./critical-phase.js";
import { type Interval, type Job, type Proposal, proposal, recordsOf } from "./evidence.js";
import type { Finding } from "./findings.js";
import { placing } from "./placing.js";
import { stepsTo } from "./scan.js";
import { type Outlook, type Signs, signsOf } from "./signs.js";
import type { Part, Reading, Stretch } from "./stretch.js";
import { type Transition, transitionAt } from "./transition.js";

const { likely, possible, unlikely } = WORTH;
/** What each estimator is worth, by the outlook. The outlook may be wrong, so the unlikely ones still get a little. */
const WORTHS: Record<Outlook, Record<"crossings" | "coexistence" | "onset" | "critical", number>> = {
  "no transition": { crossings: 0, coexistence: 0, onset: 0, critical: possible },
  "first order": { crossings: possible, coexistence: likely, onset: unlikely, critical: unlikely },
  continuous: { crossings: likely, coexistence: unlikely, onset: unlikely, critical: unlikely },
  "critical phase": { crossings: unlikely, coexistence: unlikely, onset: unlikely, critical: likely },
  unclear: { crossings: possible, coexistence: unlikely, onset: likely, critical: possible },
};
/** A stretch of fewer of the scan's steps is worth exploring only as the square root of its length. */
const LONG_STRETCH = 3;
/** A crystal whose fluid has failed may be only metastable for this distance. */
const METASTABLE = 1;

/** The nearest finding of a side that is surely stable, though the phase beside it could not be continued there. */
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

/** For a stretch in which nothing is placed. */
function inquiries(context: Context, stretch: Stretch, signs: Signs): Proposal[] {
  const { axis, evidence, scan } = context;
  const { from, to, sides, around } = stretch;
  const where = `between ${axis.named(from)} and ${Number(axis.valueAt(to).toPrecision(3))}`;
  const aim = signs.isChange ? `tell more of the transition ${where}` : `tell the phase ${where}`;
  const propose = (jobs: readonly Job[], worth: number, range: Interval = around): Proposal[] =>
    worth ? proposal(evidence, jobs, range, worth, aim) : [];
  const worths = WORTHS[signs.outlook];
  const ends = sides.flatMap((side) => side.slice(0, 1));
  const searched = recordsOf(evidence, "corners", "phase", [from, to]);
  const hasFailed = searched.some(({ x }) => ends.every((own) => own.x !== x));
  // The estimators of the endless lattice start from its phases at both ends.
  const unsearched =
    signs.outlook !== "no transition" || hasFailed ? ends.filter((own) => !searched.some(({ x }) => x === own.x)) : [];
  const searches = [...exploration(context, stretch), ...unsearched.map(({ x }) => cornerJob(context, "phase", x))];
  const length = Math.min(1, Math.sqrt((stepsTo(scan, to) - stepsTo(scan, from)) / LONG_STRETCH));
  return [
    ...propose(searches, length * (signs.isChange ? likely : possible), [from, to]),
    ...propose(signs.crossings.jobs, worths.crossings).map((own) => ({ ...own, rounds: signs.crossings.rounds ?? 1 })),
    // Crossings too few for a bar still give the outlook.
    ...propose(signs.crossings.jobs, unlikely),
    ...propose(signs.coexistence.jobs, worths.coexistence),
    ...propose(signs.onset.jobs, worths.onset),
    ...propose(signs.jump.jobs, ends.every(({ phase }) => phase) ? unlikely : possible),
    ...(hasFailed ? propose(signs.critical.jobs, worths.critical, [from, to]) : []),
  ];
}

export function readingOf(context: Context, stretch: Stretch): Reading {
  const { from, to, sides } = stretch;
  const signs = signsOf(context, stretch);
  const { ends } = signs.critical;
  if (ends && !signs.coexistence.found) return withCriticalPhase(context, stretch, { ...signs.critical, ends });
  const { placed, proposals } = placing(context, stretch, signs);
  if (placed) {
    const limits = [Math.min(to, Math.max(from, placed.x)), to];
    const parts = sides.map(
      ([own], side): Part => ({ to: limits[side], kind: placed.reaches[side] ? own : "unknown" }),
    );
    return { parts, transitions: [placed.transition], warnings: placed.warnings ?? [], proposals };
  }
  const unknown: Reading = {
    parts: [{ to, kind: "unknown" }],
    transitions: [],
    warnings: [],
    proposals: [...proposals, ...inquiries(context, stretch, signs)],
  };
  if (!signs.isChange) return unknown;
  const stable = sides.map((side) => surelyStable(context, side));
  const [low, high] = sides.map((side, i) => (stable[i] ?? side[side.length - 1]).x);
  const hasBar = stable.every(Boolean);
  const period = Math.max(...sides.map(([own]) => own.period));
  return {
    ...unknown,
    transitions: [undecided(context, hasBar ? [low, high] : [from, to], period, hasBar)],
    doubted: [low, high],
  };
}
