import { ACTIVITY, ANY_WIDTH, whole } from "./kinds.js";
import { option } from "./option.js";
import type { Settled } from "./shared.js";
import { activities, BOUNDARY, DEVICE, METHOD, MODEL } from "./shared.js";

export const SAMPLE_OPTIONS = {
  width: option(ANY_WIDTH, "or -L; up to 14 for the paper's rods, and a million states for a model"),
  rows: option(whole(1, 1_000_000), "along the strip", 64),
  seed: option(whole(0, 2 ** 32 - 1), "of the random numbers", 1),
  ...activities(ACTIVITY),
  ...MODEL,
  ...BOUNDARY,
  ...METHOD,
  ...DEVICE,
};

export type SampleSetting = Settled<typeof SAMPLE_OPTIONS>;
