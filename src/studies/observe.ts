// What `response` and `observe` add to the points of a spectrum.

import { InputError } from "../common/errors.js";
import { alternatives } from "../common/spelling.js";
import type { Stamp } from "../engine/engine.js";
import { type EngineOptions, shown } from "../engine/options.js";
import type { Platform } from "../engine/platform.js";
import type { Model } from "../model/model.js";
import type { Response } from "../observables/derivatives.js";
import type { Observed } from "../observables/equilibrium.js";
import type { RodLengths } from "../observables/lengths.js";
import type { NematicOrder } from "../observables/nematic.js";
import type { ModelPoint, QuestionOptions } from "../solve/model-question.js";
import type { Counted, Located, Question } from "../solve/question.js";
import { type PointsResult, solvePoints, unlessAllFailed } from "./points.js";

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

function namesIn(option: string, given: string | readonly string[] | undefined): string[] {
  const names = [given ?? []].flat();
  if (!names.every((name) => typeof name === "string"))
    throw new InputError(`${option} takes names, not ${shown(given)}`);
  return [...new Set(names.flatMap((name) => name.split(",")).map((name) => name.trim()))];
}

async function observingQuestions(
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

/** Names that stand for parameters of the model. */
export interface Aliases {
  aliases?: Readonly<Record<string, string>> | undefined;
}

/** Solves the points, and each further question about them. `about` gives them as points of a model. */
export async function observed<Asked extends Located, Answer extends Counted>(
  platform: Platform,
  options: EngineOptions & ObserveOptions & QuestionOptions & Aliases,
  question: Question<Asked, Answer>,
  points: readonly Asked[],
  about: () => Promise<{ model: Model; points: ModelPoint[] }>,
): Promise<PointsResult<Asked, Answer & Observations> & Stamp> {
  if ((options.response ?? options.observe) === undefined)
    return unlessAllFailed(await solvePoints(platform, options, question, points));
  const { model, points: same } = await about();
  const names = namesIn("response", options.response);
  const parameterOf = (name: string): string =>
    Object.entries(options.aliases ?? {}).find(([alias]) => alias === name)?.[1] ?? name;
  const questions = await observingQuestions(model, { ...options, response: names.map(parameterOf) });
  const told = new Set<string>();
  const onNotice = (message: string): void => {
    if (told.size < told.add(message).size) options.onNotice?.(message);
  };
  const failures = new Map<number, string>();
  const work = { solved: 0, batches: 0, products: 0 };
  /** Puts each answer in the place of its point. */
  const solve = async <Own extends Located, Found extends Counted>(
    asked: Question<Own, Found>,
    list: readonly Own[],
  ): Promise<{ answers: (Found | undefined)[] } & Stamp> => {
    const { backend, version, ...result } = await solvePoints(platform, { ...options, onNotice }, asked, list);
    for (const name of ["solved", "batches", "products"] as const) work[name] += result.work[name];
    const messages = new Map(result.failures.map(({ point, message }) => [point, message]));
    const found = result.points.values();
    for (const [i, point] of list.entries()) if (messages.has(point)) failures.set(i, String(messages.get(point)));
    return { answers: list.map((point) => (messages.has(point) ? undefined : found.next().value)), backend, version };
  };
  // These strips are the larger ones, so a job that cannot fit is refused before the rest is solved.
  const extras: (Observed<Observations> | undefined)[][] = [];
  for (const each of questions.toReversed()) extras.unshift((await solve(each, same)).answers);
  const { answers, ...stamp } = await solve(question, points);
  const merged = answers.flatMap((answer, i) => {
    if (!answer || failures.has(i)) return [];
    const fields = extras.map((own) => {
      const {
        width: _width,
        parameters: _parameters,
        products: _products,
        response,
        ...rest
      } = own[i] as Observed<Observations>;
      return response
        ? { response: Object.fromEntries(names.map((name) => [name, response[parameterOf(name)]])) }
        : rest;
    });
    return Object.assign({}, answer, ...fields);
  });
  return unlessAllFailed({
    points: merged,
    failures: Array.from(failures, ([i, message]) => ({ point: points[i], message })),
    work,
    ...stamp,
  });
}
