// The critical line zi(ze), point by point.

import type { Stamp } from "../../engine/engine.js";
import { checkInteger, type EngineOptions } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { ConvergenceError, InputError } from "../../errors.js";
import { range } from "../../range.js";
import { ProgressMeter } from "../../studies/progress.js";
import { type ShardOptions, shareOf } from "../../studies/shard.js";
import { betheCritical } from "../bethe.js";
import { stateCount } from "../counting.js";
import {
  type CriticalPoint,
  type Crossing,
  checkCriticalZe,
  criticalCost,
  criticalPoint,
  scalingWidths,
} from "./critical.js";
import { PathSolver } from "./crossing.js";
import { type RodEngine, useRods } from "./engine.js";
import { pathAt } from "./path.js";

export interface LineOptions extends EngineOptions, ShardOptions {
  ze: number | readonly number[];
  /** The default is 3..10. */
  widths?: readonly number[] | undefined;
}

export interface LinePoint<Crossed = Crossing> extends CriticalPoint<Crossed> {
  ze: number;
  /** The Bethe lattice's critical point at the same ze. */
  bethe: ReturnType<typeof betheCritical>;
}

export interface LineResult<Found = LinePoint> {
  points: Found[];
  /** Values of ze at which a solve did not converge. The others go on. */
  failures: { ze: number; message: string }[];
}

const MOST_LINE_POINTS = 10_000;
/** Each point in flight keeps a warm start per width. This bounds their states in total. */
const STATES_IN_FLIGHT = 5e7;

export async function criticalLine(
  engine: RodEngine,
  values: readonly number[],
  widths: readonly number[],
  progress: ProgressMeter,
): Promise<LineResult> {
  const points = new Map<number, LinePoint>();
  const failures: LineResult["failures"] = [];

  const falling = [...new Set(values)].sort((a, b) => b - a);
  const together = Math.max(1, Math.min(64, Math.floor(STATES_IN_FLIGHT / stateCount(widths[widths.length - 1]))));
  // The points advance side by side, so that the engine solves each width for all of them as one batch. None starts from
  // its neighbour, so a shard solves just the points that the whole line does.
  const find = async (ze: number): Promise<void> => {
    const path = pathAt(ze);
    try {
      const point = await criticalPoint(new PathSolver(engine, path), widths, path.bethe, progress);
      points.set(ze, { ...point, ze, bethe: betheCritical(ze) });
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
      failures.push({ ze, message: error.message });
    }
  };
  for (let first = 0; first < falling.length; first += together)
    await Promise.all(falling.slice(first, first + together).map(find));
  return { points: values.flatMap((ze) => points.get(ze) ?? []), failures };
}

/** The whole line, checked. */
export function lineSetting(options: LineOptions): { values: number[]; widths: number[] } {
  if (options.ze === undefined)
    throw new InputError("the line needs values of ze, as in --ze 0.1..3:30, or else a model");
  const values = [options.ze].flat();
  checkInteger("the number of values of ze", values.length, 1, MOST_LINE_POINTS);
  for (const ze of values) checkCriticalZe(ze);
  return { values, widths: scalingWidths(options.widths ?? range(3, 10)) };
}

export async function line(platform: Platform, options: LineOptions): Promise<LineResult & Stamp> {
  const { values: all, widths } = lineSetting(options);
  const values = shareOf(all, options);
  const progress = new ProgressMeter(new Set(values).size * criticalCost(widths), options.onProgress);
  const demand = { width: widths[widths.length - 1], fullPacking: false };
  return useRods(
    platform,
    options,
    [demand],
    (engine) => criticalLine(engine, values, widths, progress),
    progress.total,
  );
}
