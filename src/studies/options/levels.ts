import { SWITCH, whole } from "./kinds.js";
import { option } from "./option.js";
import type { Settled } from "./shared.js";
import { BOUNDARY, ENGINE, GRID, MODEL, SECTORS } from "./shared.js";

export const LEVELS_OPTIONS = {
  ...GRID,
  count: option(whole(1, 1000), "levels per point", 10),
  ...MODEL,
  ...BOUNDARY,
  ...SECTORS,
  spin: option(whole(0, 32), "only the sector of this many waves round the strip, at every width"),
  extrapolate: option(SWITCH, "at a critical point, follow the levels across the widths to their scaling dimensions"),
  ...ENGINE,
};

export type LevelsSetting = Settled<typeof LEVELS_OPTIONS>;
