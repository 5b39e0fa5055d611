// The engine that searches along a path use.

import { Engine, type Stamp } from "../../engine/engine.js";
import type { EngineOptions } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import type { Model } from "../../model/model.js";
import { type LevelsPoint, LevelsQuestion } from "../../solve/answers.js";
import type { QuestionOptions } from "../../solve/model-question.js";
import type { Located } from "../../solve/question.js";

export type GapEngine = Engine<Located, LevelsPoint>;

/** An engine for the levels after λ1, at points whose scope says how many. */
export function withGapEngine<Result>(
  platform: Platform,
  options: EngineOptions & QuestionOptions,
  model: Model,
  study: (engine: GapEngine) => Promise<Result>,
): Promise<Result & Stamp> {
  return Engine.use<Located, LevelsPoint, Result>(platform, options, new LevelsQuestion(model, options), [], study);
}
