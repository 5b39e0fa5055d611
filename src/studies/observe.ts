// What `response` and `observe` add to the points of a spectrum.

import { InputError } from "../common/errors.js";
import { alternatives } from "../common/spelling.js";
import type { Stamp } from "../engine/engine.js";
import type { EngineOptions } from "../engine/options.js";
import type { Platform } from "../engine/platform.js";
import type { Model } from "../model/model.js";
import type { ModelPoint } from "../model/parameters.js";
import type { Observed } from "../observables/equilibrium.js";
import type { RodLengths } from "../observables/lengths.js";
import type { Profile } from "../observables/profile.js";
import type { Response } from "../observables/response.js";
import type { QuestionOptions } from "../solve/model-question.js";
import type { Counted, Located, Question } from "../solve/question.js";
import { type ModelOptions, modelOf } from "./inquiry.js";
import type { NematicOrder } from "./order-bar.js";
import { type PointsResult, shardPoints, solvePoints } from "./points.js";
import type { ShardOptions } from "./shard.js";

const OBSERVABLES = ["nematic", "lengths", "profile"] as const;

export type Observable = (typeof OBSERVABLES)[number];

export interface ObserveOptions {
  /** Parameters. Each point gains the first two derivatives of −φ by them, and by their logarithms. */
  response?: string | readonly string[] | undefined;
  /** All but the profile need a model with rods. */
  observe?: Observable | readonly Observable[] | undefined;
}

export interface Observations extends Partial<NematicOrder & RodLengths & Profile> {
  response?: Record<string, Response>;
}

export function namesIn(given: string | readonly string[] = []): string[] {
  return [
    ...new Set(
      [given]
        .flat()
        .flatMap((name) => name.split(","))
        .map((name) => name.trim()),
    ),
  ];
}

function observablesOf(model: Model, options: ObserveOptions): string[] {
  const wanted = namesIn(options.observe);
  const unknown = wanted.find((name) => !(OBSERVABLES as readonly string[]).includes(name));
  if (unknown !== undefined)
    throw new InputError(`"${unknown}" cannot be observed; ${alternatives(unknown, OBSERVABLES)}`);
  const ofRods = wanted.find((name) => name !== "profile");
  if (ofRods && !model.file.rods?.length)
    throw new InputError(`"${ofRods}" is observed on the rods of a model file's "rods", and ${model.name} has none`);
  if (wanted.includes("nematic") && model.geometry.hasWalls)
    throw new InputError(
      '"nematic" looks for a broken symmetry on a ring. Walls align the rods themselves, and "profile" gives that order, column by column',
    );
  return wanted;
}

/**
 * Gives each point's answer in its place. A hole in the list is passed over. Spare points only serve others, so they
 * do not count as solved or as failed.
 */
export type Solve = <Own extends Located, Found extends Counted>(
  question: Question<Own, Found>,
  list: readonly (Own | undefined)[],
  isSpare?: boolean,
) => Promise<(Found | undefined)[]>;

async function nematicOrders(
  model: Model,
  options: QuestionOptions,
  points: readonly ModelPoint[],
  solve: Solve,
): Promise<(Observed<NematicOrder> | undefined)[]> {
  const { NematicQuestion, PlateauQuestion } = await import("../observables/nematic.js");
  const { narrowerWidths, withBar } = await import("./order-bar.js");
  const strips = await solve(new NematicQuestion(model, options), points);
  const question = new PlateauQuestion(model, options);
  const keys = points.map(({ width, parameters }) =>
    narrowerWidths(question, width, parameters).map((own) => JSON.stringify({ width: own, parameters })),
  );
  const distinct = [...new Set(keys.flat())];
  const found = await solve(
    question,
    distinct.map((key): ModelPoint => JSON.parse(key)),
    true,
  );
  const plateaus = new Map(distinct.map((key, i) => [key, found[i]]));
  return strips.map(
    (strip, i) =>
      strip && {
        ...strip,
        ...withBar(
          strip,
          keys[i].flatMap((key) => plateaus.get(key) ?? []),
        ),
      },
  );
}

/** Per point, in the order of the parameters. Those by the logarithm give the others too, except near 0. */
async function responses(
  model: Model,
  options: QuestionOptions,
  names: string[],
  points: readonly ModelPoint[],
  solve: Solve,
): Promise<(Response[] | undefined)[]> {
  const { chainRule, ResponseQuestion, responseOf } = await import("../observables/response.js");
  const found = await solve(new ResponseQuestion(model, options, names), points);
  const converted = found.map((own) => own && names.map((name) => chainRule(own.response[name], own.parameters[name])));
  const direct = await solve(
    new ResponseQuestion(model, options, names, false),
    points.map((point, i) => (converted[i]?.includes(undefined) ? point : undefined)),
  );
  return found.map((own, i) => {
    const plain = names.map((name, k) => converted[i]?.[k] ?? direct[i]?.response[name]);
    return own && plain.every((each) => each !== undefined)
      ? names.map((name, k) => responseOf(own.response[name], plain[k]))
      : undefined;
  });
}

