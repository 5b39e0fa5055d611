// The kinds of value that options take: how each is checked, and how it is typed after a flag.

import * as z from "zod/mini";
import type { Signal } from "../../common/clock.js";
import { InputError } from "../../common/errors.js";
import { LIMITS } from "../../engine/options.js";
import type { ModelSource } from "../../model/load.js";
import type { Values } from "../inquiry.js";
import type { Shard } from "../shard.js";
import type { Kind } from "./option.js";
import { ends, integers, number, values } from "./values.js";

function schemaOf({ schema }: Pick<Kind<unknown>, "schema">): z.ZodMiniType {
  return schema as z.ZodMiniType;
}

function numeric(expected: string, schema: object, placeholder: string = "<number>"): Kind<number> {
  return { schema, expected, placeholder, parse: number };
}

export function whole(least: number, most: number): Kind<number> {
  return numeric(`a whole number from ${least} to ${most}`, z.int().check(z.gte(least), z.lte(most)));
}

export function real(least: number, most: number): Kind<number> {
  return numeric(`a number from ${least} to ${most}`, z.number().check(z.gte(least), z.lte(most)));
}

export const ANY_NUMBER = numeric("a number", z.number());
export const POSITIVE = numeric("a number above 0", z.number().check(z.positive()));
export const WIDTH = numeric(`a whole number, at least ${LIMITS.narrowest}`, z.int().check(z.gte(LIMITS.narrowest)));
/** Whether the boundary allows a width of 1 is left to the study. */
export const ANY_WIDTH = numeric(`${WIDTH.expected} (or 1 between walls)`, z.int().check(z.gte(1)));
export const ACTIVITY: Kind<number> = {
  ...real(0, LIMITS.activity),
  expected: `a number from 0 to ${LIMITS.activity.toExponential()}`,
};

/** `parse` reads the flag: `integers`, or by default lists and ranges of any numbers. */
export function list(item: Kind<number>, parse: Kind<number[]>["parse"] = values): Kind<readonly number[]> {
  const read: Kind<readonly number[]>["parse"] = (text, flag, notify) => parse(text, flag, notify);
  return { schema: z.array(schemaOf(item)), expected: item.expected, placeholder: "<list>", parse: read };
}

function wrapped(items: z.ZodMiniType): object {
  return z.pipe(
    z.transform((given): unknown => [given].flat()),
    items,
  );
}

/** One value, or a list. */
export function several(item: Kind<number>, parse: Kind<number[]>["parse"] = values): Kind<Values> {
  const read: Kind<Values>["parse"] = (text, flag, notify) => parse(text, flag, notify);
  return { schema: wrapped(z.array(schemaOf(item))), expected: item.expected, placeholder: "<list>", parse: read };
}

export const WIDTHS = list(WIDTH, integers);

export const INTERVAL: Kind<readonly number[]> = { ...list(ANY_NUMBER, ends), placeholder: "<a..b>" };

export const NAME: Kind<string> = {
  schema: z.string(),
  expected: "of the type string",
  placeholder: "<name>",
  parse: (text) => text,
};

/** A name, a list of them, or names joined by commas. */
export function names<Name extends string = string>(): Kind<Name | readonly Name[]> {
  return {
    schema: wrapped(z.array(z.string())),
    expected: "names",
    placeholder: "<list>",
    parse: (text) => text as Name,
  };
}

export function choice<const Name extends string>(allowed: readonly Name[]): Kind<Name> {
  const expected = allowed.length > 2 ? `one of ${allowed.join(", ")}` : allowed.join(" or ");
  return { schema: z.enum(allowed), expected, placeholder: `<${allowed.join("|")}>`, parse: (text) => text as Name };
}

export const SWITCH: Kind<boolean> = { schema: z.boolean(), expected: "of the type boolean" };

export function callback<Callback>(): Kind<Callback> {
  return { schema: z.instanceof(Function), expected: "of the type function" };
}

/** A study checks each point against its model. */
export function points<Point>(): Kind<readonly Point[]> {
  return { schema: z.array(z.unknown()), expected: "an array" };
}

export const SIGNAL: Kind<Signal> = {
  schema: z.custom((given) => typeof Object(given).throwIfAborted === "function"),
  expected: "an AbortSignal (if you have a controller, this controller's .signal)",
};

export const MODEL: Kind<ModelSource> = {
  schema: z.union([z.string(), z.looseObject({})]),
  expected: "a name, a path or an object",
  placeholder: "<name|file>",
  parse: (text) => text,
};

export const MOMENTA: Kind<number | string | readonly (number | string)[]> = {
  schema: wrapped(z.array(z.union([z.number(), z.string()]))),
  expected: "a fraction of a turn, as in 0, 1/2 or 1/3",
  placeholder: "<list>",
  parse: (text) => text.split(","),
};

/** A model checks the names and the values. */
export const ASSIGNMENTS: Kind<Readonly<Record<string, Values>>> = {
  schema: z.record(z.string(), z.unknown()),
  expected: "an object, as in {z: 3.8}",
  placeholder: "<name=values>",
  isRepeatable: true,
  parse(text, flag, notify, previous = {}) {
    const [, name, given] = /^\s*([^=\s]+)\s*=(.*)$/s.exec(text) ?? [];
    if (name === undefined)
      throw new InputError(`${flag} takes a name and its values, as in z=3.8 or z=1..5:9, not "${text}"`);
    if (given.includes("="))
      throw new InputError(
        `${flag} ${text} sets more than one parameter; part them with a blank, as in ${flag} T=0.5 mu=1`,
      );
    if (Object.hasOwn(previous, name)) throw new InputError(`${flag} gives ${name} twice`);
    return { ...previous, [name]: values(given, `${flag} ${name}`, notify) };
  },
};

export const SHARD: Kind<Shard> = {
  schema: z.object({ index: z.number(), count: z.number() }),
  expected: "as in {index: 2, count: 8}",
  placeholder: "<i/n>",
  parse(text, flag) {
    const match = /^(\d+)\/(\d+)$/.exec(text);
    if (!match) throw new InputError(`${flag} takes a shard and their number, as in 2/8, not "${text}"`);
    return { index: Number(match[1]), count: Number(match[2]) };
  },
};

/** The command refuses a folder that is named like a file. */
export const FOLDER: Kind<string> = { ...NAME, placeholder: "<folder>" };
