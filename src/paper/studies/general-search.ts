// The paper's paths, searched as any model's are. That is for a range, sectors, levels or a class that the paper's own
// search lacks. The densities, which only the tuned kernels give, are added afterwards.

import { ConvergenceError } from "../../common/errors.js";
import { Engine, type Stamp } from "../../engine/engine.js";
import type { EngineOptions } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { limitOf } from "../../scaling/extrapolate.js";
import type { Located } from "../../solve/question.js";
import { termOf } from "../../studies/critical/crossings.js";
import { bestPlace } from "../../studies/critical/run.js";
import { scan as modelScan } from "../../studies/critical/scan.js";
import {
  type ModelCriticalPoint,
  critical as modelCritical,
  line as modelLine,
} from "../../studies/critical/studies.js";
import type { CriticalSetting } from "../../studies/options/critical.js";
import type { LineSetting } from "../../studies/options/line.js";
import type { ScanSetting } from "../../studies/options/scan.js";
import { alongRods } from "../options.js";
import { PHASES } from "../results.js";
import { RodQuestion } from "../solve/question.js";
import type { SpectrumPoint } from "../solve/result.js";
import type { CriticalPoint, Crossing, LineResult } from "./critical.js";
import { criticalLimits, termsOf, widthEstimates } from "./critical-estimates.js";
import { paperAnalysis } from "./paper-analysis.js";
import { RodPath } from "./path.js";
import type { Scan } from "./scan.js";

function asModelPath<Options extends CriticalSetting | LineSetting | ScanSetting>(options: Options): Options {
  return {
    ...options,
    ...alongRods(options),
    period: 1,
    momentum: options.momentum ?? (options.mirror ? undefined : 0),
  };
}

/** At full packing the model's ze is the paper's r, in warnings and failures too. */
async function renaming<Result extends { warnings: string[] }>(
  { vary }: RodPath,
  search: Promise<Result>,
): Promise<Result> {
  const renamed = (message: string): string =>
    vary === "r" ? message.replace(/\bz0 = 0, zi = 1, ze\b|\bze\b/g, "r") : message;
  try {
    const result = await search;
    return { ...result, warnings: result.warnings.map(renamed) };
  } catch (error) {
    throw error instanceof ConvergenceError ? new ConvergenceError(renamed(error.message)) : error;
  }
}

async function tunedSolves(platform: Platform, options: EngineOptions, points: Located[]): Promise<SpectrumPoint[]> {
  const quiet = { ...options, onNotice: undefined, onProgress: undefined };
  const { answers } = await Engine.use<Located, SpectrumPoint, { answers: SpectrumPoint[] }>(
    platform,
    quiet,
    new RodQuestion(options),
    points,
    async (engine) => ({ answers: await Promise.all(points.map((point) => engine.solve(point))) }),
  );
  return answers;
}

async function inPaperNames<Found extends ModelCriticalPoint>(
  platform: Platform,
  options: EngineOptions,
  path: RodPath,
  found: Found,
): Promise<Omit<Found, keyof CriticalPoint> & CriticalPoint> {
  const { widths, crossings, critical } = found;
  const last = crossings[crossings.length - 1];
  const points = await tunedSolves(platform, options, [
    ...last.widths.map((width) => path.point(width, last.value)),
    ...widths.map((width) => path.point(width, bestPlace(found))),
  ]);
  const estimates = widthEstimates(points.slice(2));
  // The fits to the densities take the Ising powers, on evenly spaced widths.
  const isEven = widths.every((width, i) => width === widths[0] + i * (widths[1] - widths[0]));
  const isFitted = isEven && found.classes.includes("ising") && critical.value !== last.value;
  const place = { value: bestPlace(found), error: isFitted ? critical.error : null };
  const { density, internalDensity, endpointDensity, meanRodLength } = criticalLimits(
    path,
    estimates,
    place,
    points.slice(0, 2),
  );
  return {
    ...found,
    vary: path.vary,
    ze: path.ze ?? null,
    zi: path.zi ?? null,
    crossings: crossings.map((crossing) => ({ ...crossing, [path.vary]: crossing.value }) as unknown as Crossing),
    density: limitOf(density),
    internalDensity: limitOf(internalDensity),
    endpointDensity: limitOf(endpointDensity),
    meanRodLength: limitOf(meanRodLength),
    estimates,
    paperAnalysis: paperAnalysis(crossings.map(termOf), termsOf(estimates, "meanRodLength"), path.vary === "r"),
  };
}

export async function critical(
  platform: Platform,
  options: CriticalSetting,
  path: RodPath,
): Promise<CriticalPoint & Stamp> {
  return inPaperNames(platform, options, path, await renaming(path, modelCritical(platform, asModelPath(options))));
}

export async function line(platform: Platform, options: LineSetting): Promise<LineResult<CriticalPoint> & Stamp> {
  const result = await modelLine(platform, asModelPath(options));
  const points: CriticalPoint[] = [];
  for (const found of result.points)
    points.push(await inPaperNames(platform, options, new RodPath(found.parameters.ze), found));
  return {
    ...result,
    points,
    failures: result.failures.map(({ parameters, ...failure }) => ({ ze: parameters.ze, ...failure })),
  };
}

export async function scan(platform: Platform, options: ScanSetting, path: RodPath): Promise<Scan & Stamp> {
  const result = await renaming(path, modelScan(platform, asModelPath(options)));
  const points = result.samples.map(({ value }) => path.point(result.widths[1], value));
  const tuned = await tunedSolves(platform, options, points);
  const samples = result.samples.map((sample, i) => ({
    ...sample,
    density: tuned[i].density,
    difference: sample.difference && path.unit * sample.difference,
    error: sample.error && path.unit * sample.error,
    phase: PHASES[sample.phase],
  }));
  return { ...result, ze: path.ze ?? null, samples };
}
