// The public library, apart from the platform that it runs on.

import type { Stamp } from "./engine/engine.js";
import type { Platform } from "./engine/platform.js";
import { type BenchOptions, type BenchResult, bench } from "./studies/bench.js";
import { type CriticalOptions, type CriticalPoint, critical } from "./studies/critical.js";
import { type LineOptions, type LineResult, line } from "./studies/line.js";
import { type PaperData, type PaperOptions, paper } from "./studies/paper.js";
import { type Sample, type SampleOptions, sample } from "./studies/sample.js";
import { type Scan, type ScanOptions, scan } from "./studies/scan.js";
import { type SpectrumOptions, type SpectrumResult, spectrum } from "./studies/spectrum.js";
import { type SweepOptions, type SweepResult, sweep } from "./studies/sweep.js";

export interface Studies {
  /** λ1, λ2, free energy, correlation length and densities at each point. */
  spectrum(options: SpectrumOptions): Promise<SpectrumResult & Stamp>;
  /** The critical point and its exponents, at full packing or at one ze. */
  critical(options?: CriticalOptions): Promise<CriticalPoint & Stamp>;
  /** The critical line at several ze. */
  line(options: LineOptions): Promise<LineResult & Stamp>;
  /** The phase all along a path, and the transitions on it. */
  scan(options?: ScanOptions): Promise<Scan & Stamp>;
  /** The numbers behind the paper's table and figures. */
  paper(options?: PaperOptions): Promise<PaperData & Stamp>;
  /** Like `spectrum` on a list of points, but in shards, and going on past a point that fails. */
  sweep(options: SweepOptions): Promise<SweepResult & Stamp>;
  /** An equilibrium configuration of rods. */
  sample(options: SampleOptions): Promise<Sample & Stamp>;
  /** Timings of the CPU and the GPU. */
  bench(options?: BenchOptions): Promise<BenchResult & Stamp>;
}

/** The platform is asked for at each call, so that importing the library does nothing. */
export function studiesOn(platform: () => Platform): Studies {
  return {
    spectrum: (options) => spectrum(platform(), options),
    critical: (options) => critical(platform(), options),
    line: (options) => line(platform(), options),
    scan: (options) => scan(platform(), options),
    paper: (options) => paper(platform(), options),
    sweep: (options) => sweep(platform(), options),
    sample: (options) => sample(platform(), options),
    bench: (options) => bench(platform(), options),
  };
}
