// A stretch of the path between two runs of findings, or between one and an end, and what is concluded of it.

import type { Superstructure } from "../../bulk/superstructure.js";
import type { Interval, Proposal } from "./evidence.js";
import type { Finding } from "./findings.js";
import type { Transition } from "./transition.js";

export interface Stretch {
  from: number;
  to: number;
  /** The findings below and above it, each from the nearest on, as far as they have one order. One is empty at an end of the range. */
  sides: [below: Finding[], above: Finding[]];
  /** It reaches well into the phases on either side. Narrow strips may cross anywhere in here. */
  around: Interval;
}

export interface Region {
  from: number;
  to: number;
  kind: "disordered" | "ordered" | "critical" | "unknown";
  /** Of an ordered one, where corners have found its cell. */
  superstructure: Superstructure | null;
}

/** Those whose middles lie in between. */
export function knownRegions<Own extends Region>(regions: readonly Own[], low: number, high: number): Own[] {
  return regions.filter(({ kind, from, to }) => kind !== "unknown" && from + to > 2 * low && from + to < 2 * high);
}

/** A part of a stretch, in x. It continues the phase of a finding, or else has a kind of its own. */
export interface Part {
  to: number;
  kind: Finding | "critical" | "unknown";
}

export interface Reading {
  /** They tile the stretch. */
  parts: Part[];
  /** A range round it that is unknown too, as the phases found there may be only metastable. */
  doubted?: Interval;
  transitions: Transition[];
  warnings: string[];
  proposals: Proposal[];
}
