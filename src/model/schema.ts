// The form of a model file. One definition checks files and gives editors their JSON Schema.

import * as z from "zod/mini";
import { InputError } from "../common/errors.js";
import { alternatives } from "../common/spelling.js";
import type { ModelFile } from "./file.js";
import { MODEL_LIMITS } from "./limits.js";
import { NAMED_LATTICES } from "./unit-cell.js";

function buildSchema(): z.ZodMiniType<ModelFile> {
  const { nameLength, expressionLength, kinds, cells, extent, thickness, offset, offsets } = MODEL_LIMITS;
  const { shell, clusterCells, clusterShapes, cellSites } = MODEL_LIMITS;
  const about = <Schema extends z.ZodMiniType>(description: string, schema: Schema): Schema =>
    schema.check(z.describe(description));
  const must = (what: string): { error: string } => ({ error: `must be ${what}` });
  const text = z.optional(z.string(must("text")));
  const shortText = must(`text of 1 to ${nameLength} characters`);
  const name = z.string(shortText).check(z.minLength(1, shortText), z.maxLength(nameLength, shortText));
  const formula = must(`a finite number, or a formula of at most ${expressionLength} characters`);
  const weight = z.union([z.number(), z.string().check(z.maxLength(expressionLength, formula))], formula);
  const weights = z.record(z.string(), weight, must('an object, as in {"key": weight}'));
  const whole = (least: number, most: number): z.ZodMiniNumberFormat => {
    const range = must(`a whole number from ${least} to ${most}`);
    return z.int(range).check(z.gte(least, range), z.lte(most, range));
  };
  const list = <Item extends z.ZodMiniType>(item: Item, least: number, most: number): z.ZodMiniArray<Item> => {
    const size = must(`a list of ${least === most ? least : `${least} to ${most}`} entries`);
    return z.array(item, size).check(z.minLength(least, size), z.maxLength(most, size));
  };
  const object = <Shape extends z.core.$ZodLooseShape>(shape: Shape): z.ZodMiniObject<Shape, z.core.$strict> =>
    z.strictObject(shape, {
      error: (issue) =>
        issue.code === "unrecognized_keys"
          ? `has the unknown key "${issue.keys[0]}"; ${alternatives(issue.keys[0], Object.keys(shape))}`
          : "must be an object in braces",
    });

  const flag = z.optional(z.boolean(must("true or false")));
  const points = (least: number, most: number): z.ZodMiniType<number[][]> =>
    list(list(whole(-offset, offset), 2, 2), least, most);

  const choice = <const Word extends string>(words: Word[]): z.ZodMiniType<Word> =>
    z.enum(words, must(words.map((word) => `"${word}"`).join(" or ")));

  const particle = object({
    name,
    description: text,
    cells: about("The sites it covers, as [a, b]", z.optional(list(list(whole(-1e6, 1e6), 2, 2), 1, cells))),
    shape: about(
      "Instead of cells: rows of # and ., from the top",
      z.optional(
        z.union(
          [z.string(), list(z.union([z.string(), z.array(whole(0, 1))], must("text")), 1, extent)],
          must(`a list of 1 to ${extent} rows of text`),
        ),
      ),
    ),
    weight,
    turns: about(
      "Whether it comes in all rotations; true by default, and needed where another particle is drawn as one",
      flag,
    ),
  });
  const rods = object({
    name,
    description: text,
    thickness: about("Square lattice only; 1 by default", z.optional(whole(1, thickness))),
    lengths: about("The weight of each length", weights),
    growth: about("The factor for each step past the longest length; 0 by default", z.optional(weight)),
    field: about(
      "For the directions (1, 0), (0, 1) and (−1, 1), as far as the lattice has them: the factor on each site of a rod that lies so",
      z.optional(list(weight, 2, 3)),
    ),
    count: about(
      "Whether a rod that covers the same sites in several directions counts once, or once for each direction",
      z.optional(choice(["placements", "directions"])),
    ),
  });
  const symmetric = about("Whether each key stands for all its orderings; needed where only some are listed", flag);
  const clusters = object({
    description: text,
    shapes: about(
      "Each is a list of cells, and acts at every translation",
      list(points(1, clusterCells), 1, clusterShapes),
    ),
    symmetric,
    weights: about('"a b c": the weight of these states on the cells, in their order', weights),
  });
  const pairs = object({
    description: text,
    offsets: z.optional(points(1, offsets)),
    shell: about("Instead of offsets: 1 for the nearest neighbours, 2 for the next", z.optional(whole(1, shell))),
    symmetric,
    weights: about('"a b": the weight of state a with state b at an offset from it', weights),
  });
  const lattice = object({
    base: choice(["square", "triangular"]),
    cell: about("Two vectors in steps of the base. The strip closes along the first", points(2, 2)),
    sites: about(
      "The points of each type of site in one cell; other points are holes",
      z.record(z.string(), list(list(whole(-64, 64), 2, 2), 1, cellSites), must('an object, as in {"top": [[0, 0]]}')),
    ),
  });
  const names = Object.keys(NAMED_LATTICES);
  return object({
    $schema: text,
    name: z.optional(name),
    description: text,
    lattice: z.union(
      [choice(names), lattice],
      must(`${names.map((name) => `"${name}"`).join(" or ")}, or an object with a base, a cell and sites`),
    ),
    strip: about("How the strip wraps; rows by default", z.optional(choice(["rows", "diagonal"]))),
    parameters: about(
      "Names with default values",
      z.optional(z.record(z.string(), z.number(must("a finite number")), must('an object, as in {"z": 1}'))),
    ),
    vacancy: about("The weight of an empty site; 1 by default, and 0 is full packing", z.optional(weight)),
    particles: about("Hard shapes", z.optional(list(particle, 0, kinds))),
    rods: about("Families of hard rods", z.optional(list(rods, 0, kinds))),
    contacts: about('"a b": the weight of each bond between two objects of these kinds', z.optional(weights)),
    states: about(
      "Instead of vacancy, particles and rods: the weight of each state of a site, or one for each type of site",
      z.optional(z.record(z.string(), z.union([weight, weights], formula), must('an object, as in {"key": weight}'))),
    ),
    pairs: about("Weights between the states of two sites", z.optional(list(pairs, 0, offsets))),
    clusters: about("Weights on the states of three or more sites", z.optional(list(clusters, 0, clusterShapes))),
  });
}

