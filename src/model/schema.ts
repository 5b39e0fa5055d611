// The form of a model file. One definition checks files and gives editors their JSON Schema.

import * as z from "zod/mini";
import { InputError } from "../common/errors.js";
import { alternatives } from "../common/spelling.js";
import { MODEL_LIMITS } from "./limits.js";

/** A number, or a formula in the parameters. */
export type WeightSource = number | string;

export interface ParticleFile {
  name: string;
  description?: string | undefined;
  /** Lattice steps [a, b]. */
  cells?: number[][] | undefined;
  /** Instead of `cells`: rows of `#` and `.`, from the top. */
  shape?: string[] | undefined;
  weight: WeightSource;
  turns?: boolean | undefined;
}

export interface RodsFile {
  name: string;
  description?: string | undefined;
  thickness?: number | undefined;
  lengths: Record<string, WeightSource>;
  growth?: WeightSource | undefined;
}

export interface PairsFile {
  description?: string | undefined;
  offsets: number[][];
  weights: Record<string, WeightSource>;
}

/** docs/models.md describes each key. */
export interface ModelFile {
  $schema?: string | undefined;
  name?: string | undefined;
  description?: string | undefined;
  lattice: string;
  strip?: string | undefined;
  parameters?: Record<string, number> | undefined;
  vacancy?: WeightSource | undefined;
  particles?: ParticleFile[] | undefined;
  rods?: RodsFile[] | undefined;
  states?: Record<string, WeightSource> | undefined;
  pairs?: PairsFile[] | undefined;
}

function buildSchema(): z.ZodMiniType<ModelFile> {
  const { nameLength, expressionLength, kinds, cells, extent, thickness, offset, offsets } = MODEL_LIMITS;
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

  const particle = object({
    name,
    description: text,
    cells: about("The sites it covers, as [a, b]", z.optional(list(list(whole(-1e6, 1e6), 2, 2), 1, cells))),
    shape: about(
      "Instead of cells: rows of # and ., from the top",
      z.optional(list(z.string(must("text")), 1, extent)),
    ),
    weight,
    turns: about("Whether it comes in all rotations; true by default", z.optional(z.boolean(must("true or false")))),
  });
  const rods = object({
    name,
    description: text,
    thickness: about("Square lattice only; 1 by default", z.optional(whole(1, thickness))),
    lengths: about("The weight of each length", weights),
    growth: about("The factor for each step past the longest length; 0 by default", z.optional(weight)),
  });
  const pairs = object({
    description: text,
    offsets: list(list(whole(-offset, offset), 2, 2), 1, offsets),
    weights: about('"a b": the weight of state a with state b at an offset from it', weights),
  });
  const choice = <const Word extends string>(words: Word[]): z.ZodMiniType<Word> =>
    z.enum(words, must(words.map((word) => `"${word}"`).join(" or ")));
  return object({
    $schema: text,
    name: z.optional(name),
    description: text,
    lattice: choice(["square", "triangular", "honeycomb"]),
    strip: about("How the strip wraps; rows by default", z.optional(choice(["rows", "diagonal"]))),
    parameters: about(
      "Names with default values",
      z.optional(z.record(z.string(), z.number(must("a finite number")), must('an object, as in {"z": 1}'))),
    ),
    vacancy: about("The weight of an empty site; 1 by default, and 0 is full packing", z.optional(weight)),
    particles: about("Hard shapes", z.optional(list(particle, 0, kinds))),
    rods: about("Families of hard rods", z.optional(list(rods, 0, kinds))),
    states: about("Instead of vacancy, particles and rods: the weight of each state of a site", z.optional(weights)),
    pairs: about("Weights between the states of two sites", z.optional(list(pairs, 0, offsets))),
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

export function checkForm(content: unknown): ModelFile {
  if (hasPrototypeKey(content, 4)) throw new InputError('"__proto__" cannot be a key or a name');
  const { data, error } = buildSchema().safeParse(content, { reportInput: true });
  if (data) return data;
  // A misspelt key also leaves the right one missing, and the misspelling is the news.
  const issue = error.issues.find(({ code }) => code === "unrecognized_keys") ?? error.issues[0];
  const place = placeOf(issue.path);
  if (issue.input === undefined) throw new InputError(`${place} is missing: it ${issue.message}`);
  const plain = typeof issue.input !== "object" && String(issue.input).length < 40;
  const found = typeof issue.input === "string" ? `"${issue.input}"` : String(issue.input);
  throw new InputError(`${place} ${issue.message}${plain ? `, not ${found}` : ""}`);
}
