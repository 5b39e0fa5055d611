// Weights as arithmetic in the parameters. The text is parsed to a tree and the tree is walked: it is never run.

import jsep from "jsep";
import { InputError, messageOf } from "../common/errors.js";
import { tabulate } from "../common/range.js";
import { alternatives } from "../common/spelling.js";
import { FUNCTIONS, type Jet, negated, power, product, ratio, sum } from "./jet.js";
import { MODEL_LIMITS } from "./limits.js";

export interface Expression {
  /** The same for expressions that differ only in spacing, brackets, or the order of two terms or factors. */
  canonical: string;
  /** The canonical texts of what it is a product of, with whole powers written out. */
  factors: string[];
  /** The parameters that it depends on. */
  parameters: string[];
  /** With its derivatives by the parameter `by`, or by its logarithm. */
  evaluate(values: ReadonlyMap<string, number>, by?: string, isLogarithmic?: boolean): Jet;
}

/** A parameter of the same name comes first. */
const CONSTANTS = new Map(Object.entries({ e: Math.E, pi: Math.PI, Pi: Math.PI, PI: Math.PI, π: Math.PI }));
const OPERATORS = new Map<string, (a: Jet, b: Jet) => Jet>([
  ["+", sum],
  ["-", (a, b) => sum(a, negated(b))],
  ["*", product],
  ["/", ratio],
  ["**", power],
]);
/** The parser drops brackets, and binds a sign before a power. Brackets become calls of this, to tell (−x)² from −x². */
const GROUP = "$";

export const NAME = /^[\p{L}_][\p{L}\p{N}_]*$/u;
export const RESERVED: readonly string[] = ["exp", "log", "sqrt", "true", "false", "null", "this"];

function constant(value: number): Expression {
  const canonical = String(value);
  return { canonical, factors: value === 1 ? [] : [canonical], parameters: [], evaluate: () => [value, 0, 0] };
}

function compound(canonical: string, operands: readonly Expression[], evaluate: Expression["evaluate"]): Expression {
  return { canonical, factors: [canonical], parameters: operands.flatMap((own) => own.parameters), evaluate };
}

function convert(tree: jsep.Expression, parameters: readonly string[]): Expression {
  const node = tree as jsep.CoreExpression;
  if (node.type === "Literal" && typeof node.value === "number") return constant(node.value);
  if (node.type === "Identifier") {
    const { name } = node;
    if (!parameters.includes(name) && CONSTANTS.has(name)) return constant(Number(CONSTANTS.get(name)));
    if (!parameters.includes(name))
      throw new InputError(`"${name}" is not a parameter; ${alternatives(name, parameters)}`);
    return {
      canonical: name,
      factors: [name],
      parameters: [name],
      evaluate(values, by, isLogarithmic): Jet {
        const value = Number(values.get(name));
        return by !== name ? [value, 0, 0] : isLogarithmic ? [value, value, value] : [value, 1, 0];
      },
    };
  }
  if (node.type === "UnaryExpression") {
    const operand = convert(node.argument, parameters);
    if (node.operator === "+") return operand;
    return compound(`(-${operand.canonical})`, [operand], (...at) => negated(operand.evaluate(...at)));
  }
  if (node.type === "BinaryExpression") {
    const { operator, left } = node;
    if (operator === "**" && left.type === "UnaryExpression") {
      return convert({ ...left, argument: { ...node, left: (left as jsep.UnaryExpression).argument } }, parameters);
    }
    const apply = OPERATORS.get(operator) as (a: Jet, b: Jet) => Jet;
    const [a, b] = [convert(left, parameters), convert(node.right, parameters)];
    const texts = [a.canonical, b.canonical];
    if (operator === "+" || operator === "*") texts.sort();
    const result = compound(`(${texts.join(operator)})`, [a, b], (...at) =>
      apply(a.evaluate(...at), b.evaluate(...at)),
    );
    if (operator === "*") result.factors = [...a.factors, ...b.factors];
    if (operator === "**" && /^\d$/.test(b.canonical) && a.factors.length < MODEL_LIMITS.expressionLength)
      result.factors = tabulate(Number(b.canonical), () => a.factors).flat();
    return result;
  }
  if (node.type === "CallExpression" && node.callee.type === "Identifier" && node.arguments.length === 1) {
    const { name: given } = node.callee as jsep.Identifier;
    const name = given
      .toLowerCase()
      .replace(/^ln$/, "log")
      .replace(/^arc?(?=(sin|cos|tan))/, "a");
    const argument = convert(node.arguments[0], parameters);
    if (name === GROUP) return argument;
    const apply = FUNCTIONS.get(name);
    if (!apply)
      throw new InputError(
        `"${given}" is not a function; ${parameters.includes(given) ? `a product is written ${given} * (…)` : `there are ln, ${[...FUNCTIONS.keys()].join(", ")}`}`,
      );
    return compound(`${name}(${argument.canonical})`, [argument], (...at) => apply(argument.evaluate(...at)));
  }
  throw new InputError("it is not one formula in numbers, parameters, + - * / ^, brackets and functions");
}

/** Writes out the product in 2z. In 1/2z and e^2z, readers disagree on what it multiplies. */
function withProducts(text: string): string {
  const tokens =
    /[\p{L}_][\p{L}\p{N}_]*|((?:\/|\^|\*\*)[ +-]*)?((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)(?=( *[\p{L}_(])?)/giu;
  return text.replace(tokens, (token, operator, number, follower) => {
    if (follower && operator)
      throw new InputError(
        `${operator.trim()}${number}${follower.trim()}… can be read in two ways; add brackets, or a *`,
      );
    return follower ? `${token}*` : token;
  });
}

/** Text pasted from a paper has other signs and spaces. */
export function plainFormula(source: string): string {
  return source.replaceAll("−", "-").replace(/[×·]/g, "*").replace(/\s/g, " ");
}

export function parseExpression(source: number | string, parameters: readonly string[]): Expression {
  if (typeof source === "number") return constant(source);
  const text = plainFormula(source);
  const stray = /[^\p{L}\p{N}_ .+\-*/^()]/u.exec(text);
  if (stray) throw new InputError(`"${stray[0]}" has no meaning in a formula`);
  let tree: jsep.Expression;
  try {
    tree = jsep(
      withProducts(text)
        .replaceAll("^", "**")
        .replace(/(?<![\p{L}\p{N}_] *)\(/gu, `${GROUP}(`),
    );
  } catch (error) {
    if (error instanceof InputError) throw error;
    const reason = messageOf(error).replace(/ at character \d+$/, "");
    throw new InputError(`it is not a formula (${reason.replaceAll("**", "^").replaceAll(GROUP, "")})`);
  }
  return convert(tree, parameters);
}
