// Reads from a device. Those that are asked for in one turn of the event loop share a flight: one buffer, mapped once.
// Flights land in the order of their launch, so a run's reads do not depend on its timing.

import { DeviceError, messageOf } from "../../common/errors.js";
import type { Usage } from "../backend.js";

/** GPUBufferUsage.MAP_READ | COPY_DST, and GPUMapMode.READ. They are not globals under Node. */
const STAGING = 1 | 8;
const READ = 1;
const SCOPES: readonly GPUErrorFilter[] = ["validation", "out-of-memory", "internal"];
const SMALLEST_STAGING = 2 ** 21;
/** Firefox looks for finished work on a 100 ms timer, and at every submit. */
const MILLISECONDS_BETWEEN_NUDGES = 2;

/** A staging buffer starts with the device's count of submits, and the reads follow. */
const HEADER_BYTES = 8;

interface Flight {
  staging: GPUBuffer;
  /** What that count must be. */
  submits?: number;
  used: number;
  requests: { at: number; bytes: number; resolve(data: ArrayBuffer): void; reject(error: DeviceError): void }[];
}

/** As a platform has them. */
export type Pauses = Record<"breathe" | "doze", () => Promise<void>>;

export interface Carrier {
  copy(from: GPUBuffer, fromOffset: number, to: GPUBuffer, toOffset: number, bytes: number): void;
  copyCount(to: GPUBuffer, offset: number): number;
  submit(): void;
  pauses: Pauses;
  usage: Usage;
}

/** Every flight also checks for errors, dropped submits and the loss of the device, so a failure cannot pass as a result. */
export class Readbacks {
  private readonly spare: GPUBuffer[] = [];
  private readonly flying: { flight: Flight; landed: Promise<void> }[] = [];
  private boarding: Flight | undefined;
  private busy = false;
  private failure: string | undefined;

  constructor(
    private readonly device: GPUDevice,
    private readonly carrier: Carrier,
  ) {
    device.lost.then((info) => {
      this.failure ??= `the GPU device was lost (${info.message || info.reason})`;
    });
    for (const scope of SCOPES) device.pushErrorScope(scope);
  }

  /** Gives the bytes as they are after the work queued so far. */
  read(buffer: GPUBuffer, offset: number, bytes: number): Promise<ArrayBuffer> {
    if (this.boarding && this.boarding.used + bytes > this.boarding.staging.size) this.launch();
    this.boarding ??= { staging: this.staging(HEADER_BYTES + bytes), used: HEADER_BYTES, requests: [] };
    const { staging, used: at, requests } = this.boarding;
    this.boarding.used += bytes;
    this.carrier.copy(buffer, offset, staging, at, bytes);
    if (!this.busy) void this.deliver();
    return new Promise((resolve, reject) => requests.push({ at, bytes, resolve, reject }));
  }

  private staging(bytes: number): GPUBuffer {
    const buffer = this.spare.pop();
    if (buffer && buffer.size >= bytes) return buffer;
    buffer?.destroy();
    return this.device.createBuffer({ size: Math.max(SMALLEST_STAGING, bytes), usage: STAGING });
  }

  /** Sends off the reads so far, without waiting for others to join them. */
  launch(): void {
    const flight = this.boarding;
    if (!flight) return;
    this.boarding = undefined;
    flight.submits = this.carrier.copyCount(flight.staging, 0);
    this.carrier.submit();
    this.carrier.usage.readbacks++;
    const popped = SCOPES.map(() => this.device.popErrorScope());
    for (const scope of SCOPES) this.device.pushErrorScope(scope);
    const mapped = flight.staging.mapAsync(READ, 0, flight.used);
    const landed = Promise.all([Promise.allSettled(popped), Promise.allSettled([mapped])]).then(([scopes, [done]]) => {
      for (const scope of scopes) {
        const message = scope.status === "rejected" ? messageOf(scope.reason) : scope.value?.message;
        if (message) this.failure ??= `the GPU reported an error: ${message.trim().split("\n")[0]}`;
      }
      if (done.status === "rejected") this.failure ??= `the GPU stopped answering (${messageOf(done.reason)})`;
    });
    this.flying.push({ flight, landed });
  }

  private async deliver(): Promise<void> {
    this.busy = true;
    for (;;) {
      // All that the last flight woke get to ask again first.
      await this.carrier.pauses.breathe();
      this.launch();
      const next = this.flying.shift();
      if (!next) break;
      await this.waitFor(next.landed);
      this.unload(next.flight);
    }
    this.busy = false;
  }

  private async waitFor(landed: Promise<void>): Promise<void> {
    const { pauses, usage } = this.carrier;
    const began = performance.now();
    const done = landed.then(() => true);
    for (let nudged = began, pause = pauses.breathe; !(await Promise.race([done, pause()])); ) {
      if (performance.now() - nudged < MILLISECONDS_BETWEEN_NUDGES) continue;
      this.device.queue.submit([]);
      nudged = performance.now();
      pause = pauses.doze;
    }
    usage.waited += (performance.now() - began) / 1000;
  }

  private unload({ staging, submits, used, requests }: Flight): void {
    try {
      if (this.failure) throw new DeviceError(this.failure);
      const data = staging.getMappedRange(0, used);
      if (new Uint32Array(data, 0, 1)[0] !== submits) {
        this.failure = "the GPU dropped some of its work without reporting an error";
        throw new DeviceError(this.failure);
      }
      for (const { at, bytes, resolve } of requests) resolve(data.slice(at, at + bytes));
      staging.unmap();
      this.spare.push(staging);
    } catch (error) {
      for (const { reject } of requests) reject(new DeviceError(messageOf(error)));
    }
  }
}
