// From a model file to a checked model, and from values of its parameters to its weights.

import { InputError, within } from "../common/errors.js";
import { largest } from "../common/range.js";
import { alternatives } from "../common/spelling.js";
import { type Expression, NAME, parseExpression, RESERVED } from "./expression.js";
import type { Geometry } from "./lattice.js";
import { MODEL_LIMITS } from "./limits.js";
import { describeParameters, type Parameters } from "./parameters.js";
import type { Compiled, Tagging, Weigh } from "./rules.js";
import { checkForm, type ModelFile, placeOf } from "./schema.js";
import { compileStates } from "./states.js";
import { compileTiles } from "./tiles.js";
import { modelGeometry } from "./unit-cell.js";

export interface Model extends Compiled {
  name: string;
  file: ModelFile;
  geometry: Geometry;
  defaults: Parameters;
  /** The distinct formulas, each with the first place that has it. */
  factors: { expression: Expression; place: string }[];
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
export function checkModel(content: unknown, fallbackName: string, tagging?: Tagging): Model {
  const file = checkForm(content);
  const geometry = modelGeometry(file);
  const defaults = file.parameters ?? {};
  const names = Object.keys(defaults);
  checkParameterNames(names);

  const factors: Model["factors"] = [];
  const numbers = new Map<string, number>();
  const weigh: Weigh = (source, ...path) => {
    const place = `${placeOf(path)} (${JSON.stringify(source)})`;
    const expression = within(place, () => parseExpression(source, names));
    if (expression.canonical === "1") return [];
    if (!numbers.has(expression.canonical)) numbers.set(expression.canonical, factors.push({ expression, place }) - 1);
    return [Number(numbers.get(expression.canonical))];
  };
  const compiled = file.states ? compileStates(file, geometry, weigh) : compileTiles(file, geometry, weigh, tagging);
  return { ...compiled, name: file.name ?? fallbackName, file, geometry, defaults, factors };
}

/** Every parameter, in the model's order, with the defaults for those not given. */
export function completeParameters({ name, defaults }: Model, given: Readonly<Parameters>): Parameters {
  for (const [key, value] of Object.entries(given)) {
    if (!Object.hasOwn(defaults, key))
      throw new InputError(`"${key}" is not a parameter of ${name}; ${alternatives(key, Object.keys(defaults))}`);
    if (!Number.isFinite(value)) throw new InputError(`${key} must be a finite number, not ${JSON.stringify(value)}`);
  }
  return { ...defaults, ...given };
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

/** Equal for files that say the same, whatever their layout, order of keys, name and descriptions. */
export function modelContent({ file }: Model): string {
  const plain = <Part extends object>(part: Part): Part => ({ ...part, description: undefined });
  const { particles, rods, pairs, clusters } = file;
  const parts = {
    particles: particles?.map(plain),
    rods: rods?.map(plain),
    pairs: pairs?.map(plain),
    clusters: clusters?.map(plain),
  };
  return JSON.stringify({ ...plain(file), ...parts, name: undefined, $schema: undefined }, (_, value) =>
    typeof value === "object" && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value,
  );
}
