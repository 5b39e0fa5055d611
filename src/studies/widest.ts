// The widest strip of a model that a back end can solve.

import type { OperatorKind } from "../backends/operator.js";
import type { Signal } from "../common/clock.js";
import { InputError } from "../common/errors.js";
import type { Capacity } from "../engine/capacity.js";
import type { Model } from "../model/model.js";
import type { Parameters } from "../model/parameters.js";
import { SpectrumQuestion } from "../solve/answers.js";
import type { Job } from "../solve/question.js";
import { NoConfiguration, STRIP_LIMITS } from "../strip/strip.js";

/** Gives a search by bisection, for `spectrum` over all momenta. It plans each width once, for all back ends. */
export function widestStrip(
  model: Model,
  parameters: Parameters,
  operator: OperatorKind,
  signal: Signal | undefined,
): (capacity: Capacity) => number | null {
  const question = new SpectrumQuestion(model, { operator, signal });
  const jobs = new Map<number, Job | InputError>();
  const jobAt = (width: number): Job | InputError => {
    try {
      if (!jobs.has(width)) jobs.set(width, question.job({ width, parameters }));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      jobs.set(width, error);
    }
    return jobs.get(width) as Job | InputError;
  };
  return (capacity) => {
    let widest: number | null = null;
    for (let low = 1, high = STRIP_LIMITS.width + 1; high - low > 1; ) {
      // A strip that is far too wide is slow to be refused, so the search first doubles its way up.
      const middle = Math.min((low + high) >> 1, 2 * low + 2);
      // A packed lattice has no configuration at some widths, which says nothing of their size.
      let width = middle;
      while (width > low && jobAt(width) instanceof NoConfiguration) width--;
      const job = width > low ? jobAt(width) : undefined;
      if (job && (job instanceof InputError || capacity.obstacle(job))) high = width;
      else {
        low = middle;
        if (job) widest = width;
      }
    }
    return widest;
  };
}
