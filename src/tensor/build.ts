// From a model to its transducer, which is the tensor of one site. It has no width.

import { Budget } from "../common/budget.js";
import type { Signal } from "../common/clock.js";
import type { Model } from "../model/model.js";
import { contactRule } from "./contact-rule.js";
import { stateRule } from "./term-rule.js";
import { tileRule } from "./tile-rule.js";
import { type ColumnRule, explore, type Transducer } from "./transducer.js";

/** About a second's work. */
const STEPS = 2e7;

const known = new WeakMap<Model, Map<string, Transducer>>();

function columnRule(rules: Model["rules"], vanishes: readonly boolean[], budget: Budget): ColumnRule {
  if (rules.form === "states") return stateRule(rules, vanishes, budget);
  return rules.contacts ? contactRule(rules, rules.contacts, budget) : tileRule(rules);
}

/** `values` are those of the model's factors. Only which of them are 0 matters: their edges are left out. */
export function transducerOf(model: Model, values: Float64Array, signal?: Signal): Transducer {
  const { rules, name, geometry } = model;
  const vanishes = Array.from(values, (value) => value === 0);
  const own = known.get(model) ?? new Map<string, Transducer>();
  const budget = new Budget(
    STEPS,
    `${name} is too intricate at any width: too much of it crosses from one row to the next`,
    signal,
  );
  const transducer =
    own.get(vanishes.join()) ?? explore(columnRule(rules, vanishes, budget), vanishes, geometry.hasWalls, budget);
  known.set(model, own.set(vanishes.join(), transducer));
  return transducer;
}
