// One point of the endless lattice. Corners come first, and are held against periodic strips. Where they are rough or fail,
// strips are extrapolated. A point that neither method can vouch for is a failure.

import type { CornerResult, ObservedPhase } from "../../bulk/stable-phase.js";
import { objection } from "../../bulk/strip-limit.js";
import { type SiteTensor, siteTensors } from "../../bulk/tensor/site-tensor.js";
import type { Reply } from "../../bulk/thread.js";
import { type Clock, unlessLate } from "../../common/clock.js";
import { Engine } from "../../engine/engine.js";
import type { EngineOptions } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { factorValues, type Model, reachOf } from "../../model/model.js";
import type { ModelPoint, Parameters } from "../../model/parameters.js";
import { type LevelsPoint, type ModelSpectrumPoint, SpectrumQuestion } from "../../solve/answers.js";
import type { QuestionOptions } from "../../solve/model-question.js";
import { cornerPoint } from "./corner-point.js";
import { type Asked, observationsOf, wantedAt } from "./observations.js";
import type { BulkPoint } from "./point.js";
import { type CornerPool, USUAL_WORK } from "./pool.js";
import { freeEnergies, StripSeries, stripPoint } from "./strips.js";

export interface Setting {
  platform: Platform;
  model: Model;
  asked: Asked;
  tolerance: number;
  /** For each point. Either may be infinite. */
  work: number;
  seconds: number;
  pool: CornerPool;
  /** For the strips. */
  options: EngineOptions & QuestionOptions;
  /** The signal of the strips' engines. */
  clock: Clock;
  /** Gives λ1 alone. */
  engine: Engine<ModelPoint, LevelsPoint>;
}

export interface BulkFailure {
  message: string;
  cutShort: boolean;
}

/** In seconds. The check of a point whose time is up gets this much more. */
export const OVERTIME = 0.7;
/** The states of the widest strip that a result is held against, and of the widest where a phase may have been missed. */
const CHECKED_STATES = { usual: 1500, inDoubt: 30_000, most: 250_000 };
/** So many strips that fit the period show a trend. */
const FEWEST_CHECKS = 3;
/** Corners whose φ has a larger bar than this, and than the tolerance, are rivalled by extrapolated strips. */
const ROUGH = 1e-7;
/** Those get this share of the corners' work. They first get it after so much of that, and again each time that it has doubled. */
const STRIPS = { share: 0.4, first: USUAL_WORK / 8 };
/** The first few χ can all miss a rare excitation. If strips object, the rest of the work goes toward this tolerance. */
const SECOND_TOLERANCE = 1e-13;

export class PointSolver {
  /** Those that corners have found and strips borne out, once it is solved. */
  phases: ObservedPhase[] = [];
  private readonly wide: StripSeries<ModelSpectrumPoint>;
  /** On the clock. */
  private deadline: number | undefined;
  private cutShort = false;

  /** `spent` seconds of the point's time have gone already. `report` is told how much of its work or time has. */
  constructor(
    private readonly setting: Setting,
    private readonly parameters: Parameters,
    private readonly spent: number,
    private readonly report: (share: number, corners: CornerResult) => void,
  ) {
    this.wide = new StripSeries(parameters);
  }

  private readonly startClock = (): (() => number) => {
    const { clock, seconds } = this.setting;
    if (this.deadline === undefined) {
      this.deadline = clock.now + seconds - this.spent;
      // Points that are solved side by side share the clock, which goes by the last of them to start.
      clock.deadline = this.deadline + OVERTIME;
    }
    const { deadline } = this;
    return () => deadline - clock.now;
  };

  private isRough(bar: number | null | undefined): boolean {
    return !(typeof bar === "number" && bar <= Math.max(ROUGH, this.setting.tolerance));
  }

  private async objection({ phases: [phase], hasDoubt }: CornerResult): Promise<string | undefined> {
    if (!phase) return undefined;
    const { engine, model } = this.setting;
    const [period] = phase.period;
    const narrow = new StripSeries<LevelsPoint>(this.parameters);
    const fitting = (): number => narrow.solved.filter(({ width }) => width % period === 0).length;
    const limit = hasDoubt ? CHECKED_STATES.inDoubt : CHECKED_STATES.usual;
    const isWhole = await narrow.widen(
      engine,
      ({ states }) => states <= (fitting() < FEWEST_CHECKS ? CHECKED_STATES.most : limit),
    );
    this.cutShort ||= !isWhole;
    if (!isWhole && fitting() < FEWEST_CHECKS) return "the time ran out before enough of them were solved";
    const isNarrow = (narrow.solved.at(-1)?.width ?? 0) < 2 * reachOf(model);
    return objection(freeEnergies(narrow.solved), {
      freeEnergy: phase.values.freeEnergy,
      error: phase.errors.freeEnergy,
      period,
      length: phase.isCritical || isNarrow ? Infinity : phase.lengths[0],
    });
  }

