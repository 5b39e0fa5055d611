// A scan along a path: at each value, whether two strips say that the model is ordered.

import { InputError } from "../../common/errors.js";
import { tabulate } from "../../common/range.js";
import { Engine, type Stamp } from "../../engine/engine.js";
import type { Platform } from "../../engine/platform.js";
import type { LevelsPoint } from "../../solve/answers.js";
import type { ModelPath, PathOptions } from "./model-path.js";
import { periodAdvice, periodAlong } from "./outline.js";
import { LARGEST_DIMENSION } from "./pair.js";
import { type Contrast, type Scanned, scanPath, scanPoints } from "./run.js";
import { fieldsOf, lineSetting, type PathFields } from "./studies.js";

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

export interface ModelScan extends PathFields, Scanned<ScanSample> {
  warnings: string[];
}

const SCANNED = 41;
/** A strip whose X is smaller is correlated over many times its width, and cannot be said to be disordered. */
const LEAST_DISORDERED = 0.02;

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
  const found = options.widths ? await periodAlong(platform, options, path) : 1;
  /** 1 if both widths fit it. */
  const period = widths.some((width) => width % found) ? found : 1;
  const doubts = new Set<"misfit" | "long">();
  const describe = ({ value, gaps, difference, error, sign }: Contrast<LevelsPoint>): ScanSample => {
    const [narrow, wide] = gaps;
    const isNearOrder = Math.min(narrow.dimension, wide.dimension) < LARGEST_DIMENSION;
    const isPlainlyOrdered = sign < 0 && wide.dimension < LEAST_DISORDERED;
    const isMisfit = isNearOrder && period > 1 && !isPlainlyOrdered;
    const doubt = isMisfit ? "misfit" : sign > 0 && narrow.dimension < LEAST_DISORDERED ? "long" : undefined;
    if (doubt) doubts.add(doubt);
    const phase = sign < 0 || wide.state === "closed" ? "ordered" : sign > 0 ? "disordered" : "unresolved";
    return {
      value,
      scalingDimension: wide.state === "unresolved" ? null : wide.dimension,
      momentum: wide.answer.levels[0]?.momentum ?? null,
      ...{ difference, error, phase: doubt ? "unresolved" : phase },
    };
  };
  const advice = {
    misfit: `${periodAdvice(period)}, so some samples are unresolved`,
    long: "X grows with the width where ξ is many times the width; those samples are unresolved",
  };
  return Engine.use(platform, options, question, points, async (engine) => ({
    ...fieldsOf(path, widths),
    ...(await scanPath(engine, path, points, "ordered", describe)),
    warnings: [...doubts].map((doubt) => advice[doubt]),
  }));
}
