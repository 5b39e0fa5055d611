// The compiled kernels of a device.

import type { Kernel } from "./kernel.js";

/** GPUShaderStage.COMPUTE, which is not a global under Node. */
const COMPUTE_STAGE = 4;
/** As in grid.wgsl. It sees the same uniform as binding 0. */
export const SLICE_BINDING = 15;

const COMPILE_SCOPES: readonly GPUErrorFilter[] = ["validation", "internal"];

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

  private async compile(kernel: Kernel): Promise<void> {
    const { device } = this;
    // Errors of its own must not be taken for those of the work that is under way.
    for (const scope of COMPILE_SCOPES) device.pushErrorScope(scope);
    const [layout, descriptor] = this.describe(kernel);
    const popped = COMPILE_SCOPES.map(() => device.popErrorScope());
    const [pipeline] = await Promise.all([device.createComputePipelineAsync(descriptor), ...popped]);
    this.compiled.set(kernel, { pipeline, layout });
  }

  /** Compiles kernels side by side, ahead of their use, and tells whether all did. One that fails and is still used is an error. */
  async prepare(kernels: readonly Kernel[]): Promise<boolean> {
    for (const kernel of kernels) {
      if (!this.compiled.has(kernel) && !this.compiling.has(kernel)) this.compiling.set(kernel, this.compile(kernel));
    }
    await Promise.allSettled(kernels.map((kernel) => this.compiling.get(kernel)));
    return kernels.every((kernel) => this.compiled.has(kernel));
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
