// How the free energy responds to the logarithm of any parameter.
import { completeParameters, type Model } from "../model/model.js";
import type { QuestionOptions } from "../solve/model-question.js";
import { type Slopes, slopesBy } from "../tensor/weights.js";
import { derivatives, NO_RESPONSE, type Response } from "./derivatives.js";
import { type Equilibrium, EquilibriumQuestion } from "./equilibrium.js";

export class ResponseQuestion extends EquilibriumQuestion<{ response: Record<string, Response> }> {
  constructor(
    model: Model,
    options: QuestionOptions,
    private readonly names: readonly string[],
  ) {
    super(model, options, `response to ${names.join(" ")}`);
    completeParameters(model, Object.fromEntries(names.map((name) => [name, 0])));
  }

  protected async observe(equilibrium: Equilibrium): Promise<{ response: Record<string, Response> }[]> {
    const { points } = equilibrium.solved;
    const answers = points.map(() => ({ response: {} as Record<string, Response> }));
    for (const name of this.names) {
      const slopes = points.map(({ parameters }) => slopesBy(this.model, parameters, { name, isLogarithmic: true }));
      const found = await derivatives(
        equilibrium,
        slopes.map((own): Slopes => own ?? (() => [0, 0])),
      );
      for (const [i, { response }] of answers.entries()) response[name] = slopes[i] ? found[i] : NO_RESPONSE;
    }
    return answers;
  }
}
