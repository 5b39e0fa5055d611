// A pure phase, as one trial has found it. It is plain data, so it can leave its thread.

import { tabulate } from "../common/range.js";
import type { Estimate } from "../scaling/extrapolate.js";
import { longestLength, seemsCritical } from "./bars.js";
import { type Quantities, worstOf } from "./quantities.js";
import type { Start } from "./starts.js";
import { areaOf, periodOf } from "./supercell.js";
import type { TensorForm } from "./tensor/site-tensor.js";
import type { Trial } from "./trial.js";

/** What a phase grew from. The same gives its continuation to a nearby point. */
export interface Origin {
  form: TensorForm;
  start: Start;
}

export interface Phase {
  values: Quantities;
  errors: Quantities;
  /** Of φ, between walls. */
  residual: number;
  period: [columns: number, rows: number];
  correlationLength: Estimate | null;
  /** Along the rows, as the last χ gives it. */
  rowLength: number;
  isCritical: boolean;
  /** The most values that a cut kept. */
  chi: number;
  /** For each of the model's factors, its mean power in the weight, per site. */
  powers: number[];
  origin: Origin;
}

/** Where few values are kept, two decay rates can lie close by chance. */
const LEAST_SPACING = 0.15;

export function phaseOf({ series, last, bars, corners: { tensor, start } }: Trial): Phase {
  const errors = bars as Quantities;
  const count = tensor.entries.length;
  const probabilities = tabulate(areaOf(start.cell), (at) => last.probabilities.subarray(at * count, (at + 1) * count));
  const resolution = Math.max(1e-7, 10 * Math.max(...errors.occupancy, worstOf(last.drift)));
  const isSame = (a: number, b: number): boolean =>
    probabilities[a].every((p, entry) => Math.abs(p - probabilities[b][entry]) < resolution);
  const { length, spacing } = last.correlations.reduce((a, b) => (b.length > a.length ? b : a));
  const isCritical = seemsCritical(series);
  // Independent chains have single rates, and no continuum.
  const error =
    1.5 * length * Math.max(last.chi > 1 ? spacing : 0, LEAST_SPACING) +
    2 * Math.abs(length - longestLength(series.at(-2) ?? last));
  const powers = tabulate(tensor.factors, () => 0);
  for (const own of probabilities) {
    for (const [i, entry] of tensor.entries.entries()) {
      for (const [k, factor] of entry.factors.entries())
        powers[factor] += (own[i] * entry.powers[k]) / (probabilities.length * tensor.sites);
    }
  }
  return {
    values: last.quantities,
    errors,
    residual: last.residual.value,
    period: [periodOf(start.cell, 0, isSame), periodOf(start.cell, 1, isSame)],
    correlationLength: !isCritical && error < length ? { value: length, error } : null,
    rowLength: last.correlations[0].length,
    isCritical,
    chi: last.chi,
    powers,
    origin: { form: tensor.form, start },
  };
}