/** Names that stand for parameters of the model. */
export interface Aliases {
  aliases?: Readonly<Record<string, string>> | undefined;
}

/** What the options ask about each point. Nothing for a point at which `solve` lacks a part of it. */
export async function observationsAt(
  model: Model,
  options: ObserveOptions & QuestionOptions & Aliases,
  points: readonly ModelPoint[],
  solve: Solve,
): Promise<(Observations | undefined)[]> {
  const names = namesIn(options.response);
  const parameters = names.map(
    (name) => Object.entries(options.aliases ?? {}).find(([alias]) => alias === name)?.[1] ?? name,
  );
  const wanted = observablesOf(model, options);
  const { checkVariable } = await import("../model/model.js");
  for (const name of parameters) checkVariable(model, name);
  const parts: (Observations | undefined)[][] = [];
  // The largest strips go first, so that a job that cannot fit is refused before the rest is solved.
  if (wanted.includes("lengths")) {
    const { LengthsQuestion } = await import("../observables/lengths.js");
    parts.unshift((await solve(new LengthsQuestion(model, options), points)).map(fieldsOf));
  }
  if (wanted.includes("profile")) {
    const { ProfileQuestion } = await import("../observables/profile.js");
    parts.unshift((await solve(new ProfileQuestion(model, options), points)).map(fieldsOf));
  }
  if (wanted.includes("nematic")) parts.unshift((await nematicOrders(model, options, points, solve)).map(fieldsOf));
  if (names.length) {
    const found = await responses(model, options, parameters, points, solve);
    parts.unshift(found.map((own) => own && { response: Object.fromEntries(names.map((name, k) => [name, own[k]])) }));
  }
  return points.map((_, i) =>
    parts.every((part) => part[i]) ? Object.assign({}, ...parts.map((part) => part[i])) : undefined,
  );
}

/** Refuses what cannot be observed, and solves nothing. */
export async function checkObservations(
  platform: Platform,
  options: ModelOptions & ObserveOptions & Aliases,
): Promise<void> {
  if ((options.response ?? options.observe) === undefined && options.boundary !== "open") return;
  await observationsAt(await modelOf(platform, { ...options, solver: undefined }), options, [], async () => []);
}

function fieldsOf(answer: Observed<Observations> | undefined): Observations | undefined {
  if (!answer) return undefined;
  const { width: _width, boundary: _boundary, parameters: _parameters, products: _products, ...fields } = answer;
  return fields;
}

/** Solves the points or a shard of them, and each further question about them. `about` gives them as points of a model. */
export async function observed<Asked extends Located, Answer extends Counted>(
  platform: Platform,
  options: EngineOptions & ShardOptions & ObserveOptions & QuestionOptions & Aliases,
  question: Question<Asked, Answer>,
  all: readonly Asked[],
  about: (points: Asked[]) => Promise<{ model: Model; points: ModelPoint[] }>,
): Promise<PointsResult<Asked, Answer & Observations> & Stamp> {
  const points = (options.response ?? options.observe) === undefined ? [] : shardPoints(question, all, options);
  if (points.length === 0) return solvePoints(platform, options, question, all);
  const told = new Set<string>();
  const onNotice = (message: string): void => {
    if (told.has(message)) return;
    told.add(message);
    options.onNotice?.(message);
  };
  const failures = new Map<number, string>();
  const work = { solved: 0, batches: 0, products: 0 };
  const stamps: Stamp[] = [];
  const solve: Solve = async (asked, list, isSpare) => {
    const present = list.filter((point) => point !== undefined);
    if (present.length === 0) return [];
    // The paper's solver finds its two levels alone, so the further questions take the usual one.
    const solver = Object.is(asked, question) ? options.solver : undefined;
    const own = { ...options, onNotice, solver, shard: undefined };
    const { backend, version, ...result } = await solvePoints(platform, own, asked, present);
    stamps.unshift({ backend, version });
    for (const name of ["batches", "products"] as const) work[name] += result.work[name];
    if (!isSpare) work.solved += result.work.solved;
    const messages = new Map(result.failures.map(({ point, message }) => [point, message]));
    const found = result.points.values();
    return list.map((point, i) => {
      if (point && messages.has(point) && !isSpare) failures.set(i, String(messages.get(point)));
      return point && !messages.has(point) ? found.next().value : undefined;
    });
  };
  const same = await about(points);
  const observations = await observationsAt(same.model, options, same.points, solve);
  const answers = await solve(question, points);
  return {
    points: answers.flatMap((answer, i) => (answer && !failures.has(i) ? { ...answer, ...observations[i] } : [])),
    failures: Array.from(failures, ([index, message]) => ({ point: points[index], message, index })).sort(
      (a, b) => a.index - b.index,
    ),
    work,
    ...stamps[0],
  };
}
