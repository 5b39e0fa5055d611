// What `response` and `observe` ask of the endless lattice, and their answers from its phases.

import type { Wanted } from "../../bulk/observe.js";
import type { ObservedPhase } from "../../bulk/stable-phase.js";
import { linearChange } from "../../bulk/tangent.js";
import { InputError } from "../../common/errors.js";
import { tabulate } from "../../common/range.js";
import { alternatives } from "../../common/spelling.js";
import { checkVariable, factorLogs, factorValues, type Model } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import { factorSlopes } from "../../tensor/weights.js";
import { type Aliases, namesIn } from "../observe.js";
import { type Bounded, type BulkObservations, type ByAxis, covering } from "./point.js";

const OBSERVABLES = ["heat-capacity", "correlations"] as const;

export type BulkObservable = (typeof OBSERVABLES)[number];

export interface Asked {
  /** By the name that was given, the model's parameter. */
  response: Record<string, string>;
  observe: BulkObservable[];
}

export const NOTHING_ASKED: Asked = { response: {}, observe: [] };

export function askedOf(
  model: Model,
  {
    response,
    observe,
    aliases = {},
  }: Partial<Record<"response" | "observe", string | readonly string[] | undefined>> & Aliases,
): Asked {
  const names = namesIn(observe);
  const unknown = names.find((name) => !(OBSERVABLES as readonly string[]).includes(name));
  if (unknown !== undefined)
    throw new InputError(
      `"${unknown}" cannot be observed on the endless lattice; ${alternatives(unknown, OBSERVABLES)}`,
    );
  const parameters = namesIn(response).map((name) => [name, Object.hasOwn(aliases, name) ? aliases[name] : name]);
  for (const [, name] of parameters) checkVariable(model, name);
  return { response: Object.fromEntries(parameters), observe: OBSERVABLES.filter((name) => names.includes(name)) };
}

/** Per parameter of the response, and per factor, the two derivatives of its logarithm. */
function slopesOf(model: Model, parameters: Parameters, { response }: Asked): ReturnType<typeof factorSlopes>[] {
  return Object.values(response).map((name) => factorSlopes(model, parameters, { name, isLogarithmic: false }));
}

/** The variances are those of each response, and then that of the heat capacity. */
export function wantedAt(model: Model, parameters: Parameters, asked: Asked): Wanted {
  const logs = Array.from(factorLogs(model, factorValues(model, parameters)), (log) => (log > -Infinity ? log : 0));
  return {
    rates: [
      ...slopesOf(model, parameters, asked).map((slopes) => logs.map((_, factor) => slopes?.[factor][0] ?? 0)),
      ...(asked.observe.includes("heat-capacity") ? [logs] : []),
    ],
    correlations: asked.observe.includes("correlations"),
  };
}

/** Over all phases. Null if one of them has none. */
function across(
  phases: readonly ObservedPhase[],
  of: (phase: ObservedPhase) => Bounded | null | undefined,
): Bounded | null {
  const all = phases.flatMap((phase) => of(phase) ?? []).filter(({ value, error }) => Number.isFinite(value + error));
  return phases.length > 0 && all.length === phases.length ? covering(all) : null;
}

function combined(...terms: [times: number, term: Bounded | undefined][]): Bounded | undefined {
  return terms.reduce<Bounded | undefined>(
    (sum, [times, term]) =>
      sum && term && { value: sum.value + times * term.value, error: sum.error + Math.abs(times) * term.error },
    { value: 0, error: 0 },
  );
}

/** Of the parameter whose variance has this place, and which has the value x. */
function responseOf(
  phases: readonly ObservedPhase[],
  slopes: number[][] | undefined,
  place: number,
  x: number,
): NonNullable<BulkObservations["response"]>[string] {
  const mean = (phase: ObservedPhase, order: number): Bounded | undefined =>
    slopes &&
    linearChange(
      phase,
      slopes.map((own) => own[order]),
    );
  const curvature = (phase: ObservedPhase): Bounded | undefined =>
    combined([1, mean(phase, 1)], [1, phase.observed?.variances[place]]);
  return {
    slope: across(phases, (phase) => mean(phase, 0)),
    curvature: across(phases, curvature),
    first: across(phases, (phase) => combined([x, mean(phase, 0)])),
    second: across(phases, (phase) => combined([x, mean(phase, 0)], [x * x, curvature(phase)])),
  };
}

function byAxis<Item>(make: (axis: number) => Item): ByAxis<Item> {
  return { rows: make(0), columns: make(1) };
}

function correlationsOf(phases: readonly ObservedPhase[], kind: number): ByAxis<Bounded[]> | null {
  const { rows, columns } = byAxis((axis) => {
    const length = Math.min(...phases.map(({ observed }) => observed?.correlations[axis]?.lists[kind].length ?? 0));
    return tabulate(phases.length && length, (r) =>
      across(phases, ({ observed }) => {
        const own = observed?.correlations[axis];
        return own && { value: own.lists[kind][r], error: own.errors[r] };
      }),
    );
  });
  const isKnown = (list: (Bounded | null)[]): list is Bounded[] => list.length > 0 && !list.includes(null);
  return isKnown(rows) && isKnown(columns) ? { rows, columns } : null;
}

/** Each bar covers all the phases. With none, all is null. */
export function observationsOf(
  model: Model,
  parameters: Parameters,
  asked: Asked,
  phases: readonly ObservedPhase[],
): BulkObservations {
  const slopes = slopesOf(model, parameters, asked);
  const responses = Object.entries(asked.response).map(([given, name], i) => [
    given,
    responseOf(phases, slopes[i], i, parameters[name]),
  ]);
  return {
    ...(responses.length > 0 && { response: Object.fromEntries(responses) }),
    ...(asked.observe.includes("heat-capacity") && {
      heatCapacity: across(phases, ({ observed }) => observed?.variances[responses.length]),
    }),
    ...(asked.observe.includes("correlations") && {
      correlations: Object.fromEntries(model.kinds.map((name, kind) => [name, correlationsOf(phases, kind)])),
      waveVector: byAxis((axis) => across(phases, ({ observed }) => observed?.correlations[axis]?.waveNumber)),
    }),
  };
}
