// Scripts are not type-checked, and a slip in the options must not quietly give another study's answer.

import { InputError } from "../common/errors.js";
import { alternatives } from "../common/spelling.js";
import { shown } from "../engine/options.js";

const TYPES: Record<string, string> = {
  adapter: "string",
  store: "string",
  onProgress: "function",
  onNotice: "function",
  onCrossing: "function",
  onPoint: "function",
  signal: "object",
  curves: "boolean",
  requireHardware: "boolean",
};

/** `lists` must be arrays, and `others` may be. Typed arrays count as arrays, and null as absent. */
export function checked<Options>(
  args: readonly unknown[],
  lists: readonly string[],
  others: readonly string[],
  shared: readonly string[] = [],
): Options {
  const [given = {}, ...extra] = args.map((arg) => arg ?? undefined);
  const own = [...lists, ...others];
  // `map` and `forEach` pass an index and the array after each item.
  const stray =
    Array.isArray(extra[1]) && extra[1][Number(extra[0])] === args[0]
      ? undefined
      : extra.find((arg) => arg !== undefined);
  if (Object.prototype.toString.call(given) !== "[object Object]" || stray !== undefined)
    throw new InputError(
      `the options go in one object, as in {${own[0]}: …}, and ${shown(stray ?? given)} stands outside one`,
    );
  const entries = Object.entries(given as object).filter(([, value]) => value !== undefined && value !== null);
  const options = entries.map(([name, value]) => {
    if (!own.includes(name) && !shared.includes(name)) {
      const near = alternatives(name, [...own, ...shared]);
      throw new InputError(
        `"${name}" is not an option here; this study's own are ${own.join(", ")}${near.endsWith("?") ? `; ${near}` : ""}`,
      );
    }
    const plain = ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
    if (lists.includes(name) && !Array.isArray(plain)) throw new InputError(`${name} must be an array`);
    if (typeof value !== (TYPES[name] ?? typeof value))
      throw new InputError(`${name} must be of the type ${TYPES[name]}, not ${shown(value)}`);
    return [name, plain];
  });
  return Object.fromEntries(options);
}
