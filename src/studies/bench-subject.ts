// What a benchmark solves, and at which widths unless it is told.

import type { OperatorKind } from "../backends/operator.js";
import { InputError } from "../common/errors.js";
import { range } from "../common/range.js";
import type { Platform } from "../engine/platform.js";
import type { Counted, Located, Question } from "../solve/question.js";
import { fitsMomenta } from "../solve/sectors.js";
import { modelOf, modelPoints } from "./inquiry.js";
import type { BenchSetting } from "./options/bench.js";

/** The part of an answer that two back ends are compared on. */
export interface Compared extends Counted {
  freeEnergy: number;
  gap: number | null;
  gapError: number | null;
}

interface Sized extends Located {
  states: number;
}

export interface Subject<Asked extends Located = Located, Answer extends Compared = Compared> {
  /** A new one, which has planned nothing yet. */
  question(operator: OperatorKind): Question<Asked, Answer>;
  points(width: number, batch: number): Asked[];
  /** By rising width, at least as far as `states`. */
  strips(states: number): Promise<Sized[]>;
  /** The relative error of a solve whose answer is known. Throws if it is too large. */
  selfTest?(engine: { solve(point: Asked): Promise<Answer> }, width: number): Promise<number>;
}

/** From strips that no GPU gains on to those that take a CPU a minute. Each has about seven times the states of the last. */
const STATES = [2e3, 1.3e4, 9e4, 6e5, 4e6, 2.5e7];
/** Of a model's strip, as `stripsWithin` counts it. Past that, merely counting its states takes seconds. */
const MOST_WORK = 1e10;

export async function usualWidths({ strips }: Subject): Promise<number[]> {
  const all = await strips(2 * STATES[STATES.length - 1]);
  const chosen = STATES.map((least) => all.find(({ states }) => states >= least) ?? all[all.length - 1]);
  return [...new Set(chosen.map(({ width }) => width))];
}

export async function modelSubject(platform: Platform, options: BenchSetting): Promise<Subject> {
  const model = await modelOf(platform, options);
  const { SpectrumQuestion } = await import("../solve/answers.js");
  const [{ parameters }, ...others] = modelPoints({ set: options.set, width: 2 });
  if (others.length) throw new InputError("a benchmark takes one value of each parameter");
  return {
    question: (operator) => new SpectrumQuestion(model, { ...options, operator }),
    points: (width, batch) => Array(batch).fill({ width, parameters }),
    async strips(states): Promise<Sized[]> {
      const { stripsWithin } = await import("./critical/widths.js");
      const { completeParameters } = await import("../model/model.js");
      const step = range(1, 64).find((width) => fitsMomenta(width, options.momentum)) ?? 1;
      const complete = completeParameters(model, parameters);
      return stripsWithin(model, complete, { states, work: MOST_WORK }, { step, signal: options.signal });
    },
  };
}
