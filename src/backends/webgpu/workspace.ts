// Buffers that are freed together, and the kernels that run on them.

import type { Binding, Device } from "./device.js";
import type { Groups, Kernel, Uniform } from "./kernel.js";

/** Bindings, by their kernel and then by each of their buffers. */
interface Bound {
  binding?: Binding;
  next: Map<Kernel | GPUBuffer, Bound>;
}

export class Workspace {
  private readonly buffers: GPUBuffer[] = [];
  private readonly named = new Map<string, GPUBuffer>();
  private readonly bound: Bound = { next: new Map() };

  constructor(readonly device: Device) {}

  zeros(bytes: number): GPUBuffer {
    const buffer = this.device.buffer(bytes);
    this.buffers.push(buffer);
    return buffer;
  }

  holding(data: Float64Array | Float32Array | Uint32Array): GPUBuffer {
    const buffer = this.zeros(data.byteLength);
    this.device.write(buffer, data);
    return buffer;
  }

  /** The same buffer for the same name, as long as it is large enough. */
  scratch(name: string, bytes: number): GPUBuffer {
    let buffer = this.named.get(name);
    if (!buffer || buffer.size < bytes) {
      buffer = this.zeros(buffer ? Math.max(bytes, Math.min(2 * buffer.size, this.device.bindingLimit)) : bytes);
      this.named.set(name, buffer);
    }
    return buffer;
  }

  /** Scratch that holds `data` for the kernels that follow. */
  loaded(name: string, data: Float64Array | Float32Array | Uint32Array): GPUBuffer {
    const buffer = this.scratch(name, data.byteLength);
    this.device.write(buffer, data);
    return buffer;
  }

  /** Queues a dispatch. A buffer that it does not touch may be left out. `scale` multiplies the kernel's cost. */
  run(
    kernel: Kernel,
    named: Readonly<Record<string, GPUBuffer | undefined>>,
    uniform: Uniform,
    groups: Groups,
    scale: number = 1,
  ): void {
    const buffers = kernel.buffers.map(({ name }) => named[name] ?? this.scratch(`unused ${name}`, 0));
    let node = this.bound;
    for (const key of [kernel, ...buffers]) {
      if (!node.next.has(key)) node.next.set(key, { next: new Map() });
      node = node.next.get(key) as Bound;
    }
    node.binding ??= this.device.bind(kernel, buffers);
    this.device.dispatch(node.binding, uniform, groups, scale * kernel.cost);
  }

  destroy(): void {
    this.device.submit();
    for (const buffer of this.buffers.splice(0)) buffer.destroy();
  }
}
