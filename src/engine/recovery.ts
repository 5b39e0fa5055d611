// What a study goes on with, once its back end has failed.

import { type Backend, describeBackend } from "../backends/backend.js";
import { ConvergenceError, DeviceError } from "../common/errors.js";
import type { EngineOptions } from "./options.js";
import type { Platform } from "./platform.js";
import { cpuBackend, insistsOnGpu, selectBackend } from "./select.js";

const DEVICE_RETRIES = 2;

export function mayFallBack({ info }: Backend, options: EngineOptions): boolean {
  return info.kind === "gpu" && !insistsOnGpu(options);
}

/** A new device, or else the CPU, in place of the back end that has failed. Throws the fault if neither may help. */
export async function replacement(
  platform: Platform,
  options: EngineOptions,
  failed: Backend,
  fault: unknown,
  attempt: number,
): Promise<Backend> {
  if (!(fault instanceof DeviceError || fault instanceof ConvergenceError)) throw fault;
  const retries = fault instanceof DeviceError && attempt < DEVICE_RETRIES;
  if (!retries && !mayFallBack(failed, options))
    throw fault instanceof DeviceError
      ? new DeviceError(`${fault.message}, on ${DEVICE_RETRIES + 1} devices in a row`)
      : fault;
  const backend = retries ? (await selectBackend(platform, options)).backend : cpuBackend(platform, options);
  failed.close();
  const next = backend.info.kind === "gpu" ? "retrying on a new device of" : "going on with the";
  options.onNotice?.(`${fault.message}; ${next} ${describeBackend(backend.info)}`);
  return backend;
}
