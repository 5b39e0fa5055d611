// All the spectra that a store has of one model, in order.

import { version } from "embedded:version";
import type { BackendInfo } from "../backends/backend.js";
import { InputError } from "../common/errors.js";
import { type Provenance, provenanceOf } from "../library/study.js";
import type { ModelIdentity } from "../model/identity.js";
import type { ModelSource } from "../model/load.js";
import type { Model } from "../model/model.js";
import type { ModelPoint } from "../model/parameters.js";
import { RODS_MODEL } from "../paper/options.js";
import { byPoint } from "../paper/points.js";
import { type RodPoint, withModelFields, withPaperFields, withWallFields } from "../paper/results.js";
import type { SpectrumPoint } from "../paper/solve/result.js";
import type { WallsPoint } from "../paper/solve/walls.js";
import type { ModelSpectrumPoint } from "../solve/answers.js";
import type { Counted } from "../solve/question.js";
import type { Observations } from "../studies/observe.js";
import { checked } from "../studies/options/option.js";
import { HOOKS, MODEL } from "../studies/options/shared.js";
import { readText } from "./decode.js";
import { FolderStore } from "./store.js";

export interface CollectOptions {
  onNotice?: ((message: string) => void) | undefined;
}

export interface Collection<Answer = RodPoint> {
  /** By width, and then by the activities or parameters. */
  points: Answer[];
  /** The files that were left out. */
  damaged: string[];
  /** Every back end that solved a point, the busiest first. */
  backends: (BackendInfo & { points: number })[];
  /** The busiest, or null in an empty store. */
  backend: BackendInfo | null;
  version: string;
  provenance: Provenance;
}

function isSpectrum({ key }: { key?: string }): boolean {
  return key === undefined || JSON.parse(key)[0] === "spectrum";
}

/** For answers at one point: the ring first, and then by their sectors. */
function byStrip(a: ModelSpectrumPoint, b: ModelSpectrumPoint): number {
  const [first, second] = [a, b].map(({ boundary, sectors }) => `${Number(boundary === "open")} ${sectors}`);
  return first.localeCompare(second, "en");
}

function noteOthers(store: FolderStore, model: ModelIdentity | undefined, { onNotice }: CollectOptions): void {
  const others = store.otherModels(model);
  if (others.length)
    onNotice?.(`the store has points of other models; collect them with --model and one of ${others.join(", ")}`);
}

function gather<Answer extends Counted>(
  store: FolderStore,
  model: ModelIdentity | undefined,
  order: (a: Answer, b: Answer) => number,
): Omit<Collection<Answer>, "damaged" | "provenance"> {
  const points: Answer[] = [];
  const counts = new Map<string, { backend: BackendInfo; points: number }>();
  for (const record of store.records<Answer>(model)) {
    if (!isSpectrum(record)) continue;
    const { point, backend } = record;
    points.push(point);
    counts.set(backend.name, { backend, points: 1 + (counts.get(backend.name)?.points ?? 0) });
  }
  const busiest = [...counts.values()].sort((a, b) => b.points - a.points);
  return {
    points: points.sort(order),
    backends: busiest.map((each) => ({ ...each.backend, points: each.points })),
    backend: busiest.at(0)?.backend ?? null,
    version,
  };
}

async function withObservations<Point extends ModelPoint>(
  store: FolderStore,
  model: Model,
  points: Point[],
): Promise<(Point & Observations)[]> {
  const { identityOf } = await import("../model/identity.js");
  const { storedObservations } = await import("../studies/stored-observations.js");
  const found = await storedObservations(model, store.records(identityOf(model.file)), points);
  return points.map((point, i) => ({ ...point, ...found[i] }));
}

function describeModelPoint({ width, parameters }: ModelPoint): string {
  return [width, parameters.z0, parameters.zi, parameters.ze].join();
}

/** What was observed on the paper's rods, or solved in other sectors or between walls, lies with the built-in model, whose ze is r at full packing. */
async function observedRods(store: FolderStore, points: RodPoint[], options: CollectOptions): Promise<RodPoint[]> {
  if (store.otherModels(undefined).length === 0) return points;
  const model = (await import("../model/load.js")).loadModel(RODS_MODEL);
  const identity = (await import("../model/identity.js")).identityOf(model.file);
  const spectra = Array.from(store.records<ModelSpectrumPoint>(identity))
    .filter(isSpectrum)
    .map(({ point }) => point);
  // A point that was solved in other sectors has a record of each engine.
  const tuned = new Map(points.map((point) => [describeModelPoint(point), point]));
  const inSectors = spectra.flatMap((point) => {
    const own = tuned.get(describeModelPoint(point));
    return own && !point.boundary && point.sectors !== own.sectors ? withPaperFields(point, own) : [];
  });
  noteOthers(store, inSectors.length < spectra.length ? undefined : identity, options);
  const { WALLS_SUBJECT } = await import("../paper/solve/walls.js");
  const betweenWalls = Array.from(store.records<WallsPoint>(identity))
    .filter(({ key }) => JSON.parse(String(key))[0] === WALLS_SUBJECT)
    .map(({ point }) => withWallFields(point));
  const all = [...points, ...inSectors, ...betweenWalls].sort((a, b) => byPoint(a, b) || byStrip(a, b));
  return (await withObservations(store, model, all)).map((point) => {
    if (!("r" in point && point.response?.ze)) return point;
    const { ze, ...others } = point.response;
    return { ...point, response: { r: ze, ...others } };
  });
}

export function collect(
  directory: string,
  options: CollectOptions & { model: ModelSource },
): Promise<Collection<ModelSpectrumPoint & Observations>>;
export function collect(directory: string, options?: CollectOptions): Promise<Collection>;
export async function collect(directory: string, ...given: unknown[]): Promise<Collection<Counted>> {
  if (typeof directory !== "string") throw new InputError("collect takes the folder of a store, and then its options");
  const options = checked({ model: MODEL.model, ...HOOKS }, given);
  const store = FolderStore.existing(directory, (message) => options.onNotice?.(message));
  if (options.model === undefined) {
    const found = gather<SpectrumPoint>(store, undefined, byPoint);
    const points = await observedRods(store, found.points.map(withModelFields), options);
    return { ...found, points, damaged: [...store.damaged], provenance: provenanceOf(null, { store: directory }) };
  }
  const model = (await import("../model/load.js")).loadStoredModel(options.model, readText);
  const { identityOf } = await import("../model/identity.js");
  const names = Object.keys(model.defaults);
  const found = gather<ModelSpectrumPoint>(
    store,
    identityOf(model.file),
    (a, b) =>
      names.reduce((order, name) => order || a.parameters[name] - b.parameters[name], a.width - b.width) ||
      byStrip(a, b),
  );
  if (found.points.length === 0) noteOthers(store, identityOf(model.file), options);
  const points = await withObservations(store, model, found.points);
  return { ...found, points, damaged: [...store.damaged], provenance: provenanceOf(model.file, { store: directory }) };
}
