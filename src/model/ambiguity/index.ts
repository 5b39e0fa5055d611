// A file that can be read in two ways is refused. Each complaint gives the text to write for either meaning.

import { InputError } from "../../common/errors.js";
import type { Model } from "../model.js";
import { hiddenParameter } from "./formulas.js";
import { idleContacts, idleRods, particleInPieces, rodsCountedTwice, rotatedParticles } from "./objects.js";
import { ambiguousRule } from "./rules.js";

const CHECKS = [
  hiddenParameter,
  particleInPieces,
  rotatedParticles,
  idleRods,
  rodsCountedTwice,
  idleContacts,
  ambiguousRule,
];

export function unambiguous(model: Model): Model {
  for (const check of CHECKS) {
    const complaint = check(model);
    if (complaint) throw new InputError(complaint);
  }
  return model;
}
