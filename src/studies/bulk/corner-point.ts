// A point of the endless lattice, from the phases that corners have found there.

import { invariants } from "../../bulk/compare.js";
import type { Phase } from "../../bulk/phase.js";
import type { Reader } from "../../bulk/quantities.js";
import type { SiteTensor } from "../../bulk/tensor/site-tensor.js";
import type { Parameters } from "../../model/parameters.js";
import { type BulkPhase, type BulkPoint, entropyEstimate, shareEstimate } from "./point.js";

/** Two phases are distinct if some average differs by so many bars. */
const DISTINCT = 3;

/** The narrowest bar that covers them all. */
function covering(phases: readonly Phase[], of: Reader): { value: number; error: number } {
  if (phases.length === 1) return { value: of(phases[0].values), error: of(phases[0].errors) };
  const low = Math.min(...phases.map(({ values, errors }) => of(values) - of(errors)));
  const high = Math.max(...phases.map(({ values, errors }) => of(values) + of(errors)));
  return { value: (low + high) / 2, error: (high - low) / 2 };
}

function bulkPhase(kinds: readonly string[], phases: readonly Phase[]): BulkPhase {
  const [{ values, errors, isCritical, period }] = phases;
  const order = covering(phases, (own) => own.order);
  const shares = kinds.map((kind, i) => {
    const { value, error } = covering(phases, (own) => own.occupancy[i]);
    return [kind, shareEstimate(value, error)];
  });
  const isSure = phases.length === 1 && (values.asymmetry > errors.asymmetry || !isCritical);
  return {
    occupancy: Object.fromEntries(shares),
    orderParameter:
      order.value > 2 * order.error
        ? shareEstimate(order.value, order.error)
        : shareEstimate(0, order.value + order.error),
    cell: isSure ? period : null,
  };
}

/** The phases in groups that surely differ from each other. */
function distinct(tensor: SiteTensor, phases: readonly Phase[]): Phase[][] {
  const differ = (a: Phase, b: Phase): boolean =>
    invariants(tensor).some((of) => Math.abs(of(a.values) - of(b.values)) > DISTINCT * (of(a.errors) + of(b.errors)));
  let groups: Phase[][] = [];
  for (const phase of phases) {
    const alike = groups.filter((group) => group.some((other) => !differ(phase, other)));
    groups = [...groups.filter((group) => !alike.includes(group)), [...alike.flat(), phase]];
  }
  return groups;
}

/** `phases` are as low in φ as the bars can tell, the lowest first. */
export function cornerPoint(
  parameters: Parameters,
  kinds: readonly string[],
  tensor: SiteTensor,
  phases: readonly Phase[],
): Omit<BulkPoint, "cutShort"> {
  const [best] = phases;
  // The stable φ is the least of them all.
  const lowest = Math.min(...phases.map(({ values, errors }) => values.freeEnergy - errors.freeEnergy));
  const freeEnergy = {
    value: best.values.freeEnergy,
    error: Math.max(best.errors.freeEnergy, best.values.freeEnergy - lowest),
  };
  const { occupancy, orderParameter, cell } = bulkPhase(kinds, phases);
  const groups = distinct(tensor, phases).sort(([a], [b]) => b.values.occupancy[0] - a.values.occupancy[0]);
  return {
    parameters,
    freeEnergy,
    occupancy,
    entropy: entropyEstimate(
      freeEnergy,
      covering(phases, (own) => own.meanLog),
    ),
    orderParameter,
    cell,
    correlationLength: phases.length > 1 ? null : best.correlationLength,
    method: "corners",
    reach: best.chi,
    residual: best.residual,
    coexisting: groups.length > 1 ? groups.map((group) => bulkPhase(kinds, group)) : null,
  };
}
