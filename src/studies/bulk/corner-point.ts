// A point of the endless lattice, from the phases that corners have found there.

import { invariants } from "../../bulk/compare.js";
import type { Phase } from "../../bulk/phase.js";
import type { Reader } from "../../bulk/quantities.js";
import type { ObservedPhase } from "../../bulk/stable-phase.js";
import { superstructureOf } from "../../bulk/superstructure.js";
import { factorValues, type Model } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import type { Estimate } from "../../scaling/extrapolate.js";
import { basisOf, crystalOrderOf } from "./crystal.js";
import { type Bounded, type BulkPhase, type BulkPoint, covering, entropyEstimate, shareEstimate } from "./point.js";

/** Two phases are distinct if some average differs by so many bars. */
const DISTINCT = 3;

export function averageOf(phases: readonly Phase[], of: Reader): Bounded {
  return covering(phases.map(({ values, errors }) => ({ value: of(values), error: of(errors) })));
}

/** An order that is within two bars of 0 is given as 0. */
function orderEstimate({ value, error }: Bounded): Estimate | null {
  return value > 2 * error ? shareEstimate(value, error) : shareEstimate(0, value + error);
}

export function bulkPhase(model: Model, parameters: Parameters, phases: readonly ObservedPhase[]): BulkPhase {
  const [{ values, errors, isCritical, period, cell, observed }] = phases;
  const shares = model.kinds.map((kind, i) => {
    const { value, error } = averageOf(phases, (own) => own.occupancy[i]);
    return [kind, shareEstimate(value, error)];
  });
  const isSure = phases.length === 1 && (values.asymmetry > errors.asymmetry || !isCritical);
  const orders = phases.flatMap((own) => (own.observed ? crystalOrderOf(model, parameters, own.observed.crystal) : []));
  const crystalOrder = orders.length === phases.length ? orderEstimate(covering(orders)) : null;
  return {
    occupancy: Object.fromEntries(shares),
    orderParameter: orderEstimate(averageOf(phases, (own) => own.order)),
    cell: isSure ? period : null,
    superstructure: isSure
      ? superstructureOf(model.geometry, cell, model.isIsotropic(factorValues(model, parameters)))
      : null,
    crystalOrder,
    basis: isSure && observed && crystalOrder?.value ? basisOf(model, cell, observed.crystal) : null,
  };
}

/** The phases in groups that surely differ from each other, the emptiest first. */
export function distinct(model: Model, parameters: Parameters, phases: readonly ObservedPhase[]): ObservedPhase[][] {
  const readers = invariants({
    equivalences: model.equivalences(factorValues(model, parameters)),
    kinds: model.kinds.length,
  });
  const differ = (a: Phase, b: Phase): boolean =>
    readers.some((of) => Math.abs(of(a.values) - of(b.values)) > DISTINCT * (of(a.errors) + of(b.errors)));
  let groups: ObservedPhase[][] = [];
  for (const phase of phases) {
    const alike = groups.filter((group) => group.some((other) => !differ(phase, other)));
    groups = [...groups.filter((group) => !alike.includes(group)), [...alike.flat(), phase]];
  }
  return groups.sort(([a], [b]) => b.values.occupancy[0] - a.values.occupancy[0]);
}

/** `phases` are as low in φ as the bars can tell, the lowest first. */
export function cornerPoint(
  model: Model,
  parameters: Parameters,
  phases: readonly ObservedPhase[],
): Omit<BulkPoint, "cutShort"> {
  const [best] = phases;
  // The stable φ is the least of them all.
  const lowest = Math.min(...phases.map(({ values, errors }) => values.freeEnergy - errors.freeEnergy));
  const freeEnergy = {
    value: best.values.freeEnergy,
    error: Math.max(best.errors.freeEnergy, best.values.freeEnergy - lowest),
  };
  const { occupancy, ...order } = bulkPhase(model, parameters, phases);
  const groups = distinct(model, parameters, phases);
  return {
    parameters,
    freeEnergy,
    occupancy,
    entropy: entropyEstimate(
      freeEnergy,
      averageOf(phases, (own) => own.meanLog),
    ),
    ...order,
    correlationLength: phases.length > 1 ? null : best.correlationLength,
    method: "corners",
    reach: best.chi,
    residual: best.residual,
    coexisting: groups.length > 1 ? groups.map((group) => bulkPhase(model, parameters, group)) : null,
  };
}
