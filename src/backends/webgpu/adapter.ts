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

/** Whether its buffers come out of the host's memory. WebGPU does not tell, so this goes by what the adapter is called. */
export function sharesMemory(adapter: GPUAdapter): boolean {
  const { vendor, architecture, device, description } = adapter.info;
  const text = `${vendor} ${architecture} ${device} ${description}`.replace(/\((tm|r)\)|-/gi, " ");
  if (/intel/i.test(text)) return !/\b(arc +(pro +)?[ab]\d+|data center|hpg|hpc|dg[12]|bmg)\b/i.test(text);
  return (
    summarise(adapter).software ||
    /apple|qualcomm|adreno|mali|powervr|broadcom|tegra|orin|gb10|radeon.*graphics|mi300a/i.test(text)
  );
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
