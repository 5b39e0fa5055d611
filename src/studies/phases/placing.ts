// Whether an estimator's result stands as a transition, and how far the phases beside it are known to reach.

import { FEWEST_TERMS } from "../../scaling/free-limit.js";
import { type Context, toleranceAt, WORTH } from "./context.js";
import { cornerJob, exploration, stepToward } from "./corner-jobs.js";
import { occupancyAt } from "./crossings.js";
import { type Interval, isWithin, type Job, type Proposal, proposal, recordsOf } from "./evidence.js";
import { areOnePhase, type Finding, findingOf, surveyJobs } from "./findings.js";
import { middleOf } from "./scan.js";
import type { Signs } from "./signs.js";
import type { Stretch } from "./stretch.js";
import type { Transition } from "./transition.js";

export interface Placed {
  transition: Transition;
  x: number;
  error: number;
  /** Whether the phase below, and that above, is known to last all the way to it. */
  reaches: boolean[];
  warnings?: string[];
}

/** There may be proposals without a transition, while it waits for the phases beside it. */
export interface Placing {
  placed?: Placed;
  proposals: Proposal[];
}

/** From this c on, crossings may be those of two transitions that lie close together, whose c add up. */
const MARGINAL_CHARGE = 0.92;
/** In the window of the crossings: where the phases beside them are looked for, and within which they leave no room for another. */
const BESIDE = { aim: 2.5, most: 4 };
/** How many times as much the digits are worth that Newton's method gives. */
const NEWTON = 3;
/** As distances: a bar that is no result yet, and one that the order parameter may well beat. */
const POOR = { any: 0.01, crossings: 0.001 };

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
  const worth = error > POOR.any * axis.unit(x) || tolerance !== undefined ? WORTH.likely : digits;
  return proposal(evidence, jobs, around, worth, `narrow the bar at ${axis.named(x)}`);
}

function byCoexistence(context: Context, stretch: Stretch, { coexistence: { found, jobs } }: Signs): Placing {
  if (!found) return { proposals: [] };
  const { axis, evidence, scan } = context;
  const { x, pair } = found;
  const nearest = stretch.sides.map(([own]) => own);
  const reaches = nearest.map(
    (own, side) => (own.x - x) * (side ? 1 : -1) <= 0 || areOnePhase(context, own, findingOf(pair[side])),
  );
  const proposals = nearest.flatMap((own, side) =>
    reaches[side] ? [] : closeIn(context, stretch, own, middleOf(scan, own.x, x)),
  );
  // Each step doubles the digits, where a wider strip adds a fraction of one.
  const sharper = sharpening({ ...context, digits: NEWTON * context.digits }, stretch, jobs, found);
  const nearer = found.isVague
    ? proposal(evidence, jobs, stretch.around, WORTH.possible, `give sharper occupancies at ${axis.named(x)}`)
    : [];
  return { placed: { ...found, reaches }, proposals: [...proposals, ...(sharper.length ? sharper : nearer)] };
}

function byCrossings(context: Context, stretch: Stretch, { crossings, looksContinuous }: Signs): Placing {
  const { axis, evidence } = context;
  const { seen } = crossings;
  if (!seen || seen.count < FEWEST_TERMS || !seen.isOneTransition || !looksContinuous) return { proposals: [] };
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
  const isSingle = axis.isIsotropic && last.centralCharge < MARGINAL_CHARGE;
  if (!isSingle && !reaches.every(Boolean)) return { proposals };
  const { occupancy, jobs } = occupancyAt(context, transition, { x, error, window });
  proposals.push(
    ...sharpening(context, stretch, crossings.jobs, { x, error }),
    ...(isCut ? sharpening(context, stretch, exploration(context, stretch), { x, error }) : []),
    ...proposal(evidence, jobs, stretch.around, WORTH.unlikely, `give the occupancies at ${axis.named(x)}`),
  );
  const warnings = seen.warnings.map((warning) => `near ${axis.named(x)}, ${warning}`);
  return { placed: { transition: { ...transition, occupancy }, x, error, reaches, warnings }, proposals };
}

/** By the sharper of crossings and the order parameter, if they agree. It keeps the exponents that only crossings give. */
function continuous(context: Context, stretch: Stretch, signs: Signs): Placing {
  const { placed: crossed, proposals } = byCrossings(context, stretch, signs);
  const { jobs, found } = signs.onset;
  const vanished = found && signs.isPlain ? { ...found, reaches: [true, true] } : undefined;
  const best = crossed && crossed.error <= (vanished?.error ?? Infinity) ? crossed : vanished;
  if (!best || (crossed && vanished && Math.abs(crossed.x - vanished.x) > crossed.error + vanished.error))
    return { proposals };
  const { value, error, method } = best.transition;
  const transition = { ...(crossed ?? best).transition, value, error, method };
  const { rounds = 1, jobs: wider } = signs.crossings;
  const more = crossed ? [] : sharpening(context, stretch, wider, best).map((own) => ({ ...own, rounds }));
  const isPoor = method !== "crossings" || best.error > POOR.crossings * context.axis.unit(best.x);
  return {
    placed: { ...best, transition, reaches: (vanished ?? best).reaches },
    proposals: [...proposals, ...(isPoor ? sharpening(context, stretch, jobs, best) : []), ...more],
  };
}

/** Strips alone say nothing of the phases beside a jump, and corners may yet place it far better. */
function byJump(context: Context, stretch: Stretch, { jump: { found, jobs }, coexistence }: Signs): Placing {
  const { axis, evidence } = context;
  const { from, to, around } = stretch;
  if (!found || !isWithin(found.x, [from, to])) return { proposals: [] };
  const aim = `look at the phases near ${axis.named(found.x)}`;
  return {
    placed: { ...found, reaches: [false, false] },
    proposals: [
      ...sharpening(context, stretch, jobs, found),
      ...proposal(evidence, coexistence.jobs, around, WORTH.likely, aim),
      ...proposal(evidence, exploration(context, stretch), [from, to], WORTH.possible, aim),
    ],
  };
}

/** By the first method that stands. Two phases that are seen to coexist overrule all that strips suggest. */
export function placing(context: Context, stretch: Stretch, signs: Signs): Placing {
  const waiting: Proposal[] = [];
  for (const method of [byCoexistence, continuous, byJump]) {
    const own = method(context, stretch, signs);
    if (own.placed) return own;
    waiting.push(...own.proposals);
  }
  return { proposals: waiting };
}
