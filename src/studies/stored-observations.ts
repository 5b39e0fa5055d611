// What `response` and `observe` once found, put together again from a store's records. Nothing is solved.

import type { Model } from "../model/model.js";
import type { ModelPoint } from "../model/parameters.js";
import { sortedParameters } from "../model/parameters.js";
import { LENGTHS_SUBJECT } from "../observables/lengths.js";
import { NEMATIC_SUBJECT } from "../observables/nematic.js";
import { PROFILE_SUBJECT } from "../observables/profile.js";
import { RESPONSE_SUBJECT } from "../observables/response.js";
import { type Observations, type ObserveOptions, observationsAt, type Solve } from "./observe.js";

function placeOf(subject: string, { width, boundary, parameters }: ModelPoint): string {
  return JSON.stringify([subject, width, boundary, sortedParameters(parameters)]);
}

/** The options that ask the question with this subject. */
function optionsFor(subject: string): ObserveOptions | undefined {
  if (subject === NEMATIC_SUBJECT) return { observe: "nematic" };
  if (subject === LENGTHS_SUBJECT) return { observe: "lengths" };
  if (subject === PROFILE_SUBJECT) return { observe: "profile" };
  if (!subject.startsWith(RESPONSE_SUBJECT)) return undefined;
  return { response: subject.slice(RESPONSE_SUBJECT.length).trim().split(" ") };
}

export async function storedObservations(
  model: Model,
  records: Iterable<{ key?: string; point: object }>,
  points: readonly ModelPoint[],
): Promise<Observations[]> {
  const subjects = new Set<string>();
  const answers = new Map<string, object>();
  for (const { key, point } of records) {
    const [subject] = JSON.parse(String(key));
    if (subject === "spectrum" || !("parameters" in point)) continue;
    subjects.add(subject);
    answers.set(placeOf(subject, point as ModelPoint), point);
  }
  const lookUp = (async (question, list) =>
    list.map(
      (point) => point && answers.get(placeOf(Reflect.get(question, "subject"), point as unknown as ModelPoint)),
    )) as Solve;
  const all = points.map((): Observations => ({}));
  for (const options of [...subjects].sort().flatMap((subject) => optionsFor(subject) ?? [])) {
    for (const [i, { response, ...others } = {}] of (await observationsAt(model, options, points, lookUp)).entries())
      Object.assign(all[i], others, response && { response: { ...all[i].response, ...response } });
  }
  return all;
}
