// The critical point of any model, a line of them, and a scan along a path.

import { Engine, type Stamp } from "../../engine/engine.js";
import { checkInteger, checkPointCount, checkWidth, shown } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { ConvergenceError, InputError } from "../../errors.js";
import type { Parameters } from "../../model/parameters.js";
import { tabulate } from "../../range.js";
import { ACTIVITIES } from "../../rods/points.js";
import { CLASSES } from "../../scaling/classes.js";
import { FEWEST_TERMS } from "../../scaling/free-limit.js";
import { evenRuns, sharpest, unevenWarning } from "../../scaling/runs.js";
import { GapsQuestion } from "../../solve/answers.js";
import { type CurveOptions, type CurvePoint, curveValues } from "../curves.js";
import { modelOf } from "../inquiry.js";
import { ProgressMeter, solveCost } from "../progress.js";
import { type ShardOptions, shareOf } from "../shard.js";
import { solveAll } from "../solve-all.js";
import { findCrossings, type ModelCrossing, within } from "./crossings.js";
import { type GapEngine, Path, type PathOptions } from "./path.js";
import { type ClassName, judge, type Verdict } from "./verdict.js";

export interface ModelCriticalOptions extends PathOptions, CurveOptions {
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

export interface ModelScan extends PathFields {
  /** `difference` is the wider strip's X less the narrower one's. It is above 0 in a disordered phase. */
  samples: {
    value: number;
    scalingDimension: number | null;
    momentum: number | null;
    difference: number | null;
    error: number | null;
    phase: "disordered" | "ordered" | "unresolved";
  }[];
  /** The intervals in which the phase changes. */
  transitions: { from: number; to: number }[];
}

/** About how often a search solves each width. */
const SOLVES = 8;
const MOST_LINE_POINTS = 10_000;
const SIDE_BY_SIDE = 32;
/** Without widths, the even ones are taken up to this size. */
const DEFAULT_STATES = 100_000;
const SCANNED = 41;

interface Setting {
  paths: Path[];
  question: GapsQuestion;
  widths: number[];
}

function defaultWidths(question: GapsQuestion, path: Path): number[] {
  const widths = [4, 6];
  const fits = (width: number): boolean =>
    question.rows(path.point(width, path.middle)).language.count <= DEFAULT_STATES;
  for (let width = 8; width <= 32 && fits(width); width += 2) widths.push(width);
  return widths;
}

async function settingOf(platform: Platform, options: ModelCriticalOptions): Promise<Setting> {
  const stray = ACTIVITIES.find((name) => Reflect.get(options, name) !== undefined);
  if (stray) throw new InputError(`a model's parameters are given by set, as in --set ${stray}=0.5`);
  if (options.class !== undefined && !Object.hasOwn(CLASSES, options.class))
    throw new InputError(`class must be ${Object.keys(CLASSES).join(" or ")}, not ${shown(options.class)}`);
  const model = await modelOf(platform, options);
  const paths = Path.all(model, options);
  const question = new GapsQuestion(model, options);
  for (const width of options.widths ?? []) checkWidth(width);
  const widths = [...new Set(options.widths ?? defaultWidths(question, paths[0]))].sort((a, b) => a - b);
  if (widths.length < 2) throw new InputError("a crossing needs at least two different widths, such as 4,6,8,10");
  return { paths, question, widths };
}

function fieldsOf({ model, vary, others, levels }: Path, widths: number[]): PathFields {
  return { model: model.name, vary, parameters: others, widths, levels };
}

function onePath({ paths }: Setting, advice: string): Path {
  if (paths.length > 1) throw new InputError(`this takes one value of each parameter${advice}`);
  return paths[0];
}

async function curvesOf(
  engine: GapEngine,
  path: Path,
  { widths, critical, crossings, followed }: ModelCriticalPoint,
): Promise<CurvePoint[]> {
  const [low, high] = path.between ?? [-Infinity, Infinity];
  const values = new Set(
    curveValues(critical.value, crossings, path.isLogarithmic).map((value) => Math.min(high, Math.max(low, value))),
  );
  const fits = (width: number): boolean =>
    (followed ?? []).every((turns) => width % Number(turns.split("/")[1] ?? 1) === 0);
  const points = widths.flatMap((width) =>
    [...values].map((value) => path.point(width, value, (fits(width) && followed) || undefined)),
  );
  return (await solveAll(engine, points, () => undefined)).map((point) => {
    const { dimension } = path.gapOf(point);
    return {
      width: point.width,
      value: point.parameters[path.vary],
      scalingDimension: dimension < Infinity ? dimension : null,
    };
  });
}

/** Runs `study` with a function that finds the critical point of one path. */
function withSearch<Result>(
  platform: Platform,
  options: ModelCriticalOptions,
  { paths, question, widths }: Setting,
  study: (find: (path: Path) => Promise<ModelCriticalPoint>) => Promise<Result>,
): Promise<Result & Stamp> {
  const demands = paths.flatMap((path) => widths.map((width) => path.point(width, path.middle)));
  for (const path of paths) for (const value of path.between ?? []) question.job(path.point(widths[0], value));
  const sectorsGiven = options.momentum !== undefined || options.mirror !== undefined;
  const search = (engine: GapEngine): Promise<Result> => {
    const cost = (width: number): number => solveCost(question.job(demands[widths.indexOf(width)]).strip.states);
    const progress = new ProgressMeter(
      paths.length && paths.length * widths.slice(1).reduce((sum, width) => sum + cost(width), 0),
      options.onProgress,
    );
    return study(async (path) => {
      let owed = 0;
      const found = await findCrossings(engine, path, widths, sectorsGiven, (pair) => {
        progress.add(owed, `crossing of widths ${pair.join(" and ")}`);
        owed = cost(pair[1]);
      });
      progress.add(owed, "extrapolation");
      if (found.crossings.length === 0) {
        const where = path.between
          ? `for ${path.vary} from ${path.between.join(" to ")}`
          : `anywhere round ${path.vary} = ${path.middle}`;
        throw new ConvergenceError(
          `X of no two neighbouring widths cross ${where}: there may be no transition, or the widths may not fit the ordered phase`,
        );
      }
      const verdicts = [judge(path, found, options.class)];
      for (const run of evenRuns(widths, FEWEST_TERMS + 1).slice(1)) {
        const own =
          within(found, widths, run) ?? (await findCrossings(engine, path, run, sectorsGiven, () => undefined));
        if (own.crossings.length === 0) continue;
        const verdict = judge(path, own, options.class);
        verdicts.push({ ...verdict, warnings: [unevenWarning(run), ...verdict.warnings] });
      }
      const result = {
        ...fieldsOf(path, widths),
        followed: found.followed ?? null,
        crossings: found.crossings,
        ...sharpest(verdicts, ({ critical }) => critical),
      };
      return options.curves ? { ...result, curves: await curvesOf(engine, path, result) } : result;
    });
  };
  return Engine.use(platform, options, question, demands, search, SOLVES);
}

export async function modelCritical(
  platform: Platform,
  options: ModelCriticalOptions,
): Promise<ModelCriticalPoint & Stamp> {
  const setting = await settingOf(platform, options);
  const path = onePath(setting, "; line takes several");
  return withSearch(platform, options, setting, (find) => find(path));
}

/** The whole line, checked. */
export async function lineSetting(platform: Platform, options: ModelCriticalOptions): Promise<Setting> {
  const setting = await settingOf(platform, options);
  checkInteger("the number of points of a line", setting.paths.length, 1, MOST_LINE_POINTS);
  return setting;
}

export async function modelLine(platform: Platform, options: ModelLineOptions): Promise<ModelLineResult & Stamp> {
  const setting = await lineSetting(platform, options);
  const paths = shareOf(setting.paths, options);
  return withSearch(platform, options, { ...setting, paths }, async (find) => {
    const result: ModelLineResult = { points: [], failures: [] };
    for (let first = 0; first < paths.length; first += SIDE_BY_SIDE) {
      for (const [i, outcome] of (
        await Promise.allSettled(paths.slice(first, first + SIDE_BY_SIDE).map(find))
      ).entries()) {
        if (outcome.status === "fulfilled") result.points.push(outcome.value);
        else if (outcome.reason instanceof ConvergenceError)
          result.failures.push({ parameters: paths[first + i].others, message: outcome.reason.message });
        else throw outcome.reason;
      }
    }
    return result;
  });
}

function scannedValues(path: Path): number[] {
  const middle = path.xOf(path.middle);
  const half = path.between
    ? path.xOf(path.between[1]) - middle
    : path.isLogarithmic
      ? Math.log(100)
      : 5 * Math.max(1, Math.abs(middle));
  return tabulate(SCANNED, (i) => Number(path.valueAt(middle + half * ((2 * i) / (SCANNED - 1) - 1)).toPrecision(10)));
}

export async function modelScan(platform: Platform, options: ModelScanOptions): Promise<ModelScan & Stamp> {
  const setting = await settingOf(platform, options);
  const path = onePath(setting, "");
  const widths = options.widths ? setting.widths : setting.widths.slice(-2);
  if (widths.length > 2) throw new InputError(`a scan compares two widths, not ${widths.length}`);
  if (options.values && options.between) throw new InputError("give either values or between, but not both");
  const values = options.values?.toSorted((a, b) => a - b) ?? scannedValues(path);
  checkPointCount(2 * values.length);
  const points = values.flatMap((value) => widths.map((width) => path.point(width, value)));
  return Engine.use(platform, options, setting.question, points, async (engine) => {
    const solved = await solveAll(engine, points);
    const samples = values.map((value, i): ModelScan["samples"][number] => {
      const {
        value: sign,
        error,
        gaps: [narrow, wide],
      } = path.compare(value, solved.slice(2 * i, 2 * i + 2));
      const finite = (x: number): number | null => (Number.isFinite(x) ? x : null);
      const difference = finite(wide.dimension - narrow.dimension);
      return {
        value,
        scalingDimension: finite(wide.dimension),
        momentum: wide.point.levels[0]?.momentum ?? null,
        difference,
        error: difference === null ? null : wide.error + narrow.error,
        phase: difference === null || Math.abs(sign) <= 10 * error ? "unresolved" : sign > 0 ? "disordered" : "ordered",
      };
    });
    const trusted = samples.filter(({ phase }) => phase !== "unresolved");
    const transitions = trusted
      .slice(1)
      .flatMap(({ value, phase }, i) => (phase === trusted[i].phase ? [] : { from: trusted[i].value, to: value }));
    return { ...fieldsOf(path, widths), samples, transitions };
  });
}
