// How the free energy responds to the logarithm of any parameter.
import { completeParameters, type Model } from "../model/model.js";
import type { Parameters } from "../model/parameters.js";
import type { QuestionOptions } from "../solve/model-question.js";
import type { Slopes } from "../strip/weights.js";
import { derivatives, NO_RESPONSE, type Response } from "./derivatives.js";
import { type Equilibrium, EquilibriumQuestion } from "./equilibrium.js";

/** Nothing where a weight has no derivative, or leaves 0 and so brings in states that the strip does not have. */
function slopesBy({ factors }: Model, parameters: Parameters, name: string): Slopes | undefined {
  const values = new Map(Object.entries(parameters));
  const rates = factors.map(({ expression }) => {
    const [value, first, second] = expression.evaluate(values, name);
    return first === 0 && second === 0 ? [0, 0] : [first / value, second / value - (first / value) ** 2];
  });
  if (!rates.flat().every(Number.isFinite)) return undefined;
  return (edge) =>
    edge.factors.reduce(([first, second], i) => [first + rates[i][0], second + rates[i][1]], [0, 0] as [
      number,
      number,
    ]);
}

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
      const slopes = points.map(({ parameters }) => slopesBy(this.model, parameters, name));
      const found = await derivatives(
        equilibrium,
        slopes.map((own): Slopes => own ?? (() => [0, 0])),
      );
      for (const [i, { response }] of answers.entries()) response[name] = slopes[i] ? found[i] : NO_RESPONSE;
    }
    return answers;
  }
}
