// A WebGPU device as one ordered queue of dispatches, copies, writes and reads.

import count from "../../../shaders/count.wgsl";
import { DeviceError, messageOf } from "../../common/errors.js";
import type { Usage } from "../backend.js";
import { GROUP, type Groups, type Kernel, kernel, MOST_GROUPS, ranges, type Uniform } from "./kernel.js";
import { Pipelines, SLICE_BINDING } from "./pipelines.js";
import { type Pauses, Readbacks } from "./readback.js";

/** GPUBufferUsage and its kin are not globals under Node, and their values are fixed by the standard. */
const Use = { copySource: 4, copyTarget: 8, uniform: 64, storage: 128 } as const;

const COUNT = kernel("count", 1, count);
const UNIFORM_WORDS = 64;
/** After a readback the device is idle, so the first submit is short. Each later one is twice as long as the last. */
const DISPATCHES_PER_SUBMIT = { first: 16, most: 512 };
/** In the unit of a kernel's cost. Drivers reset a device whose submit runs for seconds. */
const WORK_PER_SUBMIT = 2 ** 29;
/** Writes up to this size, all together, travel with a submit and do not cut it short. */
const UPLOAD_BYTES = 2 ** 20;
const TRANSFER_BYTES = 2 ** 26;
/** Some drivers index bindings with signed 32-bit offsets. */
const LARGEST_BINDING = 2 ** 31 - 256;

/** A kernel with its buffers bound. */
export interface Binding {
  kernel: Kernel;
  pipeline: GPUComputePipeline;
  group: GPUBindGroup;
}

export class Device {
  readonly usage: Usage = { waited: 0, readbacks: 0, dispatches: 0, threads: 0 };
  readonly readbacks: Readbacks;
  readonly pipelines: Pipelines;
  /** Holds the uniform of every dispatch of a submit, each at its own offset. */
  private readonly uniforms: GPUBuffer;
  private readonly words = new Uint32Array(UNIFORM_WORDS * DISPATCHES_PER_SUBMIT.most);
  /** Small writes are gathered here, and copied to their places in the order of the other commands. */
  private readonly uploads: GPUBuffer;
  private readonly uploadBytes = new Uint8Array(UPLOAD_BYTES);
  private readonly counter: { buffer: GPUBuffer; binding: Binding; submits: number };
  private encoder: GPUCommandEncoder | undefined;
  private pass: GPUComputePassEncoder | undefined;
  /** Whether the count is the last of its commands so far. */
  private isCounted = false;
  /** What the open submit holds so far. */
  private pending = { dispatches: 0, work: 0, uploads: 0 };
  /** The most dispatches that it may hold, and the number of readbacks when that was last reset. */
  private submitLength = { readbacks: -1, dispatches: 0 };

  private constructor(
    private readonly device: GPUDevice,
    /** Bytes of the largest buffer that a kernel may be given. */
    readonly bindingLimit: number,
    readonly pauses: Pauses,
  ) {
    this.pipelines = new Pipelines(device);
    this.readbacks = new Readbacks(device, this);
    this.uniforms = device.createBuffer({ size: this.words.byteLength, usage: Use.uniform | Use.copyTarget });
    this.uploads = device.createBuffer({ size: UPLOAD_BYTES, usage: Use.copySource | Use.copyTarget });
    const buffer = this.buffer(4);
    this.counter = { buffer, binding: this.bind(COUNT, [buffer]), submits: 0 };
  }

