// A scan of a model along one of its parameters.

import { InputError } from "../../common/errors.js";
import { tabulate } from "../../common/range.js";
import { Engine, type Stamp } from "../../engine/engine.js";
import type { Platform } from "../../engine/platform.js";
import type { LevelsPoint } from "../../solve/answers.js";
import type { ScanSetting } from "../options/scan.js";
import type { ModelPath } from "./model-path.js";
import { periodAdvice, periodAlong } from "./outline.js";
import { LARGEST_DIMENSION } from "./pair.js";
import { type Contrast, planScan, type Scanned, scanPath } from "./scan-path.js";
import type { Phase } from "./scanner.js";
import { fieldsOf, lineSetting, type PathFields } from "./studies.js";
import { TREND_WIDTHS } from "./trend.js";

/** `difference` is the wider strip's X less the narrower one's. */
interface ScanSample {
  value: number;
  scalingDimension: number | null;
  momentum: number | null;
  difference: number | null;
  error: number | null;
  phase: Phase;
}

export interface ModelScan extends PathFields, Scanned<ScanSample> {}

const SCANNED = 41;

function scannedValues(path: ModelPath): number[] {
  const middle = path.xOf(path.start);
  const usual = path.isLogarithmic ? Math.log(100) : 5 * Math.max(1, Math.abs(middle));
  const half = path.between ? path.xOf(path.between[1]) - middle : usual;
  return tabulate(SCANNED, (i) => Number(path.valueAt(middle + half * ((2 * i) / (SCANNED - 1) - 1)).toPrecision(10)));
}

export async function scan(platform: Platform, options: ScanSetting): Promise<ModelScan & Stamp> {
  const { values } = options;
  if (values && options.between) throw new InputError("give either values or between, but not both");
  const sorted = values?.toSorted((a, b) => a - b) ?? [];
  const between = sorted[0] < sorted[sorted.length - 1] ? [sorted[0], sorted[sorted.length - 1]] : options.between;
  const { paths, question, ...setting } = await lineSetting(platform, { ...options, between }, TREND_WIDTHS);
  const [path] = paths;
  if (paths.length > 1) throw new InputError("this takes one value of each parameter");
  const widths = options.widths ? setting.widths : setting.widths.slice(-2);
  const plan = planScan(question, path, widths, values ?? scannedValues(path));
  const period = options.widths ? await periodAlong(platform, options, path) : 1;
  const isMisfit = widths.some((width) => width % period);
  const warnings = new Set<string>();
  const describe = ({ value, gaps, difference, error, phase }: Contrast<LevelsPoint>): ScanSample => {
    const [narrow, wide] = gaps;
    // A strip that does not fit the order holds a wall, whose gap looks like a disordered phase's.
    const isInDoubt = isMisfit && phase !== "ordered" && Math.min(narrow.dimension, wide.dimension) < LARGEST_DIMENSION;
    if (isInDoubt) warnings.add(`${periodAdvice(period)}, so some samples are unresolved`);
    // The mean of several levels grows in an order that closes only some of them.
    const [before, lowest] = gaps.map(({ answer }) => answer.levels.at(0)?.scalingDimension ?? Infinity);
    const isMixed =
      phase === "disordered" && path.levels > 1 && lowest < LARGEST_DIMENSION && lowest < before + Number(error);
    return {
      value,
      scalingDimension: wide.state === "unresolved" ? null : wide.dimension,
      momentum: wide.answer.levels[0]?.momentum ?? null,
      difference,
      error,
      phase: isInDoubt || isMixed ? "unresolved" : phase,
    };
  };
  return Engine.use(platform, options, question, plan.points, async (engine) => {
    const scanned = await scanPath(engine, plan, describe);
    if (path.sectorsAreGiven && scanned.samples.every(({ phase }) => phase === "unresolved"))
      warnings.add("the sectors given may miss the order; without momentum and mirror, all are searched");
    return { ...fieldsOf(path, widths), ...scanned, warnings: [...warnings, ...scanned.warnings] };
  });
}
