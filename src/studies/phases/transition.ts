// What `phases` says of one transition.

import type { Estimate } from "../../scaling/extrapolate.js";
import type { BulkPoint } from "../bulk/point.js";

/** The phases below and above a first-order transition. */
export type Coexisting = [Pick<BulkPoint, "occupancy">, Pick<BulkPoint, "occupancy">];

/** Without an `error`, the value is only the last estimate. */
export interface Transition extends Estimate {
  order: "continuous" | "first" | "kosterlitz-thouless" | "undecided";
  /** The step between the widths that fit the ordered phase. */
  period: number;
  /** The one known class that the strips support. */
  class: string | null;
  /** The sharper place that the class's own corrections give. */
  ifClass: Estimate | null;
  centralCharge: Estimate | null;
  eta: Estimate | null;
  nu: Estimate | null;
  coexisting: Coexisting | null;
  /** At the transition, unless it is of first order. */
  occupancy: BulkPoint["occupancy"] | null;
  /** What gave the value: the strips' crossings, their jump or their X, or the endless lattice's free energies or its order parameter. */
  method: "crossings" | "jump" | "scaling dimension" | "free energies" | "order parameter";
  /** The strips that were used, and the number of levels that X is the mean of. */
  widths: number[];
  levels: number;
}

export function transitionAt(place: Estimate, period: number, method: Transition["method"]): Transition {
  return {
    value: place.value,
    error: place.error,
    order: "undecided",
    period,
    class: null,
    ifClass: null,
    centralCharge: null,
    eta: null,
    nu: null,
    coexisting: null,
    occupancy: null,
    method,
    widths: [],
    levels: 1,
  };
}
