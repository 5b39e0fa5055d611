// All the spectra that a store has of one model, in order.

import { version } from "embedded:version";
import type { BackendInfo } from "../backends/backend.js";
import { InputError } from "../common/errors.js";
import { checked } from "../library/options.js";
import type { ModelIdentity } from "../model/identity.js";
import type { ModelSource } from "../model/load.js";
import { byPoint } from "../paper/points.js";
import type { SpectrumPoint } from "../paper/solve/result.js";
import type { ModelSpectrumPoint } from "../solve/answers.js";
import type { Counted } from "../solve/question.js";
import { readText } from "./decode.js";
import { FolderStore } from "./store.js";

export interface CollectOptions {
  onNotice?: ((message: string) => void) | undefined;
}

export interface Collection<Answer = SpectrumPoint> {
  /** By width, and then by the activities or parameters. */
  points: Answer[];
  /** The files that were left out. */
  damaged: string[];
  /** Every back end that solved a point, the busiest first. */
  backends: (BackendInfo & { points: number })[];
  /** The busiest, or null in an empty store. */
  backend: BackendInfo | null;
  version: string;
}

function gather<Answer extends Counted>(
  directory: string,
  { onNotice }: CollectOptions,
  model: ModelIdentity | undefined,
  order: (a: Answer, b: Answer) => number,
): Collection<Answer> {
  const store = FolderStore.existing(directory, (message) => onNotice?.(message));
  const points: Answer[] = [];
  const counts = new Map<string, { backend: BackendInfo; points: number }>();
  for (const { point, backend, key } of store.records<Answer>(model)) {
    if (key !== undefined && JSON.parse(key)[0] !== "spectrum") continue;
    points.push(point);
    counts.set(backend.name, { backend, points: 1 + (counts.get(backend.name)?.points ?? 0) });
  }
  const others = store.otherModels(model);
  if (others.length && !(model && points.length))
    onNotice?.(`the store has points of other models; collect them with --model and one of ${others.join(", ")}`);
  const busiest = [...counts.values()].sort((a, b) => b.points - a.points);
  return {
    points: points.sort(order),
    damaged: [...store.damaged],
    backends: busiest.map((each) => ({ ...each.backend, points: each.points })),
    backend: busiest.at(0)?.backend ?? null,
    version,
  };
}

export function collect(
  directory: string,
  options: CollectOptions & { model: ModelSource },
): Promise<Collection<ModelSpectrumPoint>>;
export function collect(directory: string, options?: CollectOptions): Promise<Collection>;
export async function collect(directory: string, ...given: unknown[]): Promise<Collection<Counted>> {
  if (typeof directory !== "string") throw new InputError("collect takes the folder of a store, and then its options");
  const options = checked<CollectOptions & { model?: ModelSource }>(
    given,
    [],
    ["model", "onNotice"],
    ["signal", "onProgress"],
  );
  if (options.model === undefined) return gather<SpectrumPoint>(directory, options, undefined, byPoint);
  const model = (await import("../model/load.js")).loadStoredModel(options.model, readText);
  const { identityOf } = await import("../model/identity.js");
  const names = Object.keys(model.defaults);
  return gather<ModelSpectrumPoint>(
    directory,
    options,
    identityOf(model.file),
    (a, b) =>
      names.reduce((order, name) => order || a.parameters[name] - b.parameters[name], a.width - b.width) ||
      String(a.sectors).localeCompare(String(b.sectors), "en"),
  );
}
