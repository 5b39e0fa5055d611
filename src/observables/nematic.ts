// The orientational order of rods: its susceptibility, and an order parameter.
//
// A strip breaks no symmetry, so ⟨q⟩ = 0 for q = ρx − ρy. But in the nematic phase the correlation of q between rows n
// apart is m² exp(−n/ξ) once n passes the bulk's correlation length, and ξ grows exponentially with L. So m² is that
// correlation, averaged over n from L to 2L and from 2L to 3L, and extended linearly back to n = 0.
import { meanDiagonal } from "../linalg/dense.js";
import type { Model } from "../model/model.js";
import type { ModelPoint } from "../model/parameters.js";
import type { QuestionOptions } from "../solve/model-question.js";
import { appliedSum } from "../solve/subspace.js";
import { type StateSpace, stateSpaceOf } from "../strip/strip.js";
import { transducerOf } from "../tensor/build.js";
import type { Slopes } from "../tensor/weights.js";
import { derivatives } from "./derivatives.js";
import { type Equilibrium, EquilibriumQuestion } from "./equilibrium.js";

export interface NematicStrip {
  /** ∂²(−φ)/∂h², if each site of an x rod weighs e^h and of a y rod e^−h. Null where rounding hides it. */
  nematicSusceptibility: number | null;
  nematicSusceptibilityError: number | null;
  /** Tends to |ρx − ρy| on wide strips. With three directions, to the excess of the favoured one over each other. */
  orderParameter: number | null;
}

/** The mean correlation of q over the two windows. Null where the levels that equal λ1 are not all known. */
export interface Plateau {
  windows: [near: number, far: number] | null;
}

/** As a store names the answers. */
export const NEMATIC_SUBJECT = "nematic order";
/** Of m². */
export const ROUNDING = 1e-13;

export function orderOf([near, far]: readonly number[]): number {
  const square = 2.5 * near - 1.5 * far;
  return square > ROUNDING ? Math.sqrt(square) : 0;
}

/** Per problem, the two windows for the q that these slopes count, by the trapezoid rule. */
async function windowsOf(equilibrium: Equilibrium, slopes: Slopes): Promise<number[][]> {
  const { context, solved, orders, lambda1, sites } = equilibrium;
  const { width } = solved.strip;
  const terms = solved.weighings.map(({ derivative }) => derivative(1, slopes));
  const end = appliedSum(context, "transposed", terms, equilibrium.left, orders);
  let carried = appliedSum(context, "product", terms, equilibrium.right, orders);
  const totals = [0, 1].map(() => equilibrium.sum([carried], () => [0]));
  equilibrium.rest();
  for (let distance = 2; distance <= 3 * width; distance++) {
    const spent = [carried];
    carried = equilibrium.step(carried);
    for (const [i, total] of totals.entries()) {
      if (distance < (i + 1) * width || distance > (i + 2) * width) continue;
      totals[i] = equilibrium.sum([total, carried], () => [1, (distance % width ? 1 : 0.5) / width]);
      spent.push(total);
    }
    equilibrium.free(...spent);
    await context.checkpoint();
  }
  const read = await equilibrium.matrices([end, totals[0]], [end, totals[1]]);
  equilibrium.free(end, carried, ...totals);
  return read.map((pair, problem) => pair.map((matrix) => meanDiagonal(matrix) / (lambda1[problem] * sites) ** 2));
}

abstract class OrientationQuestion<Fields> extends EquilibriumQuestion<Fields> {
  constructor(model: Model, options: QuestionOptions, label: string) {
    // The field breaks the mirror.
    super({ ...model, rules: { ...model.rules, mirror: undefined } }, options, label);
  }

  override stateSpace(point: ModelPoint): StateSpace {
    return stateSpaceOf(this.model, transducerOf(this.model, this.values(point)), point.width, {
      role: ({ rod }) => rod?.direction,
    });
  }

  /** Counts the sites of rods along one direction, less those along another. */
  protected imbalance(more: number, less: number): Slopes {
    const counts = this.model.rules.moves.map(({ parts }) =>
      parts.reduce(
        (sum, { rod, cells }) =>
          sum + cells.length * (Number(rod?.direction === more) - Number(rod?.direction === less)),
        0,
      ),
    );
    return ({ move }) => [counts[move], 0];
  }

  protected async plateaus(equilibrium: Equilibrium): Promise<Plateau[]> {
    const directions = this.model.geometry.directions.length;
    const sums = equilibrium.orders.map((): [number, number] => [0, 0]);
    for (let more = 0; more < directions; more++) {
      for (let less = 0; less < more; less++) {
        const own = await windowsOf(equilibrium, this.imbalance(more, less));
        for (const [problem, sum] of sums.entries())
          for (const i of [0, 1]) sum[i] += own[problem][i] / (directions - 1);
      }
    }
    return sums.map((windows, problem) => ({ windows: equilibrium.orders[problem] ? windows : null }));
  }
}

export class NematicQuestion extends OrientationQuestion<NematicStrip> {
  constructor(model: Model, options: QuestionOptions) {
    super(model, options, NEMATIC_SUBJECT);
  }

  protected async observe(equilibrium: Equilibrium): Promise<NematicStrip[]> {
    const responses = await derivatives(equilibrium, Array(equilibrium.orders.length).fill(this.imbalance(0, 1)));
    return (await this.plateaus(equilibrium)).map(({ windows }, problem) => ({
      nematicSusceptibility: responses[problem].second,
      nematicSusceptibilityError: responses[problem].secondError,
      orderParameter: windows && orderOf(windows),
    }));
  }
}

/** Asked of narrower strips, which tell how far the order parameter of a strip is from its limit. */
export class PlateauQuestion extends OrientationQuestion<Plateau> {
  constructor(model: Model, options: QuestionOptions) {
    super(model, options, "nematic plateau");
  }

  protected observe(equilibrium: Equilibrium): Promise<Plateau[]> {
    return this.plateaus(equilibrium);
  }
}
