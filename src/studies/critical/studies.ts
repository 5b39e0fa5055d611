// The critical point of a model file, a line of them, and a scan along a path.

import { ConvergenceError, InputError } from "../../common/errors.js";
import { tabulate } from "../../common/range.js";
import { Engine, type Stamp } from "../../engine/engine.js";
import { checkInteger, checkWidth, shown } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { completeParameters } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import { CLASSES } from "../../scaling/classes.js";
import { FEWEST_TERMS } from "../../scaling/free-limit.js";
import { evenRuns, sharpest, unevenWarning } from "../../scaling/runs.js";
import { type LevelsPoint, LevelsQuestion } from "../../solve/answers.js";
import { modelOf, modelPoints } from "../inquiry.js";
import { type ShardOptions, shareOf } from "../shard.js";
import { type ModelCrossing, withEstimates } from "./estimates.js";
import { ModelPath, type PathOptions } from "./model-path.js";
import {
  type CurvePoint,
  curvesOf,
  type Line,
  MOST_LINE_POINTS,
  onlyPoint,
  type Scanned,
  type SearchOptions,
  type Setting,
  scalingWidths,
  scanPath,
  scanPoints,
  searchLine,
} from "./run.js";
import { type ClassName, judge, type Verdict } from "./verdict.js";

export interface ModelCriticalOptions extends PathOptions, SearchOptions {
  /** Fits with this class's known corrections, unless the strips speak against it. */
  class?: ClassName | undefined;
}

interface PathFields {
  model: string;
  vary: string;
  /** Those that stay fixed. */
  parameters: Parameters;
  widths: number[];
  levels: number;
}

export interface ModelCriticalPoint extends PathFields, Verdict {
  crossings: ModelCrossing[];
  /** The momenta that the gap was followed in on the wider strips, in turns. Null if all were searched throughout. */
  followed: string[] | null;
  curves?: CurvePoint[];
}

export interface ModelLineOptions extends ModelCriticalOptions, ShardOptions {}

export interface ModelLineResult {
  points: ModelCriticalPoint[];
  /** Where no crossing was found. The others go on. */
  failures: { parameters: Parameters; message: string }[];
}

export interface ModelScanOptions extends PathOptions {
  /** The default is 41 across `between`, or else round the parameter's default. */
  values?: readonly number[] | undefined;
}

/** `difference` is the wider strip's X less the narrower one's. It is above 0 in a disordered phase. */
interface ScanSample {
  value: number;
  scalingDimension: number | null;
  momentum: number | null;
  difference: number | null;
  error: number | null;
  phase: "disordered" | "ordered" | "unresolved";
}

export interface ModelScan extends PathFields, Scanned<ScanSample> {}

type ModelSetting = Setting<LevelsPoint> & { paths: ModelPath[] };

/** Without widths, the even ones are taken up to this size. */
const DEFAULT_STATES = 100_000;
const SCANNED = 41;

function defaultWidths(question: LevelsQuestion, path: ModelPath): number[] {
  const widths = [4, 6];
  const fits = (width: number): boolean =>
    question.stateSpace(path.point(width, path.start)).language.count <= DEFAULT_STATES;
  for (let width = 8; width <= 32 && fits(width); width += 2) widths.push(width);
  return widths;
}

/** Checked. It has a path for each combination of the values that are set. */
export async function lineSetting(platform: Platform, options: ModelCriticalOptions): Promise<ModelSetting> {
  if (options.class !== undefined && !Object.hasOwn(CLASSES, String(options.class).toLowerCase()))
    throw new InputError(`class must be ${Object.keys(CLASSES).join(" or ")}, not ${shown(options.class)}`);
  const model = await modelOf(platform, options);
  const points = modelPoints({ set: options.set, width: 2 });
  checkInteger("the number of points of a line", points.length, 1, MOST_LINE_POINTS);
  const paths = points.map(({ parameters }) => new ModelPath(model, completeParameters(model, parameters), options));
  const question = new LevelsQuestion(model, options);
  const widths = scalingWidths(options.widths ?? defaultWidths(question, paths[0]), checkWidth, "4,6,8,10");
  return { paths, question, widths };
}

