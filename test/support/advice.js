// Edits a model file as the refusal of an ambiguous one says to, going by the words of the message alone.

import { loadModel } from "../../src/model/load.ts";

/** The rules, particles or rods that a list such as `pairs[0] and pairs[1]` or `"a" and "b"` names. */
function named(model, text) {
  const rules = Array.from(text.matchAll(/(pairs|clusters)\[(\d+)\]/g), ([, list, index]) => model[list][index]);
  const kinds = [...(model.particles ?? []), ...(model.rods ?? [])].filter(({ name }) => text.includes(`"${name}"`));
  return [...rules, ...kinds];
}

/** `meaning` is 0 for the first that the message offers, and 1 for the second, which is to take the file literally. */
export function followed(given, message, meaning) {
  const model = structuredClone(given);
  const [complaint, advice] = message.split(/\. (?=If |For )/);
  const clause = advice.split(/; (?=if |for )/)[meaning];
  const [subject] = named(model, complaint);
  const [, places] = /(?: in place of| in) ((?:pairs|clusters|").*?)(?::|;|$)/.exec(advice) ?? [];
  const [, key, value] = /write[^"{]*"(\w+)": (\[.*\]|\w+|"\w+")/.exec(clause) ?? [];
  const [, rules] = /: (\{.*\})$/.exec(clause) ?? [];
  const [, formula] = /write ("[^"]*")$/.exec(clause) ?? [];
  const remove = (items) => {
    for (const list of ["pairs", "clusters", "rods"])
      if (model[list]) model[list] = model[list].filter((own) => !items.includes(own));
  };
  if (rules) {
    remove(named(model, places));
    model[/^\w+/.exec(places)[0]].push(...JSON.parse(`[${rules}]`));
  } else if (formula) return JSON.parse(JSON.stringify(model).replace(/\(("[^"]*")\):/.exec(complaint)[1], formula));
  else if (clause.endsWith('delete "contacts"')) delete model.contacts;
  else if (clause.endsWith("delete it")) remove([subject]);
  else {
    for (const own of places ? named(model, places) : [subject]) {
      if (key === "cells") delete own.shape;
      if (key === "offsets") delete own.shell;
      own[key] = JSON.parse(value);
    }
  }
  return model;
}

/** The same model in a file that says on purpose what this one says. */
export function onPurpose(model) {
  try {
    loadModel(model);
    return model;
  } catch (error) {
    if (!/\. (If|For) /.test(error.message)) throw error;
    return onPurpose(followed(model, error.message, 1));
  }
}
