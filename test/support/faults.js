import { nodePlatform } from "../../src/node/platform.ts";

/** The real adapter, with `tamper(device, number)` run on each device it gives. `hardware` makes `auto` take it. */
export function tamperedPlatform(tamper, { hardware = false, base: platform = nodePlatform() } = {}) {
  let devices = 0;
  const requestAdapter = async (options) => {
    const adapter = await (await platform.gpu()).requestAdapter(options);
    const requestDevice = async (descriptor) => {
      const device = await adapter.requestDevice(descriptor);
      tamper(device, devices++);
      return device;
    };
    const disguise = {
      vendor: "test",
      architecture: "",
      device: hardware === "integrated" ? "Radeon 680M" : "test card",
      description: "",
      isFallbackAdapter: false,
    };
    return { info: hardware ? disguise : adapter.info, limits: adapter.limits, requestDevice };
  };
  return { ...platform, gpu: async () => ({ requestAdapter }) };
}

/** Hands out one real device again and again, and compiles each shader on it once. A software adapter is slow at that. */
export function withSharedDevice(platform) {
  const pipelines = new Map();
  let real;
  const lend = () => {
    const device = { queue: real.queue, lost: new Promise(() => undefined), destroy: () => undefined };
    for (const name of [
      "createBuffer",
      "createBindGroup",
      "createBindGroupLayout",
      "createPipelineLayout",
      "createCommandEncoder",
      "pushErrorScope",
      "popErrorScope",
    ])
      device[name] = real[name].bind(real);
    device.createShaderModule = ({ code }) => code;
    device.createComputePipeline = ({ layout, compute: { module: code } }) => {
      if (!pipelines.has(code))
        pipelines.set(
          code,
          real.createComputePipeline({ layout, compute: { module: real.createShaderModule({ code }) } }),
        );
      return pipelines.get(code);
    };
    device.createComputePipelineAsync = async (descriptor) => device.createComputePipeline(descriptor);
    return device;
  };
  const requestAdapter = async (options) => {
    const adapter = await (await platform.gpu()).requestAdapter(options);
    const requestDevice = async (descriptor) => {
      real ??= await adapter.requestDevice(descriptor);
      return lend();
    };
    return { info: adapter.info, limits: adapter.limits, requestDevice };
  };
  return { ...platform, gpu: async () => ({ requestAdapter }), destroy: () => real?.destroy() };
}

/** Rewrites the source of every shader. */
export function editShaders(device, edit) {
  const create = device.createShaderModule.bind(device);
  device.createShaderModule = (descriptor) => create({ ...descriptor, code: edit(descriptor.code) });
}

export function destroyAfter(device, encoders) {
  const create = device.createCommandEncoder.bind(device);
  let count = 0;
  device.createCommandEncoder = () => {
    if (++count === encoders) device.destroy();
    return create();
  };
}
