// Reads from a device. Waiting for one is slow, so those that are asked for in one turn of the event loop share a
// readback: one staging buffer, mapped once. Readbacks end in the order in which they were sent, so a run's reads do not
// depend on its timing.

import { DeviceError, messageOf } from "../../common/errors.js";
import type { Usage } from "../backend.js";

/** GPUBufferUsage.MAP_READ | COPY_DST, and GPUMapMode.READ. They are not globals under Node. */
const STAGING = 1 | 8;
const READ = 1;
const SCOPES: readonly GPUErrorFilter[] = ["validation", "out-of-memory", "internal"];
const SMALLEST_STAGING = 2 ** 21;
/** After this long the host sleeps between its polls. */
const MILLISECONDS_BETWEEN_POLLS = 2;

/** A staging buffer starts with the device's count of submits, and the reads follow. */
const HEADER_BYTES = 8;

interface Readback {
  staging: GPUBuffer;
  /** What that count must be. */
  submits?: number;
  used: number;
  requests: { at: number; bytes: number; resolve(data: ArrayBuffer): void; reject(error: DeviceError): void }[];
}

/** As a platform has them. */
export interface Pauses {
  yieldNow(): Promise<void>;
  sleepBriefly(): Promise<void>;
  pollsAtSubmits?: boolean;
}

export interface CommandQueue {
  copy(from: GPUBuffer, fromOffset: number, to: GPUBuffer, toOffset: number, bytes: number): void;
  copyCount(to: GPUBuffer, offset: number): number;
  submit(): void;
  pauses: Pauses;
  usage: Usage;
}

/**
 * Every readback also checks for errors, dropped submits and the loss of the device, so a failure cannot pass as a
 * result.
 */
export class Readbacks {
  private readonly spare: GPUBuffer[] = [];
  private readonly sent: { readback: Readback; arrived: Promise<void> }[] = [];
  private open: Readback | undefined;
  private busy = false;
  private failure: string | undefined;

  constructor(
    private readonly device: GPUDevice,
    private readonly commands: CommandQueue,
  ) {
    device.lost.then((info) => {
      this.failure ??= `the GPU device was lost (${info.message || info.reason})`;
    });
    for (const scope of SCOPES) device.pushErrorScope(scope);
  }

  /** Gives the bytes as they are after the work queued so far. */
  read(buffer: GPUBuffer, offset: number, bytes: number): Promise<ArrayBuffer> {
    if (this.open && this.open.used + bytes > this.open.staging.size) this.send();
    this.open ??= { staging: this.staging(HEADER_BYTES + bytes), used: HEADER_BYTES, requests: [] };
    const { staging, used: at, requests } = this.open;
    this.open.used += bytes;
    this.commands.copy(buffer, offset, staging, at, bytes);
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
  send(): void {
    const readback = this.open;
    if (!readback) return;
    this.open = undefined;
    readback.submits = this.commands.copyCount(readback.staging, 0);
    this.commands.submit();
    this.commands.usage.readbacks++;
    const popped = SCOPES.map(() => this.device.popErrorScope());
    for (const scope of SCOPES) this.device.pushErrorScope(scope);
    const mapped = readback.staging.mapAsync(READ, 0, readback.used);
    const arrived = Promise.all([Promise.allSettled(popped), Promise.allSettled([mapped])]).then(([scopes, [done]]) => {
      for (const scope of scopes) {
        const message = scope.status === "rejected" ? messageOf(scope.reason) : scope.value?.message;
        if (message) this.failure ??= `the GPU reported an error: ${message.trim().split("\n")[0]}`;
      }
      if (done.status === "rejected") this.failure ??= `the GPU stopped answering (${messageOf(done.reason)})`;
    });
    this.sent.push({ readback, arrived });
  }

  private async deliver(): Promise<void> {
    this.busy = true;
    for (;;) {
      // All that the last readback woke get to ask again first.
      await this.commands.pauses.yieldNow();
      this.send();
      const next = this.sent.shift();
      if (!next) break;
      await this.waitFor(next.arrived);
      this.handOut(next.readback);
    }
    this.busy = false;
  }

  private async waitFor(arrived: Promise<void>): Promise<void> {
    const { pauses, usage } = this.commands;
    const began = performance.now();
    const done = arrived.then(() => true);
    for (let polled = began, pause = pauses.yieldNow; !(await Promise.race([done, pause()])); ) {
      if (performance.now() - polled < MILLISECONDS_BETWEEN_POLLS) continue;
      if (pauses.pollsAtSubmits) this.device.queue.submit([]);
      polled = performance.now();
      pause = pauses.sleepBriefly;
    }
    usage.waited += (performance.now() - began) / 1000;
  }

  private handOut({ staging, submits, used, requests }: Readback): void {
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
