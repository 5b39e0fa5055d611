import { ACTIVITY, ANY_NUMBER, list, WIDTHS } from "./kinds.js";
import { option } from "./option.js";
import type { Settled } from "./shared.js";
import { ENGINE, PATH, widthsOption } from "./shared.js";

export const SCAN_OPTIONS = {
  widths: widthsOption(option(WIDTHS, "two widths (default: 8,9, or for a model the last two of critical's)")),
  ze: option(ACTIVITY, "scan zi at this ze (default: r at full packing)"),
  /** For a model the default is 41 across `between`, or else round the parameter's default. */
  values: option(list(ANY_NUMBER), "of the parameter; of r or zi (default: 0.01 to 10000 or to 100 ze, logarithmic)"),
  ...PATH,
  ...ENGINE,
};

export type ScanSetting = Settled<typeof SCAN_OPTIONS>;
