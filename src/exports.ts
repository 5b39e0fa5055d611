// What the library exports alike on every platform.

export type { BackendInfo } from "./backends/backend.js";
export type { Stamp } from "./engine/engine.js";
export type { EngineOptions, Progress } from "./engine/options.js";
export { ComputationError, ConvergenceError, DeviceError, InputError } from "./errors.js";
export { betheCritical, betheFullPacking } from "./model/bethe.js";
export { endlessRodSpectrum } from "./model/endless-rods.js";
export { isingLevels, isingLine, isingPoint } from "./model/ising.js";
export type { Rod } from "./model/rods.js";
export type { Point } from "./model/weights.js";
export { rodsSvg } from "./report/rods-svg.js";
export type { Estimate } from "./scaling/extrapolate.js";
export type { SpectrumPoint } from "./solve/result.js";
export type { BenchOptions, BenchResult, BenchRow } from "./studies/bench.js";
export type { CriticalOptions, CriticalPoint, Crossing } from "./studies/critical.js";
export type { LineOptions, LinePoint, LineResult } from "./studies/line.js";
export { type MatrixSize, matrixMarket, matrixSize } from "./studies/matrix.js";
export type { PaperData, PaperOptions } from "./studies/paper.js";
export type { Sample, SampleOptions } from "./studies/sample.js";
export type { Scan, ScanOptions } from "./studies/scan.js";
export type { SpectrumOptions, SpectrumResult } from "./studies/spectrum.js";
export type { SweepOptions, SweepResult } from "./studies/sweep.js";
