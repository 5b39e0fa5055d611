// How a model's weights change along one parameter. That tells which values are worth trying, before anything is solved.

import { InputError } from "../common/errors.js";
import { largest } from "../common/range.js";
import { factorValues, type Model } from "./model.js";
import type { Parameters } from "./parameters.js";

/** Distances are changes in the logarithm of the weight that changes most. A step is the larger of `least` and a share of the way gone. */
const STEP = { least: 0.5, share: 0.12 };
/** The ground state changes where the weight that varies outweighs a site's bonds, of which there are rarely more than `bonds`. */
const FURTHEST = { plain: 12, bonds: 12, most: 250 };
/** Weights that change more slowly than this with the logarithm of the parameter have levelled off. */
const LEVEL = 0.02;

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
  const [usual, other, zero, negative] = [value || 1, 2 * value || 2, 0, -value || -1].map((x) =>
    logWeights(model, { ...parameters, [name]: x }),
  );
  if (value < 0 || !usual) return false;
  if (!zero || !negative || zero.some((log, i) => log === -Infinity && usual[i] > log)) return true;
  return (
    value > 0 &&
    model.factors.every(({ place }, i) => usual[i] === other?.[i] || /^(pairs|clusters|contacts)/.test(place))
  );
}

/** Rising values of a parameter, from its own outward in both directions, as far as its weights may still change the phase. */
export function sweepValues(model: Model, parameters: Parameters, name: string): number[] {
  const isLogarithmic = isPositive(model, parameters, name);
  const valueAt = (x: number): number => (isLogarithmic ? Math.exp(x) : x);
  const logsAt = (x: number): number[] | undefined => logWeights(model, { ...parameters, [name]: valueAt(x) });
  const start = isLogarithmic ? Math.log(parameters[name] || 1) : parameters[name];
  const strongest = largest((logsAt(start) ?? []).filter(Number.isFinite).map(Math.abs));
  const furthest = Math.min(FURTHEST.most, FURTHEST.plain + FURTHEST.bonds * strongest);
  const [below, above] = [-1, 1].map((way) => {
    const values: number[] = [];
    for (let [x, distance] = [start, 0]; distance < furthest; ) {
      const [unit, step] = [isLogarithmic ? 1 : Math.max(1, Math.abs(x)), Math.max(STEP.least, STEP.share * distance)];
      const [here, near] = [logsAt(x), logsAt(x + way * 1e-6 * unit)];
      if (!here || !near) break;
      const rate = largest(here.map((log, i) => Math.abs(near[i] - log)).filter(Number.isFinite)) / (1e-6 * unit);
      if (isLogarithmic && rate < LEVEL && values.length) break;
      x += (way * step) / Math.max(rate, isLogarithmic ? 1 : step / (100 * unit));
      distance += step;
      if (logsAt(x)?.every((log, i) => Number.isFinite(log) || log === here[i]))
        values.push(Number(valueAt(x).toPrecision(6)));
      else break;
    }
    return values;
  });
  return [...new Set([...below.reverse(), Number(valueAt(start).toPrecision(12)), ...above])];
}
