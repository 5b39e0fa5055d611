// An option of a study, declared once. The library's types and checks and the command's flags all follow from it.

import * as z from "zod/mini";
import { InputError } from "../../common/errors.js";
import { alternatives } from "../../common/spelling.js";
import { shown } from "../../engine/options.js";

/** Turns the text after a flag into a value. `previous` is the value so far, of a flag that may be repeated. */
type Parser<Value> = (text: string, flag: string, notify: (message: string) => void, previous?: Value) => Value;

/** The values that an option may take. */
export interface Kind<Value> {
  /** A zod schema. It is not typed as one, so that the package's declarations do not depend on zod's. */
  schema: object;
  /** Completes "… must be". Of a list, it describes one item. */
  expected: string;
  /** How the value is typed after a flag. A switch has neither. */
  placeholder?: string;
  parse?: Parser<Value>;
  isRepeatable?: true;
  /** Follows a complaint, where a user would ask why. */
  reason?: string;
}

export interface Option<Value = unknown> extends Omit<Kind<Value>, "parse"> {
  parse?(...given: Parameters<Parser<Value>>): Value;
  /** For `--help`. An option without it has no flag. */
  help?: string | undefined;
  /** By default the option's name, with dashes. */
  flag?: string;
  default?: Value;
}

export type Options = Record<string, Option>;

type ValueOf<Declared> = Declared extends Option<infer Value> ? Value : never;

/** What a caller may pass. */
export type Given<Declared> = { [Name in keyof Declared]?: ValueOf<Declared[Name]> | undefined };

/** The same once the defaults are filled in. */
export type WithDefaults<Declared> = Given<Declared> & {
  [Name in keyof Declared as Declared[Name] extends { default: unknown } ? Name : never]: ValueOf<Declared[Name]>;
};

export function option<Value>(kind: Kind<Value>, help?: string): Option<Value>;
export function option<Value>(
  kind: Kind<Value>,
  help: string,
  usual: NoInfer<Value>,
): Option<Value> & { default: Value };
export function option<Value>(kind: Kind<Value>, help?: string, usual?: Value): Option<Value> {
  return { ...kind, help, ...(usual === undefined ? {} : { default: usual }) };
}

/** The same options, for the library alone. */
export function withoutFlags<Declared extends Options>(options: Declared): Declared {
  const entries = Object.entries(options).map(([name, own]) => [name, { ...own, help: undefined }]);
  return Object.fromEntries(entries);
}

/** Deeper than any option goes. What lies below is left for the study to refuse. */
const DEEPEST = 20;

/** A study reads its options long after the call has returned, when the caller may have changed them. Typed arrays become arrays. */
export function snapshot(value: unknown, depth: number = 0): unknown {
  if (typeof value !== "object" || value === null || depth > DEEPEST) return value;
  if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array);
  if (Array.isArray(value)) return value.map((item) => snapshot(item, depth + 1));
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, snapshot(inner, depth + 1)]));
}

function isPlainObject(value: unknown): value is object {
  return Object.prototype.toString.call(value) === "[object Object]";
}

function complaint(declared: Options, issue: z.core.$ZodIssue): string {
  if (issue.code === "unrecognized_keys") {
    const names = Object.keys(declared);
    const near = alternatives(issue.keys[0], names);
    return `"${issue.keys[0]}" is not an option here; this study's are ${names.join(", ")}${near.endsWith("?") ? `; ${near}` : ""}`;
  }
  const name = String(issue.path[0]);
  const isNoArray = issue.code === "invalid_type" && issue.expected === "array";
  const { expected, reason } = declared[name];
  return `${name} must be ${isNoArray ? "an array" : expected}, not ${shown(issue.input)}${reason ? `: ${reason}` : ""}`;
}

/**
 * A copy of a call's one argument, with the defaults. Scripts are not type-checked, and a slip in the options must not
 * quietly give another study's answer. Null counts as absent.
 */
export function checked<Declared extends Options>(
  declared: Declared,
  args: readonly unknown[],
): WithDefaults<Declared> {
  const [given = {}, ...others] = args.map((argument) => argument ?? undefined);
  const stray = isPlainObject(given) ? others.find((argument) => argument !== undefined) : given;
  if (stray !== undefined)
    throw new InputError(
      `the options go in one object, as in {${Object.keys(declared)[0]}: …}, and ${shown(stray)} stands outside one`,
    );
  const present = Object.entries(given as object).filter(([, value]) => value !== undefined && value !== null);
  const options = Object.fromEntries(
    present.map(([name, value]) => [name, name === "signal" ? value : snapshot(value)]),
  );
  const shape = Object.entries(declared).map(([name, { schema }]) => [name, z.optional(schema as z.ZodMiniType)]);
  const { error } = z.safeParse(z.strictObject(Object.fromEntries(shape)), options, { reportInput: true });
  if (error) throw new InputError(complaint(declared, error.issues[error.issues.length - 1]));
  const defaults = Object.entries(declared).flatMap(([name, own]) => ("default" in own ? [[name, own.default]] : []));
  return { ...Object.fromEntries(defaults), ...options };
}
