// The critical point on one path: crossings of neighbouring widths, their limit, and the exponents there.

import type { Stamp } from "../../engine/engine.js";
import type { EngineOptions } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { InputError } from "../../errors.js";
import { range } from "../../range.js";
import { CLASSES } from "../../scaling/classes.js";
import { type Estimate, extrapolate, interpolate, type Term } from "../../scaling/extrapolate.js";
import { evenRuns, sharpest, unevenWarning } from "../../scaling/runs.js";
import { type CurveOptions, type CurvePoint, curveValues } from "../../studies/curves.js";
import { ProgressMeter } from "../../studies/progress.js";
import { solveAll } from "../../studies/solve-all.js";
import { checkActivity, checkRodWidth } from "../points.js";
import type { SpectrumPoint } from "../solve/result.js";
import {
  criticalLimits,
  QUANTITIES,
  type Quantity,
  rodsOutgrow,
  termsOf,
  type WidthEstimate,
  widened,
  widthEstimates,
} from "./critical-estimates.js";
import { PathSolver, type WidthPair } from "./crossing.js";
import { useRods, widthCost } from "./engine.js";
import { type PaperAnalysis, paperAnalysis } from "./paper-analysis.js";
import { controlOf, type Path, pathAt, pathAtZi } from "./path.js";

export interface CriticalOptions extends EngineOptions, CurveOptions {
  /** At least two. The default is 3..12. */
  widths?: readonly number[] | undefined;
  /** Finds the critical zi at this ze. Without it, finds the critical r at full packing. */
  ze?: number | undefined;
  /** Instead, finds the critical ze at this zi. */
  zi?: number | undefined;
}

/** `error` bounds the root-finding and rounding error of this one crossing. */
export interface CrossingOf {
  widths: WidthPair;
  value: number;
  error: number;
}

/** The value stands under the name of the activity too. */
export type Crossing = CrossingOf & ({ r: number } | { zi: number });

export interface CriticalPoint<Crossed = Crossing> extends Record<Quantity, Estimate> {
  /** The activity that varies. */
  vary: Path["control"];
  /** The activity that is fixed, and otherwise null. */
  ze: number | null;
  zi: number | null;
  widths: number[];
  crossings: Crossed[];
  /** Of the activity that varies. */
  critical: Estimate;
  /** Per width, at the extrapolated critical point. */
  estimates: WidthEstimate[];
  /** What the paper's own fits make of the same numbers. */
  paperAnalysis: PaperAnalysis;
  /** Reasons not to trust the extrapolation. */
  warnings: string[];
  curves?: CurvePoint[];
}

/** Narrower crossings than those asked for cost little, and predict where the wide ones lie. */
const SCOUTS = { from: 3, to: 12 };
const FEWEST_WIDTHS = 4;
const SMALLEST_ZE = 1e-4;

/** Sorted, without repeats. */
export function scalingWidths(widths: readonly number[]): number[] {
  for (const width of widths) checkRodWidth(width);
  const sorted = [...new Set(widths)].sort((a, b) => a - b);
  if (sorted.length < 2) throw new InputError("a crossing needs at least two different widths, such as 3..12");
  return sorted;
}

export function checkCriticalZe(ze: number): void {
  checkActivity("ze", ze);
  if (ze === 0) throw new InputError("at ze = 0 the transition is of first order, at zi = 1, and L/ξ has no crossing");
  if (ze < SMALLEST_ZE)
    throw new InputError(`ze must be at least ${SMALLEST_ZE}: below that, rods outgrow any strip by far`);
}

/** The progress that `criticalPoint` adds: about four solves of each width for its crossings, and one for the estimates. */
export function criticalCost(widths: readonly number[]): number {
  return widths.reduce((sum, width, i) => sum + widthCost(width) * (i === 0 || i === widths.length - 1 ? 3 : 5), 0);
}

function pairsOf(widths: readonly number[]): WidthPair[] {
  return widths.slice(1).map((wide, i) => [widths[i], wide]);
}

/** `nearby` is the widest pair of strips, solved next to their crossing. */
async function findCrossings(
  solver: PathSolver,
  widths: readonly number[],
  guess: number,
  progress: ProgressMeter,
): Promise<{ terms: Term[]; nearby: readonly SpectrumPoint[] }> {
  // At a fixed zi near 1, narrow strips may not cross at all.
  const scouts = solver.path.control === "ze" ? [] : pairsOf(range(SCOUTS.from, Math.min(widths[0], SCOUTS.to)));
  const terms: Term[] = [];
  let nearby: readonly SpectrumPoint[] = [];
  const pairs = [...scouts, ...pairsOf(widths)];
  while (terms.length < pairs.length) {
    const done = terms.length;
    // A device waits as long for a narrow pair as for all of them, so those all start from the first crossing.
    const narrow = done && solver.sideBySide ? pairs.slice(done).filter(([, wide]) => wide <= SCOUTS.to) : [];
    const found = await Promise.all(
      (narrow.length ? narrow : [pairs[done]]).map(async (pair, i) => {
        const x = (pair[0] + pair[1]) / 2;
        const label = `crossing of widths ${pair.join(" and ")}`;
        progress.add(0, label);
        const crossing = await solver.crossing(
          pair,
          done ? interpolate(terms.slice(-7), CLASSES.ising.crossing, x).value : guess,
        );
        if (done + i >= scouts.length) progress.add(2 * (widthCost(pair[0]) + widthCost(pair[1])), label);
        return { x, crossing };
      }),
    );
    for (const { x, crossing } of found) {
      terms.push({ x, y: crossing.value, noise: crossing.error });
      nearby = crossing.nearest.strips;
    }
  }
  return { terms: terms.slice(scouts.length), nearby };
}

