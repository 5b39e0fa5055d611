// What `phases` gives.

import type { Parameters } from "../../model/parameters.js";
import type { LineEnd } from "./line-end.js";
import type { PathPhases } from "./verdict.js";

/** An effort that buys more, and what it would do. */
export interface FurtherEffort {
  effort: number;
  would: string;
}

interface Run {
  /** Its name. */
  model: string;
  vary: string;
  /** Whether the clock or a signal ended the work. */
  cutShort: boolean;
  /** Null if no effort would add anything. */
  further: FurtherEffort | null;
}

export interface PhasesResult extends Run, PathPhases {}

export interface PhaseDiagram extends Run {
  /** The parameter that has several values. */
  across: string;
  points: PhasesResult[];
  /** Where a first-order line turns continuous, and where one ends in a plain critical point. */
  tricritical: LineEnd[];
  criticalEnds: LineEnd[];
  /** Always empty: what a path leaves open is in its `regions`. */
  failures: { parameters: Parameters; message: string }[];
  warnings: string[];
}
