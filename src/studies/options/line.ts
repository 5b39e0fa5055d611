import { ACTIVITY, several, WIDTHS } from "./kinds.js";
import { option } from "./option.js";
import type { Settled } from "./shared.js";
import { CLASS, ENGINE, PATH, SHARD, widthsOption } from "./shared.js";

export const LINE_OPTIONS = {
  ze: option(several(ACTIVITY), "the paper's rods: as in 0.05..3:30"),
  widths: widthsOption(option(WIDTHS, "default: 3..10, or for a model as in critical")),
  ...SHARD,
  ...PATH,
  ...CLASS,
  ...ENGINE,
};

export type LineSetting = Settled<typeof LINE_OPTIONS>;
