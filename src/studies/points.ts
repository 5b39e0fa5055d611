// Solving a list of points.

import { ConvergenceError, type Failure, orFailure } from "../common/errors.js";
import { Engine, type Stamp, type Work } from "../engine/engine.js";
import { checkPointCount, type EngineOptions } from "../engine/options.js";
import type { Platform } from "../engine/platform.js";
import type { Counted, Located, Question } from "../solve/question.js";
import { ProgressMeter, solveCost } from "./progress.js";
import { checkedShard, type ShardOptions, shardOf } from "./shard.js";

export interface PointsResult<Asked, Answer> {
  points: Answer[];
  /** Points that did not converge. They do not stop the others. */
  failures: (Failure & { point: Asked })[];
  /** What was computed in this call. Points found in a store do not count. */
  work: Work;
}

/** Enough to fill several of a device's batches, and few enough to keep memory flat. */
const POINTS_IN_FLIGHT = 1024;

/** Solves the narrowest first. Gives each point's answer in its place, or else the reason why it has none. */
export async function solveEach<Asked extends Located, Answer extends Counted>(
  engine: Engine<Asked, Answer>,
  points: readonly Asked[],
): Promise<(Answer | ConvergenceError)[]> {
  const { question } = engine;
  const order = [...points.keys()].sort((a, b) => points[a].width - points[b].width);
  const costs = points.map((point) => solveCost(question.job(point).strip.states));
  const progress = new ProgressMeter(
    costs.reduce((sum, cost) => sum + cost, 0),
    engine.options.onProgress,
  );
  const outcomes = Array<Answer | ConvergenceError>(points.length);
  const solve = async (index: number): Promise<void> => {
    let done = 0;
    const report = (share: number): void => {
      progress.add(costs[index] * Math.max(0, share - done), question.describe(points[index]));
      done = Math.max(done, share);
    };
    outcomes[index] = await orFailure(engine.solve(points[index], undefined, report));
    report(1);
  };
  for (let first = 0; first < order.length; first += POINTS_IN_FLIGHT) {
    progress.add(0, question.describe(points[order[first]]));
    await Promise.all(order.slice(first, first + POINTS_IN_FLIGHT).map(solve));
    await engine.checkpoint();
  }
  return outcomes;
}

export function shardPoints<Asked extends Located>(
  question: Pick<Question<Asked, Counted>, "job">,
  points: readonly Asked[],
  options: ShardOptions,
): Asked[] {
  const costs = points.map((point) => solveCost(question.job(point).strip.states));
  return shardOf(points, costs, checkedShard(options));
}

/** Solves on an engine of its own, all points or one shard of them. */
export function solvePoints<Asked extends Located, Answer extends Counted>(
  platform: Platform,
  options: EngineOptions & ShardOptions,
  question: Question<Asked, Answer>,
  points: readonly Asked[],
): Promise<PointsResult<Asked, Answer> & Stamp> {
  checkPointCount(points.length);
  const shard = checkedShard(options);
  const study = async (engine: Engine<Asked, Answer>): Promise<PointsResult<Asked, Answer>> => {
    const mine = shardPoints(question, points, options);
    const outcomes = await solveEach(engine, mine);
    return {
      points: outcomes.filter((outcome): outcome is Answer => !(outcome instanceof ConvergenceError)),
      failures: outcomes.flatMap((outcome, i) =>
        outcome instanceof ConvergenceError ? { point: mine[i], message: outcome.message, index: i } : [],
      ),
      work: engine.work,
    };
  };
  return Engine.use(platform, options, question, points, study, 1 / shard.count);
}

/** A table's points are solved once each, however often they stand in it. */
export function distinctPoints<Asked>(question: { describe(point: Asked): string }, points: readonly Asked[]): Asked[] {
  return [...new Map(points.map((point) => [question.describe(point), point])).values()];
}

/** A grid with nothing to show is an error. */
export function unlessAllFailed<Result extends PointsResult<unknown, unknown>>(result: Result): Result {
  if (result.points.length === 0) throw new ConvergenceError(result.failures[0].message);
  return result;
}
