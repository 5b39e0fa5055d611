import type { Settled } from "./shared.js";
import { BOUNDARY, ENGINE, GRID, MODEL, OBSERVATIONS, SECTORS } from "./shared.js";

export const SPECTRUM_OPTIONS = { ...GRID, ...MODEL, ...BOUNDARY, ...SECTORS, ...OBSERVATIONS, ...ENGINE };

export type SpectrumSetting = Settled<typeof SPECTRUM_OPTIONS>;
