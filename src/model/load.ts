// A model by its name, by the path of its file, or as an object.

import { InputError, within } from "../common/errors.js";
import { alternatives } from "../common/spelling.js";
import { unambiguous } from "./ambiguity/index.js";
import { BUILT_IN } from "./built-in.js";
import type { ModelFile } from "./file.js";
import { identityOf } from "./identity.js";
import { parseJson } from "./json.js";
import { MODEL_LIMITS } from "./limits.js";
import { checkModel, type Model } from "./model.js";

export type ModelSource = string | ModelFile;

const BUILT_IN_PREFIX = "built-in:";

/** The text of a file of at most `limit` bytes, or nothing if there is no such file. */
export type ReadText = (path: string, limit: number) => string | undefined;

/** Where a model file lies, and its text. The ending .json may be left out. */
export function findModelFile(source: string, readText?: ReadText): { path: string; text: string } | undefined {
  for (const path of [source, `${source}.json`]) {
    const text = readText?.(path, MODEL_LIMITS.bytes);
    if (text !== undefined) return { path, text };
  }
  return undefined;
}

/** What the file holds, or null if it is meant as a model and cannot be read. Nothing if it is no model, such as a saved result. */
function modelIn(path: string, readText: ReadText): object | null | undefined {
  let text: string | undefined;
  try {
    text = readText(path, MODEL_LIMITS.bytes);
    const content = Object(parseJson(text ?? ""));
    return "lattice" in content && ["states", "particles", "rods"].some((key) => key in content) ? content : undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return text?.includes("lattice") ? null : undefined;
  }
}

/** A name is ambiguous if a file of that name holds another model. */
function checkNotShadowed({ name, file }: Model, readText: ReadText): void {
  for (const path of [name, `${name}.json`]) {
    const content = modelIn(path, readText);
    if (content !== undefined && !identityOf(file).contentIfSame(content))
      throw new InputError(
        `${name} is a built-in model, and the file ${path} holds a different one. For the file, write --model ./${path}; for the built-in model, write --model ${BUILT_IN_PREFIX}${name}`,
      );
  }
}

/** The built-in model that a source names, if it does. */
export function builtInNamed(source: string): (typeof BUILT_IN)[number] | undefined {
  return BUILT_IN.find(({ name }) => source === name || source === BUILT_IN_PREFIX + name);
}

/** `admit` sees the model that a user's file or object comes to, and may refuse it. */
function load(source: ModelSource, readText: ReadText | undefined, admit: (model: Model) => Model): Model {
  if (typeof source !== "string") return within("the model", () => admit(checkModel(source, "the model")));
  const builtIn = builtInNamed(source);
  if (builtIn) {
    const model = checkModel(builtIn, builtIn.name);
    if (readText && source === builtIn.name) checkNotShadowed(model, readText);
    return model;
  }
  const found = findModelFile(source, readText);
  if (!found) {
    const names = BUILT_IN.map(({ name }) => name);
    throw new InputError(
      `"${source}" is ${readText ? "neither a file nor" : "not"} a built-in model; ${alternatives(source.replace(BUILT_IN_PREFIX, ""), names)}`,
    );
  }
  const name = source.replace(/^.*[/\\]|\.jsonc?$/gi, "");
  return within(source, () => admit(checkModel(parseJson(found.text), name)));
}

export function loadModel(source: ModelSource, readText?: ReadText): Model {
  return load(source, readText, unambiguous);
}

/** The model whose records a store holds. Those were solved in one way, so its file need not rule out another. */
export function loadStoredModel(source: ModelSource, readText: ReadText): Model {
  return load(source, readText, (model) => model);
}
