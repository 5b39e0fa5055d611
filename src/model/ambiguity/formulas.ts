// 2z is a product and 2e1 is twenty. With a parameter e1, it could be either.

import { plainFormula } from "../expression.js";
import type { Model } from "../model.js";

/** A name, or else a number with an exponent: its mantissa, the name that could start at its e, and the exponent. */
const TOKEN = /[\p{L}_][\p{L}\p{N}_]*|(\d+\.?\d*|\.\d+)(?=(e[\p{L}\p{N}_]*))(e[+-]?\d+)/giu;

/** The same number, spelt so that no parameter hides in it. */
function plainNumber(mantissa: string, exponent: string, parameters: readonly string[]): string {
  const decimal = String(Number(mantissa + exponent));
  if (!decimal.includes("e")) return decimal;
  const sign = ["e", "E"].find((letter) => !parameters.includes(letter));
  const power = Number(exponent.slice(1));
  return sign ? `${mantissa}${sign}${power < 0 ? "" : "+"}${power}` : `(${mantissa} * 10^(${power}))`;
}

export function hiddenParameter({ formulas, defaults }: Model): string | undefined {
  const parameters = Object.keys(defaults);
  for (const { text, place } of formulas) {
    const formula = plainFormula(text);
    const hidden = [...formula.matchAll(TOKEN)].find(([, , name]) => parameters.includes(name));
    if (!hidden) continue;
    const respelt = (spell: (mantissa: string, exponent: string) => string): string =>
      formula.replace(TOKEN, (token, mantissa, name, exponent) =>
        parameters.includes(name) ? spell(mantissa, exponent) : token,
      );
    const product = respelt((mantissa, exponent) => `${mantissa}*${exponent}`);
    const number = respelt((mantissa, exponent) => plainNumber(mantissa, exponent, parameters));
    return `${place}: ${hidden[0]} may be a number, or have the parameter ${hidden[2]} in it. For the parameter, write "${product}"; for the number, write "${number}"`;
  }
  return undefined;
}
