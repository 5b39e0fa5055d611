// One point of the endless lattice. Corners come first, and are held against strips. Where they fail, strips are
// extrapolated. A point that neither method can vouch for is an error.

import { FREE_ENERGY } from "../../bulk/measure.js";
import { siteTensor } from "../../bulk/site-tensor.js";
import type { CornerResult, Seeds } from "../../bulk/stable-phase.js";
import { objection } from "../../bulk/strip-limit.js";
import { ConvergenceError } from "../../common/errors.js";
import { Engine } from "../../engine/engine.js";
import type { EngineOptions } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { factorValues, type Model, reachOf } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import { type LevelsPoint, SpectrumQuestion } from "../../solve/answers.js";
import type { ModelPoint, QuestionOptions } from "../../solve/model-question.js";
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
  /** Gives λ1 alone. */
  engine: Engine<ModelPoint, LevelsPoint>;
}

/** Of a point's time. The rest is for strips. */
const CORNERS_SHARE = 0.6;
/** The states of the widest strip that a result is held against, and of the widest where a phase may have been missed. */
const CHECKED_STATES = { usual: 1500, inDoubt: 30_000, most: 250_000 };
/** Corners whose φ has a larger bar than this, or than the tolerance, are rivalled by extrapolated strips. */
const ROUGH = 1e-7;
/** The first few χ can all miss a rare excitation. If strips object to corners that took less than this share of the time, χ goes further. */
const SECOND_TRY = { share: 0.3, tolerance: 1e-13 };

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
    const solved = await widening(this.setting.engine, parameters, (states, before) => {
      const fitting = before.filter(({ width }) => width % period === 0).length;
      return (
        states <= CHECKED_STATES.usual ||
        (states <= (fitting < 3 ? CHECKED_STATES.most : limit) && (fitting === 0 || performance.now() < end))
      );
    });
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
    const { solved } = await Engine.use(
      platform,
      { ...options, onNotice: undefined },
      question,
      [],
      async (engine) => ({
        solved: await widening(engine, parameters, (states, before, secondsPerState) => {
          const isDone =
            before.length >= 12 && Number(stripPoint(model, parameters, before)?.freeEnergy.error) <= tolerance / 100;
          return !isDone && performance.now() + 1000 * secondsPerState * states < end;
        }),
      }),
    );
    return stripPoint(model, parameters, solved);
  }

  async solve(thread: CornerThread, parameters: Parameters): Promise<BulkPoint> {
    const { model, tolerance, seconds } = this.setting;
    const end = performance.now() + 1000 * seconds;
    const values = factorValues(model, parameters);
    const [zeros, last] = [values.map(Math.sign).join(), this.seeds.get(thread)];
    const job = { tensor: siteTensor(model, values), tolerance, seconds: CORNERS_SHARE * seconds };
    let found = await thread.solve({ ...job, seeds: last?.zeros === zeros ? last.seeds : undefined });
    this.seeds.set(thread, { zeros, seeds: found.seeds });

    const endedEarly = end - performance.now() > 1000 * (1 - SECOND_TRY.share) * seconds;
    let objected = await this.objection(parameters, found, end);
    if (objected && endedEarly) {
      found = await thread.solve({ ...job, tolerance: SECOND_TRY.tolerance, seconds: SECOND_TRY.share * seconds });
      objected = await this.objection(parameters, found, end);
    }
    const corners = found.phases.length && !objected ? cornerPoint(parameters, model.kinds, found.phases) : undefined;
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
    const why = objected ? `strips speak against the corners (${objected})` : "the corners do not converge";
    throw new ConvergenceError(`${why}, and the strips that fit in ${seconds} s show no limit`);
  }
}
