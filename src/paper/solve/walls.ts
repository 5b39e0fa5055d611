// The paper's rods between walls. The tuned kernels know only the diagonal ring, so the built-in model is solved, on rows.

import type { Model } from "../../model/model.js";
import { type ModelSpectrumPoint, SpectrumQuestion } from "../../solve/answers.js";
import { Expectation, type Rate } from "../../solve/expectation.js";
import type { Solved } from "../../solve/model-levels.js";
import type { QuestionOptions } from "../../solve/model-question.js";
import type { SolveContext } from "../../solve/subspace.js";
import { PROMISED } from "../../solve/tolerances.js";
import { slopesBy } from "../../tensor/weights.js";
import type { Observables } from "./result.js";

/** As a store names the answers. */
export const WALLS_SUBJECT = "spectrum with endpoints";
/** Of the mean length, relative. */
const LENGTH_ERROR = 1e-6;

export type WallsPoint = ModelSpectrumPoint & Pick<Observables, "endpointDensity" | "meanRodLength">;

export class WallsQuestion extends SpectrumQuestion {
  constructor(model: Model, options: QuestionOptions) {
    super(model, options, WALLS_SUBJECT);
  }

  protected override usesVectors(): boolean {
    return true;
  }

  /** Each endpoint brings one factor ze, so their density is ∂(−φ)/∂ ln ze. */
  protected override async answers(context: SolveContext, solved: Solved): Promise<(WallsPoint | undefined)[]> {
    const points = await super.answers(context, solved);
    const rates = solved.points.map(({ parameters }): Rate => {
      const slopes = slopesBy(this.model, parameters, { name: "ze", isLogarithmic: true });
      return (arc) => slopes?.(arc)[0] ?? 0;
    });
    const ends = await new Expectation(context, solved).estimates(rates, solved.strip.width);
    return points.map((point, problem) => {
      if (!point) return undefined;
      const { value, error } = ends[problem];
      const { rod } = point.occupancy;
      return {
        ...point,
        endpointDensity: error <= PROMISED.occupancy ? Math.max(0, value) : null,
        meanRodLength: rod !== null && value > 0 && error <= LENGTH_ERROR * value ? (2 * rod) / value : null,
      };
    });
  }
}
