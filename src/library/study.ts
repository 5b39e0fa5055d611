// What every study does round its own work.
//
//   options ──> checked, with defaults ──> run, for a model or in the paper's names ──> result, with its provenance ──> views

import { build } from "embedded:version";
import { InputError } from "../common/errors.js";
import type { EngineOptions } from "../engine/options.js";
import type { Platform } from "../engine/platform.js";
import type { ModelFile } from "../model/file.js";
import type { Model } from "../model/model.js";
import { usesPaperNames } from "../paper/options.js";
import type { Views } from "../report/views.js";
import { readModel } from "../studies/inquiry.js";
import { checked, type Given, type Options } from "../studies/options/option.js";
import type { Settled } from "../studies/options/shared.js";

/** What it takes to make a result again. */
export interface Provenance {
  /** The version, and a digest of the source. */
  build: string;
  /** The whole file, or null for the paper's rods. */
  model: ModelFile | null;
  /** Those in force, with the defaults. The model, the signal and the callbacks are not among them. */
  options: Record<string, unknown>;
}

/** One way to answer: for a model, or in the paper's names. */
interface Answering<Declared, Result> {
  run(platform: Platform, options: Settled<Declared>): Promise<Result>;
  /** Refuses what `run` would, and solves nothing. */
  check?(platform: Platform, options: Settled<Declared>): unknown;
  /** The options that the study chose for itself, where they were left out. */
  chosen?(result: NoInfer<Result>): Given<Declared>;
  views(result: NoInfer<Result>): Views;
}

interface Definition<Declared, OfModel, OfPaper> {
  /** Of the function and of the command. */
  name: string;
  /** For `--help`. */
  summary: string;
  options: Declared;
  ofModel: Answering<Declared, OfModel>;
  ofPaper?: Answering<Declared, OfPaper>;
}

export type Traced<Result> = Result & { study: string; provenance: Provenance };

/** A call whose options have been checked. */
export interface Call<Result> {
  run(): Promise<Traced<Result>>;
  check(): Promise<void>;
  provenance(): Promise<Provenance>;
}

export interface Study<Declared extends Options = Options, Result = object> {
  (platform: Platform, options?: Given<Declared>): Promise<Traced<Result>>;
  summary: string;
  options: Declared;
  prepare(platform: Platform, args: readonly unknown[]): Call<Result>;
  views(result: Traced<Result>): Views;
}

export function provenanceOf(model: ModelFile | null, options: object): Provenance {
  const kept = Object.entries(options).filter(
    ([name, value]) => value !== undefined && typeof value !== "function" && name !== "model" && name !== "signal",
  );
  return { build, model, options: Object.fromEntries(kept) };
}

export function checkDevice({ backend, adapter, requireHardware }: EngineOptions): void {
  if (backend !== "cpu") return;
  if (requireHardware) throw new InputError("a hardware GPU cannot be required of the CPU back end");
  if (adapter !== undefined) throw new InputError("an adapter cannot be chosen for the CPU back end");
}

export function defineStudy<Declared extends Options, OfModel extends object, OfPaper extends object = OfModel>({
  name,
  summary,
  options: declared,
  ofModel,
  ofPaper,
}: Definition<Declared, OfModel, OfPaper>): Study<Declared, OfModel | OfPaper> {
  const answering = (options: object): Answering<Declared, OfModel | OfPaper> =>
    ofPaper && usesPaperNames(options) ? ofPaper : ofModel;

  function prepare(platform: Platform, args: readonly unknown[]): Call<OfModel | OfPaper> {
    const given = checked(declared, args);
    const { model: source, signal } = given as Parameters<typeof readModel>[1] & EngineOptions;
    checkDevice(given);
    signal?.throwIfAborted();
    // A file is read once, as it may be a pipe, or be edited while the study runs.
    let reading: Promise<Model> | undefined;
    const read = (): Promise<Model> => {
      reading ??= readModel(platform, { model: source });
      return reading;
    };
    const options = { ...given, model: source === undefined ? undefined : read } as Settled<Declared>;
    const own = answering(options);
    const provenance = async (chosen: object = {}): Promise<Provenance> =>
      provenanceOf(source === undefined ? null : (await read()).file, { ...chosen, ...given });
    return {
      provenance,
      check: async () => void (await own.check?.(platform, options)),
      async run(): Promise<Traced<OfModel | OfPaper>> {
        const result = await own.run(platform, options);
        return { ...result, study: name, provenance: await provenance(own.chosen?.(result)) };
      },
    };
  }

  function views(result: Traced<OfModel | OfPaper>): Views {
    const { model, options } = result.provenance;
    return answering({ ...options, model: model ?? undefined }).views(result);
  }

  const run = async (platform: Platform, options?: Given<Declared>): Promise<Traced<OfModel | OfPaper>> =>
    prepare(platform, [options]).run();
  return Object.assign(run, { summary, options: declared, prepare, views });
}
