import type { AddressSpace, SpawnWorker } from "../backends/cpu/host.js";
import type { ReadText } from "../model/load.js";
import type { ResultStore } from "./store.js";

export interface GpuSource {
  /**
   * Gives the WebGPU entry point, optionally narrowed to the adapter with this name, or throws a DeviceError. Its type is
   * left open, as the library's declarations must compile without those of WebGPU.
   */
  (adapter?: string): Promise<object>;
  /** The name of the best adapter, if that is known to be software without opening it. */
  softwareOnly?(): Promise<string | undefined>;
}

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
  /** Absent where there is no file system. */
  openStore?: ((directory: string, notify: (message: string) => void) => ResultStore) | undefined;
  /** Absent where there is no file system. */
  readText?: ReadText | undefined;
  /** Lets pending events run. */
  breathe(): Promise<void>;
  /** The same while there is nothing to do but wait for a device. */
  doze(): Promise<void>;
}
