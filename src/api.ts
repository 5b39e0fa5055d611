// The public library, apart from the platform that it runs on.

import type { Stamp } from "./engine/engine.js";
import type { Platform } from "./engine/platform.js";
import { checked } from "./options.js";
import { ACTIVITIES } from "./rods/points.js";
import {
  type CriticalOptions,
  type CriticalPoint,
  type Crossing,
  type CrossingOf,
  critical,
} from "./rods/studies/critical.js";
import { type LineOptions, type LinePoint, type LineResult, line } from "./rods/studies/line.js";
import { type PaperData, type PaperOptions, paper } from "./rods/studies/paper.js";
import { type Sample, type SampleOptions, sample } from "./rods/studies/sample.js";
import { type Scan, type ScanOptions, scan } from "./rods/studies/scan.js";
import type { Point } from "./rods/weights.js";
import { type BenchOptions, type BenchResult, bench } from "./studies/bench.js";
import type {
  ModelCriticalOptions,
  ModelCriticalPoint,
  ModelLineOptions,
  ModelLineResult,
  ModelScan,
  ModelScanOptions,
} from "./studies/critical/studies.js";
import type { Widths } from "./studies/grid.js";
import { isAboutModel, MODEL_OPTIONS, type ModelOptions, PATH_OPTIONS } from "./studies/inquiry.js";
import type { ModelSample, ModelSampleOptions } from "./studies/sample.js";
import type { Matrices } from "./studies/sparsity.js";
import {
  type LevelsOptions,
  type LevelsResult,
  levels,
  type ModelSpectrumOptions,
  type ModelSpectrumResult,
  modelSpectrum,
  type SpectrumOptions,
  type SpectrumResult,
  spectrum,
} from "./studies/spectrum.js";
import {
  type ModelSweepOptions,
  type ModelSweepResult,
  modelSweep,
  type SweepOptions,
  type SweepResult,
  sweep,
} from "./studies/sweep.js";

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
  spectrum(options: AboutModel<ModelSpectrumOptions>): Promise<ModelSpectrumResult & Stamp>;
  /** λ1, λ2, free energy, correlation length and densities at each point. */
  spectrum(options: SpectrumOptions & Given<"r">): Promise<Spectra<"r">>;
  spectrum(options: SpectrumOptions & Given<"zi">): Promise<Spectra<"zi">>;
  spectrum(options: SpectrumOptions): Promise<SpectrumResult & Stamp>;
  /** The leading levels at each point, by momentum and mirror. */
  levels(options: LevelsOptions): Promise<LevelsResult & Stamp>;
  /** The size of a model's transfer matrix at each width, and the matrix itself. */
  matrix(options: Pick<ModelOptions, "model" | "set"> & Widths): Promise<Matrices>;
  /** A model's critical point along one parameter, and its exponents. */
  critical(options: AboutModel<ModelCriticalOptions>): Promise<ModelCriticalPoint & Stamp>;
  /** The critical point and its exponents, at full packing, at one ze or at one zi. */
  critical(
    options?: CriticalOptions & { ze?: undefined; zi?: undefined },
  ): Promise<CriticalPoint<Having<"r", Crossing>> & Stamp>;
  critical(options: CriticalOptions & { ze: number }): Promise<CriticalPoint<Having<"zi", Crossing>> & Stamp>;
  critical(options: CriticalOptions & { zi: number }): Promise<CriticalPoint<CrossingOf & { ze: number }> & Stamp>;
  critical(options?: CriticalOptions): Promise<CriticalPoint & Stamp>;
  /** The same for each combination of the values in `set`. */
  line(options: AboutModel<ModelLineOptions>): Promise<ModelLineResult & Stamp>;
  /** The critical line at several ze. */
  line(options: LineOptions): Promise<LineResult<LinePoint<Having<"zi", Crossing>>> & Stamp>;
  /** The phase all along a path, and the transitions on it. */
  scan(options: AboutModel<ModelScanOptions>): Promise<ModelScan & Stamp>;
  scan(options?: ScanOptions): Promise<Scan & Stamp>;
  /** The numbers behind the paper's table and figures. */
  paper(options?: PaperOptions): Promise<PaperData & Stamp>;
  /** Like `spectrum` on a list of points, but in shards, and going on past a point that fails. */
  sweep(options: AboutModel<ModelSweepOptions>): Promise<ModelSweepResult & Stamp>;
  sweep(options: SweepOptions & Given<"r">): Promise<Swept<"r">>;
  sweep(options: SweepOptions & Given<"zi">): Promise<Swept<"zi">>;
  sweep(options: SweepOptions): Promise<SweepResult & Stamp>;
  /** An equilibrium configuration. */
  sample(options: AboutModel<ModelSampleOptions>): Promise<ModelSample & Stamp>;
  sample(options: SampleOptions & { r: number }): Promise<Sampled<"r">>;
  sample(options: SampleOptions & { zi: number }): Promise<Sampled<"zi">>;
  sample(options: SampleOptions): Promise<Sample & Stamp>;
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
  type Study = (platform: Platform, options: never) => Promise<unknown>;
  const study =
    (lists: string[], others: string[], ofRods: Study, ofModel: Study = ofRods) =>
    async (...args: unknown[]): Promise<unknown> => {
      const options = checked<ModelOptions>(args, lists, others, SHARED);
      return (isAboutModel(options) ? ofModel : ofRods)(platform(), options as never);
    };
  const sectors = MODEL_OPTIONS;
  const path = ["ze", ...sectors, ...PATH_OPTIONS.filter((name) => name !== "between")];
  const onPath =
    (name: "modelCritical" | "modelLine" | "modelScan"): Study =>
    async (...args) =>
      (await import("./studies/critical/studies.js"))[name](...args);
  const grid = ["width", "widths", ...ACTIVITIES, ...sectors];
  return {
    spectrum: study(["points"], [...grid, "response", "observe"], spectrum, modelSpectrum),
    levels: study(["points"], [...grid, "count"], levels),
    matrix: study([], ["width", "widths", "model", "set"], async (...args) =>
      (await import("./studies/matrix.js")).modelMatrices(...args),
    ),
    critical: study(["widths", "between"], [...path, "class", "zi", "curves"], critical, onPath("modelCritical")),
    line: study(["widths", "between"], [...path, "class", "shard"], line, onPath("modelLine")),
    scan: study(["widths", "values", "between"], path, scan, onPath("modelScan")),
    paper: study(["widths", "lineWidths", "ze"], [], paper),
    sweep: study(["points"], ["shard", ...sectors], sweep, modelSweep),
    sample: study([], ["width", ...ACTIVITIES, "rows", "seed", "model", "set"], sample, async (...args) =>
      (await import("./studies/sample.js")).modelSample(...args),
    ),
    bench: study(["widths"], ["batch", ...sectors], bench),
  } as Studies;
}
