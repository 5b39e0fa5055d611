// What the library exports alike on every platform.

export type { BackendInfo } from "./backends/backend.js";
export type { Stamp } from "./engine/engine.js";
export type { EngineOptions, Progress } from "./engine/options.js";
export { ComputationError, ConvergenceError, DeviceError, InputError } from "./errors.js";
export { models } from "./model/built-in.js";
export type { ModelFile } from "./model/schema.js";
export type { Response } from "./observables/derivatives.js";
export { piecesSvg } from "./report/pieces-svg.js";
export { betheCritical, betheFullPacking } from "./rods/bethe.js";
export { endlessRodSpectrum } from "./rods/endless-rods.js";
export { isingLevels, isingLine, isingPoint } from "./rods/ising.js";
export { rodsSvg } from "./rods/report/sample-svg.js";
export type { SpectrumPoint } from "./rods/solve/result.js";
export type { CriticalOptions, CriticalPoint, Crossing } from "./rods/studies/critical.js";
export type { LineOptions, LinePoint, LineResult } from "./rods/studies/line.js";
export { type MatrixSize, matrixMarket, matrixSize } from "./rods/studies/matrix.js";
export type { PaperData, PaperOptions } from "./rods/studies/paper.js";
export type { Sample, SampleOptions } from "./rods/studies/sample.js";
export type { Scan, ScanOptions } from "./rods/studies/scan.js";
export type { Rod } from "./rods/trace.js";
export type { Point } from "./rods/weights.js";
export type { Estimate } from "./scaling/extrapolate.js";
export type { ModelLevel, ModelSpectrumPoint } from "./solve/answers.js";
export type { BenchOptions, BenchResult, BenchRow } from "./studies/bench.js";
export type {
  ModelCriticalOptions,
  ModelCriticalPoint,
  ModelLineOptions,
  ModelLineResult,
  ModelScan,
  ModelScanOptions,
} from "./studies/critical/studies.js";
export type { ModelSample, ModelSampleOptions } from "./studies/sample.js";
export type {
  LevelsOptions,
  LevelsResult,
  ModelSpectrumOptions,
  ModelSpectrumResult,
  SpectrumOptions,
  SpectrumResult,
} from "./studies/spectrum.js";
export type { ModelSweepOptions, ModelSweepResult, SweepOptions, SweepResult } from "./studies/sweep.js";
