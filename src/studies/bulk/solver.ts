// One point of the endless lattice. Corners come first, and are held against strips. Where they fail, strips are
// extrapolated. A point that neither method can vouch for is an error.

import { FREE_ENERGY } from "../../bulk/measure.js";
import { fitsCorners, siteTensor } from "../../bulk/site-tensor.js";
import type { CornerResult, Seeds } from "../../bulk/stable-phase.js";
import { objection } from "../../bulk/strip-limit.js";
import { type Clock, unlessLate } from "../../common/clock.js";
import { ConvergenceError } from "../../common/errors.js";
import { Engine } from "../../engine/engine.js";
import type { EngineOptions } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { factorValues, type Model, reachOf } from "../../model/model.js";
import type { ModelPoint, Parameters } from "../../model/parameters.js";
import { type LevelsPoint, type ModelSpectrumPoint, SpectrumQuestion } from "../../solve/answers.js";
import type { QuestionOptions } from "../../solve/model-question.js";
import { type BulkPoint, cornerPoint } from "./point.js";
import { freeEnergies, stripPoint, widening } from "./strips.js";
import type { CornerThread } from "./threads.js";

export interface Setting {
  platform: Platform;
  model: Model;
  tolerance: number;
  seconds: number;
  /** For the strips. */
  options: EngineOptions & QuestionOptions;
  /** The signal of the strips' engines. */
  clock: Clock;
  /** Gives λ1 alone. */
  engine: Engine<ModelPoint, LevelsPoint>;
}

/** Of a point's time. The rest is for strips. */
const CORNERS_SHARE = 0.6;
/** In seconds. Strips that are under way when a point's time is up get this much more, and are then cut short. */
export const OVERTIME = 0.7;
/** The states of the widest strip that a result is held against, and of the widest where a phase may have been missed. */
const CHECKED_STATES = { usual: 1500, inDoubt: 30_000, most: 250_000 };
/** So many strips that fit the period show a trend. */
const FEWEST_CHECKS = 3;
/** Corners whose φ has a larger bar than this, or than the tolerance, are rivalled by extrapolated strips. */
const ROUGH = 1e-7;
/** The first few χ can all miss a rare excitation. If strips object while this much of the time is left, χ goes further. */
const SECOND_TRY = { left: 0.6, share: 0.3, tolerance: 1e-13 };

export class PointSolver {
  /** From the last point of each thread, with the pattern of zeros that its tensor had. */
  private readonly seeds = new Map<CornerThread, { zeros: string; seeds: Seeds }>();

  constructor(private readonly setting: Setting) {}

  private async objection(
    parameters: Parameters,
    { phases: [phase], hasDoubt }: CornerResult,
    end: number,
  ): Promise<string | undefined> {
    if (!phase) return undefined;
    const [period] = phase.period;
    const limit = hasDoubt ? CHECKED_STATES.inDoubt : CHECKED_STATES.usual;
    const { solved, isCutShort } = await widening(this.setting.engine, parameters, (states, before) => {
      const fitting = before.filter(({ width }) => width % period === 0).length;
      return (
        states <= CHECKED_STATES.usual ||
        (states <= (fitting < FEWEST_CHECKS ? CHECKED_STATES.most : limit) &&
          (fitting === 0 || performance.now() < end))
      );
    });
    if (isCutShort && solved.filter(({ width }) => width % period === 0).length < FEWEST_CHECKS)
      return "the time ran out before enough of them were solved";
    const isNarrow = Number(solved.at(-1)?.width) < 2 * reachOf(this.setting.model);
    const claim = {
      freeEnergy: phase.values[FREE_ENERGY],
      error: phase.errors[FREE_ENERGY],
      period,
      length: phase.isCritical || isNarrow ? Infinity : phase.rowLength,
    };
    return objection(freeEnergies(solved), claim);
  }

  private async extrapolated(parameters: Parameters, end: number): Promise<BulkPoint | undefined> {
    const { platform, model, options, tolerance } = this.setting;
    const question = new SpectrumQuestion(model, options);
    const isWanted = (states: number, before: readonly ModelSpectrumPoint[], secondsPerState: number): boolean => {
      const isDone =
        before.length >= 12 && Number(stripPoint(model, parameters, before)?.freeEnergy.error) <= tolerance / 100;
      return !isDone && performance.now() + 1000 * secondsPerState * states < end;
    };
    const widened = Engine.use(platform, { ...options, onNotice: undefined }, question, [], (engine) =>
      widening(engine, parameters, isWanted),
    );
    const { solved = [] } = (await unlessLate(widened)) ?? {};
    return stripPoint(model, parameters, solved);
  }

  /** The corners' point if strips bear it out, and else why there is none. */
  private async byCorners(thread: CornerThread, parameters: Parameters, end: number): Promise<BulkPoint | string> {
    const { model, tolerance, seconds } = this.setting;
    const values = factorValues(model, parameters);
    if (!fitsCorners(model, values)) return "too much crosses from one cell to the next for corners";
    const [zeros, last] = [values.map(Math.sign).join(), this.seeds.get(thread)];
    const tensor = siteTensor(model, values);
    const job = { tensor, tolerance, seconds: (CORNERS_SHARE * (end - performance.now())) / 1000 };
    let found = await thread.solve({ ...job, seeds: last?.zeros === zeros ? last.seeds : undefined });
    this.seeds.set(thread, { zeros, seeds: found.seeds });

    let objected = await this.objection(parameters, found, end);
    if (objected && end - performance.now() > 1000 * SECOND_TRY.left * seconds) {
      found = await thread.solve({ ...job, tolerance: SECOND_TRY.tolerance, seconds: SECOND_TRY.share * seconds });
      objected = await this.objection(parameters, found, end);
    }
    if (objected) return `strips do not bear out the corners (${objected})`;
    return found.phases.length ? cornerPoint(parameters, model.kinds, found.phases) : "the corners do not converge";
  }

  /** `spent` seconds of the point's time have gone already. */
  async solve(thread: CornerThread, parameters: Parameters, spent: number): Promise<BulkPoint> {
    const { tolerance, seconds, clock } = this.setting;
    const end = performance.now() + 1000 * (seconds - spent);
    // Points that are solved side by side share the clock, which goes by the last of them to start.
    clock.deadline = clock.now + seconds - spent + OVERTIME;
    const found = await this.byCorners(thread, parameters, end);
    const corners = typeof found === "string" ? undefined : found;
    if (corners && Number(corners.freeEnergy.error) <= Math.max(ROUGH, tolerance)) return corners;
    const strips = await this.extrapolated(parameters, end);
    if (corners && strips) {
      const [a, b] = [corners.freeEnergy, strips.freeEnergy];
      if (Math.abs(a.value - b.value) > Number(a.error) + Number(b.error))
        throw new ConvergenceError(
          `corners give φ = ${a.value.toFixed(8)} and strips ${b.value.toFixed(8)}, which differ by more than their bars`,
        );
      return Number(a.error) <= Number(b.error) ? corners : strips;
    }
    const point = corners ?? strips;
    if (point) return point;
    throw new ConvergenceError(`${found}, and the strips that fit in ${seconds} s show no limit`);
  }
}
