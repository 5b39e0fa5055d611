import type { Checkpoint } from "../linalg/space.js";
import type { Precision, SpaceShape, Strip, TransferSpace } from "./operator.js";

/** What computed a result. `software` marks a WebGPU adapter that runs on the CPU. */
export interface BackendInfo {
  kind: "gpu" | "cpu";
  name: string;
  software: boolean;
}

/** Bytes that a strip's tables and a space on it need. */
export interface Footprint {
  /** With the device's, where that comes out of the same memory. */
  host: number;
  device: number;
  /** Why the back end cannot hold them, however much memory there is. */
  obstacle: string | undefined;
}

/** Two large buffers, for measuring the plain copy bandwidth. */
export interface Copier {
  bytes: number;
  copy(times: number): Promise<void>;
  dispose(): void;
}

/** Running totals of a device's traffic with the host. */
export interface Usage {
  /** Seconds that the host has spent waiting. */
  waited: number;
  readbacks: number;
  dispatches: number;
  /** Invocations, summed over the dispatches. */
  threads: number;
}

export interface Backend {
  readonly info: BackendInfo;
  /** Of its slots, unless more is asked for. */
  readonly precision: Precision;
  /** Whether solves should run side by side, to share their waits. If not, a strip has one open space at a time. */
  readonly concurrent: boolean;
  /** Absent where the host does the work itself. */
  readonly usage?: Readonly<Usage>;
  /** CPU threads that work on this strip. */
  threads(strip: Strip): number;
  /** More points than this gain nothing by being solved together. */
  largestBatch(strip: Strip): number;
  footprint(strip: Strip, shape: SpaceShape): Footprint;
  /** That of the index and the vectors alone, which needs no plan. */
  leastFootprint(strip: Strip, shape: SpaceShape): Footprint;
  /** Makes the strip's tables if it has none.  */
  openSpace(strip: Strip, shape: SpaceShape, checkpoint: Checkpoint): Promise<TransferSpace>;
  copier(bytes: number): Promise<Copier>;
  /** Frees a strip's tables. */
  forget(strip: Strip): void;
  close(): void;
}

export function describeBackend({ kind, name, software }: BackendInfo): string {
  return kind === "cpu" ? `CPU (${name})` : `WebGPU (${name}${software ? ", a software adapter" : ""})`;
}
