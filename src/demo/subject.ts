// The model that the page is about, and its parameters, from the settings' text. That text is parsed as data, and only so.

import { InputError } from "../common/errors.js";
import { unambiguous } from "../model/ambiguity/index.js";
import type { ModelFile } from "../model/file.js";
import { fileText } from "../model/file-text.js";
import { parseJson } from "../model/json.js";
import { MODEL_LIMITS } from "../model/limits.js";
import { loadModel } from "../model/load.js";
import { checkModel, completeParameters, type Model } from "../model/model.js";
import type { Parameters } from "../model/parameters.js";
import { mainParameter } from "../model/sweep.js";
import { number } from "../studies/options/values.js";
import type { Settings } from "./settings.js";
import type { Takeaway } from "./takeaway.js";

/** It is checked on the page's own thread, which a longer one could hold up. */
export const LONGEST_MODEL = 50_000;
const FILE = "model.json";

/** What a job needs to know. */
export interface Asked {
  model: ModelFile;
  set: Parameters;
}

/** The result, or else the complaint about the input. */
export function attempt<Result>(action: () => Result): Result | string {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

export function readModel(text: string): Model {
  if (text.length > LONGEST_MODEL)
    throw new InputError("the model is too large for this page, which reads up to 50 kB; the command reads more");
  return unambiguous(checkModel(parseJson(text), "the model"));
}

export class Subject {
  /** Absent for the paper's rods, and where the text is at fault. */
  model: Model | undefined;
  /** Those that a weight uses. */
  parameters: Parameters = {};
  problems = { model: "", set: "" };

  /** It is made before the views, so it hears of a change before they do. */
  constructor(private readonly settings: Settings) {
    settings.watch(["model"], () => {
      const text = settings.values.model;
      const model = text && attempt(() => (this.isBuiltIn ? loadModel(text) : readModel(text)));
      [this.model, this.problems.model] = typeof model === "string" ? [undefined, model] : [model, ""];
    });
    settings.watch(["model", "set"], () => {
      const given = attempt(() => this.readParameters(settings.values.set));
      [this.parameters, this.problems.set] =
        typeof given === "string" ? [this.readParameters(""), `${given}; the defaults are used.`] : [given, ""];
    });
  }

  /** From text such as `zi=2,ze=0.5`. */
  private readParameters(text: string): Parameters {
    if (!this.model) return {};
    const entries = text
      .split(",", MODEL_LIMITS.parameters + 1)
      .filter(Boolean)
      .map((part) => {
        const [name, value] = part.slice(0, 200).split(/=(.*)/s);
        if (value === undefined)
          throw new InputError(`set takes names and values, as in z=3.8, not “${text.slice(0, 200)}”`);
        return [name, number(value, name)];
      });
    const all = completeParameters(this.model, Object.fromEntries(entries));
    return Object.fromEntries(this.model.variables.map((name) => [name, all[name]]));
  }

  get isBuiltIn(): boolean {
    return /^[\w-]{1,64}$/.test(this.settings.values.model);
  }

  get asked(): Asked | undefined {
    return this.model && { model: this.model.file, set: this.parameters };
  }

  /** The parameter that a chart runs along. */
  get vary(): string | undefined {
    const { vary } = this.settings.values;
    return Object.hasOwn(this.parameters, vary) ? vary : this.model && mainParameter(this.model);
  }

  /** As `readParameters` takes them, without those that have their defaults. */
  private setText(parameters: readonly [string, number][]): string {
    return parameters
      .filter(([name, value]) => value !== this.model?.defaults[name])
      .map((entry) => entry.join("="))
      .join(",");
  }

  setParameter(name: string, value: number): void {
    this.settings.set({ set: this.setText(Object.entries({ ...this.parameters, [name]: value })) });
  }

  /** Goes to a built-in model or to a file's text, with nothing left over from the last. */
  choose(model: string): void {
    this.settings.go({ model, set: "", vary: "", width: "", widest: "", raceWidest: "" });
  }

  /** Parameters that the file still has, with the same defaults, keep their values. Back undoes a change to another model. */
  revise(file: ModelFile, isAnother: boolean): void {
    const kept = Object.entries(this.parameters).filter(
      ([name]) => file.parameters?.[name] === this.model?.defaults[name],
    );
    const changes = { model: JSON.stringify(file), set: this.setText(kept) };
    if (this.isBuiltIn || isAnother) this.settings.go(changes);
    else this.settings.set(changes);
  }

  /** For a command. A parameter's name has only letters, digits and _, so nothing needs quoting. */
  flags(without?: string): string {
    const set = Object.entries(this.parameters).filter(([name]) => name !== without);
    return [
      `--model ${this.isBuiltIn ? this.settings.values.model : FILE}`,
      ...set.map((entry) => `--set ${entry.join("=")}`),
    ].join(" ");
  }

  get files(): Takeaway["files"] {
    const file = this.model?.file;
    return { [FILE]: () => `${fileText(file)}\n` };
  }
}
