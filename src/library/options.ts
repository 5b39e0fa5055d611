// Scripts are not type-checked, and a slip in the options must not quietly give another study's answer.

import type { Signal } from "../common/clock.js";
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
  onTransition: "function",
  onRow: "function",
  curves: "boolean",
  requireHardware: "boolean",
};

/** Deeper than any option goes. What lies below is left for the study to refuse. */
const DEEPEST = 20;

/** A study reads its options long after the call has returned, when the caller may have changed them. Typed arrays become arrays. */
export function snapshot(value: unknown, depth: number = 0): unknown {
  if (typeof value !== "object" || value === null || depth > DEEPEST) return value;
  if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array);
  if (Array.isArray(value)) return value.map((item) => snapshot(item, depth + 1));
  if (Object.prototype.toString.call(value) !== "[object Object]") return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, snapshot(inner, depth + 1)]));
}

function checkedSignal(signal: Partial<Signal & { signal: unknown }>): Signal {
  if (typeof signal.throwIfAborted !== "function")
    throw new InputError(
      `signal must be an AbortSignal${signal.signal ? ", such as this controller's .signal" : `, not ${shown(signal)}`}`,
    );
  return signal as Signal;
}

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
    const plain = name === "signal" ? checkedSignal(value) : snapshot(value);
    if (lists.includes(name) && !Array.isArray(plain)) throw new InputError(`${name} must be an array`);
    if (typeof value !== (TYPES[name] ?? typeof value))
      throw new InputError(`${name} must be of the type ${TYPES[name]}, not ${shown(value)}`);
    return [name, plain];
  });
  return Object.fromEntries(options);
}
