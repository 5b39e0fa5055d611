import { MOST_IN_A_BATCH } from "../../backends/operator.js";
import type { BenchRow } from "../bench.js";
import { callback, choice, several, WIDTHS, whole } from "./kinds.js";
import { option } from "./option.js";
import type { Settled } from "./shared.js";
import { DEVICE, METHOD, MODEL, periodicOnly, SECTORS, widthsOption } from "./shared.js";
import { integers } from "./values.js";

export const BENCH_OPTIONS = {
  widths: widthsOption(option(WIDTHS, "the strips to time (default: ever wider ones, for under a minute)")),
  batch: option(several(whole(1, MOST_IN_A_BATCH), integers), "points per batch", 1),
  /** Told each row as soon as it is timed. */
  onRow: option(callback<(row: BenchRow) => void>()),
  ...MODEL,
  ...periodicOnly("bench times rings. To time a strip between walls, run spectrum on each back end"),
  ...SECTORS,
  ...METHOD,
  ...DEVICE,
  backend: option(choice(["auto", "gpu", "cpu"]), "default: the CPU and any adapter"),
  operator: option(choice(["factored", "assembled"]), "the form of the transfer matrix (default: both)"),
};

export type BenchSetting = Settled<typeof BENCH_OPTIONS>;