function fieldsOf({ model, vary, others, levels }: ModelPath, widths: number[]): PathFields {
  return { model: model.name, vary, parameters: others, widths, levels };
}

function searchPaths(
  platform: Platform,
  options: ModelCriticalOptions,
  setting: ModelSetting,
): Promise<Line<ModelCriticalPoint> & Stamp> {
  const { question, paths, widths } = setting;
  for (const path of paths) for (const value of path.between ?? []) question.job(path.point(widths[0], value));
  return searchLine(platform, options, setting, async (search, number) => {
    const path = paths[number];
    const found = await search.crossings(widths, options.onCrossing);
    if (found.length === 0) {
      const where = path.between
        ? `for ${path.vary} from ${path.between.join(" to ")}`
        : `anywhere round ${path.vary} = ${path.start}`;
      throw new ConvergenceError(
        `X of no two neighbouring widths cross ${where}: there may be no transition, or the widths may not fit the ordered phase`,
      );
    }
    const assumed = options.class?.toLowerCase() as ClassName | undefined;
    const verdicts = [judge(path, widths, found, assumed)];
    for (const run of evenRuns(widths, FEWEST_TERMS + 1).slice(1)) {
      const own = await search.crossings(run);
      const verdict = own.length ? judge(path, run, own, assumed) : undefined;
      if (verdict) verdicts.push({ ...verdict, warnings: [unevenWarning(run), ...verdict.warnings] });
    }
    const result = {
      ...fieldsOf(path, widths),
      followed: search.followed ?? null,
      crossings: withEstimates(path, found),
      ...sharpest(verdicts, ({ critical }) => critical),
    };
    return options.curves ? { ...result, curves: await curvesOf(search, result) } : result;
  });
}

export async function critical(platform: Platform, options: ModelCriticalOptions): Promise<ModelCriticalPoint & Stamp> {
  const setting = await lineSetting(platform, options);
  if (setting.paths.length > 1) throw new InputError("this takes one value of each parameter; line takes several");
  return onlyPoint(await searchPaths(platform, options, setting));
}

export async function line(platform: Platform, options: ModelLineOptions): Promise<ModelLineResult & Stamp> {
  const setting = await lineSetting(platform, options);
  const paths = shareOf(setting.paths, options);
  const result = await searchPaths(platform, options, { ...setting, paths });
  return {
    ...result,
    failures: result.failures.map(({ path, message }) => ({ parameters: paths[path].others, message })),
  };
}

function scannedValues(path: ModelPath): number[] {
  const middle = path.xOf(path.start);
  const usual = path.isLogarithmic ? Math.log(100) : 5 * Math.max(1, Math.abs(middle));
  const half = path.between ? path.xOf(path.between[1]) - middle : usual;
  return tabulate(SCANNED, (i) => Number(path.valueAt(middle + half * ((2 * i) / (SCANNED - 1) - 1)).toPrecision(10)));
}

export async function scan(platform: Platform, options: ModelScanOptions): Promise<ModelScan & Stamp> {
  const {
    paths: [path, ...others],
    question,
    ...setting
  } = await lineSetting(platform, options);
  if (others.length) throw new InputError("this takes one value of each parameter");
  if (options.values && options.between) throw new InputError("give either values or between, but not both");
  const widths = options.widths ? setting.widths : setting.widths.slice(-2);
  const points = scanPoints(path, widths, options.values ?? scannedValues(path));
  return Engine.use(platform, options, question, points, async (engine) => ({
    ...fieldsOf(path, widths),
    ...(await scanPath<LevelsPoint, ScanSample>(
      engine,
      path,
      points,
      "ordered",
      ({ value, gaps: [, wide], difference, error, sign }) => ({
        value,
        scalingDimension: wide.state === "unresolved" ? null : wide.dimension,
        momentum: wide.answer.levels[0]?.momentum ?? null,
        ...{ difference, error },
        phase: sign < 0 || wide.state === "closed" ? "ordered" : sign > 0 ? "disordered" : "unresolved",
      }),
    )),
  }));
}
