// The paper's spectra and sweeps.

import type { Stamp } from "../../engine/engine.js";
import { checkPointCount, type EngineOptions } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { checkOneSource, modelOf, modelPoints, type Widths } from "../../studies/inquiry.js";
import { type Observations, type ObserveOptions, observed } from "../../studies/observe.js";
import { type PointsResult, sweepPoints } from "../../studies/points.js";
import type { ShardOptions } from "../../studies/shard.js";
import { asModel } from "../options.js";
import { ACTIVITIES, type ActivityGrid, checkPoint, gridPoints } from "../points.js";
import { RodQuestion } from "../solve/question.js";
import type { SpectrumPoint } from "../solve/result.js";
import { barePoint, type Point } from "../weights.js";

export interface SpectrumOptions extends EngineOptions, Widths, ActivityGrid, ObserveOptions {
  /** Instead of a grid. */
  points?: readonly Point[] | undefined;
}

export type SpectrumResult<Answer = SpectrumPoint & Observations> = PointsResult<Point, Answer>;

export interface SweepOptions<Given = Point> extends EngineOptions, ShardOptions {
  points: readonly Given[];
}

export type SweepResult<Asked = Point, Answer = SpectrumPoint> = PointsResult<Asked, Answer>;

export async function spectrum(platform: Platform, options: SpectrumOptions): Promise<SpectrumResult & Stamp> {
  checkOneSource(options, ACTIVITIES);
  const points = options.points ?? gridPoints(options);
  for (const point of points) checkPoint(point);
  const same = (options.response ?? options.observe) === undefined ? {} : asModel({ points });
  return observed(platform, { ...options, ...same }, new RodQuestion(options), points, async () => ({
    model: await modelOf(platform, { ...options, ...same }),
    points: modelPoints(same),
  }));
}

export async function sweep(platform: Platform, options: SweepOptions): Promise<SweepResult & Stamp> {
  checkPointCount(options.points?.length ?? 0);
  for (const point of options.points) checkPoint(point);
  return sweepPoints(platform, options, new RodQuestion(options), options.points.map(barePoint));
}