export async function criticalPoint(
  solver: PathSolver,
  widths: readonly number[],
  guess: number,
  progress: ProgressMeter,
): Promise<CriticalPoint> {
  const { path } = solver;
  const { terms } = await findCrossings(solver, widths, guess, progress);
  const series = [];
  for (const run of evenRuns(widths, FEWEST_WIDTHS)) {
    const own = await findCrossings(solver, run, guess, new ProgressMeter(1, undefined));
    const widest = widthEstimates(own.nearby)[1];
    series.push({ run, ...own, limit: extrapolate(own.terms, CLASSES.ising.crossing), widest });
  }
  const chosen = sharpest(series, ({ limit, terms, widest }) => widened(limit, terms, widest));
  const { limit } = chosen;
  progress.add(0, "estimates");
  const points = await Promise.all(
    widths.map(async (width) => {
      const point = await solver.solve(width, limit.value);
      progress.add(widthCost(width), `estimates at width ${width}`);
      return point;
    }),
  );
  const estimates = widthEstimates(points);
  const widest = estimates[estimates.length - 1];
  const estimatesOf = (run: number[]): WidthEstimate[] =>
    widthEstimates(points.filter(({ width }) => run.includes(width)));
  const critical = widened(limit, chosen.terms, estimatesOf(chosen.run)[chosen.run.length - 1]);
  const all = series.map(({ run, nearby }) => criticalLimits(path, estimatesOf(run), critical, nearby));
  const limits = { ...all[0] };
  for (const name of QUANTITIES) limits[name] = sharpest(all, (own) => own[name])[name];
  const warnings: string[] = [];
  if (critical.error === null) warnings.push("error bars need four widths, evenly spaced");
  else if (chosen.run.length < widths.length) warnings.push(unevenWarning(chosen.run));
  if (Number(path.zi) <= 1)
    warnings.push("at zi up to 1 the line is re-entrant, and this is the larger of its two critical ze");
  if (rodsOutgrow(widest)) {
    const length = widest.meanRodLength.toFixed(1);
    warnings.push(
      `rods (⟨k⟩ ≈ ${length}) are longer than the widest strip (${widest.width}), so the extrapolation is not reliable`,
    );
  }
  return {
    vary: path.control,
    ze: path.ze ?? null,
    zi: path.zi ?? null,
    widths: [...widths],
    crossings: pairsOf(widths).map((pair, i) => {
      const { y, noise } = terms[i];
      return { widths: pair, [path.control]: y, value: y, error: noise } as CrossingOf as Crossing;
    }),
    critical,
    ...limits,
    estimates,
    paperAnalysis: paperAnalysis(terms, termsOf(estimates, "meanRodLength"), path.control === "r"),
    warnings,
  };
}

export async function critical(platform: Platform, options: CriticalOptions = {}): Promise<CriticalPoint & Stamp> {
  const widths = scalingWidths(options.widths ?? range(3, 12));
  const { zi, ze } = options;
  if (zi !== undefined && ze !== undefined)
    throw new InputError("fix either ze or zi: the other is what is searched for");
  if (ze !== undefined) checkCriticalZe(ze);
  if (zi !== undefined) checkActivity("zi", zi);
  const path = zi === undefined ? pathAt(ze) : pathAtZi(zi);
  const demand = { width: widths[widths.length - 1], fullPacking: path.control === "r" };
  const progress = new ProgressMeter(criticalCost(widths), options.onProgress);
  return useRods(
    platform,
    options,
    [demand],
    async (engine) => {
      const result = await criticalPoint(new PathSolver(engine, path), widths, path.bethe, progress);
      if (!options.curves) return result;
      const values = curveValues(result.critical.value, result.crossings, true);
      const points = await solveAll(
        engine,
        widths.flatMap((width) => values.map((value) => path.point(width, value))),
      );
      const curves = points.map((point) => ({
        width: point.width,
        value: controlOf(path, point),
        scalingDimension: point.gap && (point.width * point.gap) / Math.PI,
      }));
      return { ...result, curves };
    },
    progress.total,
  );
}
