// The public library, apart from the platform that it runs on.

import type { Stamp } from "../engine/engine.js";
import type { EngineOptions } from "../engine/options.js";
import type { Platform } from "../engine/platform.js";
import { MODEL_OPTIONS, PATH_OPTIONS } from "../paper/options.js";
import { ACTIVITIES, type ActivityGrid } from "../paper/points.js";
import type {
  CriticalOptions,
  CriticalPoint,
  Crossing,
  LineOptions,
  LinePoint,
  LineResult,
} from "../paper/studies/critical.js";
import type { PaperData, PaperOptions } from "../paper/studies/paper.js";
import type { Sample, SampleOptions } from "../paper/studies/sample.js";
import type { Scan, ScanOptions } from "../paper/studies/scan.js";
import type { SpectrumOptions, SpectrumResult, SweepOptions, SweepResult } from "../paper/studies/spectrum.js";
import type { Point } from "../paper/weights.js";
import type { BenchOptions, BenchResult } from "../studies/bench.js";
import type { BulkOptions, BulkResult } from "../studies/bulk/study.js";
import type { CrossingOf } from "../studies/critical/crossings.js";
import type { ModelScan, ModelScanOptions } from "../studies/critical/scan.js";
import type * as paths from "../studies/critical/studies.js";
import type { ModelOptions, Widths } from "../studies/inquiry.js";
import type { PhaseDiagram, PhasesOptions, PhasesResult } from "../studies/phases/study.js";
import type { ModelSample, ModelSampleOptions } from "../studies/sample.js";
import type { Matrices } from "../studies/sparsity.js";
import type * as points from "../studies/spectrum.js";
import { checked } from "./options.js";
import { STUDIES } from "./studies.js";

/** Without a model, these studies take the paper's activities too. */
export type ModelSpectrumOptions = points.ModelSpectrumOptions & ActivityGrid;
export type LevelsOptions = points.LevelsOptions & ActivityGrid;

/** Options with at least one key that only a model takes. */
type AboutModel<Options> = Options &
  { [Key in keyof ModelOptions]-?: Record<Key, NonNullable<ModelOptions[Key]>> }[keyof ModelOptions];

/**
 * The member of a union that has the field `Name`. The others stay, with an index signature, so that both `point.r` and
 * a test such as `"r" in point ? point.r : point.zi` compile.
 */
type Having<Name extends string, Union> =
  Extract<Union, Record<Name, number>> | (Exclude<Union, Record<Name, number>> & Record<string, number>);
type Given<Name extends string> =
  Record<Name, number | readonly number[]> | { points: readonly Record<Name | "width", number>[] };
type Spectra<Name extends string> = SpectrumResult<Having<Name, SpectrumResult["points"][number]>> & Stamp;
type Swept<Name extends string> = SweepResult<Point, Having<Name, SweepResult["points"][number]>> & Stamp;
type Sampled<Name extends string> = Omit<Sample, "point"> & { point: Having<Name, Sample["point"]> } & Stamp;

