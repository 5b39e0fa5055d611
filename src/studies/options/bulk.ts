import type { Parameters } from "../../model/parameters.js";
import type { BulkObservable } from "../bulk/observations.js";
import type { BulkPoint } from "../bulk/point.js";
import { ACTIVITY, callback, INTERVAL, NAME, names, POSITIVE, points, real, SWITCH, several } from "./kinds.js";
import { option, withoutFlags } from "./option.js";
import type { Settled } from "./shared.js";
import { activities, DEVICE, METHOD, MODEL, OBSERVATIONS, periodicOnly, SHARD, STORE } from "./shared.js";

export const BULK_OPTIONS = {
  ...MODEL,
  ...activities(several(ACTIVITY)),
  /** Instead of `set`, or with other parameters than it has. */
  points: option(points<{ parameters?: Readonly<Parameters> | undefined }>()),
  coverage: option(several(real(0, 1)), "find the value of --vary that gives each of these coverages"),
  vary: option(NAME, "the parameter that is to reach a coverage"),
  between: option(INTERVAL, "its range (default: wherever the weights still change)"),
  response: OBSERVATIONS.response,
  observe: option(names<BulkObservable>(), "heat-capacity, correlations, or both"),
  /** Also finds between which points the curves jump, as a figure needs. */
  jumps: option(SWITCH),
  tolerance: option(real(1e-15, 0.1), "the error that bulk aims at", 1e-9),
  /** With the tolerance, it alone decides the result. */
  effort: option(
    POSITIVE,
    "the work allowed for each point, as a multiple of the usual (default: 1, or no limit with --seconds)",
  ),
  /** What is reached by then comes with its bar. */
  seconds: option(POSITIVE, "cut each point short after so long (default: never)"),
  /** Told each point as soon as it is known. */
  onPoint: option(callback<(point: BulkPoint) => void>()),
  ...periodicOnly("bulk is the endless lattice, which has no walls. spectrum solves a strip between them"),
  ...SHARD,
  ...STORE,
  ...withoutFlags(METHOD),
  ...DEVICE,
};

export type BulkSetting = Settled<typeof BULK_OPTIONS>;
