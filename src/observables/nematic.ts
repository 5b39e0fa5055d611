// The orientational order of rods: its susceptibility, and an order parameter.
//
// A strip breaks no symmetry, so ⟨q⟩ = 0 for q = ρx − ρy. But in the nematic phase the correlation of q between rows n
// apart is m² exp(−n/ξ) once n passes the bulk's correlation length, and ξ grows exponentially with L. So m² is that
// correlation, averaged over n from L to 2L and from 2L to 3L, and extended linearly back to n = 0.
import { meanDiagonal } from "../linalg/dense.js";
import type { Model } from "../model/model.js";
import type { ModelPoint, QuestionOptions } from "../solve/model-question.js";
import { appliedSum } from "../solve/subspace.js";
import { type StateSpace, stateSpaceOf } from "../strip/strip.js";
import { transducerOf } from "../tensor/build.js";
import type { Slopes } from "../tensor/weights.js";
import { derivatives } from "./derivatives.js";
import { type Equilibrium, EquilibriumQuestion } from "./equilibrium.js";

export interface NematicOrder {
  /** ∂²(−φ)/∂h², if each site of an x rod weighs e^h and of a y rod e^−h. Null where rounding hides it. */
  nematicSusceptibility: number | null;
  nematicSusceptibilityError: number | null;
  /** Tends to |ρx − ρy| on wide strips. With three directions, to the excess of the favoured one over each other. */
  orderParameter: number | null;
}

/** Of m². */
const ROUNDING = 1e-13;

/** The trapezoid rule on the two windows. */
function windowWeight(distance: number, width: number): number {
  const within = (from: number): number =>
    distance < from || distance > from + width ? 0 : distance % width ? 1 : 0.5;
  return (2.5 * within(width) - 1.5 * within(2 * width)) / width;
}

/** Per problem, m² for the q that these slopes count. */
async function plateau(equilibrium: Equilibrium, slopes: Slopes): Promise<number[]> {
  const { context, solved, orders, lambda1, sites } = equilibrium;
  const { width } = solved.strip;
  const terms = solved.weighings.map(({ derivative }) => derivative(1, slopes));
  const end = appliedSum(context, "transposed", terms, equilibrium.left, orders);
  let carried = appliedSum(context, "product", terms, equilibrium.right, orders);
  let total = equilibrium.sum([carried], () => [0]);
  equilibrium.rest();
  for (let distance = 2; distance <= 3 * width; distance++) {
    const spent = [carried, total];
    carried = equilibrium.step(carried);
    total = equilibrium.sum([total, carried], () => [1, windowWeight(distance, width)]);
    equilibrium.free(...spent);
    await context.checkpoint();
  }
  const read = await equilibrium.matrices([end, total]);
  equilibrium.free(end, carried, total);
  return read.map(([matrix], problem) => meanDiagonal(matrix) / (lambda1[problem] * sites) ** 2);
}

export class NematicQuestion extends EquilibriumQuestion<NematicOrder> {
  constructor(model: Model, options: QuestionOptions) {
    // The field breaks the mirror.
    super({ ...model, rules: { ...model.rules, mirror: undefined } }, options, "nematic order");
  }

  override stateSpace(point: ModelPoint): StateSpace {
    return stateSpaceOf(this.model, transducerOf(this.model, this.values(point)), point.width, {
      role: ({ rod }) => rod?.direction,
    });
  }

  /** Counts the sites of rods along one direction, less those along another. */
  private imbalance(more: number, less: number): Slopes {
    const counts = this.model.rules.moves.map(({ parts }) =>
      parts.reduce(
        (sum, { rod, cells }) =>
          sum + cells.length * (Number(rod?.direction === more) - Number(rod?.direction === less)),
        0,
      ),
    );
    return ({ move }) => [counts[move], 0];
  }

  protected async observe(equilibrium: Equilibrium): Promise<NematicOrder[]> {
    const { orders } = equilibrium;
    const responses = await derivatives(equilibrium, Array(orders.length).fill(this.imbalance(0, 1)));
    const directions = this.model.geometry.directions.length;
    const squares = orders.map(() => 0);
    for (let more = 0; more < directions; more++) {
      for (let less = 0; less < more; less++) {
        const own = await plateau(equilibrium, this.imbalance(more, less));
        for (const problem of squares.keys()) squares[problem] += own[problem] / (directions - 1);
      }
    }
    return responses.map(({ second, secondError }, problem) => ({
      nematicSusceptibility: second,
      nematicSusceptibilityError: secondError,
      orderParameter: orders[problem] ? (squares[problem] > ROUNDING ? Math.sqrt(squares[problem]) : 0) : null,
    }));
  }
}
