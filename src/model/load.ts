// A model by its name, by the path of its file, or as an object.

import { InputError, within } from "../common/errors.js";
import { alternatives } from "../common/spelling.js";
import { BUILT_IN } from "./built-in.js";
import { parseJson } from "./json.js";
import { MODEL_LIMITS } from "./limits.js";
import { checkModel, type Model } from "./model.js";
import type { ModelFile } from "./schema.js";

export type ModelSource = string | ModelFile;

/** The text of a file of at most `limit` bytes, or nothing if there is no such file. */
export type ReadText = (path: string, limit: number) => string | undefined;

/** A built-in name comes before a file of that name, which `./` still reaches. The ending .json may be left out. */
export function loadModel(source: ModelSource, readText?: ReadText): Model {
  if (typeof source !== "string") return within("the model", () => checkModel(source, "the model"));
  const builtIn = BUILT_IN.find(({ name }) => name === source);
  if (builtIn) return checkModel(builtIn, source);
  const text = readText?.(source, MODEL_LIMITS.bytes) ?? readText?.(`${source}.json`, MODEL_LIMITS.bytes);
  if (text === undefined) {
    const names = BUILT_IN.map(({ name }) => name);
    throw new InputError(
      `"${source}" is ${readText ? "neither a file nor" : "not"} a built-in model; ${alternatives(source, names)}`,
    );
  }
  return within(source, () => checkModel(parseJson(text), source.replace(/^.*[/\\]|\.jsonc?$/gi, "")));
}