export interface Studies {
  /** A model's free energy, gap and occupancies at each point. */
  spectrum(options: AboutModel<ModelSpectrumOptions>): Promise<points.ModelSpectrumResult & Stamp>;
  /** λ1, λ2, free energy, correlation length and densities at each point. */
  spectrum(options: SpectrumOptions & Given<"r">): Promise<Spectra<"r">>;
  spectrum(options: SpectrumOptions & Given<"zi">): Promise<Spectra<"zi">>;
  spectrum(options: SpectrumOptions): Promise<SpectrumResult & Stamp>;
  /** The leading levels at each point, by momentum and mirror. */
  levels(options: LevelsOptions): Promise<points.LevelsResult & Stamp>;
  /** The size of a model's transfer matrix at each width, and the matrix itself. */
  matrix(options: Pick<ModelOptions, "model" | "set"> & Widths): Promise<Matrices>;
  /** A model's critical point along one parameter, and its exponents. */
  critical(options: AboutModel<paths.ModelCriticalOptions>): Promise<paths.ModelCriticalPoint & Stamp>;
  /** The critical point and its exponents, at full packing, at one ze or at one zi. */
  critical(
    options?: CriticalOptions & { ze?: undefined; zi?: undefined },
  ): Promise<CriticalPoint<Having<"r", Crossing>> & Stamp>;
  critical(options: CriticalOptions & { ze: number }): Promise<CriticalPoint<Having<"zi", Crossing>> & Stamp>;
  critical(options: CriticalOptions & { zi: number }): Promise<CriticalPoint<CrossingOf & { ze: number }> & Stamp>;
  critical(options?: CriticalOptions): Promise<CriticalPoint & Stamp>;
  /** The same for each combination of the values in `set`. */
  line(options: AboutModel<paths.ModelLineOptions>): Promise<paths.ModelLineResult & Stamp>;
  /** The critical line at several ze. */
  line(options: LineOptions): Promise<LineResult<LinePoint<Having<"zi", Crossing>>> & Stamp>;
  /** The phase all along a path, and the transitions on it. */
  scan(options: AboutModel<ModelScanOptions>): Promise<ModelScan & Stamp>;
  scan(options?: ScanOptions): Promise<Scan & Stamp>;
  /** The numbers behind the paper's table and figures. */
  paper(options?: PaperOptions): Promise<PaperData & Stamp>;
  /** Like `spectrum` on a list of points, but in shards, and going on past a point that fails. */
  sweep(options: AboutModel<points.ModelSweepOptions>): Promise<points.ModelSweepResult & Stamp>;
  sweep(options: SweepOptions & Given<"r">): Promise<Swept<"r">>;
  sweep(options: SweepOptions & Given<"zi">): Promise<Swept<"zi">>;
  sweep(options: SweepOptions): Promise<SweepResult & Stamp>;
  /** An equilibrium configuration. */
  sample(options: AboutModel<ModelSampleOptions>): Promise<ModelSample & Stamp>;
  sample(options: SampleOptions & { r: number }): Promise<Sampled<"r">>;
  sample(options: SampleOptions & { zi: number }): Promise<Sampled<"zi">>;
  sample(options: SampleOptions): Promise<Sample & Stamp>;
  /** The endless lattice: its free energy, occupancies, entropy and order at each point, with error bars. */
  bulk(options: BulkOptions & ActivityGrid): Promise<BulkResult & Stamp>;
  /** Every transition along one parameter, each with its order. It needs no widths and no range. */
  phases(
    options?: PhasesOptions & { set?: Readonly<Record<string, number>>; ze?: number; zi?: number },
  ): Promise<PhasesResult & Stamp>;
  /** With several values of a second parameter, the phase diagram. */
  phases(options: PhasesOptions & Omit<ActivityGrid, "r">): Promise<(PhasesResult | PhaseDiagram) & Stamp>;
  /** Timings of the CPU and the GPU. */
  bench(options?: BenchOptions): Promise<BenchResult & Stamp>;
}

const SHARED = [
  "backend",
  "operator",
  "solver",
  "adapter",
  "requireHardware",
  "threads",
  "bindingLimit",
  "store",
  "signal",
  "onProgress",
  "onNotice",
];

/** The platform is asked for at each call, so that importing the library does nothing. */
export function studiesOn(platform: () => Platform): Studies {
  const study =
    (name: keyof Studies, lists: string[], others: string[]) =>
    async (...args: unknown[]): Promise<unknown> => {
      const options = checked<EngineOptions>(args, lists, others, SHARED);
      options.signal?.throwIfAborted();
      return STUDIES[name](platform(), options);
    };
  const path = ["ze", ...MODEL_OPTIONS, ...PATH_OPTIONS.filter((name) => name !== "between")];
  const grid = ["width", "widths", ...ACTIVITIES, ...MODEL_OPTIONS];
  return {
    spectrum: study("spectrum", ["points"], [...grid, "response", "observe"]),
    levels: study("levels", ["points"], [...grid, "count"]),
    matrix: study("matrix", [], ["width", "widths", "model", "set"]),
    critical: study("critical", ["widths", "between"], [...path, "class", "zi", "curves", "onCrossing"]),
    line: study("line", ["widths", "between"], [...path, "class", "shard"]),
    scan: study("scan", ["widths", "values", "between"], path),
    paper: study("paper", ["widths", "lineWidths", "ze"], []),
    sweep: study("sweep", ["points"], ["shard", ...MODEL_OPTIONS]),
    sample: study("sample", [], ["width", ...ACTIVITIES, "rows", "seed", "model", "set"]),
    bulk: study("bulk", ["points"], ["model", "set", ...ACTIVITIES, "tolerance", "seconds", "shard", "onPoint"]),
    phases: study("phases", ["between"], ["model", "set", "vary", "ze", "zi", "seconds", "tolerance", "onTransition"]),
    bench: study("bench", ["widths"], ["batch", "onRow", ...MODEL_OPTIONS]),
  } as Studies;
}
