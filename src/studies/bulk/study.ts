// `bulk`: the endless lattice at a grid of points.

import { worstOf } from "../../bulk/quantities.js";
import type { CornerResult } from "../../bulk/stable-phase.js";
import { Clock, unlessLate } from "../../common/clock.js";
import { ConvergenceError, type Failure } from "../../common/errors.js";
import { tabulate } from "../../common/range.js";
import { Engine, type Stamp } from "../../engine/engine.js";
import type { Platform } from "../../engine/platform.js";
import { openStore } from "../../engine/records.js";
import { cpuBackend } from "../../engine/select.js";
import type { Base } from "../../model/lattice.js";
import type { Parameters } from "../../model/parameters.js";
import { LevelsQuestion, SpectrumQuestion } from "../../solve/answers.js";
import type { BulkSetting } from "../options/bulk.js";
import { shareOf } from "../shard.js";
import type { Solve } from "./coverage.js";
import { type BulkGrid, bulkGrid, type Request, unwrapped } from "./grid.js";
import { Isotherm, type Seeking } from "./isotherm.js";
import { type Jump, jumpsAmong } from "./jumps.js";
import type { BulkPoint } from "./point.js";
import { CornerPool, USUAL_WORK } from "./pool.js";
import { BulkRecords } from "./records.js";
import { type BulkFailure, PointSolver, type Setting } from "./solver.js";
import type { Guess } from "./strip-isotherm.js";

export interface BulkResult {
  /** Its name. */
  model: string;
  /** The lattice whose steps a superstructure and a basis count. */
  base: Base;
  points: BulkPoint[];
  /** With the option of that name: the neighbouring points between which a first-order transition lies. */
  jumps?: Jump[];
  /** Whether the clock ended the work on any point. */
  cutShort: boolean;
  /** The points that neither method can vouch for. One that was asked for by its coverage lacks the parameter that was to reach it. */
  failures: (Failure & Request & { cutShort: boolean })[];
}

type Outcome = BulkPoint | BulkFailure;
/** Told how much of a point's work or time has gone. */
type Report = (share: number, corners: CornerResult) => void;
/** `spent` seconds of the point's time have gone already. */
type SolveRequest = (request: Request, spent: number, report: Report) => Promise<Outcome>;

/** Of a point's progress, until it has been checked. */
const LAST_SHARE = 0.95;
/** Of the progress, where jumps are sought. */
const JUMPS_SHARE = 0.2;
/** About so many solves find a coverage, and share its seconds. */
const USUAL_SOLVES = 5;

/** Refuses any coverage that is out of reach before it seeks one, and gives the way to seek them. */
async function byCoverage(setting: Setting, seeking: Seeking, requests: readonly Request[]): Promise<SolveRequest> {
  const { platform, model, options, tolerance, asked, seconds, clock } = setting;
  const solveOn = ({ path }: Isotherm, report: Report): Solve => {
    let solves = 0;
    return async (x, own, wanted) => {
      const before = solves++;
      const onRound: Report = (share, corners) => report(-Math.expm1(-(2 * (before + share)) / USUAL_SOLVES), corners);
      const solver = new PointSolver(
        { ...setting, tolerance: own, asked: wanted, seconds: seconds / USUAL_SOLVES },
        path.at(x),
        0,
        onRound,
      );
      return { outcome: await solver.solve(), phases: solver.phases };
    };
  };
  const isotherms = new Map<Parameters, Isotherm>();
  const guesses = new Map<Request, Guess | undefined>();
  await Engine.use(
    platform,
    { ...options, backend: "cpu", adapter: undefined, requireHardware: false },
    new SpectrumQuestion(model, options),
    [],
    async (engine) => {
      for (const request of requests) {
        const { parameters, coverage = NaN } = request;
        const isotherm = isotherms.get(parameters) ?? (await Isotherm.of(engine, model, parameters, seeking));
        isotherms.set(parameters, isotherm);
        await isotherm.check(
          coverage,
          solveOn(isotherm, () => undefined),
        );
        clock.deadline = Infinity;
        guesses.set(request, await isotherm.guess(coverage));
      }
      return {};
    },
  );
  return (request, _, report) => {
    const isotherm = isotherms.get(request.parameters) as Isotherm;
    return isotherm.seek(Number(request.coverage), guesses.get(request), tolerance, asked, solveOn(isotherm, report));
  };
}

