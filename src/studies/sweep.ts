// A table of points, or one shard of it, solved into a store.

import { Engine, type Stamp } from "../engine/engine.js";
import { checkPointCount, type EngineOptions } from "../engine/options.js";
import type { Platform } from "../engine/platform.js";
import { checkPoint } from "../rods/points.js";
import { RodQuestion } from "../rods/solve/question.js";
import type { SpectrumPoint } from "../rods/solve/result.js";
import { barePoint, type Point } from "../rods/weights.js";
import type { ModelSpectrumPoint } from "../solve/answers.js";
import type { ModelPoint } from "../solve/model-question.js";
import type { Counted, Located, Question } from "../solve/question.js";
import { type GivenPoint, type ModelOptions, modelOf, modelPoints } from "./inquiry.js";
import { solveCost } from "./progress.js";
import { checkedShard, type ShardOptions, shardOf } from "./shard.js";
import { solveAll } from "./solve-all.js";
import type { SpectrumResult } from "./spectrum.js";

export interface SweepOptions<Given = Point> extends EngineOptions, ShardOptions {
  points: readonly Given[];
}

export interface SweepResult<Asked = Point, Answer = SpectrumPoint> extends SpectrumResult<Answer> {
  /** Points that did not converge. They do not stop the others. */
  failures: { point: Asked; message: string }[];
}

export interface ModelSweepOptions extends SweepOptions<GivenPoint>, ModelOptions {}

export interface ModelSweepResult extends SweepResult<ModelPoint, ModelSpectrumPoint> {
  model: string;
}

async function sweepPoints<Asked extends Located, Answer extends Counted>(
  platform: Platform,
  options: Omit<SweepOptions, "points">,
  question: Question<Asked, Answer>,
  points: readonly Asked[],
): Promise<SweepResult<Asked, Answer> & Stamp> {
  const shard = checkedShard(options);
  const distinct = [...new Map(points.map((point) => [question.describe(point), point])).values()];
  return Engine.use(
    platform,
    options,
    question,
    distinct,
    async (engine) => {
      const mine = shardOf(
        distinct,
        distinct.map((point) => solveCost(question.job(point).strip.states)),
        shard,
      );
      const failures: SweepResult<Asked>["failures"] = [];
      const answers = await solveAll(engine, mine, (point, { message }) => failures.push({ point, message }));
      return { points: answers, failures, work: engine.work };
    },
    1 / shard.count,
  );
}

export async function sweep(platform: Platform, options: SweepOptions): Promise<SweepResult & Stamp> {
  checkPointCount(options.points?.length ?? 0);
  for (const point of options.points) checkPoint(point);
  return sweepPoints(platform, options, new RodQuestion(options), options.points.map(barePoint));
}

export async function modelSweep(platform: Platform, options: ModelSweepOptions): Promise<ModelSweepResult & Stamp> {
  checkPointCount(options.points?.length ?? 0);
  const model = await modelOf(platform, options);
  const { SpectrumQuestion } = await import("../solve/answers.js");
  return {
    model: model.name,
    ...(await sweepPoints(platform, options, new SpectrumQuestion(model, options), modelPoints(options))),
  };
}
