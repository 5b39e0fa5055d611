// What the library exports alike on every platform.

export type { BackendInfo } from "../backends/backend.js";
export { ComputationError, ConvergenceError, DeviceError, InputError } from "../common/errors.js";
export type { Stamp } from "../engine/engine.js";
export type { EngineOptions, Progress } from "../engine/options.js";
export { models } from "../model/built-in.js";
export type { ModelFile } from "../model/file.js";
export type { Response } from "../observables/response.js";
export { betheCritical, betheFullPacking } from "../paper/bethe.js";
export { endlessRodSpectrum } from "../paper/endless-rods.js";
export { isingLevels, isingLine, isingPoint } from "../paper/ising.js";
export { rodsSvg } from "../paper/report/sample-svg.js";
export type { RodPoint as SpectrumPoint } from "../paper/results.js";
export type {
  CriticalPoint,
  Crossing,
  LinePoint,
  LineResult,
} from "../paper/studies/critical.js";
export { type MatrixSize, matrixMarket, matrixSize } from "../paper/studies/matrix.js";
export type { PaperData } from "../paper/studies/paper.js";
export type { Rod, Sample } from "../paper/studies/sample.js";
export type { Scan } from "../paper/studies/scan.js";
export type { SpectrumResult } from "../paper/studies/spectrum.js";
export type { Point } from "../paper/weights.js";
export { piecesSvg } from "../report/pieces-svg.js";
export type { Estimate, Limit } from "../scaling/extrapolate.js";
export type { TowerLevel } from "../scaling/tower.js";
export type { ModelLevel, ModelSpectrumPoint } from "../solve/answers.js";
export type { BenchResult, BenchRow } from "../studies/bench.js";
export type { BulkPhase, BulkPoint } from "../studies/bulk/point.js";
export type { BulkResult } from "../studies/bulk/study.js";
export type { ModelScan } from "../studies/critical/scan.js";
export type {
  ModelCriticalPoint,
  ModelLineResult,
} from "../studies/critical/studies.js";
export type { PhaseDiagram, PhasesResult } from "../studies/phases/result.js";
export type { Transition } from "../studies/phases/transition.js";
export type { ModelSample } from "../studies/sample.js";
export type { LevelsResult, ModelSpectrumResult } from "../studies/spectrum.js";
export type { OptionsOf } from "./api.js";
export type { Provenance } from "./study.js";
