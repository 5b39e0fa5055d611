// `bulk`: the endless lattice at a grid of points.

import { version } from "embedded:version";
import { Clock, unlessLate } from "../../common/clock.js";
import { ConvergenceError, type Failure, InputError, orFailure } from "../../common/errors.js";
import { Engine, type Stamp } from "../../engine/engine.js";
import { checkInteger } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { openStore } from "../../engine/records.js";
import { cpuBackend } from "../../engine/select.js";
import { identityOf } from "../../model/identity.js";
import { checkModel, completeParameters, factorValues, type Model } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import { sortedParameters } from "../../model/parameters.js";
import { LevelsQuestion } from "../../solve/answers.js";
import type { Address, Counted } from "../../solve/question.js";
import { transducerOf } from "../../tensor/build.js";
import { modelOf, modelPoints } from "../inquiry.js";
import type { BulkSetting } from "../options/bulk.js";
import { ProgressMeter } from "../progress.js";
import { shareOf } from "../shard.js";
import type { BulkPoint } from "./point.js";
import { OVERTIME, PointSolver } from "./solver.js";
import { type CornerThread, cornerThreads, inRuns } from "./threads.js";

export interface BulkResult {
  /** Its name. */
  model: string;
  points: BulkPoint[];
  /** The points that neither method can vouch for. */
  failures: (Failure & { parameters: Parameters })[];
}

const MOST_POINTS = 10_000;
/** A store files its records by width, and no strip has this one. */
const STORED_WIDTH = 1;

export interface BulkGrid extends Pick<BulkSetting, "tolerance" | "seconds"> {
  model: Model;
  points: Parameters[];
}

/** Checked, so that no work starts on a request that is malformed. */
export async function bulkGrid(platform: Platform, options: BulkSetting, clock?: Clock): Promise<BulkGrid> {
  const { tolerance, seconds } = options;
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
  return { model, points, tolerance, seconds };
}

function addressOf({ model, tolerance, seconds }: BulkGrid, parameters: Parameters): Address {
  const name = JSON.stringify(["bulk", tolerance, seconds, sortedParameters(parameters)]);
  return { width: STORED_WIDTH, name, model: identityOf(model.file) };
}

/** The endless lattice is the same however a strip would wrap it. */
export function unwrapped(model: Model): Model {
  const { strip, ...file } = model.file;
  return strip === "diagonal" ? checkModel(file, model.name) : model;
}

export async function bulk(platform: Platform, options: BulkSetting): Promise<BulkResult & Stamp> {
  const clock = new Clock(options.signal);
  const setting = await unlessLate(bulkGrid(platform, options, clock));
  if (!setting) throw new ConvergenceError("the time ran out before the model's tensor was made; allow more seconds");
  clock.deadline = Infinity;
  const mine = shareOf(setting.points, options);
  const notify = (message: string): void => options.onNotice?.(message);
  const store = openStore(platform, options);
  const model = unwrapped(setting.model);
  const { backend, adapter, requireHardware, threads, bindingLimit } = options;
  const device = { backend, adapter, requireHardware, threads, bindingLimit };
  const ofStrips = { ...device, signal: clock, momentum: 0, plans: new Map() };
  /** Reading an intricate model takes seconds, which count toward the first point of each thread. */
  const reading = clock.now;
  const cpu = cpuBackend(platform, options).info;
  const onNotice = (message: string): void =>
    notify(message.replace(/^running on/, "the corners run on the CPU, and the strips on"));

  const question = new LevelsQuestion(model, ofStrips, 1);
  const result = await Engine.use(platform, { ...ofStrips, onNotice }, question, [], async (engine) => {
    const progress = new ProgressMeter(mine.length, options.onProgress);
    const outcomes = new Map<Parameters, BulkPoint | ConvergenceError>();
    const finish = (parameters: Parameters, outcome: BulkPoint | ConvergenceError): void => {
      outcomes.set(parameters, outcome);
      progress.add(1, `${outcomes.size} of ${mine.length} points`);
      if (!(outcome instanceof ConvergenceError)) options.onPoint?.(outcome);
    };
    progress.add(0, `0 of ${mine.length} points`);
    for (const parameters of mine) {
      const stored = store?.get<Counted & { bulk: BulkPoint }>(addressOf(setting, parameters));
      if (stored) finish(parameters, stored.point.bulk);
    }
    const open = mine.filter((parameters) => !outcomes.has(parameters));
    const solver = new PointSolver({ ...setting, platform, model, clock, engine, options: ofStrips });
    const helpers = cornerThreads(
      platform,
      Math.max(1, Math.min(open.length, threads ?? Math.min(16, platform.cores))),
      options,
    );
    const started = new Set<CornerThread>();
    await inRuns(helpers, open, async (helper, parameters) => {
      const spent = started.has(helper) ? 0 : reading;
      started.add(helper);
      const outcome = await orFailure(solver.solve(helper, parameters, spent));
      const record = { width: STORED_WIDTH, products: 0, bulk: outcome };
      if (!(outcome instanceof ConvergenceError))
        store?.put(addressOf(setting, parameters), record, {
          backend: outcome.method === "strips" ? engine.backend.info : cpu,
          operator: "factored",
          solver: "krylov",
          version,
          vetted: true,
        });
      finish(parameters, outcome);
    }).finally(() => {
      for (const helper of helpers) helper.stop();
    });
    const ordered = mine.map((parameters) => ({
      parameters,
      outcome: outcomes.get(parameters) as BulkPoint | ConvergenceError,
    }));
    return {
      model: model.name,
      points: ordered.flatMap(({ outcome }) => (outcome instanceof ConvergenceError ? [] : outcome)),
      failures: ordered.flatMap(({ parameters, outcome }, index) =>
        outcome instanceof ConvergenceError ? { parameters, message: outcome.message, index } : [],
      ),
    };
  });
  // Strips only check what the corners found, and those run on the CPU.
  return result.points.some(({ method }) => method === "corners") ? { ...result, backend: cpu } : result;
}
