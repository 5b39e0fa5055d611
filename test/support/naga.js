// Run by Deno, whose WebGPU is Firefox's: naga and wgpu. Solves the jobs given, and prints their results with the source of
// every shader that was compiled.

import { spectrum } from "../../dist/browser.js";

const { Deno, GPUDevice } = globalThis;
const sources = new Set();
const create = GPUDevice.prototype.createShaderModule;
GPUDevice.prototype.createShaderModule = function (descriptor) {
  sources.add(descriptor.code);
  return create.call(this, descriptor);
};

const results = [];
for (const options of JSON.parse(Deno.args[0])) results.push(await spectrum({ ...options, backend: "gpu" }));

// The sources that the output file holds at first are compiled too, and the demo's picture is drawn without a canvas.
const device = await (await navigator.gpu.requestAdapter()).requestDevice();
device.pushErrorScope("validation");
for (const code of JSON.parse(Deno.readTextFileSync(Deno.args[1])))
  device.createComputePipeline({ layout: "auto", compute: { module: device.createShaderModule({ code }) } });
const module = device.createShaderModule({ code: Deno.readTextFileSync("shaders/cylinder.wgsl") });
const attributes = [0, 1].map((shaderLocation) => ({
  shaderLocation,
  offset: 16 * shaderLocation,
  format: "float32x4",
}));
const pipeline = device.createRenderPipeline({
  layout: "auto",
  vertex: { module, buffers: [{ arrayStride: 32, stepMode: "instance", attributes }] },
  fragment: { module, targets: [{ format: "rgba8unorm" }] },
});
const bufferOf = (size, usage) => device.createBuffer({ size, usage });
const entries = [{ binding: 0, resource: { buffer: bufferOf(144, GPUBufferUsage.UNIFORM) } }];
const view = device
  .createTexture({ size: [4, 4], format: "rgba8unorm", usage: GPUTextureUsage.RENDER_ATTACHMENT })
  .createView();
const encoder = device.createCommandEncoder();
const pass = encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: "clear", storeOp: "store" }] });
pass.setPipeline(pipeline);
pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
pass.setVertexBuffer(0, bufferOf(32, GPUBufferUsage.VERTEX));
pass.draw(6);
pass.end();
device.queue.submit([encoder.finish()]);
// SwiftShader crashes if the process exits while it still draws.
await device.queue.onSubmittedWorkDone();
const drawing = (await device.popErrorScope())?.message ?? null;

Deno.writeTextFileSync(Deno.args[1], JSON.stringify({ results, sources: [...sources], drawing }));
Deno.exit(0);
