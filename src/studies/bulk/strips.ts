// The strips of a point: narrow ones to hold a result against, and wide ones to extrapolate where corners fail.

import { freeEnergyLimit } from "../../bulk/strip-limit.js";
import { Exhausted } from "../../common/budget.js";
import { OutOfTime } from "../../common/clock.js";
import { ConvergenceError, InputError, orFailure } from "../../common/errors.js";
import type { Engine } from "../../engine/engine.js";
import { factorValues, type Model, reachOf } from "../../model/model.js";
import type { ModelPoint, Parameters } from "../../model/parameters.js";
import type { Estimate, Term } from "../../scaling/extrapolate.js";
import { geometricLimit } from "../../scaling/geometric-limit.js";
import type { ModelSpectrumPoint } from "../../solve/answers.js";
import type { Job } from "../../solve/question.js";
import { workOfPlan, workOfSolve } from "../strip-work.js";
import { type BulkPoint, entropyEstimate, shareEstimate } from "./point.js";

const WIDEST = 40;
/** A φ with a wider bar is no result by itself. */
const USELESS = 1e-3;
/** Of a strip's φ, relative to its size or to 1, and of its averages. */
const NOISE = { freeEnergy: 3e-15, averages: 1e-9 };

type Solved = ModelPoint & { freeEnergy: number; states: number; products: number };

/** Ever wider strips of one point. Some widths have no answer. */
export class StripSeries<Answer extends Solved> {
  readonly solved: Answer[] = [];
  /** Counted so far, and for the last strip. */
  work = 0;
  private lastWork = 0;
  private width = 2;

  constructor(private readonly parameters: Parameters) {}

  /** What the next strip is expected to have and to take. */
  private get next(): { states: number; work: number } {
    const last = this.solved.at(-1);
    const growth = last ? last.states ** (this.width / last.width - 1) : 0;
    return { states: growth * (last?.states ?? 0), work: growth * this.lastWork };
  }

  /** Tells whether a wider one may be tried. */
  private async solveNext(engine: Engine<ModelPoint, Answer>): Promise<boolean> {
    const point = { width: this.width, parameters: this.parameters };
    let job: Job;
    try {
      job = engine.question.job(point);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // Packed models have no configuration at some widths.
      return !(error instanceof Exhausted);
    }
    if (engine.capacity.obstacle(job)) return false;
    const answer = await orFailure(engine.solve(point));
    if (answer instanceof ConvergenceError) {
      this.work += this.next.work;
      return this.width <= 2 * (this.solved.at(-1)?.width ?? WIDEST) + 2;
    }
    this.lastWork = workOfSolve(job.strip, answer.products) + workOfPlan(job.strip);
    this.work += this.lastWork;
    this.solved.push(answer);
    return true;
  }

  /** Goes on while the next strip is wanted. Gives false if the clock has cut that short. */
  async widen(
    engine: Engine<ModelPoint, Answer>,
    isWanted: (next: { states: number; work: number }) => boolean,
  ): Promise<boolean> {
    try {
      while (this.width <= WIDEST && isWanted(this.next)) {
        await engine.checkpoint();
        this.width = (await this.solveNext(engine)) ? this.width + 1 : Infinity;
      }
      return true;
    } catch (error) {
      if (error instanceof OutOfTime) return false;
      throw error;
    }
  }
}

export function freeEnergies(solved: readonly Solved[]): Term[] {
  return solved.map(({ width, freeEnergy }) => ({
    x: width,
    y: freeEnergy,
    noise: NOISE.freeEnergy * Math.max(1, Math.abs(freeEnergy)),
  }));
}

/** A strip mixes the pure phases, so it cannot tell how two kinds that a symmetry exchanges share their sites. */
export function stripOccupancy(
  model: Model,
  parameters: Parameters,
  limitOf: (kind: string) => Estimate | undefined,
): BulkPoint["occupancy"] {
  const groups = model.equivalences(factorValues(model, parameters)).sites;
  const shares = model.kinds.map((name, kind) => {
    const isExchanged = groups.some(
      (group) => group.some(([own]) => own === kind) && group.some(([own]) => own !== kind),
    );
    const share = isExchanged ? undefined : limitOf(name);
    return [name, share ? shareEstimate(share.value, share.error ?? Infinity) : null];
  });
  return Object.fromEntries(shares);
}

/** Nothing unless φ has a limit that is of some use. */
export function stripPoint(
  model: Model,
  parameters: Parameters,
  all: readonly ModelSpectrumPoint[],
): Omit<BulkPoint, "cutShort"> | undefined {
  // Strips too narrow for a particle to lie across them agree with each other, and not with the endless lattice.
  const reach = reachOf(model);
  const solved = all.filter(({ width }) => width > reach);
  const limit = freeEnergyLimit(freeEnergies(solved));
  if (!limit || solved[solved.length - 1].width < 3 * reach) return undefined;
  const freeEnergy = { value: limit.value, error: limit.error };
  const fitting = solved.filter(({ width }) => width % limit.period === 0).slice(-4);
  const limitOf = (of: (point: ModelSpectrumPoint) => number | null | undefined): Estimate | undefined => {
    const terms = fitting.map((point) => ({ x: point.width, y: of(point) ?? NaN, noise: NOISE.averages }));
    return terms.some(({ y }) => Number.isNaN(y)) ? undefined : geometricLimit(terms);
  };
  const occupancy = stripOccupancy(model, parameters, (name) => limitOf((point) => point.occupancy[name]));
  if (limit.error > USELESS && Object.values(occupancy).every((share) => share === null)) return undefined;
  const meanLog = limitOf((point) => (typeof point.entropy === "number" ? -point.freeEnergy - point.entropy : null));
  return {
    parameters,
    freeEnergy,
    occupancy,
    entropy: entropyEstimate(freeEnergy, meanLog),
    orderParameter: null,
    cell: null,
    superstructure: null,
    crystalOrder: null,
    basis: null,
    correlationLength: null,
    method: "strips",
    reach: solved[solved.length - 1].width,
    residual: null,
    coexisting: null,
  };
}