  static bindingLimitOf({ limits }: GPUAdapter): number {
    return Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize, LARGEST_BINDING);
  }

  static async open(adapter: GPUAdapter, pauses: Pauses, bindingLimit: number = Infinity): Promise<Device> {
    const limit = Math.min(bindingLimit, Device.bindingLimitOf(adapter));
    try {
      const requiredLimits = {
        maxStorageBufferBindingSize: limit,
        maxBufferSize: Math.min(adapter.limits.maxBufferSize, Math.max(limit, 2 * TRANSFER_BYTES)),
      };
      return new Device(await adapter.requestDevice({ requiredLimits }), limit, pauses);
    } catch (error) {
      throw new DeviceError(`the adapter gave no device (${messageOf(error)})`);
    }
  }

  /** A buffer of zeros. */
  buffer(bytes: number): GPUBuffer {
    if (bytes > this.bindingLimit) {
      throw new DeviceError(`a buffer of ${bytes} bytes is over the device's limit of ${this.bindingLimit}`);
    }
    const usage = Use.storage | Use.copySource | Use.copyTarget;
    return this.device.createBuffer({ size: Math.max(32, bytes), usage });
  }

  /** The buffers are those of bindings 1, 2 and so on. Binding 0 is the uniform. */
  bind(kernel: Kernel, buffers: readonly GPUBuffer[]): Binding {
    const { pipeline, layout } = this.pipelines.of(kernel);
    const uniform = { buffer: this.uniforms, size: 4 * UNIFORM_WORDS };
    const entries = [uniform, ...buffers.map((buffer) => ({ buffer }))].map((resource, binding) => ({
      binding,
      resource,
    }));
    entries.push({ binding: SLICE_BINDING, resource: uniform });
    return { kernel, pipeline, group: this.device.createBindGroup({ layout, entries }) };
  }

  /** `cost` is that of one invocation. A flat kernel's range is cut into slices that each fit one submit. */
  dispatch(binding: Binding, uniform: Uniform, [x, y, z]: Groups, cost: number): void {
    const fitting = Math.max(1, Math.min(MOST_GROUPS, Math.floor(WORK_PER_SUBMIT / (GROUP * z * cost))));
    const most = binding.kernel.isFlat ? fitting : x;
    for (let first = 0; first < x; first += most)
      this.dispatchSlice(binding, uniform, first, [Math.min(most, x - first), y, z], cost);
  }

  private dispatchSlice(
    { kernel, pipeline, group }: Binding,
    uniform: Uniform,
    first: number,
    [x, y, z]: Groups,
    cost: number,
  ): void {
    const threads = GROUP * x * y * z;
    if (this.submitLength.readbacks !== this.usage.readbacks)
      this.submitLength = { readbacks: this.usage.readbacks, dispatches: DISPATCHES_PER_SUBMIT.first };
    if (
      this.pending.dispatches >= this.submitLength.dispatches ||
      this.pending.work + threads * cost > WORK_PER_SUBMIT
    ) {
      this.submit();
      this.submitLength.dispatches = Math.min(DISPATCHES_PER_SUBMIT.most, 2 * this.submitLength.dispatches);
    }
    const encoder = this.openEncoder();
    this.pass ??= encoder.beginComputePass();
    const at = UNIFORM_WORDS * this.pending.dispatches++;
    for (let i = 0; i < kernel.fields.length; i++) {
      const value = uniform[kernel.fields[i]];
      if (value === undefined) throw new Error(`the kernel ${kernel.name} needs ${kernel.fields[i]}`);
      if (typeof value === "object") this.words.set(value, at + i);
      else this.words[at + i] = Number(value);
    }
    this.words[at + UNIFORM_WORDS - 1] = GROUP * first;
    this.pass.setPipeline(pipeline);
    this.pass.setBindGroup(0, group, [4 * at, 4 * at]);
    this.pass.dispatchWorkgroups(x, y, z);
    this.pending.work += threads * cost;
    this.usage.dispatches++;
    this.usage.threads += threads;
  }

  copy(from: GPUBuffer, fromOffset: number, to: GPUBuffer, toOffset: number, bytes: number): void {
    const encoder = this.openEncoder();
    this.endPass();
    encoder.copyBufferToBuffer(from, fromOffset, to, toOffset, bytes);
  }

  private openEncoder(): GPUCommandEncoder {
    this.encoder ??= this.device.createCommandEncoder();
    this.isCounted = false;
    return this.encoder;
  }

  /** Every submit ends by counting itself, so one that a driver cuts short goes uncounted, as does one that it drops. */
  private count(): void {
    if (this.isCounted) return;
    const { pipeline, group } = this.counter.binding;
    this.endPass();
    const pass = this.openEncoder().beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group, [0, 0]);
    pass.dispatchWorkgroups(1);
    pass.end();
    this.counter.submits++;
    this.isCounted = true;
  }

  /** Copies the device's count of submits, as the last command of one, and returns what it must be. */
  copyCount(to: GPUBuffer, offset: number): number {
    this.openEncoder();
    this.count();
    this.encoder?.copyBufferToBuffer(this.counter.buffer, 0, to, offset, 4);
    return this.counter.submits % 2 ** 32;
  }

  private endPass(): void {
    this.pass?.end();
    this.pass = undefined;
  }

  submit(): void {
    if (!this.encoder) return;
    this.count();
    const { queue } = this.device;
    const { dispatches, uploads } = this.pending;
    if (dispatches) queue.writeBuffer(this.uniforms, 0, this.words, 0, UNIFORM_WORDS * dispatches);
    if (uploads) queue.writeBuffer(this.uploads, 0, this.uploadBytes, 0, uploads);
    queue.submit([this.encoder.finish()]);
    this.encoder = undefined;
    this.pending = { dispatches: 0, work: 0, uploads: 0 };
  }

  /** Large arrays go in pieces, since a queue may refuse them whole. */
  write(buffer: GPUBuffer, data: Float64Array | Float32Array | Uint32Array): void {
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    if (this.pending.uploads + bytes.length > UPLOAD_BYTES) this.submit();
    if (bytes.length <= UPLOAD_BYTES) {
      this.uploadBytes.set(bytes, this.pending.uploads);
      this.copy(this.uploads, this.pending.uploads, buffer, 0, bytes.length);
      this.pending.uploads += bytes.length;
      return;
    }
    for (const { first, length } of ranges(bytes.length, TRANSFER_BYTES))
      this.device.queue.writeBuffer(buffer, first, bytes, first, length);
  }

  async read(buffer: GPUBuffer, offset: number, bytes: number): Promise<ArrayBuffer> {
    if (bytes <= TRANSFER_BYTES) return this.readbacks.read(buffer, offset, bytes);
    const whole = new Uint8Array(bytes);
    const pieces = ranges(bytes, TRANSFER_BYTES).map(async ({ first, length }) =>
      whole.set(new Uint8Array(await this.readbacks.read(buffer, offset + first, length)), first),
    );
    await Promise.all(pieces);
    return whole.buffer;
  }

  /** Resolves when all queued work is done. */
  async finish(): Promise<void> {
    await this.read(this.uploads, 0, 4);
  }

  destroy(): void {
    this.device.destroy();
  }
}
