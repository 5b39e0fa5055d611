// The groups of options that several studies take.

import type { EngineOptions } from "../../engine/options.js";
import { LIMITS, type Progress } from "../../engine/options.js";
import { CLASSES } from "../../scaling/classes.js";
import type { GivenPoint, ModelOptions } from "../inquiry.js";
import type { Observable } from "../observe.js";
import * as kinds from "./kinds.js";
import type { WithDefaults } from "./option.js";
import { type Option, option } from "./option.js";
import { integers } from "./values.js";

/** What a study's own code is given. The engine knows its own defaults, and a model is read when it is first needed. */
export type Settled<Declared> = Omit<WithDefaults<Declared>, "model" | keyof EngineOptions> &
  EngineOptions &
  Pick<ModelOptions, "model">;

export const HOOKS = {
  /** Aborting it rejects the study with the signal's reason. */
  signal: option(kinds.SIGNAL),
  onProgress: option(kinds.callback<(progress: Progress) => void>()),
  /** Told which back end runs, and of retries, fallbacks and damaged records. */
  onNotice: option(kinds.callback<(message: string) => void>()),
};

export const DEVICE = {
  /** `gpu` also accepts a software adapter. */
  backend: option(
    kinds.choice(["auto", "gpu", "cpu"]),
    "auto takes a hardware GPU for a job that is large enough to repay it",
    "auto",
  ),
  /** Node only. */
  adapter: option(kinds.NAME, "the WebGPU adapter with this in its name"),
  requireHardware: option(kinds.SWITCH, "run on a hardware GPU, or fail before any work"),
  threads: option(kinds.whole(1, LIMITS.threads), "CPU threads for wide strips (default: one per core)"),
  bindingLimit: option(kinds.whole(2 ** 14, 2 ** 40), "split GPU buffers above this many bytes"),
  ...HOOKS,
};

export const METHOD = {
  operator: option(kinds.choice(["factored", "assembled"]), "the form of the transfer matrix", "factored"),
  solver: option(kinds.choice(["krylov", "gb"]), "gb is the paper's Gubernatis–Booth method", "krylov"),
};

export const STORE = {
  /** Node only: a folder. */
  store: option(kinds.FOLDER, "keep solved points here, and use those it holds"),
};

export const ENGINE = { ...STORE, ...METHOD, ...DEVICE };

export const SHARD = { shard: option(kinds.SHARD, "solve only this share of the work, as in 2/8") };

export const MODEL = {
  /** A built-in name, under Node the path of a file, or what a file would hold. */
  model: option(kinds.MODEL, "a built-in model or a model file (default: the paper's rods)"),
  /** Values of parameters. Several make a grid. */
  set: option(kinds.ASSIGNMENTS, "parameters of the model, as in T=0.5 mu=1; may be repeated"),
};

export const BOUNDARY = {
  boundary: option(kinds.choice(["periodic", "open"]), "open puts the strip between two hard walls", "periodic"),
};

/** For a study that has no use for walls, and says why. */
export function periodicOnly(reason: string): { boundary: Option<"periodic"> } {
  return {
    boundary: option(
      { ...kinds.choice(["periodic"]), reason },
      "walls are for spectrum, levels, sweep, sample and matrix",
    ),
  };
}

export const RING = periodicOnly(
  "this finds its transitions by comparing rings, where no surface adds to φ and the gaps. Walls are for spectrum, levels, sweep, sample and matrix",
);

export const SECTORS = {
  momentum: option(kinds.MOMENTA, "only these sectors, in turns, as in 0,1/2 (default: all; for the paper's rods 0)"),
  mirror: option(kinds.choice(["even", "odd"]), "only levels of this parity"),
};

/** The paper's activities. Every r is a point, and so is every pair of zi and ze. */
export function activities<Value>(kind: Parameters<typeof option<Value>>[0]): Record<"r" | "zi" | "ze", Option<Value>> {
  return {
    r: option(kind, "the paper's rods: ze / zi at full packing"),
    zi: option(kind, "activity of a rod's internal monomers"),
    ze: option(kind, "activity of a rod's endpoints"),
  };
}

/** `--width` and `-L` are its other names. */
export function widthsOption<Declared extends Option>(declared: Declared): Declared {
  return { ...declared, flag: "--width, --widths", help: `or -L; ${declared.help}` };
}

export const GRID_WIDTHS = {
  width: option(kinds.several(kinds.ANY_WIDTH)),
  /** Another name for `width`. */
  widths: widthsOption(option(kinds.several(kinds.ANY_WIDTH, integers), "8, 3..12, 4..12:2 or 4,6,8")),
};

export const POINTS = {
  /** Instead of widths and activities. */
  points: option(kinds.points<GivenPoint | Record<"width" | "r", number> | Record<"width" | "zi" | "ze", number>>()),
};

export const GRID = { ...GRID_WIDTHS, ...activities(kinds.several(kinds.ACTIVITY)), ...POINTS };

export const OBSERVATIONS = {
  response: option(kinds.names(), "first and second derivatives of −φ by these parameters, and by their logarithms"),
  observe: option(kinds.names<Observable>(), "any of profile and, for rods, nematic and lengths"),
};

export const RANGE = {
  /** It may be left out if the model has no other that is not set. */
  vary: option(kinds.NAME, "the parameter that varies"),
  between: option(kinds.INTERVAL, "its range (default: search from its default value)"),
};

export const PATH = {
  ...MODEL,
  ...SECTORS,
  ...RANGE,
  ...RING,
  levels: option(kinds.whole(1, 16), "use the mean X of this many leading gaps", 1),
};

export const CLASS = {
  class: option(kinds.NAME, `fit with this class's known corrections: ${Object.keys(CLASSES).join(", ")}`),
};
