import type { Settled } from "./shared.js";
import { BOUNDARY, ENGINE, MODEL, OBSERVATIONS, POINTS, SECTORS, SHARD } from "./shared.js";

export const SWEEP_OPTIONS = { ...POINTS, ...SHARD, ...MODEL, ...BOUNDARY, ...SECTORS, ...OBSERVATIONS, ...ENGINE };

export type SweepSetting = Settled<typeof SWEEP_OPTIONS>;
