import { nodePlatform } from "../../src/node/platform.ts";

/** The real adapter, with `tamper(device, number)` run on each device it gives. `hardware` makes `auto` take it. */
export function tamperedPlatform(tamper, { hardware = false } = {}) {
  const platform = nodePlatform();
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
      device: "test card",
      description: "",
      isFallbackAdapter: false,
    };
    return { info: hardware ? disguise : adapter.info, limits: adapter.limits, requestDevice };
  };
  return { ...platform, gpu: async () => ({ requestAdapter }) };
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