export function jsonSchema(): object {
  return { ...z.toJSONSchema(buildSchema(), { target: "draft-7" }), title: "polyrods model" };
}

export function placeOf(path: readonly PropertyKey[]): string {
  const steps = path.map((step) =>
    typeof step === "string" && /^[a-z$]\w*$/i.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`,
  );
  return steps.join("").replace(/^\./, "") || "the model";
}

/** The schema would pass over this key in silence. */
function hasPrototypeKey(content: unknown, depth: number): boolean {
  if (typeof content !== "object" || content === null || depth === 0) return false;
  return Object.entries(content).some(([key, inner]) => key === "__proto__" || hasPrototypeKey(inner, depth - 1));
}

/** The names of lattices and strips may have capitals and blanks round them, and a parameter's default may be in quotes. */
function tidied(content: unknown): unknown {
  if (!isRecord(content)) return content;
  const entries = Object.entries(content).map(([key, value]) => {
    if (key === "parameters" && isRecord(value))
      return [key, Object.fromEntries(Object.entries(value).map(([name, usual]) => [name, unquoted(usual)]))];
    if (!["lattice", "base", "strip"].includes(key)) return [key, value];
    return [key, typeof value === "string" ? value.trim().toLowerCase() : tidied(value)];
  });
  return Object.fromEntries(entries);
}

function isRecord(content: unknown): content is object {
  return typeof content === "object" && content !== null && !Array.isArray(content);
}

function unquoted(value: unknown): unknown {
  return typeof value === "string" && /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(value) ? Number(value) : value;
}

/**
 * A misspelt key also leaves the right one missing, and the misspelling is the news. Of a value that may take several forms,
 * the complaint is about the form that it has.
 */
function firstIssue(issues: readonly z.core.$ZodIssue[]): z.core.$ZodIssue {
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const isInside = ({ code, path }: z.core.$ZodIssue): boolean => path.length > 0 || code === "unrecognized_keys";
  const inner = issue.code === "invalid_union" ? issue.errors.find((form) => form.some(isInside)) : undefined;
  return inner ? firstIssue(inner.map((own) => ({ ...own, path: [...issue.path, ...own.path] }))) : issue;
}

export function checkForm(content: unknown): ModelFile {
  if (hasPrototypeKey(content, 5)) throw new InputError('"__proto__" cannot be a key or a name');
  const { data, error } = buildSchema().safeParse(tidied(content), { reportInput: true });
  if (data) return data;
  const issue = firstIssue(error.issues);
  const place = placeOf(issue.path);
  if (issue.input === undefined) throw new InputError(`${place} is missing: it ${issue.message}`);
  const plain = typeof issue.input !== "object" && String(issue.input).length < 40;
  const found = typeof issue.input === "string" ? `"${issue.input}"` : String(issue.input);
  throw new InputError(`${place} ${issue.message}${plain ? `, not ${found}` : ""}`);
}
