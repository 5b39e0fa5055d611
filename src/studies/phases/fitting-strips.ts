// Strips whose widths fit the order of a stretch: their period, their leading gap at a point, and the gaps that an order closes.

import { leastCommonMultiple, range } from "../../common/range.js";
import type { LevelsPoint, ModelLevel } from "../../solve/answers.js";
import { fractionOf } from "../critical/model-path.js";
import { LARGEST_DIMENSION } from "../critical/pair.js";
import type { Gap } from "../critical/path.js";
import { periodicityOf } from "../critical/period.js";
import { widthsFitting } from "../critical/widths.js";
import type { Context } from "./context.js";
import { type Interval, type Job, type LevelsRecord, recordsOf, undone } from "./evidence.js";
import type { Finding } from "./findings.js";
import { middleOf } from "./scan.js";
import type { Stretch } from "./stretch.js";

/** The strips at one point, by rising width. */
export interface Column {
  x: number;
  period: number;
  gaps: (Gap<LevelsPoint> & { width: number })[];
  /** The widths that have been tried. */
  tried: number;
}

/** The gaps that an ordered phase closes. It has one more pure state than those. */
export interface ClosedGaps {
  count: number;
  /** Set if all that were solved for are closed, so that there may be more. */
  mayBeMore: boolean;
  /** As fractions of a turn. */
  momenta: string[];
  /** Whether a symmetry of the strip makes them all equal. */
  areEqual: boolean;
}

/** A gap with a smaller X on both strips is closed, whichever way it moves. */
const ROUNDING = 1e-8;
/** Deep enough in an order for narrow strips to show it. */
const SHORT = 1.5;

/** The multiples of the period that hold a particle, up to the first that has proved too large. */
export function ladder({ axis, evidence }: Pick<Context, "axis" | "evidence">, period: number): number[] {
  const tooLarge = evidence.flatMap((own) =>
    own.solver !== "corners" && own.failure === "too large" ? own.width : [],
  );
  return widthsFitting(period, axis.path.narrowest).filter((width) => width < Math.min(...tooLarge));
}

/** That of an order beside the stretch. Failing one, widths that fit have a lower φ than their neighbours. */
export function periodIn(context: Context, { from, to, sides }: Stretch): { period?: number; jobs: Job[] } {
  const { axis, evidence, scan } = context;
  const periods = sides.flatMap(([own]) => (own?.kind === "ordered" ? own.period : []));
  if (periods.length) return { period: leastCommonMultiple(periods), jobs: [] };
  const openEnd = sides[0].length === sides[1].length ? undefined : sides[0].length ? to : from;
  const x = recordsOf(evidence, "levels", "period", [from, to]).at(0)?.x ?? openEnd ?? middleOf(scan, from, to);
  const widths = axis.strips.map(({ width }) => width).filter((width) => width >= axis.path.narrowest);
  const tried = widths.length > 2 ? range(widths[0], widths[widths.length - 1]) : [];
  const jobs = undone(
    evidence,
    tried.map((width) => axis.levelsJob("period", x, width, { count: 0, momentum: 0, tracks: true })),
  );
  if (jobs.length || tried.length === 0) return { jobs };
  const freeEnergies = recordsOf(evidence, "levels", "period", [x, x]).map(
    ({ width, answer, failure }): [number, number] => [
      width,
      answer?.freeEnergy ?? (failure === "no configuration" ? Infinity : NaN),
    ],
  );
  return { period: periodicityOf(new Map(freeEnergies)).period, jobs };
}

export function scalingJob({ axis }: Context, x: number, width: number): Job {
  return axis.slopesJob("scaling", x, width, { count: 1, tracks: true });
}

/** By rising x. Without a period, each point has that of its own widths. */
export function fittingColumns({ axis, evidence }: Context, within: Interval, period?: number): Column[] {
  const records = recordsOf(evidence, "levels", "scaling", within).filter(({ width }) => width % (period ?? 1) === 0);
  return [...new Set(records.map(({ x }) => x))]
    .sort((a, b) => a - b)
    .map((x) => {
      const own = records.filter((record) => record.x === x).sort((a, b) => a.width - b.width);
      const gaps = own.flatMap(({ answer, width }) => (answer ? { ...axis.path.gapOf(answer), width } : []));
      return { x, period: period ?? (own[1] ? own[1].width - own[0].width : 1), gaps, tried: own.length };
    });
}

function closedAmong([narrow, wide]: readonly LevelsRecord[]): ModelLevel[] {
  const levels = wide.answer?.levels ?? [];
  const open = levels.findIndex(({ scalingDimension }, i) => {
    const before = narrow.answer?.levels[i]?.scalingDimension ?? Infinity;
    return !(scalingDimension < Math.min(LARGEST_DIMENSION, Math.max(before, ROUNDING)));
  });
  return open < 0 ? levels : levels.slice(0, open);
}

/** Of the phase of this run, among the first `count`, on the two narrowest strips that fit. */
export function closedGaps(
  context: Context,
  run: readonly Finding[],
  period: number,
  count: number,
): { closed?: ClosedGaps; jobs: Job[] } {
  const { axis, evidence } = context;
  if (run[0].kind === "disordered")
    return { closed: { count: 0, mayBeMore: false, momenta: [], areEqual: true }, jobs: [] };
  const widths = ladder(context, period).slice(0, 2);
  const xs = run.map(({ x }) => x);
  const earlier = recordsOf(evidence, "levels", "closed gaps", [Math.min(...xs), Math.max(...xs)]).filter(
    ({ width, scope }) => widths.includes(width) && scope.count === count,
  );
  const x = earlier.at(0)?.x ?? (run.find(({ length }) => length < SHORT) ?? run[run.length - 1]).x;
  const jobs = undone(
    evidence,
    widths.map((width) => axis.levelsJob("closed gaps", x, width, { count })),
  );
  if (jobs.length || widths.length < 2) return { jobs };
  const levels = closedAmong(earlier.filter((own) => own.x === x).sort((a, b) => a.width - b.width));
  const closed = {
    count: levels.length,
    mayBeMore: levels.length === count,
    momenta: [...new Set(levels.map(({ momentum }) => fractionOf(momentum, widths[1])))].sort(),
    areEqual: levels.every(({ ratio, error }) => levels[0].ratio - ratio <= 1e-6 * (1 - ratio) + 10 * error),
  };
  return { closed, jobs };
}
