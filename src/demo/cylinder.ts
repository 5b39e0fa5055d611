// Draws a sample on the cylinder that the periodic strip is, with WebGPU.

import code from "../../shaders/cylinder.wgsl";
import type { Orbit } from "./orbit.js";
import type { Scene } from "./scene.js";

/** Six for each of SIDES × BANDS quads in cylinder.wgsl. */
const VERTICES = 6 * 20 * 12;
const FLOATS_PER_CAPSULE = 8;
const SAMPLES = 4;
const CORE = [0.55, 0.57, 0.62, 1];
/** GPUBufferUsage and GPUTextureUsage, whose values the standard fixes. */
const Usage = { copyTarget: 8, vertex: 32, uniform: 64, attachment: 16 } as const;

function channels(colour: string): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16) / 255);
}

/** The cylinder's core, and then the capsules, about the origin. */
function instances({ length, capsules }: Scene): Float32Array<ArrayBuffer> {
  const half = length / 2;
  const own = capsules.flatMap(({ from, to, colour }) => [
    from[0] - half,
    from[1],
    to[0] - half,
    to[1],
    ...channels(colour),
    0,
  ]);
  return new Float32Array([-half - 0.5, 0, half + 0.5, 0, ...CORE].concat(own));
}

export class Cylinder {
  private readonly pipeline: GPURenderPipeline;
  private readonly camera: GPUBuffer;
  private readonly group: GPUBindGroup;
  private readonly format = navigator.gpu.getPreferredCanvasFormat();
  private targets: GPUTexture[] = [];
  private loaded: { scene: Scene; buffer: GPUBuffer } | undefined;

  constructor(
    private readonly device: GPUDevice,
    private readonly canvas: HTMLCanvasElement,
    private readonly context: GPUCanvasContext,
  ) {
    const { format } = this;
    context.configure({ device, format, alphaMode: "premultiplied" });
    const module = device.createShaderModule({ code });
    const attributes = [0, 1].map(
      (shaderLocation): GPUVertexAttribute => ({ shaderLocation, offset: 16 * shaderLocation, format: "float32x4" }),
    );
    this.pipeline = device.createRenderPipeline({
      layout: "auto",
      vertex: { module, buffers: [{ arrayStride: 4 * FLOATS_PER_CAPSULE, stepMode: "instance", attributes }] },
      fragment: { module, targets: [{ format }] },
      depthStencil: { format: "depth24plus", depthWriteEnabled: true, depthCompare: "less" },
      multisample: { count: SAMPLES },
    });
    this.camera = device.createBuffer({ size: 144, usage: Usage.uniform | Usage.copyTarget });
    this.group = device.createBindGroup({
      layout: this.pipeline.getBindGroupLayout(0),
      entries: [{ binding: 0, resource: { buffer: this.camera } }],
    });
  }

  private fit(width: number, height: number): void {
    if (this.targets[0]?.width === width && this.targets[0].height === height) return;
    Object.assign(this.canvas, { width, height });
    for (const target of this.targets) target.destroy();
    this.targets = [this.format, "depth24plus" as const].map((format) =>
      this.device.createTexture({ size: [width, height], format, sampleCount: SAMPLES, usage: Usage.attachment }),
    );
  }

  private load(scene: Scene): GPUBuffer {
    if (this.loaded?.scene === scene) return this.loaded.buffer;
    this.loaded?.buffer.destroy();
    const data = instances(scene);
    const buffer = this.device.createBuffer({ size: data.byteLength, usage: Usage.vertex | Usage.copyTarget });
    this.device.queue.writeBuffer(buffer, 0, data);
    this.loaded = { scene, buffer };
    return buffer;
  }

  draw(scene: Scene, orbit: Orbit): void {
    const { device, canvas } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) =>
      Math.round(size * Math.min(2, devicePixelRatio)),
    );
    if (!width || !height) return;
    this.fit(width, height);
    const buffer = this.load(scene);
    const { view, viewProjection } = orbit.matrices(scene.length + 1.5, width / height);
    device.queue.writeBuffer(
      this.camera,
      0,
      new Float32Array([...viewProjection, ...view, scene.circumference / (2 * Math.PI)]),
    );

    const [colour, depth] = this.targets.map((target) => target.createView());
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginRenderPass({
      colorAttachments: [
        {
          view: colour,
          resolveTarget: this.context.getCurrentTexture().createView(),
          loadOp: "clear",
          storeOp: "discard",
        },
      ],
      depthStencilAttachment: { view: depth, depthClearValue: 1, depthLoadOp: "clear", depthStoreOp: "discard" },
    });
    pass.setPipeline(this.pipeline);
    pass.setBindGroup(0, this.group);
    pass.setVertexBuffer(0, buffer);
    pass.draw(VERTICES, buffer.size / (4 * FLOATS_PER_CAPSULE));
    pass.end();
    device.queue.submit([encoder.finish()]);
  }
}
