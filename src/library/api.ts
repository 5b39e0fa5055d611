// The public library, apart from the platform that it runs on. The type of a result follows from the options given.

import type { Stamp } from "../engine/engine.js";
import type { Platform } from "../engine/platform.js";
import type { RodPoint } from "../paper/results.js";
import type { CriticalPoint, LinePoint, LineResult } from "../paper/studies/critical.js";
import type { PaperData } from "../paper/studies/paper.js";
import type { Sample } from "../paper/studies/sample.js";
import type { Scan } from "../paper/studies/scan.js";
import type { SpectrumResult } from "../paper/studies/spectrum.js";
import type { Activities, FiniteActivities, FullPacking } from "../paper/weights.js";
import type { BenchResult } from "../studies/bench.js";
import type { BulkResult } from "../studies/bulk/study.js";
import type { CrossingOf } from "../studies/critical/crossings.js";
import type { ModelScan } from "../studies/critical/scan.js";
import type { ModelCriticalPoint, ModelLineResult } from "../studies/critical/studies.js";
import type { Given } from "../studies/options/option.js";
import type { PhaseDiagram, PhasesResult } from "../studies/phases/result.js";
import type { ModelSample } from "../studies/sample.js";
import type { Matrices } from "../studies/sparsity.js";
import type { LevelsResult, ModelSpectrumResult } from "../studies/spectrum.js";
import { STUDIES, type StudyName } from "./studies.js";
import type { Traced } from "./study.js";

/** What the study of this name takes. */
export type OptionsOf<Name extends StudyName> = Given<(typeof STUDIES)[Name]["options"]>;

/** `Own`, unless it has a key too many. Then the compiler holds it against the plain options, and names that key. */
type Exactly<Own, Name extends StudyName> = keyof Own extends keyof OptionsOf<Name> ? Own : OptionsOf<Name>;

type ByNames<Own, OfModel, OfPaper> = Own extends { model: NonNullable<unknown> } | { set: object } ? OfModel : OfPaper;
type OnPath<Own, OfModel, OfPaper> = Own extends { vary: "r" } | { ze: NonNullable<unknown> } | { zi: number }
  ? OfPaper
  : Own extends { vary: string }
    ? OfModel
    : ByNames<Own, OfModel, OfPaper>;

type Gives<Name extends string> = Record<Name, NonNullable<unknown>> | { points: readonly Record<Name, number>[] };
type ActivitiesOf<Own> = Own extends Gives<"r"> ? FullPacking : Own extends Gives<"zi"> ? FiniteActivities : Activities;
type Varied<Own> = Own extends { ze: number } ? "zi" : Own extends { zi: number } ? "ze" : "r";
type Spectra<Own> = ByNames<Own, ModelSpectrumResult, SpectrumResult<Extract<RodPoint, ActivitiesOf<Own>>>>;
type Levels<Own> = LevelsResult<"open" extends Own[keyof Own & "boundary"] ? number | null : number>;
type RodLevels<Own> = Levels<Own> & Record<"levels" | "points", ActivitiesOf<Own>[]>;
type RodSample<Own> = Omit<Sample, "point"> & { point: Extract<Sample["point"], ActivitiesOf<Own>> };

/** A diagram where a list is seen to have several values, and either where its length is not known. */
type PhasesOf<Values> = [Extract<Values, readonly [number, number, ...number[]]>] extends [never]
  ? [Exclude<Values, number | undefined | readonly [number]>] extends [never]
    ? PhasesResult
    : PhasesResult | PhaseDiagram
  : PhaseDiagram;
type Settings<Own> = (Own extends { set: infer Set } ? Set[keyof Set] : never) | Own[keyof Own & ("ze" | "zi")];

type Done<Result> = Promise<Traced<Result & Stamp>>;

export interface Studies {
  /** The free energy, gap and densities at each point. */
  spectrum<const Own extends OptionsOf<"spectrum">>(options: Exactly<Own, "spectrum">): Done<Spectra<Own>>;
  /** The leading levels at each point, by momentum and mirror. */
  levels<const Own extends OptionsOf<"levels">>(
    options: Exactly<Own, "levels">,
  ): Done<ByNames<Own, Levels<Own>, RodLevels<Own>>>;
  /** The size of the transfer matrix at each width, and the matrix itself. */
  matrix(options: OptionsOf<"matrix">): Promise<Traced<Matrices>>;
  /** The critical point along one parameter, and its exponents. */
  critical<const Own extends OptionsOf<"critical">>(
    options?: Exactly<Own, "critical">,
  ): Done<OnPath<Own, ModelCriticalPoint, CriticalPoint<CrossingOf & Record<Varied<Own>, number>>>>;
  /** The same for each ze, or each combination of the values in `set`. */
  line<const Own extends OptionsOf<"line">>(
    options: Exactly<Own, "line">,
  ): Done<OnPath<Own, ModelLineResult, LineResult<LinePoint<CrossingOf & { zi: number }>>>>;
  /** The phase all along a path, and the transitions on it. */
  scan<const Own extends OptionsOf<"scan">>(options?: Exactly<Own, "scan">): Done<OnPath<Own, ModelScan, Scan>>;
  /** The numbers behind the paper's table and figures. */
  paper(options?: OptionsOf<"paper">): Done<PaperData>;
  /** Like `spectrum` on a list of points, but in shards, and going on past a point that fails. */
  sweep<const Own extends OptionsOf<"sweep">>(options: Exactly<Own, "sweep">): Done<Spectra<Own>>;
  /** An equilibrium configuration. */
  sample<const Own extends OptionsOf<"sample">>(
    options: Exactly<Own, "sample">,
  ): Done<ByNames<Own, ModelSample, RodSample<Own>>>;
  /** The endless lattice: its free energy, occupancies, entropy and order at each point, with error bars. */
  bulk(options: OptionsOf<"bulk">): Done<BulkResult>;
  /** Every transition along one parameter, each with its order. With several values of a second parameter, the phase diagram. */
  phases<const Own extends OptionsOf<"phases"> = Record<never, never>>(
    options?: Exactly<Own, "phases">,
  ): Done<PhasesOf<Settings<Own>>>;
  /** Timings of the CPU and the GPU. */
  bench(options?: OptionsOf<"bench">): Done<BenchResult>;
}

/** The platform is asked for at each call, so that importing the library does nothing. */
export function studiesOn(platform: () => Platform): Studies {
  const entries = Object.entries(STUDIES).map(([name, study]) => [
    name,
    async (...args: unknown[]): Promise<unknown> => study.prepare(platform(), args).run(),
  ]);
  return Object.fromEntries(entries);
}
