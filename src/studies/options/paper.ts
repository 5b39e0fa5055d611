import { range } from "../../common/range.js";
import { ACTIVITY, list, WIDTHS } from "./kinds.js";
import { option } from "./option.js";
import type { Settled } from "./shared.js";
import { ENGINE, RING, widthsOption } from "./shared.js";

export const PAPER_OPTIONS = {
  widths: widthsOption(option(WIDTHS, "at full packing", range(3, 12))),
  lineWidths: option(WIDTHS, "along the critical line", range(3, 10)),
  ze: option(list(ACTIVITY), "along the critical line (default: 44 values from 0.01 to 3, dense where it bends)"),
  ...RING,
  ...ENGINE,
};

export type PaperSetting = Settled<typeof PAPER_OPTIONS>;
