// The paper's critical points, as a view of the search: its fields, its fits, and the bars that were calibrated on it.

import { type Failure, InputError } from "../../common/errors.js";
import { range } from "../../common/range.js";
import type { Stamp } from "../../engine/engine.js";
import { checkInteger } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { CLASSES } from "../../scaling/classes.js";
import { extrapolate, type Limit, limitOf } from "../../scaling/extrapolate.js";
import { evenRuns, sharpest, unevenWarning } from "../../scaling/runs.js";
import { type CrossingOf, type CrossingSearch, termOf } from "../../studies/critical/crossings.js";
import {
  type CurvePoint,
  curvesOf,
  MOST_LINE_POINTS,
  onlyPoint,
  type Setting,
  scalingWidths,
  searchLine,
} from "../../studies/critical/run.js";
import type { CriticalSetting } from "../../studies/options/critical.js";
import type { LineSetting } from "../../studies/options/line.js";
import { shareOf } from "../../studies/shard.js";
import { betheCritical } from "../bethe.js";
import { checkRodWidth } from "../points.js";
import { RodQuestion } from "../solve/question.js";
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
import { type PaperAnalysis, paperAnalysis } from "./paper-analysis.js";
import { isPaperSearch, type RodPath, rodPath } from "./path.js";

/** The value stands under the name of the activity too. */
export type Crossing = CrossingOf & ({ r: number } | { zi: number });

export interface CriticalPoint<Crossed = Crossing> extends Record<Quantity, Limit> {
  /** The activity that varies. */
  vary: RodPath["vary"];
  /** The activity that is fixed, and otherwise null. */
  ze: number | null;
  zi: number | null;
  widths: number[];
  crossings: Crossed[];
  /** Of the activity that varies. */
  critical: Limit;
  /** Per width, at the extrapolated critical point. */
  estimates: WidthEstimate[];
  /** What the paper's own fits make of the same numbers. */
  paperAnalysis: PaperAnalysis;
  /** The class whose corrections were fitted, or null. */
  class: string | null;
  /** Why a limit is missing or its bar is wide, and which of several was found. */
  warnings: string[];
  curves?: CurvePoint[];
}

export interface LinePoint<Crossed = Crossing> extends CriticalPoint<Crossed> {
  ze: number;
  /** The Bethe lattice's critical point at the same ze. */
  bethe: ReturnType<typeof betheCritical>;
}

export interface LineResult<Found = LinePoint> {
  points: Found[];
  /** Values of ze at which a solve did not converge. The others go on. */
  failures: (Failure & { ze: number })[];
}

const FEWEST_WIDTHS = 4;

export function rodWidths(widths: readonly number[]): number[] {
  return scalingWidths(widths, checkRodWidth, "3..12");
}

export async function criticalPoint(
  search: CrossingSearch<SpectrumPoint>,
  path: RodPath,
  widths: readonly number[],
  report?: CriticalSetting["onCrossing"],
): Promise<CriticalPoint> {
  const crossings = await search.crossings(widths, report);
  const series = [];
  for (const run of evenRuns(widths, FEWEST_WIDTHS)) {
    const own = await search.crossings(run);
    const [terms, nearby] = [own.map(termOf), own[own.length - 1].nearest.gaps.map(({ answer }) => answer)];
    series.push({
      run,
      terms,
      nearby,
      limit: extrapolate(terms, CLASSES.ising.crossing),
      widest: widthEstimates(nearby)[1],
    });
  }
  const chosen = sharpest(series, ({ limit, terms, widest }) => widened(limit, terms, widest));
  const { limit } = chosen;
  search.progress.add(0, "estimates");
  const points = await Promise.all(widths.map((width) => search.solve(width, limit.value)));
  const estimates = widthEstimates(points);
  const widest = estimates[estimates.length - 1];
  const estimatesOf = (run: number[]): WidthEstimate[] =>
    widthEstimates(points.filter(({ width }) => run.includes(width)));
  const critical = widened(limit, chosen.terms, estimatesOf(chosen.run)[chosen.run.length - 1]);
  const all = series.map(({ run, nearby }) => criticalLimits(path, estimatesOf(run), critical, nearby));
  const limits = Object.fromEntries(
    QUANTITIES.map((name) => [name, limitOf(sharpest(all, (own) => own[name])[name])]),
  ) as Record<Quantity, Limit>;
  const warnings: string[] = [];
  if (critical.error === null) warnings.push("error bars need four widths, evenly spaced");
  else if (chosen.run.length < widths.length) warnings.push(unevenWarning(chosen.run));
  if (Number(path.zi) <= 1)
    warnings.push("at zi up to 1 the line is re-entrant, and this is the larger of its two critical ze");
  if (rodsOutgrow(widest)) {
    const length = widest.meanRodLength.toFixed(1);
    warnings.push(`rods (⟨k⟩ ≈ ${length}) are longer than the widest strip (${widest.width}), so the bars are wide`);
  }
  return {
    vary: path.vary,
    ze: path.ze ?? null,
    zi: path.zi ?? null,
    widths: [...widths],
    crossings: crossings.map(
      ({ widths, value, error }) => ({ widths, [path.vary]: value, value, error }) as CrossingOf as Crossing,
    ),
    critical: limitOf(critical),
    ...limits,
    estimates,
    paperAnalysis: paperAnalysis(crossings.map(termOf), termsOf(estimates, "meanRodLength"), path.vary === "r"),
    class: "ising",
    warnings,
  };
}

export function withBethe(point: CriticalPoint): LinePoint {
  return { ...point, ze: Number(point.ze), bethe: betheCritical(Number(point.ze)) };
}

export async function critical(platform: Platform, options: CriticalSetting): Promise<CriticalPoint & Stamp> {
  const widths = rodWidths(options.widths ?? range(3, 12));
  const path = rodPath(options);
  if (!isPaperSearch(options))
    return (await import("./general-search.js")).critical(platform, { ...options, widths }, path);
  const setting: Setting<SpectrumPoint> = { question: new RodQuestion(options), paths: [path], widths };
  const found = await searchLine(platform, options, setting, async (search) => {
    const result = await criticalPoint(search, path, widths, options.onCrossing);
    return options.curves ? { ...result, curves: await curvesOf(search, result) } : result;
  });
  return onlyPoint(found);
}

/** The whole line, checked. */
export function lineSetting(_platform: Platform, options: LineSetting): Setting<SpectrumPoint> & { paths: RodPath[] } {
  if (options.ze === undefined)
    throw new InputError("the line needs values of ze, as in --ze 0.1..3:30, or else a model");
  const values = [options.ze].flat();
  checkInteger("the number of values of ze", values.length, 1, MOST_LINE_POINTS);
  const paths = values.map((ze) => rodPath({ ze, vary: options.vary }));
  return { question: new RodQuestion(options), paths, widths: rodWidths(options.widths ?? range(3, 10)) };
}

export async function line(platform: Platform, options: LineSetting): Promise<LineResult & Stamp> {
  const setting = lineSetting(platform, options);
  if (!isPaperSearch(options)) {
    const result = await (await import("./general-search.js")).line(platform, { ...options, widths: setting.widths });
    return { ...result, points: result.points.map(withBethe) };
  }
  const paths = shareOf(setting.paths, options);
  const result = await searchLine(platform, options, { ...setting, paths }, async (search, i) =>
    withBethe(await criticalPoint(search, paths[i], setting.widths)),
  );
  return {
    ...result,
    failures: result.failures.map(({ path, message }) => ({ ze: Number(paths[path].ze), message, index: path })),
  };
}
