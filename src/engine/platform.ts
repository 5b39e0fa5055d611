import type { AddressSpace, SpawnWorker } from "../backends/cpu/host.js";
import type { GpuSource } from "../backends/webgpu/source.js";
import type { Signal } from "../common/clock.js";
import type { Checkpoint } from "../linalg/space.js";
import type { ReadText } from "../model/load.js";
import type { ResultStore } from "./store.js";

/** What differs between Node and a browser. */
export interface Platform {
  gpu: GpuSource;
  /** The likely cause and cure of this failure to find an adapter. */
  gpuAdvice(failure: string): string;
  cpuName: string;
  cores: number;
  /** Bytes that tables and vectors may take. */
  memory: number;
  /** Absent where it has no limit. */
  addressSpace?: AddressSpace | undefined;
  /** Absent where threads cannot share memory. */
  spawnWorker?: SpawnWorker | undefined;
  /** Starts a thread from a script that defines `helper.answer`. It is asked one thing at a time. */
  startHelper?: ((source: string) => { ask(message: unknown): Promise<unknown>; stop(): void }) | undefined;
  /** Absent where there is no file system. */
  openStore?: ((directory: string, notify: (message: string) => void) => ResultStore) | undefined;
  /** Absent where there is no file system. */
  readText?: ReadText | undefined;
  /**
   * Set where WebGPU looks for finished work only on a slow timer and at every submit, as Firefox's does. Empty submits
   * then hurry it. Elsewhere they do harm: Metal's queue blocks once it holds 64.
   */
  pollsAtSubmits?: boolean;
  /** For tests: the number of states from which a GPU runs generated kernels. */
  fewestGenerated?: number;
  /** Lets pending events run. */
  yieldNow(): Promise<void>;
  /** The same while there is nothing to do but wait for a device. */
  sleepBriefly(): Promise<void>;
}

const MILLISECONDS_BETWEEN_YIELDS = 50;

/** Throws once the signal is aborted, and now and then lets the events run that might abort it. */
export function checkpointFor({ yieldNow }: Platform, signal: Signal | undefined): Checkpoint {
  let lastYield = performance.now();
  return () => {
    signal?.throwIfAborted();
    if (performance.now() - lastYield < MILLISECONDS_BETWEEN_YIELDS) return undefined;
    return yieldNow().then(() => {
      lastYield = performance.now();
      signal?.throwIfAborted();
    });
  };
}
