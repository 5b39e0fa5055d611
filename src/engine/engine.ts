// The one place where studies get their points solved. It looks them up or solves them, and survives a lost device.

import { version } from "embedded:version";
import { type Backend, type BackendInfo, describeBackend } from "../backends/backend.js";
import { ConvergenceError, DeviceError, InputError } from "../common/errors.js";
import { tabulate } from "../common/range.js";
import type { Checkpoint } from "../linalg/space.js";
import type { Counted, Job, Located, Question } from "../solve/question.js";
import type { SolveContext, Status } from "../solve/subspace.js";
import type { WarmStart } from "../solve/warm.js";
import { Capacity, spaceShape } from "./capacity.js";
import { checkOptions, type EngineOptions } from "./options.js";
import { checkpointFor, type Platform } from "./platform.js";
import { type Request, SolveQueue } from "./queue.js";
import { cpuBackend, insistsOnGpu, releaseBackend, selectBackend } from "./select.js";
import type { ResultStore } from "./store.js";
import { StripCache } from "./strips.js";

const DEVICE_RETRIES = 2;

/** What every study's result says about how it was made. */
export interface Stamp {
  backend: BackendInfo;
  version: string;
}

/** Counts of the work done, without the points that a store supplied. */
export interface Work {
  solved: number;
  batches: number;
  products: number;
}

interface Batch<Point, Answer> {
  job: Job;
  tasks: readonly Request<Point, Answer>[];
}

export class Engine<Point extends Located, Answer extends Counted> {
  store: ResultStore | undefined;
  /** Whether the store has given a record of an earlier release. */
  hasOldRecords = false;
  private readonly strips: StripCache;
  private readonly queue: SolveQueue<Point, Answer>;
  private readonly pause: Checkpoint;
  private closed = false;
  private readonly carefulJobs = new Map<Job, Job>();
  readonly work: Work = { solved: 0, batches: 0, products: 0 };

  private constructor(
    private readonly platform: Platform,
    readonly options: EngineOptions,
    readonly question: Question<Point, Answer>,
    public backend: Backend,
  ) {
    this.pause = checkpointFor(platform, options.signal);
    this.strips = new StripCache(platform.memory, (strip) => this.backend.forget(strip));
    this.queue = new SolveQueue(
      platform.yieldNow,
      () => this.backend.concurrent,
      (groups) => this.serve(groups),
    );
  }

  /**
   * Opens an engine for the length of `study`. If one of the `demands` is malformed or cannot fit, no work starts. The study
   * costs about as much as `repeats` solves of each.
   */
  static async use<Point extends Located, Answer extends Counted, Result>(
    platform: Platform,
    options: EngineOptions,
    question: Question<Point, Answer>,
    demands: readonly Point[],
    study: (engine: Engine<Point, Answer>) => Promise<Result>,
    repeats: number = 1,
  ): Promise<Result & Stamp> {
    checkOptions(options);
    options.signal?.throwIfAborted();
    // The widest is the likeliest to be refused, and a refusal should not wait.
    const jobs = new Map<Job, number>();
    for (const point of demands.toSorted((a, b) => b.width - a.width)) {
      const job = question.job(point);
      jobs.set(job, (jobs.get(job) ?? 0) + repeats);
    }
    const { backend, notice } = await selectBackend(platform, options, jobs);
    const engine = new Engine(platform, options, question, backend);
    try {
      for (const job of jobs.keys()) engine.require(job);
      if (options.store !== undefined) {
        if (!platform.openStore) throw new InputError("a store needs a file system, so it works under Node only");
        engine.store = platform.openStore(options.store, (message) => options.onNotice?.(message));
      }
      options.onNotice?.(notice);
      const result = await study(engine);
      await engine.end();
      releaseBackend(platform, options, engine.backend);
      return { ...result, backend: engine.backend.info, version };
    } catch (error) {
      await engine.end();
      engine.backend.close();
      throw error;
    }
  }

  get capacity(): Capacity {
    return new Capacity(this.backend, this.platform.memory);
  }

  require(job: Job, batch: number = 1): void {
    this.capacity.require(job, batch, () => this.question.narrower?.(job));
  }

  private readonly haltIfEnded = (): undefined => {
    this.options.signal?.throwIfAborted();
    if (this.closed) throw new Error("the study has ended");
  };

  readonly checkpoint: Checkpoint = () => {
    this.haltIfEnded();
    return this.pause();
  };

  async withContext<Result>(job: Job, batch: number, use: (context: SolveContext) => Promise<Result>): Promise<Result> {
    const { strip, room, isCareful = false } = job;
    // Solves that run side by side pause at their reads only, which keeps them in step.
    const checkpoint = this.backend.concurrent ? this.haltIfEnded : this.checkpoint;
    this.strips.admit(strip, this.capacity.bytes(job, batch));
    const space = await this.backend.openSpace(strip, spaceShape(job, batch), checkpoint);
    try {
      return await use({
        space,
        room,
        isCareful,
        checkpoint,
        statuses: tabulate(batch, (): Status => ({ lambda1: NaN, products: 0 })),
      });
    } finally {
      space.dispose();
    }
  }

