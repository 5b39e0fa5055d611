// The options that every study takes, and the limits on what may be asked.

import type { OperatorKind } from "../backends/operator.js";
import type { Signal } from "../common/clock.js";
import { InputError } from "../common/errors.js";
import type { Boundary } from "../model/lattice.js";
import type { SolverKind } from "../solve/question.js";

export interface Progress {
  /** What is being worked on. */
  label: string;
  /** An estimate of the share of the work that is done, from 0 to 1. */
  fraction: number;
}

export interface EngineOptions {
  /** `auto`, the default, takes a hardware GPU if there is one. `gpu` also accepts a software adapter. */
  backend?: "auto" | "gpu" | "cpu" | undefined;
  operator?: OperatorKind | undefined;
  solver?: SolverKind | undefined;
  /** Node only: the adapter with this in its name. */
  adapter?: string | undefined;
  /** Runs on a hardware GPU, or fails before any work. */
  requireHardware?: boolean | undefined;
  /** CPU threads for wide strips. The default is one per core, up to 16. */
  threads?: number | undefined;
  /** Binds no GPU buffer above this many bytes, whatever the adapter allows. */
  bindingLimit?: number | undefined;
  /** Node only: a folder where solved points are kept and looked up. */
  store?: string | undefined;
  /** Aborting it rejects the study with the signal's reason. */
  signal?: Signal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
  /** Told which back end runs, and of retries, fallbacks and damaged records. */
  onNotice?: ((message: string) => void) | undefined;
}

export const LIMITS = {
  narrowest: 2,
  points: 1_000_000,
  threads: 256,
  /** Of the paper's rods. λ1 grows as activity^L, and must stay a finite f64. */
  activity: 1e14,
} as const;

/** Text is quoted, so that "1" is not taken for 1. */
export function shown(value: unknown): string {
  return typeof value === "string" || typeof value === "object" ? JSON.stringify(value) : String(value);
}

export function checkInteger(name: string, value: unknown, least: number, most: number): void {
  if (typeof value !== "number" || !Number.isInteger(value) || value < least || value > most) {
    throw new InputError(`${name} must be a whole number from ${least} to ${most}, not ${shown(value)}`);
  }
}

export function checkWidth(width: unknown, boundary?: Boundary): void {
  const least = boundary === "open" ? 1 : LIMITS.narrowest;
  if (typeof width !== "number" || !Number.isInteger(width) || width < least) {
    const reason = width === 1 ? "; a single column makes no ring, and needs the boundary open" : "";
    throw new InputError(`a width must be a whole number, at least ${least}, not ${shown(width)}${reason}`);
  }
}

export function checkPointCount(count: number): void {
  if (count === 0) throw new InputError("there are no points to solve");
  if (count > LIMITS.points) {
    throw new InputError(
      `${count.toLocaleString("en")} points are over the limit of ${LIMITS.points.toLocaleString("en")}`,
    );
  }
}
