// The critical point of a model file, and a line of them.

import { ConvergenceError, type Failure, InputError } from "../../common/errors.js";
import type { Stamp } from "../../engine/engine.js";
import { checkInteger, checkWidth, shown } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { completeParameters } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import { CLASSES } from "../../scaling/classes.js";
import { type Limit, limitOf } from "../../scaling/extrapolate.js";
import { FEWEST_TERMS } from "../../scaling/free-limit.js";
import { evenRuns, sharpest, unevenWarning } from "../../scaling/runs.js";
import { type LevelsPoint, LevelsQuestion } from "../../solve/answers.js";
import { modelOf, modelPoints } from "../inquiry.js";
import type { CriticalSetting } from "../options/critical.js";
import type { LineSetting } from "../options/line.js";
import { shareOf } from "../shard.js";
import { isMatched } from "./crossings.js";
import { type ModelCrossing, withEstimates } from "./estimates.js";
import { ModelPath, type PathOptions } from "./model-path.js";
import { crossingIntervals, periodAdvice, periodAlong } from "./outline.js";
import {
  type CurvePoint,
  curvesOf,
  type Line,
  MOST_LINE_POINTS,
  onlyPoint,
  type Setting,
  scalingWidths,
  searchLine,
} from "./run.js";
import { type ClassName, type Judged, judge, type Verdict } from "./verdict.js";
import { usualWidths } from "./widths.js";

export interface PathFields {
  model: string;
  vary: string;
  /** Those that stay fixed. */
  parameters: Parameters;
  widths: number[];
  levels: number;
}

export interface ModelCriticalPoint extends PathFields, Omit<Verdict, Judged>, Record<Judged, Limit> {
  crossings: ModelCrossing[];
  /** The momenta that the gap was followed in on the wider strips, in turns. Null if all were searched throughout. */
  followed: string[] | null;
  curves?: CurvePoint[];
}

export interface ModelLineResult {
  points: ModelCriticalPoint[];
  /** Where no crossing was found. The others go on. */
  failures: (Failure & { parameters: Parameters })[];
}

type ModelSetting = Setting<LevelsPoint> & { paths: ModelPath[] };

/** Other crossings are looked for on the first pair, if it has no more states than this. */
const GLANCED_STATES = 2000;

/** Checked. It has a path for each combination of the values that are set. `fewest` is the number of widths that the study needs. */
export async function lineSetting(
  platform: Platform,
  options: PathOptions & Pick<CriticalSetting, "class">,
  fewest: number = FEWEST_TERMS + 1,
): Promise<ModelSetting> {
  if (options.class !== undefined && !Object.hasOwn(CLASSES, String(options.class).toLowerCase()))
    throw new InputError(`class must be ${Object.keys(CLASSES).join(" or ")}, not ${shown(options.class)}`);
  const model = await modelOf(platform, options);
  const points = modelPoints({ set: options.set, width: 2 });
  checkInteger("the number of points of a line", points.length, 1, MOST_LINE_POINTS);
  const paths = points.map(({ parameters }) => new ModelPath(model, completeParameters(model, parameters), options));
  const question = new LevelsQuestion(model, options);
  const given =
    options.widths ??
    usualWidths(
      model,
      paths[0].point(2, paths[0].start).parameters,
      await periodAlong(platform, options, paths[0]),
      fewest,
      options.signal,
    );
  return { paths, question, widths: scalingWidths(given, (width) => checkWidth(width), "4,6,8,10") };
}

export function fieldsOf({ model, vary, others, levels }: ModelPath, widths: number[]): PathFields {
  return { model: model.name, vary, parameters: others, widths, levels };
}

function searchPaths(
  platform: Platform,
  options: Omit<CriticalSetting, "ze">,
  setting: ModelSetting,
): Promise<Line<ModelCriticalPoint> & Stamp> {
  const { question, paths } = setting;
  for (const path of paths) for (const value of path.between ?? []) question.job(path.point(setting.widths[0], value));
  return searchLine(platform, options, setting, async (search, number) => {
    const path = paths[number];
    let [widths, found] = [setting.widths, await search.crossings(setting.widths, options.onCrossing)];
    const warnings: string[] = [];
    const period =
      found.length && found.slice(-FEWEST_TERMS).every(isMatched) ? 1 : await periodAlong(platform, options, path);
    const fitting = widths.filter((width) => width % period === 0);
    if (fitting.length < widths.length) {
      warnings.push(periodAdvice(period) + (fitting.length > 1 ? `, so only ${fitting.join(", ")} are used` : ""));
      if (fitting.length > 1) [widths, found] = [fitting, await search.crossings(fitting, options.onCrossing)];
    }
    if (found.length === 0) {
      const where = path.between
        ? `for ${path.vary} from ${path.between.join(" to ")}`
        : `anywhere round ${path.vary} = ${path.start}`;
      throw new ConvergenceError(
        `X of no two neighbouring widths cross ${where}: ${warnings[0] ?? "there may be no transition, or the strips may be too narrow to show it"}`,
      );
    }
    const assumed = options.class?.toLowerCase() as ClassName | undefined;
    const verdicts = [judge(path, widths, found, assumed)];
    for (const run of evenRuns(widths, FEWEST_TERMS + 1).slice(1)) {
      const own = await search.crossings(run);
      const verdict = own.length ? judge(path, run, own, assumed) : undefined;
      if (verdict) verdicts.push({ ...verdict, warnings: [unevenWarning(run), ...verdict.warnings] });
    }
    const verdict = sharpest(verdicts, ({ critical }) => critical);
    const result = {
      ...fieldsOf(path, widths),
      followed: search.followed ?? null,
      crossings: withEstimates(path, found),
      ...verdict,
      critical: limitOf(verdict.critical),
      centralCharge: limitOf(verdict.centralCharge),
      eta: limitOf(verdict.eta),
      nu: limitOf(verdict.nu),
      warnings: [...warnings, ...verdict.warnings],
    };
    return options.curves ? { ...result, curves: await curvesOf(search, result) } : result;
  });
}

export async function critical(platform: Platform, options: CriticalSetting): Promise<ModelCriticalPoint & Stamp> {
  const setting = await lineSetting(platform, options);
  if (setting.paths.length > 1) throw new InputError("this takes one value of each parameter; line takes several");
  const result = onlyPoint(await searchPaths(platform, options, setting));
  const [[path], [{ widths, value }]] = [setting.paths, result.crossings];
  const isCheap = setting.question.job(path.point(widths[1], value)).strip.states <= GLANCED_STATES;
  const intervals = isCheap ? await crossingIntervals(platform, options, path, widths) : [];
  const others = intervals.filter(([low, high]) => value < low || value > high);
  if (others.length && intervals.length > 1) {
    const places = others
      .map((ends) => ends.map((end) => Number(end.toPrecision(3))).join(" and "))
      .join(", and between ");
    result.warnings.push(
      `widths ${widths.join(" and ")} also cross between ${path.vary} = ${places}; phases finds every transition`,
    );
  }
  return result;
}

export async function line(platform: Platform, options: LineSetting): Promise<ModelLineResult & Stamp> {
  const setting = await lineSetting(platform, options);
  const paths = shareOf(setting.paths, options);
  const result = await searchPaths(platform, options, { ...setting, paths });
  return {
    ...result,
    failures: result.failures.map(({ path, message }) => ({ parameters: paths[path].others, message, index: path })),
  };
}
