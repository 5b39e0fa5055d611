// What `response` and `observe` add to the points of a spectrum.
import { shown } from "../engine/options.js";
import { InputError } from "../errors.js";
import type { Model } from "../model/model.js";
import type { Response } from "../observables/derivatives.js";
import type { Observed } from "../observables/equilibrium.js";
import type { RodLengths } from "../observables/lengths.js";
import type { NematicOrder } from "../observables/nematic.js";
import type { ModelPoint, QuestionOptions } from "../solve/model-question.js";
import type { Question } from "../solve/question.js";
import { alternatives } from "../spelling.js";

const OBSERVABLES = ["nematic", "lengths"] as const;

export interface ObserveOptions {
  /** Parameters. Each point gains the first two derivatives of −φ by their logarithms. */
  response?: string | readonly string[] | undefined;
  /** For models with rods. */
  observe?: (typeof OBSERVABLES)[number] | readonly (typeof OBSERVABLES)[number][] | undefined;
}

export interface Observations extends Partial<NematicOrder & RodLengths> {
  response?: Record<string, Response>;
}

export function namesIn(option: string, given: string | readonly string[] | undefined): string[] {
  const names = [given ?? []].flat();
  if (!names.every((name) => typeof name === "string"))
    throw new InputError(`${option} takes names, not ${shown(given)}`);
  return [...new Set(names.flatMap((name) => name.split(",")).map((name) => name.trim()))];
}

export async function observingQuestions(
  model: Model,
  options: ObserveOptions & QuestionOptions,
): Promise<Question<ModelPoint, Observed<Observations>>[]> {
  const [parameters, wanted] = [namesIn("response", options.response), namesIn("observe", options.observe)];
  const unknown = wanted.find((name) => !(OBSERVABLES as readonly string[]).includes(name));
  if (unknown !== undefined)
    throw new InputError(`"${unknown}" cannot be observed; ${alternatives(unknown, OBSERVABLES)}`);
  if (wanted.length && !model.file.rods?.length)
    throw new InputError(`"${wanted[0]}" is observed on the rods of a model file's "rods", and ${model.name} has none`);
  return [
    ...(parameters.length
      ? [new (await import("../observables/response.js")).ResponseQuestion(model, options, parameters)]
      : []),
    ...(wanted.includes("nematic")
      ? [new (await import("../observables/nematic.js")).NematicQuestion(model, options)]
      : []),
    ...(wanted.includes("lengths")
      ? [new (await import("../observables/lengths.js")).LengthsQuestion(model, options)]
      : []),
  ];
}
