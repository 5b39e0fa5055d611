// What `phases` has solved: a list of plain records, which only grows. Each is a job with its answer, failures included.
//
//   evidence ──> verdict ──> the next round of jobs ──> more evidence

import type { Origin, Phase } from "../../bulk/phase.js";
import type { Parameters } from "../../model/parameters.js";
import type { LevelsPoint, ModelSpectrumPoint } from "../../solve/answers.js";
import type { Scope } from "../../solve/model-question.js";

export type Interval = [low: number, high: number];

/** What a job is for. An estimator reads the records that it has asked for, and is charged their work. */
export type Purpose =
  | "scan"
  | "survey"
  | "curves"
  | "phase"
  | "period"
  | "scaling"
  | "closed gaps"
  | "crossings"
  | "occupancy"
  | "jump"
  | "coexistence"
  | "order parameter"
  | "critical phase"
  | "end of a line";

interface Placed {
  purpose: Purpose;
  /** The parameter that varies, or its logarithm. */
  x: number;
  parameters: Parameters;
}

/** A strip's averages and its gap, over all momenta or at momentum 0. */
export interface SpectrumJob extends Placed {
  solver: "spectrum";
  width: number;
  scope?: Scope;
}

export interface LevelsJob extends Placed {
  solver: "levels";
  width: number;
  scope: Scope;
}

/** The stable phase of the endless lattice, or else the one that grows from `origin`. */
export interface CornerJob extends Placed {
  solver: "corners";
  tolerance: number;
  /** The most work that it may take. */
  allowance: number;
  origin?: Origin | undefined;
}

export type StripJob = SpectrumJob | LevelsJob;
export type Job = StripJob | CornerJob;

/** Why a strip has no answer. A packed lattice has no configuration at some widths. */
export type StripFailure = "no convergence" | "no configuration" | "too large";

interface StripOutcome<Answer> {
  answer?: Answer;
  failure?: StripFailure;
  /** Counted, in the units of the corners. */
  work: number;
}

export interface CornerOutcome {
  /** The lowest in φ first. The others cannot be told from it. */
  phases: Phase[];
  /** Set if a likely start grew into nothing that could be ruled out. */
  hasDoubt: boolean;
  /** Set if a larger allowance would change nothing. */
  isDone: boolean;
  /** Set if the model has no tensor that the corners can take. */
  isTooLarge?: boolean;
  work: number;
}

export type SpectrumRecord = SpectrumJob & StripOutcome<ModelSpectrumPoint>;
export type LevelsRecord = LevelsJob & StripOutcome<LevelsPoint>;
export type CornerRecord = CornerJob & CornerOutcome;
export type JobRecord = SpectrumRecord | LevelsRecord | CornerRecord;
export type Evidence = readonly JobRecord[];

/** Jobs that would take one question further, and belong in one round. */
export interface Proposal {
  jobs: Job[];
  /** The work that the question has had, and the share of the budget that an answer is worth. */
  spent: number;
  worth: number;
  /** How many rounds like this one it takes before any of them tells something; 1 by default. */
  rounds?: number;
  /** What they would bring, in words that follow "would". */
  aim: string;
}

export const EVERYWHERE: Interval = [-Infinity, Infinity];

export function isWithin(x: number, [low, high]: readonly number[]): boolean {
  return x >= low && x <= high;
}

/** In the order in which they were made. */
export function recordsOf<Solver extends Job["solver"]>(
  evidence: Evidence,
  solver: Solver,
  purpose?: Purpose,
  range: Interval = EVERYWHERE,
): Extract<JobRecord, { solver: Solver }>[] {
  return evidence.filter(
    (own): own is Extract<JobRecord, { solver: Solver }> =>
      own.solver === solver && (!purpose || own.purpose === purpose) && isWithin(own.x, range),
  );
}

export function workOf(records: Evidence): number {
  return records.reduce((sum, { work }) => sum + work, 0);
}

/** Those of the jobs that no record answers yet. */
export function undone<Own extends Job>(evidence: readonly Job[], jobs: readonly Own[]): Own[] {
  const keyOf = (job: Job): string =>
    JSON.stringify([
      job.parameters,
      job.solver === "corners" ? [job.tolerance, job.allowance, job.origin] : [job.width, job.scope],
    ]);
  return jobs.filter(
    (job) => !evidence.some((own) => own.x === job.x && own.purpose === job.purpose && keyOf(own) === keyOf(job)),
  );
}

/** It is charged with the records in `range` that have the purposes of its jobs. */
export function proposal(
  evidence: Evidence,
  jobs: readonly Job[],
  range: Interval,
  worth: number,
  aim: string,
): Proposal[] {
  const fresh = undone(evidence, jobs);
  const purposes = new Set(fresh.map(({ purpose }) => purpose));
  const spent = workOf(evidence.filter(({ purpose, x }) => purposes.has(purpose) && isWithin(x, range)));
  return fresh.length ? [{ jobs: fresh, spent, worth, aim }] : [];
}
