import type { Parameters } from "../../model/parameters.js";
import type { PhaseDiagram, PhasesResult } from "../phases/result.js";
import type { Transition } from "../phases/transition.js";
import { ACTIVITY, callback, INTERVAL, NAME, POSITIVE, several } from "./kinds.js";
import { option, withoutFlags } from "./option.js";
import type { Settled } from "./shared.js";
import { DEVICE, METHOD, MODEL, RING, SHARD, STORE } from "./shared.js";

export const PHASES_OPTIONS = {
  ...MODEL,
  vary: option(NAME, "the parameter that varies (default: the last that is not set, 0 or a vacancy's weight)"),
  between: option(INTERVAL, "its range (default: wherever anything changes)"),
  ze: option(several(ACTIVITY), "the paper's rods: vary zi at this ze (default: r at full packing)"),
  zi: option(several(ACTIVITY), "the paper's rods: vary ze at this zi"),
  /** With the tolerance, it alone decides the result. */
  effort: option(
    POSITIVE,
    "the work allowed for each path, as a multiple of the usual (default: 1, or no limit with --seconds)",
  ),
  seconds: option(POSITIVE, "cut the whole study short after so long (default: never)"),
  tolerance: option(POSITIVE, "stop once a bar is this small (default: 1e-5 of its value)"),
  /** Told the result so far, after each round of work. */
  onResult: option(callback<(result: PhasesResult | PhaseDiagram) => void>()),
  /** Told of a transition whenever it has a new bar, with the parameters that stay fixed and the name of the one that varies. */
  onTransition: option(callback<(transition: Transition, parameters: Parameters, vary: string) => void>()),
  ...RING,
  ...SHARD,
  ...STORE,
  ...withoutFlags(METHOD),
  ...DEVICE,
};

export type PhasesSetting = Settled<typeof PHASES_OPTIONS>;
