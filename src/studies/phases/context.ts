// What every stage of `phases` works with.

import type { Clock } from "../../common/clock.js";
import { ConvergenceError, InputError, orFailure } from "../../common/errors.js";
import type { Engine } from "../../engine/engine.js";
import { factorValues, type Model } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import type { ModelSpectrumPoint } from "../../solve/answers.js";
import type { ScopedPoint } from "../../solve/model-question.js";
import { ModelPath } from "../critical/model-path.js";
import { type GapEngine, type SizedStrip, stripsWithin } from "../critical/widths.js";
import type { EndlessLattice, PhaseAt } from "./endless.js";

export interface Context {
  model: Model;
  vary: string;
  /** All of them. That of `vary` is its default. */
  parameters: Parameters;
  /** A bar of this size is good enough. */
  tolerance: number;
  clock: Clock;
  spectra: Engine<ScopedPoint, ModelSpectrumPoint>;
  gaps: GapEngine;
  endless: EndlessLattice;
  warn(message: string): void;
}

export type Interval = [low: number, high: number];

/** No time limit is likely to reach beyond this. */
const LARGEST = { states: 2e8, work: 1e11 };
/** The next width is started if this many times its expected time is left. */
const CAUTION = 1.2;
/** In states: what any strip costs, however narrow, and how much work costs as much as a state. */
const COST = { overhead: 15_000, work: 300 };

function costOf({ states, work }: SizedStrip): number {
  return COST.overhead + states + work / COST.work;
}

export function at({ parameters, vary }: Pick<Context, "parameters" | "vary">, value: number): Parameters {
  return { ...parameters, [vary]: value };
}

export function pathOf(
  { model, parameters, vary }: Context,
  between: Interval,
  levels: number,
  closed: number = 0,
): ModelPath {
  return new ModelPath(model, parameters, { vary, between, levels: closed + levels }, closed);
}

/** Nothing where the solve fails. */
export async function spectrumAt(
  context: Context,
  width: number,
  value: number,
  momentum?: number,
): Promise<ModelSpectrumPoint | undefined> {
  const scope = momentum === undefined ? {} : { scope: { count: 1, momentum } };
  const answer = await orFailure(context.spectra.solve({ width, parameters: at(context, value), ...scope }));
  return answer instanceof ConvergenceError ? undefined : answer;
}

/** The occupancies and the entropy, which between them jump at any first-order transition. Nothing where phases coexist. */
export function averagesOf(point: ModelSpectrumPoint | undefined): number[] | undefined {
  const averages = point && [...Object.values(point.occupancy), point.entropy];
  return averages?.every((value) => typeof value === "number") ? averages : undefined;
}

/** ∂φ by the parameter on the endless lattice: the mean of the derivative of the logarithm of the weights. */
export function slopeOf(context: Context, { value, powers }: PhaseAt, step: number): number {
  const [below, above] = [-step, step].map((shift) => factorValues(context.model, at(context, value + shift)));
  return -powers.reduce((sum, power, i) => sum + (power && power * Math.log(above[i] / below[i])), 0) / (2 * step);
}

/** Takes ever wider strips, while each is expected to be done in time. */
export class Widening {
  readonly widths: number[] = [];
  private readonly ahead: SizedStrip[] = [];
  /** Per unit of work, on the last strip. */
  private pace = 0;
  private isOver = false;

  constructor(
    private readonly context: Context,
    private readonly value: number,
    private readonly period: number,
  ) {}

  /** Sizes are counted only a little ahead, since that takes long for a strip far out of reach. */
  private next(): SizedStrip | undefined {
    const { context, widths, ahead, period } = this;
    if (ahead.length <= widths.length) {
      const bound = { ...LARGEST, work: Math.min(LARGEST.work, 30 * (ahead.at(-1)?.work ?? 1e4)) };
      const found = stripsWithin(context.model, at(context, this.value), bound, {
        step: period,
        fewest: ahead.length + 1,
        signal: context.clock,
      });
      ahead.push(...found.slice(ahead.length));
    }
    return ahead[widths.length];
  }

  /** `take` tells whether to go on. It is cut short once twice the time has passed. */
  async until(deadline: number, take: (widths: readonly number[]) => Promise<boolean>): Promise<void> {
    const { clock } = this.context;
    const start = clock.now;
    try {
      for (let goesOn = true; goesOn && !this.isOver; ) {
        const [strip, began] = [this.next(), clock.now];
        if (!strip) return;
        const isCheap = costOf(strip) < 1.2 * COST.overhead;
        if (!isCheap && began + CAUTION * this.pace * costOf(strip) > deadline) return;
        const outcome = await clock.until(2 * deadline - start, () => take([...this.widths, strip.width]));
        this.pace = ((outcome === undefined ? 2 : 1) * (clock.now - began)) / costOf(strip);
        if (outcome !== undefined) this.widths.push(strip.width);
        goesOn = outcome === true;
      }
    } catch (error) {
      // The strip does not fit the memory, or cannot be solved.
      if (!(error instanceof InputError || error instanceof ConvergenceError)) throw error;
      this.isOver = true;
    }
  }
}
