// WebGPU under Node, through Dawn. It is a large native module, so it is loaded only when a GPU is wanted.

import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { summarise } from "../backends/webgpu/adapter.js";
import { DeviceError, InputError, messageOf } from "../common/errors.js";
import { vulkanDrivers } from "./vulkan.js";

/** Dawn crashes if an instance is collected while its device lives, so every instance is kept. */
const instances = new Map<string, GPU>();

async function instance(adapter: string): Promise<GPU> {
  let create: (flags: string[]) => GPU;
  try {
    ({ create } = await import("webgpu"));
  } catch (error) {
    throw new DeviceError(`Dawn, the WebGPU library, failed to load (${messageOf(error).split("\n")[0]})`);
  }
  // Nothing is awaited from here on, so calls that start together cannot each make one.
  let gpu = instances.get(adapter);
  if (gpu) return gpu;
  if (process.platform === "linux") {
    // Dawn would find this out too, but it would fill the terminal in saying so.
    if (vulkanDrivers().length === 0)
      throw new DeviceError("no WebGPU adapter was found, as no Vulkan driver is installed");
    // Mesa complains at every start on nodes without a login session.
    process.env.XDG_RUNTIME_DIR ??= "/tmp";
  }
  try {
    gpu = create(adapter ? [`adapter=${adapter}`] : []);
  } catch (error) {
    throw new DeviceError(`Dawn, the WebGPU library, failed to start (${messageOf(error).split("\n")[0]})`);
  }
  instances.set(adapter, gpu);
  return gpu;
}

/** WebGPU cannot list adapters, but Dawn does in its complaint about a name that matches none. */
export async function adapterNames(): Promise<string[]> {
  const gpu = await instance("(none)");
  const complaint = await gpu.requestAdapter().then(() => "", messageOf);
  const names = Array.from(complaint.matchAll(/backend: '(?!null).*?', name: '(.*)'/g), (match) => match[1]);
  if (names.length === 0) throw new DeviceError("no WebGPU adapter was found");
  return [...new Set(names)];
}

function plain(text: string): string {
  return text.toLowerCase().replace(/[^a-z0-9]/g, "");
}

/**
 * `wanted` is any part of a name, in any case and with any punctuation. A whole name counts first, and then whole words.
 * `open` gives Dawn's instance for a name.
 */
export async function namedAdapter(wanted: string, names: readonly string[], open: typeof instance): Promise<GPU> {
  const words = (text: string): string =>
    ` ${text
      .toLowerCase()
      .match(/[a-z0-9]+/g)
      ?.join(" ")} `;
  const name =
    names.find((each) => each === wanted) ??
    names.find((each) => plain(each) === plain(wanted)) ??
    names.find((each) => words(each).includes(words(wanted))) ??
    names.find((each) => plain(each).includes(plain(wanted)));
  if (!name)
    throw new InputError(`no adapter is named "${wanted}"; there is ${names.map((each) => `"${each}"`).join(", ")}`);
  const gpu = await open(name);
  const longer = names.filter((each) => each !== name && each.includes(name));
  if (longer.length === 0) return gpu;
  // Dawn takes the first name that contains the one it is given, and offers no other way to choose.
  const given = (await gpu.requestAdapter({ powerPreference: "high-performance" }))?.info.device ?? "";
  if (plain(given) === plain(name)) return gpu;
  throw new InputError(
    `"${name}" cannot be chosen, as Dawn takes "${longer.find((each) => plain(each) === plain(given)) ?? longer[0]}" for it; hide that card, as Slurm's ConstrainDevices or a container does`,
  );
}

export async function dawn(adapter?: string): Promise<GPU> {
  return adapter === undefined ? instance("") : namedAdapter(adapter, await adapterNames(), instance);
}

const PEEK = `
const gpu = (await import(process.argv[1])).create([]);
const { info } = (await gpu.requestAdapter({ powerPreference: "high-performance" })) ?? {};
const fields = ["vendor", "architecture", "device", "description", "isFallbackAdapter"];
process.stdout.write(JSON.stringify(info ? Object.fromEntries(fields.map((name) => [name, info[name]])) : null), () => process.exit());`;

let peeked: Promise<GPUAdapterInfo | null | undefined> | undefined;

/** Null if there is no adapter, and nothing if the other process could not tell. */
async function peek(): Promise<GPUAdapterInfo | null | undefined> {
  try {
    const args = [
      "--input-type=module",
      "--eval",
      PEEK,
      pathToFileURL(createRequire(import.meta.url).resolve("webgpu")).href,
    ];
    const { execFile } = await import("node:child_process");
    const env = { XDG_RUNTIME_DIR: "/tmp", ...process.env, NODE_OPTIONS: "" };
    return JSON.parse((await promisify(execFile)(process.execPath, args, { env, timeout: 30_000 })).stdout);
  } catch {
    return undefined;
  }
}

/** Dawn writes its warnings straight to stderr as it opens an adapter. So another process looks first. */
dawn.softwareOnly = async (): Promise<string | undefined> => {
  if (instances.size || (process.platform === "linux" && vulkanDrivers().length === 0)) return undefined;
  peeked ??= peek();
  const info = await peeked;
  if (info === null) throw new DeviceError("no WebGPU adapter was found");
  const summary = info && summarise({ info });
  return summary?.software ? summary.name : undefined;
};
