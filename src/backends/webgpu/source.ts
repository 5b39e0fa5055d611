// Where WebGPU comes from: the browser, or Dawn under Node.

export interface GpuSource {
  /**
   * Gives the WebGPU entry point, optionally narrowed to the adapter with this name, or throws a DeviceError. Its type is
   * left open, as the library's declarations must compile without those of WebGPU.
   */
  (adapter?: string): Promise<object>;
  /** The name of the best adapter, if that is known to be software without opening it. */
  softwareOnly?(): Promise<string | undefined>;
}
