// `bulk`: the endless lattice at a grid of points.

import { worstOf } from "../../bulk/quantities.js";
import type { CornerResult } from "../../bulk/stable-phase.js";
import { Clock, unlessLate } from "../../common/clock.js";
import { ConvergenceError, type Failure, InputError } from "../../common/errors.js";
import { tabulate } from "../../common/range.js";
import { Engine, type Stamp } from "../../engine/engine.js";
import { checkInteger } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { openStore } from "../../engine/records.js";
import { cpuBackend } from "../../engine/select.js";
import { checkModel, completeParameters, factorValues, type Model } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import { LevelsQuestion } from "../../solve/answers.js";
import { transducerOf } from "../../tensor/build.js";
import { modelOf, modelPoints } from "../inquiry.js";
import type { BulkSetting } from "../options/bulk.js";
import { shareOf } from "../shard.js";
import type { BulkPoint } from "./point.js";
import { CornerPool, USUAL_WORK } from "./pool.js";
import { BulkRecords } from "./records.js";
import { OVERTIME, PointSolver } from "./solver.js";

export interface BulkResult {
  /** Its name. */
  model: string;
  points: BulkPoint[];
  /** Whether the clock ended the work on any point. */
  cutShort: boolean;
  /** The points that neither method can vouch for. */
  failures: (Failure & { parameters: Parameters; cutShort: boolean })[];
}

const MOST_POINTS = 10_000;
/** Of a point's progress, until it has been checked. */
const LAST_SHARE = 0.95;
export interface BulkGrid {
  model: Model;
  points: Parameters[];
  tolerance: number;
  /** For each point. Either may be infinite. */
  effort: number;
  seconds: number;
}

/** Checked, so that no work starts on a request that is malformed. */
export async function bulkGrid(platform: Platform, options: BulkSetting, clock?: Clock): Promise<BulkGrid> {
  const { tolerance, seconds = Infinity, effort = seconds < Infinity ? Infinity : 1 } = options;
  const model = await modelOf(platform, options);
  const given = (options.points ?? [{}]).map((point) => ({ ...point, width: 2 }));
  const points = modelPoints({ set: options.set, points: given }).map(({ parameters }) =>
    completeParameters(model, parameters),
  );
  checkInteger("the number of points", points.length, 1, MOST_POINTS);
  if (clock) clock.deadline = seconds + OVERTIME;
  for (const parameters of points) {
    if (transducerOf(model, factorValues(model, parameters), clock).edges.length === 0)
      throw new InputError(`${model.name} has no configuration with these weights`);
  }
  return { model, points, tolerance, effort, seconds };
}

/** The endless lattice is the same however a strip would wrap it. */
export function unwrapped(model: Model): Model {
  const { strip, ...file } = model.file;
  return strip === "diagonal" ? checkModel(file, model.name) : model;
}

export async function bulk(platform: Platform, options: BulkSetting): Promise<BulkResult & Stamp> {
  const clock = new Clock(options.signal);
  const grid = await unlessLate(bulkGrid(platform, options, clock));
  if (!grid) throw new ConvergenceError("the time ran out before the model's tensor was made; allow more seconds");
  clock.deadline = Infinity;
  /** Reading an intricate model takes seconds, which count toward the first point of each thread. */
  const reading = clock.now;
  const mine = shareOf(grid.points, options);
  const store = openStore(platform, options);
  const records = store && new BulkRecords(store, grid);
  const outcomes = mine.map((parameters) => records?.get(parameters));
  const open = [...outcomes.keys()].filter((index) => !outcomes[index]);
  const model = unwrapped(grid.model);
  const { backend, adapter, requireHardware, threads, bindingLimit } = options;
  const ofStrips = {
    backend,
    adapter,
    requireHardware,
    threads,
    bindingLimit,
    signal: clock,
    momentum: 0,
    plans: new Map(),
  };
  const cpu = cpuBackend(platform, options).info;
  const onNotice = (message: string): void =>
    options.onNotice?.(message.replace(/^running on/, "the corners run on the CPU, and the strips on"));

  /** Of each point that is under way. */
  const shares = new Map<number, number>();
  let finished = mine.length - open.length;
  const report = (detail: string = ""): void => {
    const done = [...shares.values()].reduce((sum, share) => sum + share, finished);
    options.onProgress?.({ label: `${finished} of ${mine.length} points${detail}`, fraction: done / mine.length });
  };

  const pool = new CornerPool(platform, open.length, options);
  const question = new LevelsQuestion(model, ofStrips, 1);
  const stamp = await Engine.use(platform, { ...ofStrips, onNotice }, question, [], async (engine) => {
    const { tolerance, effort, seconds } = grid;
    const setting = {
      platform,
      model,
      tolerance,
      work: effort * USUAL_WORK,
      seconds,
      pool,
      options: ofStrips,
      clock,
      engine,
    };
    report();
    for (const outcome of outcomes) if (outcome && "method" in outcome) options.onPoint?.(outcome);
    const queue = open.entries();
    const solveQueue = async (): Promise<void> => {
      for (const [turn, index] of queue) {
        const onRound = (share: number, { phases: [phase] }: CornerResult): void => {
          shares.set(index, Math.min(LAST_SHARE, Math.max(share, shares.get(index) ?? 0)));
          report(phase && `; χ = ${phase.chi} has a bar of ${worstOf(phase.errors).toExponential(0)}`);
        };
        const outcome = await new PointSolver(setting, mine[index], turn < pool.size ? reading : 0, onRound).solve();
        records?.put(
          mine[index],
          outcome,
          "method" in outcome && outcome.method === "strips" ? engine.backend.info : cpu,
        );
        outcomes[index] = outcome;
        shares.delete(index);
        finished++;
        report();
        if ("method" in outcome) options.onPoint?.(outcome);
      }
    };
    // While this thread checks one point against strips, its helper can take the next.
    await Promise.all(tabulate(pool.size > 1 ? pool.size + 1 : 1, solveQueue));
    return {};
  }).finally(() => pool.stop());

  const points = outcomes.filter((outcome) => outcome !== undefined && "method" in outcome);
  return {
    model: model.name,
    points,
    failures: outcomes.flatMap((outcome, index) =>
      outcome && "message" in outcome
        ? { parameters: mine[index], message: outcome.message, index, cutShort: outcome.cutShort }
        : [],
    ),
    cutShort: outcomes.some((outcome) => outcome?.cutShort),
    ...stamp,
    // Strips only check what the corners found, and those run on the CPU.
    backend: points.some(({ method }) => method === "corners") ? cpu : stamp.backend,
  };
}
