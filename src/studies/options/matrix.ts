import { ACTIVITY, SWITCH } from "./kinds.js";
import { option, withoutFlags } from "./option.js";
import type { Settled } from "./shared.js";
import { activities, BOUNDARY, ENGINE, GRID_WIDTHS, MODEL } from "./shared.js";

export const MATRIX_OPTIONS = {
  ...GRID_WIDTHS,
  fullPacking: option(SWITCH, "the paper's rods: count without empty sites"),
  ...activities(ACTIVITY),
  ...MODEL,
  ...BOUNDARY,
  ...withoutFlags(ENGINE),
};

export type MatrixSetting = Settled<typeof MATRIX_OPTIONS>;
