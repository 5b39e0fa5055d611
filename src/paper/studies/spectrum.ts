// The paper's spectra and sweeps.

import { ConvergenceError } from "../../common/errors.js";
import type { Stamp } from "../../engine/engine.js";
import { checkPointCount } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { checkOneSource, modelOf, modelPoints, readModel } from "../../studies/inquiry.js";
import { observed } from "../../studies/observe.js";
import type { SpectrumSetting } from "../../studies/options/spectrum.js";
import type { SweepSetting } from "../../studies/options/sweep.js";
import { distinctPoints, type PointsResult, solvePoints, unlessAllFailed } from "../../studies/points.js";
import { warningsAt } from "../../studies/unresolved.js";
import { asModel, hasPaperSectors, RODS_MODEL } from "../options.js";
import { ACTIVITIES, checkPoint, gridPoints } from "../points.js";
import {
  asModelPoint,
  type RodPoint,
  withActivities,
  withModelFields,
  withPaperFields,
  withWallFields,
} from "../results.js";
import { RodQuestion } from "../solve/question.js";
import type { WallsPoint } from "../solve/walls.js";
import { barePoint, describePoint, type Point } from "../weights.js";

export interface SpectrumResult<Answer = RodPoint> extends PointsResult<Point, Answer> {
  model: "rods";
  /** Says where a gap is not given, and why. */
  warnings: string[];
}

async function betweenWalls(
  platform: Platform,
  options: SweepSetting,
  points: readonly Point[],
): Promise<SpectrumResult & Stamp> {
  const { WallsQuestion } = await import("../solve/walls.js");
  const same = asModel({ ...options, points });
  const model = await modelOf(platform, same);
  const question = new WallsQuestion(model, same);
  const result = await observed(platform, same, question, modelPoints(same), async (own) => ({ model, points: own }));
  return {
    model: "rods",
    ...result,
    points: result.points.map((point) => withWallFields(point as WallsPoint)),
    failures: result.failures.map((failure) => ({ ...failure, point: barePoint(withActivities(failure.point)) })),
    warnings: result.points.flatMap((point) => warningsAt(point)),
  };
}

async function spectra(
  platform: Platform,
  options: SweepSetting,
  points: readonly Point[],
): Promise<SpectrumResult & Stamp> {
  if (options.boundary === "open") return betweenWalls(platform, options, points);
  const question = new RodQuestion(options);
  if (hasPaperSectors(options)) {
    const aliases: Record<string, string> = points.every((point) => "r" in point) ? { r: "ze" } : {};
    const result = await observed(platform, { ...options, aliases }, question, points, async (own) => ({
      model: await readModel(platform, { model: RODS_MODEL }),
      points: own.map(asModelPoint),
    }));
    return { model: "rods", ...result, points: result.points.map(withModelFields), warnings: [] };
  }
  const general = await (await import("../../studies/spectrum.js")).spectra(platform, asModel({ ...options, points }));
  const solved = general.points.map((point) => barePoint(withActivities(point)));
  const quiet = { ...options, shard: undefined, onNotice: undefined, onProgress: undefined };
  const tuned = solved.length ? await solvePoints(platform, quiet, question, solved) : { points: [], failures: [] };
  if (tuned.failures.length) throw new ConvergenceError(tuned.failures[0].message);
  return {
    ...general,
    model: "rods",
    points: general.points.map((point, i) => withPaperFields(point, tuned.points[i])),
    failures: general.failures.map((failure) => ({ ...failure, point: barePoint(withActivities(failure.point)) })),
  };
}

export async function spectrum(platform: Platform, options: SpectrumSetting): Promise<SpectrumResult & Stamp> {
  checkOneSource(options, ACTIVITIES);
  const { width: _width, widths: _widths, r: _r, zi: _zi, ze: _ze, ...others } = options;
  const points = (options.points ?? gridPoints(options)) as readonly Point[];
  for (const point of points) checkPoint(point, options.boundary);
  return unlessAllFailed(await spectra(platform, others, points));
}

export function sweep(platform: Platform, options: SweepSetting): Promise<SpectrumResult & Stamp> {
  const points = (options.points ?? []) as readonly Point[];
  checkPointCount(points.length);
  for (const point of points) checkPoint(point, options.boundary);
  return spectra(platform, options, distinctPoints({ describe: describePoint }, points.map(barePoint)));
}
