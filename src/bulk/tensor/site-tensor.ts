// The tensor of one unit cell. Summed over the legs that neighbours share, the product of all gives the partition function.
// It is plain data, so a thread can take it.
//
//          north
//            |
//   west ——— A ——— east
//            |
//          south
//
// A model has several such tensors, and the corners of one may converge where those of another do not.

import { largest } from "../../common/range.js";
import { factorLogs, type Model } from "../../model/model.js";
import type { Equivalences } from "../../model/rules.js";
import { balanced } from "./balance.js";
import { cutParticles } from "./cut-particles.js";
import { dimensionsOf, type Entry } from "./entry.js";
import { type Reach, reachInRows } from "./reach.js";
import { transducerEntries } from "./transducer.js";
import { windows } from "./windows.js";

export interface WeightedEntry extends Entry {
  /** In the balanced gauge, and over the largest. */
  weight: number;
  /** The logarithm of the weight before the gauge. */
  log: number;
  /** The same as it counts in the entropy, where the copies of a rod that share a weight are one configuration. */
  entropyLog: number;
}

export type TensorForm = "transducer" | "cut particles" | "windows";

export interface SiteTensor {
  form: TensorForm;
  /** The number of values of the vertical legs, and of the horizontal ones. */
  dimensions: number[];
  /** Those that are not 0. */
  entries: WeightedEntry[];
  /** The logarithm of the factor taken out of each weight. */
  logScale: number;
  sites: number;
  kinds: number;
  /** The values of the model's factors. */
  factors: number[];
  /** Each kind's first equal under the model's symmetries. */
  likes: number[];
  equivalences: Equivalences;
  /** Whether a rotation makes all directions alike. */
  isIsotropic: boolean;
  reach: Reach;
}

/** Balancing so many takes about half a second, and each sweep of the corners a fifth. */
const MOST_ENTRIES = 100_000;
const LARGEST_LEG = 100;

const FORMS: Record<TensorForm, (model: Model, values: Float64Array) => Entry[] | undefined> = {
  transducer: transducerEntries,
  "cut particles": cutParticles,
  windows,
};

/** By model, and by which of its factors are 0. */
const known = new WeakMap<Model, Map<string, [TensorForm, Entry[]][]>>();

function formsOf(model: Model, values: Float64Array): [TensorForm, Entry[]][] {
  const own = known.get(model) ?? new Map<string, [TensorForm, Entry[]][]>();
  const key = values.map(Math.sign).join();
  const forms =
    own.get(key) ??
    (Object.keys(FORMS) as TensorForm[]).flatMap((form): [TensorForm, Entry[]][] => {
      const entries = FORMS[form](model, values);
      const fits = entries?.length && entries.length <= MOST_ENTRIES && largest(dimensionsOf(entries)) <= LARGEST_LEG;
      return fits ? [[form, entries]] : [];
    });
  known.set(model, own.set(key, forms));
  return forms;
}

function sumOver({ factors, powers }: Entry, byFactor: ArrayLike<number>): number {
  return factors.reduce((sum, factor, i) => sum + powers[i] * byFactor[factor], 0);
}

/** The weights of entries with these logarithms, and the logarithm of the factor taken out. */
function weighed(entries: readonly Entry[], logs: readonly number[]): { weights: number[]; logScale: number } {
  const gauged = balanced(entries, logs);
  const logScale = gauged.reduce((most, log) => Math.max(most, log), -Infinity);
  return { weights: gauged.map((log) => Math.exp(log - logScale)), logScale };
}

/** The same tensor, where the logarithm of each factor has changed by its shift. */
export function tilted(tensor: SiteTensor, shifts: readonly number[]): SiteTensor {
  const logs = tensor.entries.map((entry) => entry.log + sumOver(entry, shifts));
  const { weights, logScale } = weighed(tensor.entries, logs);
  return {
    ...tensor,
    logScale,
    entries: tensor.entries.map((entry, i) => ({ ...entry, weight: weights[i], log: logs[i] })),
  };
}

/** Those that are small enough for corners. `values` are those of the model's factors. */
export function siteTensors(model: Model, values: Float64Array): SiteTensor[] {
  const { geometry, kinds } = model;
  const groups = model.alike(values);
  const reach = reachInRows(model, values);
  const factorLog = values.map(Math.log);
  const entropyLog = factorLogs(model, values);
  return formsOf(model, values).map(([form, entries]) => {
    const logs = entries.map((entry) => sumOver(entry, factorLog));
    const { weights, logScale } = weighed(entries, logs);
    return {
      form,
      dimensions: dimensionsOf(entries),
      entries: entries.map((entry, i) => ({
        ...entry,
        weight: weights[i],
        log: logs[i],
        entropyLog: sumOver(entry, entropyLog),
      })),
      logScale,
      sites: geometry.sites.length,
      kinds: kinds.length,
      factors: [...values],
      likes: kinds.map((_, kind) => groups.find((group) => group.includes(kind))?.[0] ?? kind),
      equivalences: model.equivalences(values),
      isIsotropic: model.isIsotropic(values),
      reach,
    };
  });
}
