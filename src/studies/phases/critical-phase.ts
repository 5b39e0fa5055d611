// A critical phase, in which X is level in the width and changes only as fast on every strip, and its Kosterlitz–Thouless ends.
//
// At such an end X has a universal value: 2/q² where an order of q states melts into the phase, and 1/8 where its vortices
// unbind. Strips look critical some way beyond either, since the correlation length there is exponentially long.

import { logarithmicLimit, type SlopedTerm } from "../../scaling/logarithmic-limit.js";
import { rootStep, type Sample } from "../../scaling/root.js";
import { centralChargeOf } from "../critical/estimates.js";
import { hasMomenta } from "../critical/path.js";
import type { Context } from "./context.js";
import { searchOptions } from "./crossings.js";
import { type Job, recordsOf } from "./evidence.js";
import { type Column, closedGaps, fittingColumns, ladder, periodIn, scalingJob } from "./fitting-strips.js";
import type { Stretch } from "./stretch.js";
import { type Transition, transitionAt } from "./transition.js";

export interface CriticalEnd {
  /** As far as the phase surely reaches, or else the transition itself. */
  x: number;
  jobs: Job[];
  found?: { transition: Transition; error: number };
}

export interface CriticalPhase {
  jobs: Job[];
  /** Set if some strips look as if there were one. No plain critical point is then to be trusted. */
  isSuspected: boolean;
  ends?: [CriticalEnd, CriticalEnd];
}

/** From the widest two of three strips. */
interface Scaling {
  x: number;
  width: number;
  momenta: string[];
  dimension: number;
  /** The powers of L with which X grows, and with which its slope does. The second is 1/ν at a critical point. */
  growth: number;
  relevance: number;
  centralCharge: number;
  /** How much c has changed since the two before, relatively. */
  chargeDrift: number;
  /** c without its correction in 1/L². */
  chargeLimit: number;
}

const WIDTHS = 3;
const MOST_POINTS = 10;
/** The most that each may be in a critical phase, and where wider strips may yet show one. */
const LEVEL = { growth: 0.1, relevance: 0.4, chargeDrift: 0.1 };
const NEARLY_LEVEL = { growth: 0.25, relevance: 0.65, chargeDrift: 0.4 };
/** A smaller X or c is that of a closed gap. */
const LEAST = { dimension: 0.005, centralCharge: 0.1 };
/** Of c from 1. */
const GAUSSIAN = { rough: 0.12, fine: 0.02 };
const VORTICES = 1 / 8;
/** On narrow strips, X at an end is within these factors of its universal value. */
const CLEARANCE = { order: 1.35, vortices: 1.15 };
const COUNTED = [6, 13];

function scalingOf({ axis, scan }: Context, { x, gaps }: Column): Scaling | undefined {
  const [first, narrow, wide] = gaps.slice(-WIDTHS);
  if (!wide || ![first, narrow, wide].every(({ state }) => state === "open")) return undefined;
  const powerOf = (ratio: number): number => Math.log(ratio) / Math.log(wide.width / narrow.width);
  const [before, centralCharge] = [
    [first, narrow],
    [narrow, wide],
  ].map((pair) =>
    centralChargeOf(
      axis.model.geometry,
      pair.map(({ width }) => width),
      pair.map(({ answer }) => answer.freeEnergy),
    ),
  );
  return {
    x,
    width: wide.width,
    momenta: wide.momenta,
    dimension: wide.dimension,
    growth: powerOf(wide.dimension / narrow.dimension),
    // Where the parameter changes nothing, the slopes are rounding.
    relevance: scan.change === 0 ? 0 : powerOf(wide.logSlope / narrow.logSlope),
    centralCharge,
    chargeDrift: centralCharge / before - 1,
    chargeLimit:
      centralCharge +
      ((centralCharge - before) * (narrow.width ** -2 + wide.width ** -2)) / (first.width ** -2 - wide.width ** -2),
  };
}

