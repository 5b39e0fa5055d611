// From jobs to records. The strips of a round go to the engine at once, which solves those of one width as a batch, and the
// corners run on the other threads meanwhile.

import { version } from "embedded:version";
import { worstOf } from "../../bulk/quantities.js";
import { siteTensors } from "../../bulk/tensor/site-tensor.js";
import { type Clock, OutOfTime } from "../../common/clock.js";
import { ConvergenceError, InputError, orFailure } from "../../common/errors.js";
import { Engine, type Stamp } from "../../engine/engine.js";
import type { EngineOptions } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { cpuBackend } from "../../engine/select.js";
import { ENDLESS_WIDTH } from "../../engine/store.js";
import { identityOf } from "../../model/identity.js";
import { factorValues, type Model } from "../../model/model.js";
import { sortedParameters } from "../../model/parameters.js";
import { type LevelsPoint, LevelsQuestion, type ModelSpectrumPoint, SpectrumQuestion } from "../../solve/answers.js";
import { carefulJob } from "../../solve/model-job.js";
import type { Counted, Question } from "../../solve/question.js";
import { NoConfiguration } from "../../strip/strip.js";
import { unwrapped } from "../bulk/grid.js";
import { CornerPool } from "../bulk/pool.js";
import { workOfPlan, workOfSolve } from "../strip-work.js";
import type { CornerJob, CornerOutcome, Evidence, Job, JobRecord, StripFailure, StripJob } from "./evidence.js";

type StripAnswer = ModelSpectrumPoint | LevelsPoint;

/** Told the part of its allowance that a search with corners has used. */
type OnWork = (job: Job, part: number) => void;

/** A solve that fails is counted as so many products, and making a tensor as so much for each entry. */
const FAILED_PRODUCTS = 2000;
const ENTRY_WORK = 1e5;

/** Either question about a strip, as each job says. They share their plans, and one back end. */
function stripQuestion(model: Model, options: EngineOptions): Question<StripJob, StripAnswer> {
  const shared = { ...options, plans: new Map() };
  const questions = { spectrum: new SpectrumQuestion(model, shared), levels: new LevelsQuestion(model, shared) };
  const of = ({ solver }: StripJob): Question<StripJob, StripAnswer> => questions[solver];
  return {
    describe: (point) => of(point).describe(point),
    job: (point) => of(point).job(point),
    address: (point) => of(point).address(point),
    careful: carefulJob,
    isSuspect: (point, answer) => Boolean(of(point).isSuspect?.(point, answer)),
    weights: (point) => of(point).weights(point),
    solve: (context, tasks) => of(tasks[0].point).solve(context, tasks),
  };
}

export class Solvers {
  private readonly rows: Model;

  private constructor(
    private readonly platform: Platform,
    private readonly model: Model,
    private readonly engine: Engine<StripJob, StripAnswer>,
    private readonly pool: CornerPool,
    private readonly clock: Clock,
  ) {
    this.rows = unwrapped(model);
  }

  /** Opens them for the length of `study`. The clock ends any job that it finds under way. */
  static use<Result>(
    platform: Platform,
    options: EngineOptions,
    model: Model,
    clock: Clock,
    study: (solvers: Solvers) => Promise<Result>,
  ): Promise<Result & Stamp> {
    const onNotice = (message: string): void =>
      options.onNotice?.(
        message.replace(/^running on (?!the CPU)/, "the endless lattice runs on the CPU, and the strips on "),
      );
    const ofStrips = { ...options, signal: clock, onProgress: undefined, onNotice };
    return Engine.use(platform, ofStrips, stripQuestion(model, ofStrips), [], (engine) => {
      const pool = new CornerPool(platform, Infinity, options);
      return study(new Solvers(platform, model, engine, pool, clock)).finally(() => pool.stop());
    });
  }

  get stamp(): Stamp {
    return { backend: this.engine.backend.info, version };
  }

  private obstacle(job: StripJob): StripFailure | undefined {
    try {
      return this.engine.capacity.obstacle(this.engine.question.job(job)) ? "too large" : undefined;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return error instanceof NoConfiguration ? "no configuration" : "too large";
    }
  }