function failedRequest({ seeking }: BulkGrid, { parameters, ...request }: Request): Request {
  const { [seeking?.vary ?? ""]: _, ...others } = parameters;
  return { parameters: others, ...request };
}

export async function bulk(platform: Platform, options: BulkSetting): Promise<BulkResult & Stamp> {
  const clock = new Clock(options.signal);
  const grid = await unlessLate(bulkGrid(platform, options, clock));
  if (!grid) throw new ConvergenceError("the time ran out before the model's tensor was made; allow more seconds");
  clock.deadline = Infinity;
  /** Reading an intricate model takes seconds, which count toward the first point of each thread. */
  const reading = clock.now;
  const { tolerance, effort, seconds, asked, seeking } = grid;
  const mine = shareOf(grid.points, options);
  const store = openStore(platform, options);
  const records = store && new BulkRecords(store, grid);
  const outcomes = mine.map((request) => records?.get(request));
  const open = [...outcomes.keys()].filter((index) => !outcomes[index]);
  const model = unwrapped(grid.model, { namesCovers: asked.observe.includes("correlations") });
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
    options.onNotice?.(message.replace(/^running on (?!the CPU)/, "the corners run on the CPU, and the strips on "));
  const solved = (): BulkPoint[] => outcomes.filter((outcome) => outcome !== undefined && "method" in outcome);

  /** Of each point that is under way. */
  const shares = new Map<number, number>();
  let finished = mine.length - open.length;
  const seeksJumps = options.jumps && !seeking;
  const pointsShare = seeksJumps ? 1 - JUMPS_SHARE : 1;
  const report = (detail: string = ""): void => {
    const done = [...shares.values()].reduce((sum, share) => sum + share, finished);
    options.onProgress?.({
      label: `${finished} of ${mine.length} points${detail}`,
      fraction: (pointsShare * done) / mine.length,
    });
  };

  const pool = new CornerPool(platform, open.length, options);
  const question = new LevelsQuestion(model, ofStrips, 1);
  const stamp = await Engine.use(platform, { ...ofStrips, onNotice }, question, [], async (engine) => {
    const setting = {
      platform,
      model,
      asked,
      tolerance,
      work: effort * USUAL_WORK,
      seconds,
      pool,
      options: ofStrips,
      clock,
      engine,
    };
    report();
    const solve: SolveRequest = seeking
      ? await byCoverage(
          setting,
          seeking,
          open.map((index) => mine[index]),
        )
      : ({ parameters }, spent, onRound) => new PointSolver(setting, parameters, spent, onRound).solve();
    for (const point of solved()) options.onPoint?.(point);
    const queue = open.entries();
    const solveQueue = async (): Promise<void> => {
      for (const [turn, index] of queue) {
        const outcome = await solve(mine[index], turn < pool.size ? reading : 0, (share, { phases: [phase] }) => {
          shares.set(index, Math.min(LAST_SHARE, Math.max(share, shares.get(index) ?? 0)));
          report(phase && `; χ = ${phase.chi} has a bar of ${worstOf(phase.errors).toExponential(0)}`);
        });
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
    if (!seeksJumps) return {};
    const reportJumps = (share: number): void =>
      options.onProgress?.({ label: "telling jumps from steep rises", fraction: pointsShare + JUMPS_SHARE * share });
    reportJumps(0);
    const jumps = await unlessLate(jumpsAmong(setting, solved(), reportJumps));
    reportJumps(1);
    if (!jumps) options.onNotice?.("the time ran out in the look for jumps, so a figure joins no points");
    return jumps ? { jumps } : {};
  }).finally(() => pool.stop());

  const points = solved();
  return {
    model: model.name,
    base: model.geometry.base,
    points,
    failures: outcomes.flatMap((outcome, index) =>
      outcome && "message" in outcome
        ? { ...failedRequest(grid, mine[index]), message: outcome.message, index, cutShort: outcome.cutShort }
        : [],
    ),
    cutShort: outcomes.some((outcome) => outcome?.cutShort) || Boolean(seeksJumps && !("jumps" in stamp)),
    ...stamp,
    // Strips only check what the corners found, and those run on the CPU.
    backend: points.some(({ method }) => method === "corners") ? cpu : stamp.backend,
  };
}
