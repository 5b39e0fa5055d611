// The compiled kernels of a device.

import type { Kernel } from "./kernel.js";

/** GPUShaderStage.COMPUTE, which is not a global under Node. */
const COMPUTE_STAGE = 4;
/** As in grid.wgsl. It sees the same uniform as binding 0. */
export const SLICE_BINDING = 15;

interface Compiled {
  pipeline: GPUComputePipeline;
  layout: GPUBindGroupLayout;
}

export class Pipelines {
  private readonly compiled = new Map<Kernel, Compiled>();
  private readonly compiling = new Map<Kernel, Promise<unknown>>();

  constructor(private readonly device: GPUDevice) {}

  private describe({ name: label, code, buffers }: Kernel): [GPUBindGroupLayout, GPUComputePipelineDescriptor] {
    const { device } = this;
    const uniform: GPUBufferBindingLayout = { type: "uniform", hasDynamicOffset: true };
    const storage = buffers.map(
      ({ isWritten }): GPUBufferBindingLayout => ({ type: isWritten ? "storage" : "read-only-storage" }),
    );
    const entries = [uniform, ...storage].map((buffer, binding) => ({ binding, buffer }));
    const layout = device.createBindGroupLayout({
      entries: [...entries, { binding: SLICE_BINDING, buffer: uniform }].map((entry) => ({
        ...entry,
        visibility: COMPUTE_STAGE,
      })),
    });
    const compute = { module: device.createShaderModule({ label, code }) };
    return [layout, { label, layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }), compute }];
  }

  /** Compiles kernels side by side, ahead of their use. One that fails here is left to `of`, whose errors are reported. */
  async prepare(kernels: readonly Kernel[]): Promise<void> {
    for (const kernel of kernels) {
      if (this.compiled.has(kernel) || this.compiling.has(kernel)) continue;
      const [layout, descriptor] = this.describe(kernel);
      const done = this.device.createComputePipelineAsync(descriptor);
      this.compiling.set(
        kernel,
        done.then((pipeline) => this.compiled.set(kernel, { pipeline, layout })),
      );
    }
    await Promise.allSettled(kernels.map((kernel) => this.compiling.get(kernel)));
  }

  of(kernel: Kernel): Compiled {
    let own = this.compiled.get(kernel);
    if (own) return own;
    const [layout, descriptor] = this.describe(kernel);
    own = { layout, pipeline: this.device.createComputePipeline(descriptor) };
    this.compiled.set(kernel, own);
    return own;
  }
}
