// Choosing the back end.

import { type Backend, describeBackend } from "../backends/backend.js";
import { CpuBackend } from "../backends/cpu/backend.js";
import { findAdapter, sharesMemory, summarise } from "../backends/webgpu/adapter.js";
import { GpuBackend } from "../backends/webgpu/backend.js";
import { DeviceError } from "../common/errors.js";
import type { Job } from "../solve/question.js";
import { Capacity } from "./capacity.js";
import type { EngineOptions } from "./options.js";
import type { Platform } from "./platform.js";

/** Naming an adapter is asking for it, software or not. */
export function insistsOnGpu({ backend, adapter, requireHardware = false }: EngineOptions): boolean {
  return backend === "gpu" || adapter !== undefined || requireHardware;
}

export function cpuBackend(
  { cpuName, cores, spawnWorker, addressSpace }: Platform,
  { threads }: EngineOptions,
): CpuBackend {
  return new CpuBackend(cpuName, threads ?? Math.min(16, cores), spawnWorker, addressSpace);
}

/** States times effort that a CPU thread solves while a GPU starts up: about a second and a half. */
const START_UP = 1e7;
/** On narrower strips a solve is mostly bookkeeping, which no device takes over. */
const FEWEST_STATES = 5000;

/**
 * An integrated GPU reads the same memory as the processor, which bounds both, and its f64 is slow. It is likely to win only
 * against a few threads, and on a job that is long enough to repay even a small gain.
 */
const INTEGRATED = { mostThreads: 4, load: 20 * START_UP };

/** The work of each CPU thread. It is infinite if the CPU cannot hold a job. `jobs` has the number of solves of each. */
function loadOn(cpu: CpuBackend, memory: number, jobs: ReadonlyMap<Job, number>): { load: number; threads: number } {
  let [load, threads] = [0, 1];
  for (const [job, solves] of jobs) {
    if (new Capacity(cpu, memory).obstacle(job)) return { load: Infinity, threads: 0 };
    threads = Math.max(threads, cpu.threads(job.strip));
    if (job.strip.states >= FEWEST_STATES) load += (solves * job.effort * job.strip.states) / cpu.threads(job.strip);
  }
  return { load, threads };
}

/** Compiling the kernels takes longer than a small study. So a device waits a moment for a script's next study. */
const resting = new Set<{ key: unknown[]; backend: GpuBackend }>();

function keyOf({ gpu, fewestGenerated }: Platform, options: EngineOptions): unknown[] {
  return [gpu, fewestGenerated, options.adapter, options.bindingLimit, insistsOnGpu(options), options.requireHardware];
}

/** Closes a back end that a study has finished with. */
export function releaseBackend(platform: Platform, options: EngineOptions, backend: Backend): void {
  if (!(backend instanceof GpuBackend)) {
    backend.close();
    return;
  }
  const entry = { key: keyOf(platform, options), backend };
  backend.clear();
  resting.add(entry);
  setTimeout(() => resting.delete(entry) && backend.close());
}

/** Without `jobs`, `auto` takes any hardware GPU. */
export async function selectBackend(
  platform: Platform,
  options: EngineOptions,
  jobs?: ReadonlyMap<Job, number>,
): Promise<{ backend: Backend; notice: string }> {
  const cpu = cpuBackend(platform, options);
  const onCpu = `running on the ${describeBackend(cpu.info)}`;
  if (options.backend === "cpu") return { backend: cpu, notice: onCpu };
  if (jobs?.size === 0 && !insistsOnGpu(options))
    return {
      backend: cpu,
      notice: `${onCpu}, as this study starts on narrow strips; the back end gpu would put them on a GPU`,
    };
  const { load, threads } =
    jobs && !insistsOnGpu(options) ? loadOn(cpu, platform.memory, jobs) : { load: Infinity, threads: 0 };
  if (load < START_UP) return { backend: cpu, notice: `${onCpu}, as the job is too small to repay a GPU` };
  const wantsIntegrated = load >= INTEGRATED.load && threads <= INTEGRATED.mostThreads;
  const key = keyOf(platform, options);
  const rested = [...resting].find((entry) => entry.key.every((part, i) => part === key[i]));
  if (rested && (wantsIntegrated || !rested.backend.onHost) && resting.delete(rested))
    return { backend: rested.backend, notice: `running on ${describeBackend(rested.backend.info)}` };
  const declined = (name: string): { backend: Backend; notice: string } => ({
    backend: cpu,
    notice: `no hardware GPU (${name} is software); ${onCpu}`,
  });
  try {
    const known = insistsOnGpu(options) ? undefined : await platform.gpu.softwareOnly?.();
    if (known) return declined(known);
    const adapter = await findAdapter(platform.gpu, options.adapter);
    const { name, software } = summarise(adapter);
    if (software && !insistsOnGpu(options)) return declined(name);
    if (software && options.requireHardware) throw new DeviceError(`${name} is a software adapter`);
    if (!wantsIntegrated && sharesMemory(adapter))
      return { backend: cpu, notice: `${onCpu}, which is likely to beat ${name}, a GPU with no memory of its own` };
    const limits = { bindingLimit: options.bindingLimit, fewestGenerated: platform.fewestGenerated };
    const backend = await GpuBackend.open(adapter, platform, limits);
    return { backend, notice: `running on ${describeBackend(backend.info)}` };
  } catch (error) {
    if (!(error instanceof DeviceError)) throw error;
    const demand = options.requireHardware ? "a hardware GPU is required, but " : "";
    if (insistsOnGpu(options)) throw new DeviceError(`${demand}${error.message}. ${platform.gpuAdvice(error.message)}`);
    return { backend: cpu, notice: `no GPU: ${error.message}; ${onCpu}` };
  }
}