  /** Widens the strips until they have had so much work in all. */
  private async extrapolate(work: number): Promise<void> {
    const { platform, model, options, tolerance } = this.setting;
    const { wide, parameters } = this;
    const secondsLeft = this.startClock();
    const isWanted = (next: { work: number }): boolean => {
      const bar = wide.solved.length >= 12 ? stripPoint(model, parameters, wide.solved)?.freeEnergy.error : null;
      if ((typeof bar === "number" && bar <= tolerance / 100) || wide.work + next.work > work) return false;
      this.cutShort ||= secondsLeft() < 0;
      return !this.cutShort;
    };
    const question = new SpectrumQuestion(model, options);
    const ending = await unlessLate(
      Engine.use(platform, { ...options, onNotice: undefined }, question, [], async (engine) => ({
        isWhole: await wide.widen(engine, isWanted),
      })),
    );
    this.cutShort ||= !ending?.isWhole;
  }

  private async search(tensors: SiteTensor[], tolerance: number, work: number): Promise<Reply> {
    const { pool, seconds, model, asked } = this.setting;
    let stripsDue = STRIPS.first;
    const found = await pool.search(
      { tensors, tolerance, work, wanted: wantedAt(model, this.parameters, asked) },
      {
        startClock: this.startClock,
        onRound: async (reply) => {
          this.report(Math.max(reply.work / work, seconds < Infinity ? 1 - this.startClock()() / seconds : 0), reply);
          if (reply.work < stripsDue) return;
          if (this.isRough(reply.phases.at(0)?.errors.freeEnergy)) await this.extrapolate(STRIPS.share * stripsDue);
          stripsDue *= 2;
        },
      },
    );
    this.cutShort ||= found.cutShort;
    return found;
  }

  /** The corners' point if strips bear it out, and else why there is none. */
  private async byCorners(): Promise<Omit<BulkPoint, "cutShort"> | string> {
    const { model, tolerance, work } = this.setting;
    const tensors = siteTensors(model, factorValues(model, this.parameters));
    if (tensors.length === 0) return "too much crosses from one cell to the next for corners";
    let found = await this.search(tensors, tolerance, work);
    let objected = await this.objection(found);
    if (objected && found.isDone && tolerance > SECOND_TOLERANCE && !this.cutShort) {
      found = await this.search(tensors, SECOND_TOLERANCE, work - found.work);
      objected = (await this.objection(found)) ?? (found.phases.length ? undefined : objected);
    }
    if (objected) return `strips do not bear out the corners (${objected})`;
    this.phases = found.phases;
    return found.phases.length ? cornerPoint(model, this.parameters, found.phases) : found.obstacle;
  }

  async solve(): Promise<BulkPoint | BulkFailure> {
    const { model, work, asked } = this.setting;
    const found = await this.byCorners();
    const observations = observationsOf(model, this.parameters, asked, this.phases);
    const corners = typeof found === "string" ? undefined : found;
    const isRough = this.isRough(corners?.freeEnergy.error);
    if (isRough && !this.cutShort) await this.extrapolate(STRIPS.share * work);
    const strips = isRough ? stripPoint(model, this.parameters, this.wide.solved) : undefined;
    const { cutShort } = this;
    if (corners && strips) {
      const [a, b] = [corners.freeEnergy, strips.freeEnergy];
      const [ofCorners, ofStrips] = [a.error ?? Infinity, b.error ?? Infinity];
      if (Math.abs(a.value - b.value) > ofCorners + ofStrips) {
        const values = `corners give φ = ${a.value.toFixed(8)} and strips ${b.value.toFixed(8)}`;
        return { message: `${values}, which differ by more than their bars`, cutShort };
      }
      return { ...(ofStrips < ofCorners ? strips : corners), ...observations, cutShort };
    }
    const point = corners ?? strips;
    if (point) return { ...point, ...observations, cutShort };
    return {
      message: `${found}, and the strips that fit in ${cutShort ? "the time" : "this effort"} show no limit`,
      cutShort,
    };
  }
}
