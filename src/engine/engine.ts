// The one place where studies get their points solved. It looks them up or solves them, and survives a lost device.

import { version } from "embedded:version";
import type { Backend, BackendInfo } from "../backends/backend.js";
import { ConvergenceError } from "../common/errors.js";
import { tabulate } from "../common/range.js";
import type { Checkpoint } from "../linalg/space.js";
import type { Counted, Job, Located, Question, Task } from "../solve/question.js";
import type { SolveContext, Status } from "../solve/subspace.js";
import type { WarmStart } from "../solve/warm.js";
import { type Batch, batchesOf, solveBatch } from "./batches.js";
import { Capacity, spaceShape } from "./capacity.js";
import type { EngineOptions } from "./options.js";
import { checkpointFor, type Platform } from "./platform.js";
import { type Request, SolveQueue } from "./queue.js";
import { openStore, Records } from "./records.js";
import { mayFallBack, replacement } from "./recovery.js";
import { releaseBackend, selectBackend } from "./select.js";
import { StripCache } from "./strips.js";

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

/** A round of a search is mostly followed by a larger one. */
const ROUNDS_AHEAD = 3;

/** The number of solves of each job. */
function solvesOf<Point extends Located>(
  question: Pick<Question<Point, Counted>, "job">,
  points: readonly Point[],
  repeats: number,
): Map<Job, number> {
  const jobs = new Map<Job, number>();
  for (const point of points) {
    const job = question.job(point);
    jobs.set(job, (jobs.get(job) ?? 0) + repeats);
  }
  return jobs;
}

export class Engine<Point extends Located, Answer extends Counted> {
  records: Records<Point, Answer> | undefined;
  private readonly strips: StripCache;
  private readonly queue: SolveQueue<Point, Answer>;
  private readonly pause: Checkpoint;
  private closed = false;
  /** The largest round that a GPU was considered for. After one has been taken, it is not taken again. */
  private weighed = 0;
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
    options.signal?.throwIfAborted();
    // The widest is the likeliest to be refused, and a refusal should not wait.
    const jobs = solvesOf(
      question,
      demands.toSorted((a, b) => b.width - a.width),
      repeats,
    );
    const { backend, notice } = await selectBackend(platform, options, jobs);
    const engine = new Engine(platform, options, question, backend);
    try {
      for (const job of jobs.keys()) engine.require(job);
      const store = openStore(platform, options);
      engine.records = store && new Records(store, question, options);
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

  /**
   * For a study that finds its strips as it goes, between two of its rounds. Under `auto` it moves to a GPU once these
   * points would repay one, and then stays there. Smaller rounds than one that did not are not weighed again.
   */
  async reconsider(points: readonly Point[]): Promise<void> {
    if (this.backend.info.kind === "gpu") return;
    const jobs = solvesOf(
      this.question,
      points.filter((point) => !this.records?.get(point)),
      ROUNDS_AHEAD,
    );
    const size = [...jobs].reduce((sum, [job, solves]) => sum + solves * job.effort * job.strip.states, 0);
    if (size <= 2 * this.weighed) return;
    this.weighed = size;
    const { backend, notice } = await selectBackend(this.platform, this.options, jobs);
    if (backend.info.kind !== "gpu") return;
    this.backend.close();
    this.backend = backend;
    this.weighed = Infinity;
    this.options.onNotice?.(notice);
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

  /** Points of one job that are asked for at about the same time are solved as one batch. */
  async solve(point: Point, warm?: WarmStart, report?: Task<Point>["report"]): Promise<Answer> {
    const { question } = this;
    const stored = this.records?.get(point);
    if (stored) return stored;
    const exact = question.exact?.(point);
    if (exact) return this.keep(point, exact);
    const job = question.job(point);
    if (this.backend.precision === "f32" && question.needsDouble?.(point))
      return this.queue.add(this.careful(job), { point, warm, report });
    try {
      return await this.queue.add(job, { point, warm, report });
    } catch (error) {
      if (!(error instanceof ConvergenceError && question.careful)) throw error;
      return this.queue.add(this.careful(job), { point, warm, report });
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
    this.records?.put(point, answer, this.backend.info);
    this.work.solved++;
    this.work.products += answer.products;
    return answer;
  }

  /**
   * Cuts the groups into batches, and keeps as many of those going as the back end gains from. One starts as soon as another
   * ends, so a device has work while the host sums up.
   */
  private async serve(groups: readonly (readonly Request<Point, Answer>[])[], attempt: number = 0): Promise<void> {
    const { capacity } = this;
    for (const [{ job }] of groups) this.require(job);
    const waiting = groups.flatMap((requests) => batchesOf(requests, capacity));
    const running = new Map<Batch<Point, Answer>, Promise<unknown>>();
    const failed = new Map<Batch<Point, Answer>, unknown>();
    const start = (batch: Batch<Point, Answer>): void => {
      const ended = this.settle(batch).catch((fault) => failed.set(batch, fault));
      running.set(
        batch,
        ended.then(() => running.delete(batch)),
      );
    };
    while (waiting.length && !failed.size) {
      if (capacity.holdsTogether([...running.keys(), waiting[0]])) start(waiting.shift() as Batch<Point, Answer>);
      else await Promise.race(running.values());
    }
    await Promise.all(running.values());
    if (!failed.size) return;
    this.backend = await replacement(this.platform, this.options, this.backend, [...failed.values()][0], attempt);
    return this.serve(
      [...failed.keys(), ...waiting].map(({ tasks }) => tasks),
      attempt + 1,
    );
  }

  private async settle(batch: Batch<Point, Answer>): Promise<void> {
    const { job, tasks } = batch;
    const outcomes = await this.withContext(job, tasks.length, (context) => solveBatch(this.question, context, batch));
    this.work.batches++;
    // A card that computes wrongly may show only as a solve that does not converge.
    const failure = outcomes.find((outcome) => outcome instanceof ConvergenceError);
    if (failure && mayFallBack(this.backend, this.options) && (job.isCareful || !this.question.careful)) throw failure;
    for (const [i, outcome] of outcomes.entries()) {
      if (outcome instanceof ConvergenceError) tasks[i].reject(outcome);
      else tasks[i].resolve(this.keep(tasks[i].point, outcome));
    }
  }

  private async end(): Promise<void> {
    this.closed = true;
    await this.queue.idle();
  }
}
