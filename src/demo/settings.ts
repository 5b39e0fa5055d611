// The settings, kept alike in the URL and in the controls. A bad value gets a message beside its control, and the last
// good one stays in force.

import { InputError } from "../common/errors.js";
import { number } from "../studies/options/values.js";
import { findAll } from "./dom.js";

interface Rule<Value> {
  initial: Value;
  /** Throws an InputError. Some limits depend on whether there is a model. */
  parse(text: string, name: string, hasModel: boolean): Value;
}

function refusal(name: string, expected: string, text: string): InputError {
  return new InputError(`${name} must be ${expected}, not “${text.slice(0, 60)}”`);
}

function choice<const Value extends string>(...values: Value[]): Rule<Value> {
  const parse = (text: string, name: string): Value => {
    const value = values.find((each) => each === text);
    if (value === undefined) throw refusal(name, values.join(" or "), text);
    return value;
  };
  return { initial: values[0], parse };
}

function quantity(initial: number, least: number, most: number, whole: boolean = false): Rule<number> {
  const parse = (text: string, name: string): number => {
    const value = number(text.slice(0, 400), name);
    if (value >= least && value <= most && (!whole || Number.isInteger(value))) return value;
    throw refusal(name, `a ${whole ? "whole " : ""}number from ${least} to ${most}`, text);
  };
  return { initial, parse };
}

/** Empty if it is left to the page. The limits given are those of the paper's rods. */
function width(least: number, most: number): Rule<number | ""> {
  return {
    initial: "",
    parse: (text, name, hasModel) =>
      text.trim() === ""
        ? ""
        : quantity(0, hasModel ? 2 : least, hasModel ? 64 : most, true).parse(text, name, hasModel),
  };
}

/** subject.ts makes sense of these. */
const TEXT: Rule<string> = { initial: "", parse: (text) => text };

export const MOST_EFFORT = 100;

const RULES = {
  model: TEXT,
  set: TEXT,
  vary: TEXT,
  view: choice("explore", "critical", "race"),
  mode: choice("full", "finite"),
  look: choice("cylinder", "flat"),
  width: width(3, 14),
  r: quantity(0.8, 0.01, 1000),
  zi: quantity(2, 0, 1000),
  ze: quantity(1, 0.01, 1000),
  seed: quantity(1, 0, 1e9, true),
  widest: width(6, 18),
  backend: choice("auto", "gpu", "cpu"),
  effort: quantity(1, 0.01, MOST_EFFORT),
  bulkEffort: quantity(0.25, 0.01, MOST_EFFORT),
  raceWidest: width(6, 18),
};

export type Name = keyof typeof RULES;
export type Values = { [Key in Name]: (typeof RULES)[Key]["initial"] };
type Changes = Partial<Record<Name, string | number>>;

const NAMES = Object.keys(RULES) as Name[];
/** What a message calls those whose names in a link would not do. */
const TITLES: Partial<Record<Name, string>> = {
  width: "The width",
  widest: "The widest strip",
  raceWidest: "The race's widest strip",
  bulkEffort: "The endless lattice's effort",
  look: "The view of the sample",
  backend: "The place to compute",
};
/** Safari refuses a page that rewrites its URL many times a second, as a dragged slider would. */
const URL_DELAY = 150;

export function initial(...names: Name[]): Changes {
  return Object.fromEntries(names.map((name) => [name, RULES[name].initial]));
}

/** Whether a model's text is the name of a built-in one, and not a file. */
export function isName(text: string): boolean {
  return /^[\w-]{1,64}$/.test(text);
}

export class Settings {
  readonly values = Object.fromEntries(NAMES.map((name) => [name, RULES[name].initial])) as Values;
  private readonly problems = new Map<Name, string>();
  private readonly listeners: { names: readonly Name[]; listener: () => void }[] = [];
  private urlTimer: ReturnType<typeof setTimeout> | undefined;

  constructor() {
    this.readUrl();
    addEventListener("popstate", () => this.readUrl());
    for (const name of NAMES) {
      for (const control of this.controls(name)) {
        const event = control.type === "range" ? "input" : "change";
        control.addEventListener(event, () => this.set({ [name]: control.value }));
      }
    }
  }

  private controls(name: Name): HTMLInputElement[] {
    return findAll(`[name="${name}"], [data-slider="${name}"]`);
  }

  private take(name: Name, text: string): void {
    const controls = this.controls(name);
    try {
      Object.assign(this.values, { [name]: RULES[name].parse(text, TITLES[name] ?? name, this.values.model !== "") });
      this.problems.delete(name);
      for (const control of controls) control.value = String(this.values[name]);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.problems.set(
        name,
        `${error.message}; ${this.values[name] === "" ? "the default" : this.values[name]} is used.`,
      );
    }
    for (const control of controls) control.setAttribute("aria-invalid", String(this.problems.has(name)));
    for (const place of findAll(`[data-problem~="${name}"]`)) {
      const sharing = String(place.dataset.problem).split(" ") as Name[];
      place.textContent = sharing.flatMap((each) => this.problems.get(each) ?? []).join(" ");
    }
  }

  private change(action: () => void): void {
    const before = { ...this.values };
    action();
    for (const { names, listener } of this.listeners)
      if (names.some((name) => before[name] !== this.values[name])) listener();
  }

  private readUrl(): void {
    clearTimeout(this.urlTimer);
    const query = new URLSearchParams(`${location.hash.slice(1)}&${location.search.slice(1)}`);
    this.change(() => {
      for (const name of NAMES) {
        this.take(name, String(RULES[name].initial));
        if (query.has(name)) this.take(name, String(query.get(name)));
      }
    });
  }

  /** A model's file goes in the fragment, which no server sees, and so none cuts short. */
  get link(): string {
    const unusual = NAMES.filter((name) => this.values[name] !== RULES[name].initial);
    const part = (inFragment: boolean): string =>
      new URLSearchParams(
        unusual
          .filter((name) => (name === "model" && !isName(this.values.model)) === inFragment)
          .map((name) => [name, String(this.values[name])]),
      ).toString();
    return Object.assign(new URL(location.href), { search: part(false), hash: part(true) }).href;
  }

  set(changes: Changes): void {
    this.change(() => {
      for (const name of NAMES) if (name in changes) this.take(name, String(changes[name]));
    });
    clearTimeout(this.urlTimer);
    this.urlTimer = setTimeout(() => history.replaceState(null, "", this.link), URL_DELAY);
  }

  /** The same, as a step that the browser's Back undoes. */
  go(changes: Changes): void {
    const before = this.link;
    history.replaceState(null, "", before);
    this.set(changes);
    if (this.link !== before) history.pushState(null, "", this.link);
  }

  /** Calls the listener now, and whenever one of these changes. */
  watch(names: readonly Name[], listener: () => void): void {
    this.listeners.push({ names, listener });
    listener();
  }

  watchAll(listener: () => void): void {
    this.watch(NAMES, listener);
  }
}
