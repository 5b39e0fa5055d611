// How the free energy responds to any parameter, and to its logarithm.
import type { Model } from "../model/model.js";
import type { QuestionOptions } from "../solve/model-question.js";
import { type Slopes, slopesBy } from "../tensor/weights.js";
import { type Derivatives, derivatives, NO_RESPONSE, trusted } from "./derivatives.js";
import { type Equilibrium, EquilibriumQuestion } from "./equilibrium.js";

/** `first` and `second` are by the parameter's logarithm, and `slope` and `curvature` by the parameter itself. */
export interface Response extends Derivatives {
  slope: number | null;
  slopeError: number | null;
  curvature: number | null;
  curvatureError: number | null;
}

/** The derivatives by x from those by ln x. Nothing near x = 0, where these have lost them. */
export function chainRule({ first, firstError, second, secondError }: Derivatives, x: number): Derivatives | undefined {
  if (x === 0) return undefined;
  if (first === null) return NO_RESPONSE;
  const [slope, slopeError] = trusted(first / x, Number(firstError) / Math.abs(x));
  const [curvature, curvatureError] =
    second === null
      ? [null, null]
      : trusted((second - first) / x ** 2, (Number(secondError) + Number(firstError)) / x ** 2);
  const isLost = slope === null || (second !== null && curvature === null);
  return isLost ? undefined : { first: slope, firstError: slopeError, second: curvature, secondError: curvatureError };
}

export function responseOf(
  byLogarithm: Derivatives,
  { first, firstError, second, secondError }: Derivatives,
): Response {
  return { ...byLogarithm, slope: first, slopeError: firstError, curvature: second, curvatureError: secondError };
}

/** As a store names the answers, before the parameters. */
export const RESPONSE_SUBJECT = "response to";

export class ResponseQuestion extends EquilibriumQuestion<{ response: Record<string, Derivatives> }> {
  constructor(
    model: Model,
    options: QuestionOptions,
    private readonly names: readonly string[],
    private readonly isLogarithmic: boolean = true,
  ) {
    super(model, options, `${isLogarithmic ? RESPONSE_SUBJECT : "slope by"} ${names.join(" ")}`);
  }

  protected async observe(equilibrium: Equilibrium): Promise<{ response: Record<string, Derivatives> }[]> {
    const { points } = equilibrium.solved;
    const answers = points.map(() => ({ response: {} as Record<string, Derivatives> }));
    for (const name of this.names) {
      const slopes = points.map(({ parameters }) =>
        slopesBy(this.model, parameters, { name, isLogarithmic: this.isLogarithmic }),
      );
      const found = await derivatives(
        equilibrium,
        slopes.map((own): Slopes => own ?? (() => [0, 0])),
      );
      for (const [i, { response }] of answers.entries()) response[name] = slopes[i] ? found[i] : NO_RESPONSE;
    }
    return answers;
  }
}