function isLevel(own: Scaling | undefined, most: typeof LEVEL): own is Scaling {
  if (!own || own.dimension < LEAST.dimension || !(own.centralCharge > LEAST.centralCharge)) return false;
  return (["growth", "relevance", "chargeDrift"] as const).every((name) => Math.abs(own[name]) < most[name]);
}

/** The scan's values in the stretch, and the points where corners have failed. Those that have strips already come first. */
function pointsIn({ evidence, scan }: Context, { from, to, sides }: Stretch, columns: readonly Column[]): number[] {
  const failed = recordsOf(evidence, "corners", "phase", [from, to]).map(({ x }) => x);
  const inside = [...new Set([...scan.values.filter((x) => x >= from && x <= to), ...failed])]
    .filter((x) => sides.every(([own]) => own?.x !== x))
    .sort((a, b) => a - b);
  const stride = Math.ceil(inside.length / MOST_POINTS);
  return [...new Set([...columns.map(({ x }) => x), ...inside.filter((_, i) => i % stride === 0)])].slice(
    0,
    2 * MOST_POINTS,
  );
}

/** Where X of each width has the universal value, and the limit of those places. `way` leads out of the phase. */
function placed(
  context: Context,
  { around }: Stretch,
  period: number,
  universal: number,
  start: Scaling,
  rises: number,
): Omit<CriticalEnd, "x"> & { x?: number } {
  const { axis, evidence } = context;
  const records = recordsOf(evidence, "levels", "critical phase", around);
  const options = {
    ...searchOptions(axis, start.x, around),
    tolerance: 1e-6 * axis.unit(start.x),
    distance: 1e-3 * axis.unit(start.x),
  };
  const terms: SlopedTerm[] = [];
  let jobs: Job[] = [];
  for (const width of ladder(context, period).filter((own) => hasMomenta(own, start.momenta))) {
    const own = records.filter(
      (record) => record.width === width && (record.x - start.x) * rises * Math.log(universal / start.dimension) >= 0,
    );
    const samples = own.flatMap(({ x, answer }): Sample[] => {
      const gap = answer && axis.path.gapOf(answer);
      if (gap?.state !== "open") return [];
      const value = rises * Math.log(gap.dimension / universal);
      return [
        {
          x,
          value,
          error: gap.error / gap.dimension,
          slope: rises * gap.logSlope,
          slopeError: 1e-7,
          bend: Math.abs(gap.logSlope) + 1 / options.reach,
        },
      ];
    });
    const [before, last] = terms.slice(-2);
    const step =
      samples.length === own.length
        ? rootStep(samples, last ? last.y + 0.7 * (last.y - before.y) : (before?.y ?? start.x), options)
        : undefined;
    if (step?.next !== undefined)
      jobs = [axis.slopesJob("critical phase", step.next, width, { count: 1, momentum: start.momenta, tracks: true })];
    if (!step?.root) break;
    terms.push({ x: width, y: step.root.x, noise: step.root.error, slope: step.root.nearest.slope });
  }
  const limit = logarithmicLimit(terms);
  // The roots lie outside the phase, and move toward it.
  if (!limit || (limit.value - terms[terms.length - 1].y) * (start.x - terms[terms.length - 1].y) < 0) return { jobs };
  const transition: Transition = {
    ...transitionAt(axis.estimateAt(limit.value, limit.error), period, "scaling dimension"),
    order: "kosterlitz-thouless",
    widths: terms.map(({ x }) => x),
  };
  return { x: limit.value, jobs, found: { transition, error: limit.error } };
}

