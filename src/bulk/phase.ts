// A pure phase, as one trial has found it. It is plain data, so it can leave its thread.

import type { Estimate } from "../scaling/extrapolate.js";
import { longestLength, powerBar, seemsCritical } from "./bars.js";
import { type Quantities, worstOf } from "./quantities.js";
import type { Start } from "./starts.js";
import { periodOf, type Supercell, smallestCell } from "./supercell.js";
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
  cell: Supercell;
  correlationLength: Estimate | null;
  /** The correlation lengths along the rows and along the columns, as the last χ gives them. */
  lengths: number[];
  /** The largest share that a cut left out. */
  discarded: number;
  isCritical: boolean;
  /** The most values that a cut kept. */
  chi: number;
  /** For each of the model's factors, its mean power in the weight, per site. */
  powers: number[];
  /** A bar for each of those. */
  powerError: number;
  origin: Origin;
}

/** Where few values are kept, two decay rates can lie close by chance. */
const LEAST_SPACING = 0.15;

/** The lattice of the translations that leave it as it is, as far as its bars can tell. */
export function primitiveCell({ last, bars, corners: { tensor, start } }: Trial): Supercell {
  const count = tensor.entries.length;
  const resolution = Math.max(1e-7, 10 * Math.max(...(bars as Quantities).occupancy, worstOf(last.drift)));
  const { probabilities } = last;
  const isSame = (a: number, b: number): boolean =>
    tensor.entries.every((_, i) => Math.abs(probabilities[a * count + i] - probabilities[b * count + i]) < resolution);
  return smallestCell(start.cell, isSame);
}

/** In unit cells. */
export function periodsOf(trial: Trial): Phase["period"] {
  const cell = primitiveCell(trial);
  return [periodOf(cell, 0), periodOf(cell, 1)];
}

export function phaseOf(trial: Trial): Phase {
  const { series, last, bars } = trial;
  const { tensor, start } = trial.corners;
  const { length, spacing } = last.correlations.reduce((a, b) => (b.length > a.length ? b : a));
  const isCritical = seemsCritical(series);
  // Independent chains have single rates, and no continuum.
  const error =
    1.5 * length * Math.max(last.chi > 1 ? spacing : 0, LEAST_SPACING) +
    2 * Math.abs(length - longestLength(series.at(-2) ?? last));
  return {
    values: last.quantities,
    errors: bars as Quantities,
    residual: last.residual.value,
    period: periodsOf(trial),
    correlationLength: !isCritical && error < length ? { value: length, error } : null,
    lengths: last.correlations.map((own) => own.length),
    cell: primitiveCell(trial),
    discarded: last.discarded,
    isCritical,
    chi: last.chi,
    powers: last.powers,
    powerError: powerBar(series, bars as Quantities),
    origin: { form: tensor.form, start },
  };
}
