import { whole } from "./kinds.js";
import { option } from "./option.js";
import type { Settled } from "./shared.js";
import { ENGINE, GRID, MODEL, SECTORS } from "./shared.js";

export const LEVELS_OPTIONS = {
  ...GRID,
  count: option(whole(1, 1000), "levels per point", 10),
  ...MODEL,
  ...SECTORS,
  ...ENGINE,
};

export type LevelsSetting = Settled<typeof LEVELS_OPTIONS>;