/** `level` are the points that look critical, from this side inward. Nothing if none of them surely is. */
function endOf(
  context: Context,
  stretch: Stretch,
  side: number,
  period: number,
  level: readonly Scaling[],
): Partial<CriticalEnd> & { jobs: Job[] } {
  const run = stretch.sides[side];
  if (run.length === 0) return { x: level[0].x, jobs: [] };
  const isOrder = run[0].kind === "ordered";
  const few = closedGaps(context, run, period, COUNTED[0]);
  const { closed, jobs } = few.closed?.mayBeMore ? closedGaps(context, run, period, COUNTED[1]) : few;
  if (!closed || closed.mayBeMore) return { jobs };
  const universal = isOrder ? 2 / (closed.count + 1) ** 2 : VORTICES;
  const sure = level.find(({ dimension }) =>
    isOrder ? dimension > CLEARANCE.order * universal : dimension < universal / CLEARANCE.vortices,
  );
  const inside = sure ?? level.find(({ dimension }) => (isOrder ? dimension > universal : dimension < universal));
  // Without a rotation, the strip measures c and X in one unknown unit. Then only a c that is 1 to two digits shows that unit to be 1.
  const isGaussian = context.axis.isIsotropic
    ? level.some(({ centralCharge }) => Math.abs(centralCharge - 1) < GAUSSIAN.rough)
    : level.slice(0, 2).every(({ chargeLimit }) => Math.abs(chargeLimit - 1) < GAUSSIAN.fine);
  const widths = ladder(context, period);
  const wider = level.slice(0, 2).flatMap(({ x, width, chargeLimit }) => {
    const next = widths[widths.indexOf(width) + 1];
    return next && Math.abs(chargeLimit - 1) < GAUSSIAN.rough ? scalingJob(context, x, next) : [];
  });
  // With two states, the perturbation that orders shifts X in first order, and the roots follow another law.
  if (!inside || !isGaussian || (isOrder && closed.count < 2))
    return { ...(sure && { x: sure.x }), jobs: isGaussian ? [] : wider };
  const end = placed(context, stretch, period, universal, inside, (isOrder ? 1 : -1) * (side ? -1 : 1));
  return { ...(sure && { x: sure.x }), ...end };
}

export function criticalPhase(context: Context, stretch: Stretch): CriticalPhase {
  const { period, jobs: first } = periodIn(context, stretch);
  if (!period) return { jobs: first, isSuspected: false };
  const widths = ladder(context, period);
  const columns = fittingColumns(context, [stretch.from, stretch.to], period);
  const scalings = columns.map((column) => scalingOf(context, column));
  const narrow = pointsIn(context, stretch, columns).flatMap((x) =>
    widths.slice(0, WIDTHS).map((width) => scalingJob(context, x, width)),
  );
  const doubtful = columns.filter((_, i) => isLevel(scalings[i], NEARLY_LEVEL) && !isLevel(scalings[i], LEVEL));
  const fewest = Math.min(...doubtful.map(({ tried }) => tried));
  const wider = doubtful.flatMap(({ x, tried }) =>
    tried === fewest && widths[tried] ? scalingJob(context, x, widths[tried]) : [],
  );
  const isNarrowDone = narrow.every((job) =>
    columns.some(({ x, tried }) => x === job.x && tried >= Math.min(WIDTHS, widths.length)),
  );
  const jobs = isNarrowDone ? wider : narrow;
  const isSuspected = scalings.filter((own) => isLevel(own, NEARLY_LEVEL)).length > 1;

  // The longest row of level points that no point plainly interrupts.
  const rows: Scaling[][] = [[]];
  for (const own of scalings) {
    if (isLevel(own, LEVEL)) rows[rows.length - 1].push(own);
    else if (!isLevel(own as Scaling | undefined, NEARLY_LEVEL)) rows.push([]);
  }
  const [level] = rows.sort((a, b) => b.length - a.length);
  if (level.length < 2) return { jobs, isSuspected };
  const [below, above] = [level, level.toReversed()].map((inward, side) =>
    endOf(context, stretch, side, period, inward),
  );
  if (below.x === undefined || above.x === undefined || !(below.x < above.x))
    return { jobs: below.jobs.length + above.jobs.length ? [...below.jobs, ...above.jobs] : jobs, isSuspected };
  return {
    jobs,
    isSuspected,
    ends: [
      { ...below, x: below.x },
      { ...above, x: above.x },
    ],
  };
}
