import type { ModelPoint } from "../model/parameters.js";
import { describeParameters } from "../model/parameters.js";
import type { LevelsPoint } from "../solve/answers.js";

/** Why a point lacks what was asked for. */
export function warningsAt(
  { width, parameters, unresolved }: ModelPoint & Pick<LevelsPoint, "unresolved">,
  lack: string = "the gap is not given",
): string[] {
  return unresolved
    ? [`${describeParameters({ L: width, ...parameters }).join(", ")}: ${lack}; ${unresolved.reason}`]
    : [];
}
