// From a model file to a checked model, and from values of its parameters to its weights.

import { InputError, within } from "../common/errors.js";
import { largest } from "../common/range.js";
import { alternatives } from "../common/spelling.js";
import { type Expression, NAME, parseExpression, RESERVED } from "./expression.js";
import type { ModelFile } from "./file.js";
import type { Boundary, Geometry } from "./lattice.js";
import { MODEL_LIMITS } from "./limits.js";
import { describeParameters, type Parameters } from "./parameters.js";
import type { Compiled, Marking, Weigh } from "./rules.js";
import { checkForm, placeOf } from "./schema.js";
import { compileStates } from "./states.js";
import { compileTiles } from "./tiles.js";
import { modelGeometry } from "./unit-cell.js";

export interface Model extends Compiled {
  name: string;
  file: ModelFile;
  geometry: Geometry;
  defaults: Parameters;
  /** The parameters that some weight depends on. Only these can be set or varied. */
  variables: string[];
  /** The distinct formulas, each with the first place that has it. A share splits one object's weight among its copies. */
  factors: { expression: Expression; place: string; isShare?: true }[];
  /** Every weight that is written as a formula. */
  formulas: { text: string; place: string }[];
}

/** Tables of points have these columns beside the parameters. */
const TAKEN_NAMES: readonly string[] = [...RESERVED, "width"];

function checkParameterNames(names: readonly string[]): void {
  if (names.length > MODEL_LIMITS.parameters)
    throw new InputError(`there are ${names.length} parameters, and the limit is ${MODEL_LIMITS.parameters}`);
  for (const name of names) {
    if (TAKEN_NAMES.includes(name)) throw new InputError(`"${name}" is a reserved word, and cannot name a parameter`);
    if (!NAME.test(name) || name.length > MODEL_LIMITS.nameLength) {
      throw new InputError(
        `the parameter "${name}" needs a name of letters, digits and _, up to ${MODEL_LIMITS.nameLength}, that starts with a letter`,
      );
    }
  }
}

/** `fallbackName` serves a file that has no name of its own. */
export function checkModel(content: unknown, fallbackName: string, boundary?: Boundary, marking: Marking = {}): Model {
  const file = checkForm(content);
  const geometry = modelGeometry(file, boundary);
  const defaults = file.parameters ?? {};
  const names = Object.keys(defaults);
  checkParameterNames(names);

  const factors: Model["factors"] = [];
  const numbers = new Map<string, number>();
  const formulas: Model["formulas"] = [];
  const numberOf = (key: string, factor: Model["factors"][number]): number[] => {
    if (!numbers.has(key)) numbers.set(key, factors.push(factor) - 1);
    return [Number(numbers.get(key))];
  };
  const weigh: Weigh = (source, ...path) => {
    const place = `${placeOf(path)} (${JSON.stringify(source)})`;
    const expression = within(place, () => parseExpression(source, names));
    if (typeof source === "string") formulas.push({ text: source, place });
    return expression.canonical === "1" ? [] : numberOf(expression.canonical, { expression, place });
  };
  weigh.share = (copies) =>
    numberOf(`share ${copies}`, { expression: parseExpression(1 / copies, []), place: "a share", isShare: true });
  const compiled = file.states ? compileStates(file, geometry, weigh) : compileTiles(file, geometry, weigh, marking);
  const variables = names.filter((name) => factors.some(({ expression }) => expression.parameters.includes(name)));
  return { ...compiled, name: file.name ?? fallbackName, file, geometry, defaults, variables, factors, formulas };
}

export function boundaryOf({ geometry }: Model): Boundary {
  return geometry.hasWalls ? "open" : "periodic";
}

/** The same model on a strip with this boundary. */
export function withBoundary(model: Model, boundary: Boundary = "periodic"): Model {
  return boundary === boundaryOf(model) ? model : checkModel(model.file, model.name, boundary);
}

function checkParameter({ name, defaults }: Model, parameter: string): void {
  if (!Object.hasOwn(defaults, parameter))
    throw new InputError(
      `"${parameter}" is not a parameter of ${name}; ${alternatives(parameter, Object.keys(defaults))}`,
    );
}

/** Refuses to set or vary what would change nothing. */
export function checkVariable(model: Model, parameter: string): void {
  checkParameter(model, parameter);
  if (!model.variables.includes(parameter))
    throw new InputError(
      `no weight of ${model.name} uses ${parameter}, so its value changes nothing. If it is meant to, write it into a weight, as in "weight": "${parameter}"; if not, do not set or vary it`,
    );
}

/** Every parameter, in the model's order, with the defaults for those not given. */
export function completeParameters(model: Model, given: Readonly<Parameters>): Parameters {
  for (const [key, value] of Object.entries(given)) {
    // A result lists every parameter, and may come back as a point.
    if (value === model.defaults[key]) checkParameter(model, key);
    else checkVariable(model, key);
    if (!Number.isFinite(value)) throw new InputError(`${key} must be a finite number, not ${JSON.stringify(value)}`);
  }
  return { ...model.defaults, ...given };
}

/** The value of each factor. */
export function factorValues({ factors }: Model, parameters: Readonly<Parameters>): Float64Array {
  const values = new Map(Object.entries(parameters));
  return Float64Array.from(factors, ({ expression, place }) => {
    const [value] = expression.evaluate(values);
    if (value >= 0 && value < Infinity) return value;
    const at = values.size ? ` at ${describeParameters(parameters).join(", ")}` : "";
    const fault = Number.isFinite(value) ? "negative" : "not finite";
    throw new InputError(`the weight ${place} is ${fault}: it comes to ${value}${at}`);
  });
}

/** The logarithm of each factor, as it counts in the entropy. The copies that share a weight are one configuration. */
export function factorLogs({ factors }: Model, values: Float64Array): Float64Array {
  return values.map((value, i) => (factors[i].isShare ? 0 : Math.log(value)));
}

/** The most columns that one particle, rod of a listed length, or rule spans. A strip no wider holds only a part of the model. */
export function reachOf({ rules, file, geometry }: Model): number {
  const shapes =
    rules.form === "states"
      ? rules.terms.map(({ cells }) => cells)
      : rules.moves.flatMap(({ parts }) => parts.map(({ cells }) => cells));
  const spans = shapes.map((cells) => 1 + largest(cells.flatMap(([a]) => cells.map(([b]) => a - b))));
  const step = largest(geometry.directions.map((direction) => Math.abs(geometry.position(direction)[0])));
  const rods = (file.rods ?? []).map(({ lengths }) => Math.ceil(step * largest(Object.keys(lengths).map(Number))));
  return largest([...spans, ...rods]);
}
