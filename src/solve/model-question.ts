// The levels of a model at given values of its parameters: what all questions about a model file share.

import type { OperatorKind } from "../backends/operator.js";
import type { Signal } from "../common/clock.js";
import { identityOf, type ModelIdentity } from "../model/identity.js";
import { completeParameters, factorValues, type Model } from "../model/model.js";
import type { ModelPoint } from "../model/parameters.js";
import { describeParameters, sortedParameters } from "../model/parameters.js";
import { type PlannedStrip, planStrip, type StateSpace, stateSpaceOf } from "../strip/strip.js";
import { type Weighing, weigh } from "../strip/weights.js";
import { transducerOf } from "../tensor/build.js";
import type { Variable } from "../tensor/weights.js";
import { carefulJob, type ModelJob, modelJob } from "./model-job.js";
import { modelLevels, type Solved } from "./model-levels.js";
import type { Address, Counted, Question, Task } from "./question.js";
import { chooseSectors, type SectorChoice, type SectorOptions } from "./sectors.js";
import type { SolveContext } from "./subspace.js";

/** What one point asks for, over its question's choices. */
export interface Scope {
  momentum?: SectorOptions["momentum"];
  /** How many levels. */
  count: number;
  /** Asks for their slopes too. */
  by?: Variable | undefined;
  /** Set while levels are only followed from a nearby point. No search is then made for degenerate copies of them. */
  tracks?: boolean | undefined;
}

export interface ScopedPoint extends ModelPoint {
  scope?: Scope;
}

export interface QuestionOptions extends SectorOptions {
  operator?: OperatorKind | undefined;
  signal?: Signal | undefined;
  /** Where to keep the plans, for a caller that asks about one model, with one operator, again and again. */
  plans?: Map<string, PlannedStrip> | undefined;
}

/** Without balancing, no solve was seen to go wrong in silence while all weights were within this factor of 1. */
const ORDINARY_WEIGHT = 1e3;

/** A strip with fewer states is solved before anyone asks how far it is. */
const FEWEST_REPORTED = 300_000;
const USUAL_STEPS = 40;

export abstract class ModelQuestion<Answer extends Counted> implements Question<ScopedPoint, Answer> {
  private readonly strips: Map<string, PlannedStrip>;
  private readonly jobs = new Map<string, ModelJob>();
  private readonly identity: ModelIdentity;
  protected readonly sharp: boolean = false;
  protected readonly skipsCopies: boolean = false;
  /** Of the time of a solve, what finding the levels takes. */
  protected readonly searchShare: number = 1;

  /** `subject` tells this question's answers from others' in a store. */
  constructor(
    readonly model: Model,
    private readonly options: QuestionOptions,
    readonly subject: string,
  ) {
    this.identity = identityOf(model.file);
    this.strips = options.plans ?? new Map();
  }

  /** How many levels of the sectors asked for are needed. */
  protected abstract count(choice: SectorChoice, scoped: number | undefined): number;

  protected abstract usesVectors(strip: PlannedStrip): boolean;
  protected abstract answers(context: SolveContext, solved: Solved): Promise<(Answer | undefined)[]>;

  protected sectors(strip: PlannedStrip, { scope }: ScopedPoint): SectorChoice {
    const { momentum, spin, mirror } = this.options;
    return chooseSectors(strip, { momentum: scope?.momentum ?? momentum, spin, mirror });
  }

  protected weighing(strip: PlannedStrip, point: ModelPoint): Weighing {
    return weigh(strip, this.values(point));
  }

  protected complete({ width, parameters }: ModelPoint): ModelPoint {
    const walls = this.model.geometry.hasWalls && { boundary: "open" as const };
    return { width, ...walls, parameters: completeParameters(this.model, parameters) };
  }

  protected values(point: ModelPoint): Float64Array {
    return factorValues(this.model, this.complete(point).parameters);
  }

  describe(point: ModelPoint): string {
    return [`L = ${point.width}`, ...describeParameters(this.complete(point).parameters)].join(", ");
  }

  stateSpace(point: ModelPoint): StateSpace {
    const { signal } = this.options;
    // Once the time is up, each point that still waits would start this work anew.
    signal?.throwIfAborted();
    return stateSpaceOf(this.model, transducerOf(this.model, this.values(point), signal), point.width, { signal });
  }

  job(point: ScopedPoint): ModelJob {
    const { width, scope } = point;
    // Weights that vanish leave fewer states, so each pattern of them has its own strip.
    const shape = `${width}:${this.values(point).map(Math.sign)}`;
    const key = `${shape}:${scope?.momentum}:${scope?.count}:${scope?.by?.isLogarithmic}:${scope?.tracks}`;
    let job = this.jobs.get(key);
    if (job) return job;
    const strip =
      this.strips.get(shape) ??
      planStrip(this.stateSpace(point), this.options.operator === "assembled", this.options.signal);
    this.strips.set(shape, strip);
    const choice = this.sectors(strip, point);
    job = modelJob(strip, choice, {
      count: this.count(choice, scope?.count),
      simple: Boolean(scope?.tracks),
      vectors: this.usesVectors(strip),
      sharp: this.sharp,
      skipsCopies: this.skipsCopies,
      slopes: scope?.by !== undefined,
    });
    this.jobs.set(key, job);
    return job;
  }

  readonly careful = carefulJob;

  isSuspect(point: ScopedPoint, answer: Answer): boolean {
    const { gap, levels = [] } = answer as { gap?: null; levels?: unknown[] };
    const isShort =
      gap === null || ("levels" in answer && levels.length < (point.scope?.count ?? this.job(point).request.count));
    return (
      isShort ||
      this.values(point).some((value) => value > ORDINARY_WEIGHT || (value > 0 && value < 1 / ORDINARY_WEIGHT))
    );
  }

  address(point: ScopedPoint): Address {
    const parameters = sortedParameters(this.complete(point).parameters);
    const name = JSON.stringify([
      point.scope?.tracks ? `tracked ${this.subject}` : this.subject,
      this.job(point).choice.label,
      parameters,
      ...(point.scope ? [point.scope.count] : []),
      ...(this.model.geometry.hasWalls ? ["open"] : []),
    ]);
    return { width: point.width, name, model: this.identity };
  }

  weights(point: ModelPoint): Float64Array {
    return this.weighing(this.job(point).strip, point).weights();
  }

  /** Nothing tells how many steps a search will take, so its progress only nears its end. */
  private reporting(context: SolveContext, { strip }: ModelJob, tasks: readonly Task<ScopedPoint>[]): SolveContext {
    if (strip.states < FEWEST_REPORTED) return context;
    let steps = 0;
    const checkpoint: SolveContext["checkpoint"] = () => {
      const share = -this.searchShare * Math.expm1(-++steps / USUAL_STEPS);
      for (const { report } of tasks) report?.(share);
      return context.checkpoint();
    };
    return { ...context, checkpoint };
  }

  async solve(context: SolveContext, tasks: readonly Task<ScopedPoint>[]): Promise<(Answer | undefined)[]> {
    const points = tasks.map(({ point }) => this.complete(point));
    const job = this.job(tasks[0].point);
    const weighings: Weighing[] = [];
    for (const point of points) {
      weighings.push(this.weighing(job.strip, point));
      await context.checkpoint();
    }
    const warm = tasks.map((task) => task.warm);
    const batch = { points, weighings, by: tasks[0].point.scope?.by, reports: tasks.map((task) => task.report) };
    return this.answers(context, await modelLevels(this.reporting(context, job, tasks), job, batch, warm));
  }
}
