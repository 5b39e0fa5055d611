// What the library exports alike on every platform.

export type { BackendInfo } from "../backends/backend.js";
export { ComputationError, ConvergenceError, DeviceError, InputError } from "../common/errors.js";
export type { Stamp } from "../engine/engine.js";
export type { EngineOptions, Progress } from "../engine/options.js";
export { models } from "../model/built-in.js";
export type { ModelFile } from "../model/schema.js";
export type { Response } from "../observables/response.js";
export { betheCritical, betheFullPacking } from "../paper/bethe.js";
export { endlessRodSpectrum } from "../paper/endless-rods.js";
export { isingLevels, isingLine, isingPoint } from "../paper/ising.js";
export { rodsSvg } from "../paper/report/sample-svg.js";
export type { SpectrumPoint } from "../paper/solve/result.js";
export type {
  CriticalOptions,
  CriticalPoint,
  Crossing,
  LineOptions,
  LinePoint,
  LineResult,
} from "../paper/studies/critical.js";
export { type MatrixSize, matrixMarket, matrixSize } from "../paper/studies/matrix.js";
export type { PaperData, PaperOptions } from "../paper/studies/paper.js";
export type { Rod, Sample, SampleOptions } from "../paper/studies/sample.js";
export type { Scan, ScanOptions } from "../paper/studies/scan.js";
export type { SpectrumOptions, SpectrumResult, SweepOptions, SweepResult } from "../paper/studies/spectrum.js";
export type { Point } from "../paper/weights.js";
export { piecesSvg } from "../report/pieces-svg.js";
export type { Estimate, Limit } from "../scaling/extrapolate.js";
export type { ModelLevel, ModelSpectrumPoint } from "../solve/answers.js";
export type { BenchOptions, BenchResult, BenchRow } from "../studies/bench.js";
export type { BulkPoint } from "../studies/bulk/point.js";
export type { BulkOptions, BulkResult } from "../studies/bulk/study.js";
export type { ModelScan, ModelScanOptions } from "../studies/critical/scan.js";
export type {
  ModelCriticalOptions,
  ModelCriticalPoint,
  ModelLineOptions,
  ModelLineResult,
} from "../studies/critical/studies.js";
export type { PhaseDiagram, PhasesOptions, PhasesResult } from "../studies/phases/study.js";
export type { Transition } from "../studies/phases/transition.js";
export type { ModelSample, ModelSampleOptions } from "../studies/sample.js";
export type { LevelsResult, ModelSpectrumResult, ModelSweepOptions, ModelSweepResult } from "../studies/spectrum.js";
export type { LevelsOptions, ModelSpectrumOptions } from "./api.js";
