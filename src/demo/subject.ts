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
import { initial, isName, type Settings } from "./settings.js";
import type { Takeaway } from "./takeaway.js";

/** It is checked on the page's own thread, which a longer one could hold up. */
const LONGEST_MODEL = 50_000;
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

function readModel(text: string): Model {
  if (text.length > LONGEST_MODEL)
    throw new InputError("the model is too large for this page, which reads up to 50 kB; the command reads more");
  return unambiguous(checkModel(parseJson(text), "the model"));
}

/** As `readParameters` takes them. */
function setText(moved: readonly { name: string; value: number }[]): string {
  return moved.map(({ name, value }) => `${name}=${value}`).join(",");
}

export class Subject {
  /** Absent for the paper's rods, and where the text is at fault. */
  model: Model | undefined;
  /** Those that a weight uses. */
  parameters: Parameters = {};
  problems = { model: "", set: "" };
  /** The models that the visitor has made or brought, each as it was last seen. */
  readonly own: { text: string; name: string | undefined }[] = [];
  /** The parameters that were moved, with their defaults. They outlast a slip in the text. */
  private moved: { name: string; value: number; usual: number }[] = [];

  /** It is made before the views, so it hears of a change before they do. */
  constructor(private readonly settings: Settings) {
    settings.watch(["model"], () => {
      const text = settings.values.model;
      const model = text && attempt(() => (this.isBuiltIn ? loadModel(text) : readModel(text)));
      [this.model, this.problems.model] = typeof model === "string" ? [undefined, model] : [model, ""];
      if (text && !this.isBuiltIn && !this.own.some((own) => own.text === text))
        this.own.push({ text, name: this.model?.file.name });
    });
    settings.watch(["model", "set"], () => {
      const given = attempt(() => this.readParameters(settings.values.set));
      [this.parameters, this.problems.set] =
        typeof given === "string" ? [this.readParameters(""), `${given}; the defaults are used.`] : [given, ""];
      if (this.model) this.moved = this.movedAmong(this.parameters);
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
    return isName(this.settings.values.model);
  }

  get asked(): Asked | undefined {
    return this.model && { model: this.model.file, set: this.parameters };
  }

  /** The same along one parameter, whatever its own value. */
  get path(): (Asked & { vary: string }) | undefined {
    const { model, vary = "" } = this;
    const { [vary]: _, ...set } = this.parameters;
    return model && vary ? { model: model.file, set, vary } : undefined;
  }

  /** The parameter that a chart runs along. */
  get vary(): string | undefined {
    const { vary } = this.settings.values;
    return Object.hasOwn(this.parameters, vary) ? vary : this.model && mainParameter(this.model);
  }

  private movedAmong(parameters: Parameters): Subject["moved"] {
    return Object.entries(parameters)
      .map(([name, value]) => ({ name, value, usual: Number(this.model?.defaults[name]) }))
      .filter(({ value, usual }) => value !== usual);
  }

  setParameter(name: string, value: number): void {
    this.settings.set({ set: setText(this.movedAmong({ ...this.parameters, [name]: value })) });
  }

  /** Goes to a built-in model or to a file's text, with nothing left over from the last. */
  choose(model: string): void {
    this.moved = [];
    this.settings.go({ model, ...initial("set", "vary", "width", "widest", "raceWidest", "effort", "bulkEffort") });
  }

  /**
   * Takes a file's text. One with a slip is taken too, so that it is not lost, and no result of another model stands beside it.
   * Parameters that the file still has, with the same defaults, keep their values. Back undoes a change to another model.
   */
  revise(given: string, isAnother: boolean): void {
    const read = attempt(() => readModel(given));
    const file = typeof read === "string" ? undefined : read.file;
    // With its line break, no slip can pass for a built-in model's name.
    const model = file ? JSON.stringify(file) : `${given.trimEnd()}\n`;
    const set = setText(this.moved.filter(({ name, usual }) => !file || file.parameters?.[name] === usual));
    const current = isAnother ? undefined : this.own.find(({ text }) => text === this.settings.values.model);
    if (current) {
      Object.assign(current, { text: model }, file && { name: file.name });
      this.settings.set({ model, set });
    } else this.settings.go({ model, set });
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
