import type { CrossingOf } from "../critical/crossings.js";
import { ACTIVITY, callback, SWITCH, WIDTHS } from "./kinds.js";
import { option } from "./option.js";
import type { Settled } from "./shared.js";
import { CLASS, ENGINE, PATH, widthsOption } from "./shared.js";

export const CRITICAL_OPTIONS = {
  /** At least two. */
  widths: widthsOption(option(WIDTHS, "default: 3..12, or for a model as many as give error bars in seconds")),
  ze: option(ACTIVITY, "find the critical zi at this ze (default: r at full packing)"),
  zi: option(ACTIVITY, "find the critical ze at this zi"),
  /** Also solves every width at seven values round the critical point, and gives X there. */
  curves: option(SWITCH),
  /** Told of each crossing as it is found. */
  onCrossing: option(callback<(crossing: CrossingOf) => void>()),
  ...PATH,
  ...CLASS,
  ...ENGINE,
};

export type CriticalSetting = Settled<typeof CRITICAL_OPTIONS>;
