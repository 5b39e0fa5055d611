// How a model's weights change along one parameter. That tells which values are worth trying, before anything is solved.

import { InputError } from "../common/errors.js";
import { largest, tabulate } from "../common/range.js";
import { factorValues, type Model } from "./model.js";
import type { Parameters } from "./parameters.js";

/** Distances are changes in the logarithm of the weight that changes most. A step is the larger of `least` and a share of the way gone. */
const STEP = { least: 0.5, share: 0.12 };
/** The ground state changes where the weight that varies outweighs a site's bonds, of which there are rarely more than `bonds`. */
const FURTHEST = { plain: 12, bonds: 12, most: 250 };
/** Weights that the longest step moves by less than this share of a usual one have levelled off. */
const LEVEL = 0.02;
/** A step is measured in so many parts, since weights may go and come back. One that is too long by this factor shrinks, at most by the next. */
const PARTS = 4;
const OVERSHOOT = 1.1;
const SHRINKING = 0.1;

/** Of these names, the last that is neither just the weight of a vacancy, nor a field that is switched off. */
export function mainParameter(
  { defaults, file, variables }: Model,
  names: readonly string[] = variables,
): string | undefined {
  const others = names.filter((name) => name !== (file.vacancy ?? file.states?.vacancy));
  return others.findLast((name) => defaults[name] !== 0) ?? others.at(-1) ?? names.at(-1);
}

/** Nothing where a weight is negative or not finite. */
function logWeights(model: Model, parameters: Parameters): number[] | undefined {
  try {
    return Array.from(factorValues(model, parameters), Math.log);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/**
 * Whether a parameter stays above 0. An activity or a temperature must. A positive coupling is kept so too, since the other
 * sign makes another model.
 */
export function isPositive(model: Model, parameters: Parameters, name: string): boolean {
  const value = parameters[name];
  // A parameter that is 0 has no unit, and may be an energy in joules.
  const size =
    value || (tabulate(40, (i) => 10 ** -i).find((x) => logWeights(model, { ...parameters, [name]: 2 * x })) ?? 1);
  const [usual, other, zero, negative] = [size, 2 * size, 0, -size].map((x) =>
    logWeights(model, { ...parameters, [name]: x }),
  );
  if (value < 0 || !usual) return false;
  if (!zero || !negative || zero.some((log, i) => log === -Infinity && usual[i] > log)) return true;
  return (
    value > 0 &&
    model.factors.every(({ place }, i) => usual[i] === other?.[i] || /^(pairs|clusters|contacts)/.test(place))
  );
}

/** The length of a path through these logarithms of the weights. A weight that is 0 throughout does not count. */
export function pathLength(logs: readonly (readonly number[])[]): number {
  const stepOf = (a: readonly number[], b: readonly number[]): number =>
    largest(a.map((log, i) => (log === b[i] ? 0 : Math.abs(log - b[i]))));
  return logs.slice(1).reduce((sum, own, i) => sum + stepOf(own, logs[i]), 0);
}

/** The step from x that moves the weights by about `wanted`, or else `longest`, with how far it moves them. No unit is assumed. */
function stepFrom(
  logsAt: (x: number) => number[] | undefined,
  x: number,
  longest: number,
  wanted: number,
): { step: number; distance: number } {
  const distanceOver = (step: number): number => {
    const logs = tabulate(PARTS + 1, (i) => logsAt(x + (step * i) / PARTS));
    return logs.every((own) => own !== undefined) ? pathLength(logs) : Infinity;
  };
  let step = longest;
  let distance = distanceOver(step);
  while (distance > OVERSHOOT * wanted && x + step !== x) {
    step *= Math.max(SHRINKING, wanted / distance);
    distance = distanceOver(step);
  }
  return { step, distance };
}

/** Rising values of a parameter, from its own outward in both directions, as far as its weights may still change the phase. */
export function sweepValues(
  model: Model,
  parameters: Parameters,
  name: string,
  isLogarithmic: boolean = isPositive(model, parameters, name),
): number[] {
  const valueAt = (x: number): number => (isLogarithmic ? Math.exp(x) : x);
  const logsAt = (x: number): number[] | undefined => logWeights(model, { ...parameters, [name]: valueAt(x) });
  const start = isLogarithmic ? Math.log(parameters[name] || 1) : parameters[name];
  const strongest = largest((logsAt(start) ?? []).filter(Number.isFinite).map(Math.abs));
  const furthest = Math.min(FURTHEST.most, FURTHEST.plain + FURTHEST.bonds * strongest);
  const [below, above] = [-1, 1].map((way) => {
    const values: number[] = [];
    for (let x = start, gone = 0, levelSteps = 0; gone < furthest && levelSteps < 2; ) {
      const wanted = Math.max(STEP.least, STEP.share * gone);
      const { step, distance } = stepFrom(
        logsAt,
        x,
        way * (isLogarithmic ? wanted : 100 * Math.max(1, Math.abs(x))),
        wanted,
      );
      if (x + step === x) break;
      x += step;
      gone += wanted;
      levelSteps = distance < LEVEL * wanted ? levelSteps + 1 : 0;
      values.push(Number(valueAt(x).toPrecision(6)));
    }
    return values;
  });
  return [...new Set([...below, Number(valueAt(start).toPrecision(12)), ...above])]
    .filter((value) => logWeights(model, { ...parameters, [name]: value }))
    .sort((a, b) => a - b);
}
