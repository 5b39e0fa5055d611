// Where corners are tried next, and with how much work.

import type { Origin } from "../../bulk/phase.js";
import type { Context } from "./context.js";
import { type CornerJob, type CornerRecord, isWithin, type Job, type Purpose, recordsOf } from "./evidence.js";
import { surveyJobs } from "./findings.js";
import { isOrdered } from "./pure-phases.js";
import { middleOf, stepsTo } from "./scan.js";
import type { Stretch } from "./stretch.js";

/** Enough to tell order from disorder. */
export const ROUGH = 1e-3;
export const FINEST = 1e-11;
const FIRST_ALLOWANCE = 1e9;
/** From one attempt to the next, the factor on the allowance, or else on the tolerance. */
const MORE = { allowance: 4, tolerance: 0.01 };
/** Between two points where corners fail, they mostly fail too. */
const HOPE = 0.25;
/** Of the scan's steps. Nothing is looked for in a shorter stretch. */
const SHORTEST = 1e-7;
const POINTS_AT_ONCE = 2;

/** What succeeded nearest to x is a guide to what it takes. If nothing has, each attempt gets more than the last. */
function allowanceAt({ phases, evidence }: Context, x: number): number {
  const [nearest] = phases.filter(({ record }) => !record.origin).sort((a, b) => Math.abs(a.x - x) - Math.abs(b.x - x));
  const tried = recordsOf(evidence, "corners", "phase").filter(({ isDone }) => !isDone);
  const guide = nearest
    ? MORE.allowance * nearest.record.work
    : 2 * Math.max(0, ...tried.map(({ allowance }) => allowance));
  // Round figures let a store's records serve other runs too.
  return FIRST_ALLOWANCE * 2 ** Math.max(0, Math.round(Math.log2(guide / FIRST_ALLOWANCE)));
}

export function cornerJob(
  context: Context,
  purpose: Purpose,
  at: number,
  from?: { origin?: Origin | undefined; tolerance: number; allowance?: number },
): CornerJob {
  const x = context.axis.ordinary(at);
  const { origin, tolerance = ROUGH, allowance = allowanceAt(context, x) } = from ?? {};
  return { solver: "corners", purpose, x, parameters: context.axis.at(x), tolerance, allowance, origin };
}

/** The same with more work, or if it has met its tolerance, with a finer one. Nothing if neither would change it. */
export function again({ phases, hasDoubt: _, isDone, work, ...job }: CornerRecord): CornerJob[] {
  if (!isDone) return [{ ...job, allowance: MORE.allowance * job.allowance }];
  const tolerance = MORE.tolerance * job.tolerance;
  const allowance = work * MORE.allowance > job.allowance ? MORE.allowance * job.allowance : job.allowance;
  return phases.length && tolerance >= FINEST ? [{ ...job, tolerance, allowance }] : [];
}

/** The last at each point. */
function latest(records: readonly CornerRecord[]): CornerRecord[] {
  return [...new Map(records.map((own) => [own.x, own])).values()];
}

/**
 * The next step from a phase that is known toward `target`. `failed` are the attempts that gave no such phase. Where one
 * of those is in the way, it goes only halfway to that, or tries it again with more work.
 */
export function stepToward(
  context: Context,
  from: { x: number; isOrdered?: boolean },
  target: CornerJob,
  failed: readonly CornerRecord[],
): CornerJob[] {
  const shareOf = ({ x }: { x: number }): number => (x - from.x) / (target.x - from.x);
  const [obstacle] = latest(failed)
    .filter((own) => shareOf(own) > 0 && shareOf(own) < 1.3 && own.x !== from.x)
    .sort((a, b) => shareOf(a) - shareOf(b));
  if (!obstacle) return [target];
  // More work would not bring back a phase that has become another.
  const hasTurned = obstacle.phases.some((own) => from.isOrdered !== undefined && isOrdered(own) === !from.isOrdered);
  const retry = hasTurned || context.phases.some(({ record }) => record === obstacle) ? [] : again(obstacle);
  const isWorthRetry = obstacle.allowance <= 2 * target.allowance || shareOf(obstacle) < 0.6;
  if (retry.length && isWorthRetry) return retry;
  return shareOf(obstacle) < 0.2 ? [] : [cornerJob(context, target.purpose, (from.x + obstacle.x) / 2, target)];
}

/** Searches for the stable phase, at the points that may decide the most of the stretch for their price. */
export function exploration(context: Context, { from, to, sides }: Stretch): Job[] {
  const { axis, evidence, scan } = context;
  if (axis.strips.length === 0 && recordsOf(evidence, "corners").some(({ isTooLarge }) => isTooLarge)) return [];
  const known = sides.flatMap((side) => side.at(0)?.x ?? []);
  const failed = latest(recordsOf(evidence, "corners", "phase", [from, to])).filter(({ x }) => !known.includes(x));
  const points = [...new Set([from, to, ...failed.map(({ x }) => x)])].sort((a, b) => a - b);
  const stepsBetween = (a: number, b: number): number => stepsTo(scan, b) - stepsTo(scan, a);
  const isFailure = (x: number): boolean => failed.some((own) => own.x === x);
  const whole = stepsBetween(from, to);
  const middles = points.slice(1).map((b, i) => ({
    job: cornerJob(context, "phase", middleOf(scan, points[i], b)),
    gain: stepsBetween(points[i], b) * (isFailure(points[i]) && isFailure(b) ? HOPE : 1),
  }));
  const ends = [from, to]
    .filter((x) => !known.includes(x) && !isFailure(x))
    .map((x) => ({ job: cornerJob(context, "phase", x), gain: whole }));
  const retries = failed.flatMap((own) => {
    const place = points.indexOf(own.x);
    const beside = [points[place - 1] ?? own.x, points[place + 1] ?? own.x];
    return again(own).map((job) => ({ job, gain: stepsBetween(beside[0], beside[1]) / 2 }));
  });
  const choices = [...middles, ...ends, ...retries]
    .filter(({ job, gain }) => gain > SHORTEST && isWithin(job.x, [from, to]))
    .sort((a, b) => b.gain / b.job.allowance - a.gain / a.job.allowance);
  const [best] = choices;
  return choices
    .slice(0, POINTS_AT_ONCE)
    .filter(
      ({ job, gain }) =>
        job.allowance <= best.job.allowance * 2 && gain / job.allowance > best.gain / best.job.allowance / 4,
    )
    .flatMap(({ job }) => [job, ...surveyJobs(axis, job.x)]);
}
