import type { Parameters } from "../../model/parameters.js";
import type { Transition } from "../phases/transition.js";
import { ACTIVITY, callback, INTERVAL, NAME, POSITIVE, several } from "./kinds.js";
import { option, withoutFlags } from "./option.js";
import type { Settled } from "./shared.js";
import { DEVICE, METHOD, MODEL, STORE } from "./shared.js";

export const PHASES_OPTIONS = {
  ...MODEL,
  vary: option(NAME, "the parameter that varies (default: the last that is not set, 0 or a vacancy's weight)"),
  between: option(INTERVAL, "its range (default: wherever anything changes)"),
  ze: option(several(ACTIVITY), "the paper's rods: vary zi at this ze (default: r at full packing)"),
  zi: option(several(ACTIVITY), "the paper's rods: vary ze at this zi"),
  seconds: option(POSITIVE, "for the whole study (default: 60, or 15 for each point of a diagram, up to 540)"),
  tolerance: option(POSITIVE, "stop once a bar is this small (default: go on while there is time)"),
  /** Told of a transition whenever it has a new bar, with the parameters that stay fixed and the name of the one that varies. */
  onTransition: option(callback<(transition: Transition, parameters: Parameters, vary: string) => void>()),
  ...STORE,
  ...withoutFlags(METHOD),
  ...DEVICE,
};

export type PhasesSetting = Settled<typeof PHASES_OPTIONS>;
