// What this machine offers, whether it computes correctly, and what to do if it has no adapter.

import { version } from "embedded:version";
import type { BackendInfo } from "../backends/backend.js";
import { findAdapter, summarise } from "../backends/webgpu/adapter.js";
import { Device } from "../backends/webgpu/device.js";
import { ComputationError, DeviceError, InputError, messageOf } from "../common/errors.js";
import type { Capacity } from "../engine/capacity.js";
import type { Stamp } from "../engine/engine.js";
import { Engine } from "../engine/engine.js";
import type { EngineOptions } from "../engine/options.js";
import type { Platform } from "../engine/platform.js";
import { insistsOnGpu } from "../engine/select.js";
import type { Model } from "../model/model.js";
import { RodQuestion } from "../paper/solve/question.js";
import { ISING_TOLERANCE, isingError, isingTestPoint } from "../paper/studies/self-test.js";
import { DEVICE_WIDEST } from "../strip/rods/strip.js";
import { type ModelOptions, modelPoints } from "../studies/inquiry.js";
import { allowance } from "./allowance.js";
import { adapterNames } from "./dawn.js";
import { DAWN_NEEDS, diagnose } from "./diagnose.js";

export interface Examination extends BackendInfo {
  /** What `--adapter` takes for it. */
  adapter?: string | undefined;
  limits?: { bindingBytes: number; bufferBytes: number; workgroupsPerDimension: number };
  /** Of the model, or of the paper's rods, by host memory and binding limits. A card's own memory is not known to WebGPU. */
  widest: { factored: number | null; assembled: number | null };
  selfTest: { passed: boolean; width: number; error: number | null; message?: string };
}

export interface DoctorReport extends Stamp {
  /** The name of the model whose widest strips are given, or null for the paper's rods. */
  model: string | null;
  node: string;
  cores: number;
  memoryBytes: number;
  /** What sets those two. */
  limitedBy: { cores: string; memory: string };
  /** Of `ulimit -v`. */
  addressSpaceBytes: number | null;
  dawnNeeds: string;
  /** Why an adapter that is there cannot be chosen. */
  unreachable: string[];
  cpu: Examination;
  adapters: Examination[];
  /** Why there is no hardware adapter, and the cures. Empty if there is one. */
  advice: string[];
  /** No self-test failed, and there is an adapter of the kind that was demanded. */
  healthy: boolean;
}

const TEST_WIDTH = 10;

type WidestOf = (capacity: Capacity) => Examination["widest"];

const widestRods: WidestOf = (capacity) => {
  const [factored, assembled] = (["factored", "assembled"] as const).map((operator) => {
    const question = new RodQuestion({ operator });
    return capacity.widest(question.narrower(question.job({ width: DEVICE_WIDEST.factored, r: 1 }))) ?? null;
  });
  return { factored, assembled };
};

async function widestOfModel(model: Model, options: EngineOptions & ModelOptions): Promise<WidestOf> {
  const { widestStrip } = await import("../studies/widest.js");
  const { completeParameters, factorValues } = await import("../model/model.js");
  const [{ parameters }, ...others] = modelPoints({ set: options.set, width: 2 });
  if (others.length) throw new InputError("doctor takes one value of each parameter");
  // A weight that cannot be is a slip to be told of, and no reason why a strip does not fit.
  factorValues(model, completeParameters(model, parameters));
  const factored = widestStrip(model, parameters, "factored", options.signal);
  const assembled = widestStrip(model, parameters, "assembled", options.signal);
  return (capacity) => ({ factored: factored(capacity), assembled: assembled(capacity) });
}

async function examine(
  platform: Platform,
  options: EngineOptions,
  info: BackendInfo,
  widestOf: WidestOf,
): Promise<Examination> {
  let widest: Examination["widest"] = { factored: null, assembled: null };
  try {
    const { error } = await Engine.use(platform, options, new RodQuestion({}), [], async (engine) => {
      widest = widestOf(engine.capacity);
      return { error: isingError(await engine.solve(isingTestPoint(TEST_WIDTH))) };
    });
    return { ...info, widest, selfTest: { passed: error <= ISING_TOLERANCE, width: TEST_WIDTH, error } };
  } catch (error) {
    if (!(error instanceof ComputationError)) throw error;
    return { ...info, widest, selfTest: { passed: false, width: TEST_WIDTH, error: null, message: error.message } };
  }
}

/** Without a model, the widest strips are those of the paper's rods. */
export async function doctor(
  platform: Platform,
  options: EngineOptions & ModelOptions,
  model: Model | undefined,
): Promise<DoctorReport> {
  const widestOf = model ? await widestOfModel(model, options) : widestRods;
  const shared = { threads: options.threads, bindingLimit: options.bindingLimit, signal: options.signal };
  const cpu = await examine(
    platform,
    { ...shared, backend: "cpu" },
    { kind: "cpu", name: platform.cpuName, software: false },
    widestOf,
  );
  const adapters: Examination[] = [];
  const unreachable: string[] = [];
  let failure: string | undefined;
  try {
    const listed =
      options.backend === "cpu" ? [] : options.adapter === undefined ? await adapterNames() : [options.adapter];
    for (const name of listed) {
      const adapter = await findAdapter(platform.gpu, name).catch((error) => {
        if (!(error instanceof InputError) || options.adapter !== undefined) throw error;
        unreachable.push(error.message);
      });
      if (!adapter) continue;
      const { maxBufferSize: bufferBytes, maxComputeWorkgroupsPerDimension: workgroupsPerDimension } = adapter.limits;
      const limits = { bindingBytes: Device.bindingLimitOf(adapter), bufferBytes, workgroupsPerDimension };
      const result = await examine(
        platform,
        { ...shared, backend: "gpu", adapter: name },
        { kind: "gpu", ...summarise(adapter) },
        widestOf,
      );
      adapters.push({ ...result, adapter: name, limits });
    }
  } catch (error) {
    if (!(error instanceof DeviceError)) throw error;
    failure = messageOf(error);
  }
  const { cores, memory, addressSpace } = allowance();
  const hardware = adapters.find(({ software }) => !software);
  const { kind, name, software } = hardware ?? (insistsOnGpu(options) ? adapters.at(0) : undefined) ?? cpu;
  return {
    model: model?.name ?? null,
    node: process.version,
    cores: platform.cores,
    memoryBytes: memory.value,
    limitedBy: { cores: cores.source, memory: memory.source },
    addressSpaceBytes: addressSpace < Infinity ? addressSpace : null,
    dawnNeeds: DAWN_NEEDS,
    unreachable,
    cpu,
    adapters,
    advice: hardware || options.backend === "cpu" ? [] : diagnose(failure),
    healthy:
      [cpu, ...adapters].every(({ selfTest }) => selfTest.passed) &&
      (options.requireHardware ? hardware !== undefined : adapters.length > 0 || !insistsOnGpu(options)),
    backend: { kind, name, software },
    version,
  };
}
