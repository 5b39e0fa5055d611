// Finding an adapter, and telling real hardware from software.

import { DeviceError, messageOf } from "../../common/errors.js";
import type { GpuSource } from "./source.js";

export interface AdapterSummary {
  name: string;
  software: boolean;
}

export function summarise({ info }: Pick<GPUAdapter, "info">): AdapterSummary {
  const name =
    info.device.replace(/-+$/, "") ||
    info.description ||
    `${info.vendor} ${info.architecture}`.trim() ||
    "unnamed adapter";
  const text = `${info.vendor} ${info.architecture} ${info.device} ${info.description}`;
  return {
    name,
    software: info.isFallbackAdapter || /swiftshader|llvmpipe|lavapipe|software|basic render/i.test(text),
  };
}

/** AMD and Intel make both kinds. These are their cards, and all else of theirs is taken as integrated. */
const CARDS =
  /\b(rx +(vega +(56|64)|\d{3,4})|radeon +(vii|pro|ai +pro)|firepro|navi *\d+|polaris *\d+|instinct(?!.*mi300a)|arc +(pro +)?[ab]\d+|data center|hpg|hpc|dg[12]|bmg)/i;
const ALWAYS_INTEGRATED =
  /\b(apple|qualcomm|adreno|arm|mali|powervr|img|samsung|broadcom|tegra|orin|thor|xavier|gb10)\b/i;

/** Whether its buffers come out of the host's memory. WebGPU does not tell, so this goes by what the adapter is called. */
export function sharesMemory(adapter: Pick<GPUAdapter, "info">): boolean {
  const { vendor, architecture, device, description } = adapter.info;
  const text = `${vendor} ${architecture} ${device} ${description}`.replace(/\((tm|r)\)|-/gi, " ");
  if (summarise(adapter).software || ALWAYS_INTEGRATED.test(text)) return true;
  return /\b(amd|ati|radeon|intel)\b/i.test(text) && !CARDS.test(text);
}

export async function findAdapter(source: GpuSource, name?: string): Promise<GPUAdapter> {
  const gpu = (await source(name)) as GPU;
  let adapter: GPUAdapter | null;
  try {
    adapter = await gpu.requestAdapter({ powerPreference: "high-performance" });
  } catch (error) {
    throw new DeviceError(`no WebGPU adapter${name ? ` is named "${name}"` : ""} (${messageOf(error)})`);
  }
  if (!adapter) throw new DeviceError(`no WebGPU adapter ${name ? `is named "${name}"` : "was found"}`);
  return adapter;
}