  private async strip(job: StripJob, isFirst: boolean, failure: StripFailure | undefined): Promise<JobRecord> {
    if (failure) return { ...job, failure, work: 0 };
    const { strip } = this.engine.question.job(job);
    const answer = await orFailure(this.engine.solve(job));
    const planning = isFirst ? workOfPlan(strip) : 0;
    if (answer instanceof ConvergenceError)
      return { ...job, failure: "no convergence", work: planning + workOfSolve(strip, FAILED_PRODUCTS) };
    return { ...job, answer, work: planning + workOfSolve(strip, answer.products) } as JobRecord;
  }

  private async search(job: CornerJob, onWork: OnWork): Promise<CornerOutcome> {
    const { parameters, tolerance, allowance, origin } = job;
    const { rows, pool, clock } = this;
    const tensors = siteTensors(rows, factorValues(rows, parameters));
    // An attempt that was free would be made without end.
    if (tensors.length === 0) return { phases: [], hasDoubt: false, isDone: true, isTooLarge: true, work: allowance };
    const startClock = () => (): number => clock.deadline - clock.now;
    const { phases, hasDoubt, isDone, work, cutShort } = await pool.search(
      { tensors, tolerance, work: allowance, origin },
      { startClock, onRound: async (reply) => onWork(job, reply.work / allowance) },
    );
    if (cutShort) throw new OutOfTime();
    // A store would turn a bar that is not finite into null, and that would count as 0.
    const hasBars = phases.every(({ errors }) => Number.isFinite(worstOf(errors) + errors.meanLog));
    return {
      phases: hasBars ? phases : [],
      hasDoubt,
      isDone,
      work: tensors.reduce((sum, { entries }) => sum + ENTRY_WORK * entries.length, work),
    };
  }

  private async corners(job: CornerJob, onWork: OnWork): Promise<JobRecord> {
    const { engine, model, platform } = this;
    const { parameters, tolerance, allowance, origin } = job;
    const name = JSON.stringify(["corners", { tolerance, allowance, origin }, sortedParameters(parameters)]);
    const address = { width: ENDLESS_WIDTH, name, model: identityOf(model.file) };
    const store = engine.records?.store;
    const stored = store?.get<Counted & { corners: CornerOutcome }>(address)?.point.corners;
    if (stored) return { ...job, ...stored };
    const corners = await this.search(job, onWork);
    const record = { width: ENDLESS_WIDTH, products: 0, corners };
    const backend = cpuBackend(platform, engine.options).info;
    store?.put(address, record, { backend, operator: "factored", solver: "krylov", version, vetted: true });
    return { ...job, ...corners };
  }

  /** For each job its record, as that comes. `evidence` is what its own path has so far. */
  async start(
    rounds: readonly { jobs: readonly Job[]; evidence: Evidence }[],
    onWork: OnWork,
  ): Promise<Promise<JobRecord>[][]> {
    // Jobs that fail at once, or that a store answers, never look at the clock.
    this.clock.throwIfAborted();
    const all = rounds.flatMap(({ jobs }) => jobs);
    // The corners start first, since planning a strip keeps this thread busy.
    const searches = new Map(
      all.flatMap((job): [Job, Promise<JobRecord>][] =>
        job.solver === "corners" ? [[job, this.corners(job, onWork)]] : [],
      ),
    );
    for (const search of searches.values()) search.catch(() => undefined);
    await this.platform.yieldNow();
    const strips = all.filter((job) => job.solver !== "corners");
    const obstacles = new Map(strips.map((job) => [job, this.obstacle(job)]));
    await this.engine.reconsider(strips.filter((job) => !obstacles.get(job)));
    return rounds.map(({ jobs, evidence }) => {
      const planned = new Set(evidence.map((own) => own.solver !== "corners" && own.width));
      return jobs.map((job) => {
        if (job.solver === "corners") return searches.get(job) as Promise<JobRecord>;
        const isFirst = !planned.has(job.width);
        planned.add(job.width);
        return this.strip(job, isFirst, obstacles.get(job));
      });
    });
  }
}