  stored(point: Point): Answer | undefined {
    const record = this.store?.get<Answer>(this.question.address(point));
    if (record && !record.vetted) this.hasOldRecords = true;
    return record && (record.vetted || !this.question.isSuspect?.(point, record.point)) ? record.point : undefined;
  }

  /** Points of one job that are asked for at about the same time are solved as one batch. */
  async solve(point: Point, warm?: WarmStart): Promise<Answer> {
    const { question } = this;
    const stored = this.stored(point);
    if (stored) return stored;
    const exact = question.exact?.(point);
    if (exact) return this.keep(point, exact);
    const job = question.job(point);
    if (this.backend.precision === "f32" && question.needsDouble?.(point))
      return this.queue.add(this.careful(job), { point, warm });
    try {
      return await this.queue.add(job, { point, warm });
    } catch (error) {
      if (!(error instanceof ConvergenceError && question.careful)) throw error;
      return this.queue.add(this.careful(job), { point, warm });
    }
  }

  private careful(job: Job): Job {
    if (this.carefulJobs.size === 0 && this.backend.precision === "f32")
      this.options.onNotice?.("some points have levels that are beyond f32, so their whole solve is in f64");
    const careful = this.carefulJobs.get(job) ?? this.question.careful?.(job) ?? { ...job, isCareful: true };
    this.carefulJobs.set(job, careful);
    return careful;
  }

  private keep(point: Point, answer: Answer): Answer {
    const { operator = "factored", solver = "krylov" } = this.options;
    this.store?.put(this.question.address(point), answer, {
      backend: this.backend.info,
      operator,
      solver,
      version,
      vetted: true,
    });
    this.work.solved++;
    this.work.products += answer.products;
    return answer;
  }

  /** Cuts the groups into batches, and solves as many of those at once as the back end gains from. */
  private async serve(groups: readonly (readonly Request<Point, Answer>[])[], attempt: number = 0): Promise<void> {
    const { capacity } = this;
    const batches: Batch<Point, Answer>[] = [];
    for (const requests of groups) {
      const [{ job }] = requests;
      this.require(job);
      const size = capacity.batch(job, requests.length);
      for (let first = 0; first < requests.length; first += size)
        batches.push({ job, tasks: requests.slice(first, first + size) });
    }
    while (batches.length) {
      const wave = batches.splice(0, capacity.together(batches));
      const outcomes = await Promise.allSettled(wave.map((batch) => this.solveBatch(batch)));
      const faults = outcomes.flatMap((outcome) => (outcome.status === "rejected" ? [outcome.reason] : []));
      if (faults.length === 0) continue;
      await this.recover(faults[0], attempt);
      const unsolved = [...wave.filter((_, i) => outcomes[i].status === "rejected"), ...batches];
      return this.serve(
        unsolved.map(({ tasks }) => tasks),
        attempt + 1,
      );
    }
  }

  private get mayFallBack(): boolean {
    return this.backend.info.kind === "gpu" && !insistsOnGpu(this.options);
  }

  /** Finds another back end after a fault, or else throws it. */
  private async recover(fault: unknown, attempt: number): Promise<void> {
    const { platform, options } = this;
    if (fault instanceof DeviceError && attempt < DEVICE_RETRIES)
      this.replaceBackend((await selectBackend(platform, options)).backend, fault.message);
    else if (this.mayFallBack && (fault instanceof DeviceError || fault instanceof ConvergenceError))
      this.replaceBackend(cpuBackend(platform, options), fault.message);
    else
      throw fault instanceof DeviceError
        ? new DeviceError(`${fault.message}, on ${DEVICE_RETRIES + 1} devices in a row`)
        : fault;
  }

  private async solveBatch({ job, tasks }: Batch<Point, Answer>): Promise<void> {
    const outcomes = await this.withContext(job, tasks.length, async (context) => {
      const answers = await this.question.solve(context, tasks).catch((error) => {
        if (!(error instanceof ConvergenceError)) throw error;
        for (const status of context.statuses) status.failure = new ConvergenceError(error.message);
        return [];
      });
      return context.statuses.map(({ failure }, i) => {
        if (failure) failure.message = `${this.question.describe(tasks[i].point)}: ${failure.message}`;
        return failure ?? (answers[i] as Answer);
      });
    });
    this.work.batches++;
    // A card that computes wrongly may show only as a solve that does not converge.
    const failure = outcomes.find((outcome) => outcome instanceof ConvergenceError);
    if (failure && this.mayFallBack && (job.isCareful || !this.question.careful)) throw failure;
    for (const [i, outcome] of outcomes.entries()) {
      if (outcome instanceof ConvergenceError) tasks[i].reject(outcome);
      else tasks[i].resolve(this.keep(tasks[i].point, outcome));
    }
  }

  private replaceBackend(backend: Backend, reason: string): void {
    this.backend.close();
    this.backend = backend;
    const next = backend.info.kind === "gpu" ? "retrying on a new device of" : "going on with the";
    this.options.onNotice?.(`${reason}; ${next} ${describeBackend(backend.info)}`);
  }

  private async end(): Promise<void> {
    this.closed = true;

    await this.queue.idle();
  }
}
