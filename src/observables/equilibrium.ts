// The eigenvectors of λ1, between which all equilibrium averages are taken, and the questions that need no more.
import { solve, transposed } from "../linalg/dense.js";
import type { Matrix } from "../linalg/hessenberg.js";
import type { Vector } from "../linalg/space.js";
import type { ModelPoint } from "../model/parameters.js";
import type { Solved } from "../solve/model-levels.js";
import { ModelQuestion } from "../solve/model-question.js";
import type { Eigenvalue } from "../solve/quotient.js";
import { leftVectors, rightVectors } from "../solve/resolve.js";
import { chooseSectors, type SectorChoice } from "../solve/sectors.js";
import { applied, EVEN, grams, mixed, rotated, type SolveContext } from "../solve/subspace.js";
import { DEGENERACY } from "../solve/tolerances.js";
import type { PlannedStrip } from "../strip/strip.js";

/** Of a batch. Lists have an entry per problem. */
export class Equilibrium {
  /** The number of levels that equal λ1, itself included. It is 0 where they are not all known. */
  readonly orders: number[];
  /** As the plan scales it. */
  readonly lambda1: number[];
  /** The sites of a row. */
  readonly sites: number;

  private constructor(
    readonly context: SolveContext,
    readonly solved: Solved,
    readonly equals: Eigenvalue[][],
    readonly right: Vector[],
    /** Dual to the right ones. */
    readonly left: Vector[],
  ) {
    this.orders = equals.map(({ length }) => length);
    this.lambda1 = solved.spectra.map((spectrum) => spectrum?.leading.re ?? 1);
    this.sites = solved.strip.width * solved.strip.model.geometry.sites.length;
  }

  static async of(context: SolveContext, solved: Solved): Promise<Equilibrium> {
    const { space } = context;
    const equals = solved.spectra.map((spectrum, problem) => {
      const lambda1 = spectrum?.leading.re ?? NaN;
      const { values } = solved.zero.quotients[problem][EVEN];
      const own = values.filter(({ re, im }) => Math.hypot(re - lambda1, im) < DEGENERACY.averages * lambda1);
      return spectrum?.crowded && own.length > 1 ? [] : own;
    });
    const selection = equals.map((values) => [values, []]);
    const [right, left] = [rightVectors, leftVectors].map((side) => side(context, solved.zero, selection));
    const read = await grams(space, [[left, right]]);
    const inverses = equals.map(({ length }, problem) => {
      const [overlap] = read(problem, EVEN, length);
      const identity = overlap.map((row, i) => row.map((_, j) => Number(i === j)));
      return [length ? solve(overlap, identity) : []];
    });
    const dual = rotated(space, left, inverses);
    space.precise.free(left);
    return new Equilibrium(context, solved, equals, right, dual);
  }

  /** Puts the weights of T itself in force. */
  rest(): void {
    this.context.space.setWeights(this.solved.weighings.map(({ weights }) => weights()));
  }

  /** Vector by vector, a sum of lists. `row` has one problem's coefficients, or nothing for a sum of 0. */
  sum(lists: readonly (readonly Vector[])[], row: (problem: number) => number[] | undefined): Vector[] {
    return this.right.map((_, j) =>
      mixed(
        this.context.space,
        lists.map((list) => list[j]),
        (problem, lane) => (lane === EVEN && j < this.orders[problem] ? row(problem) : undefined),
      ),
    );
  }

  /** The products with the weights in force, over λ1. */
  step(vectors: readonly Vector[], action: "product" | "transposed" = "product"): Vector[] {
    const products = applied(this.context, action, vectors, this.orders);
    const scaled = this.sum([products], (problem) => [1 / this.lambda1[problem]]);
    this.free(products);
    return scaled;
  }

  /** Per problem and pair of lists, the matrix of their products. */
  async matrices(...pairs: (readonly [readonly Vector[], readonly Vector[]])[]): Promise<Matrix[][]> {
    const read = await grams(this.context.space, pairs);
    await this.context.checkpoint();
    return this.orders.map((order, problem) => read(problem, EVEN, order));
  }

  /** The vectors times a matrix from the right. */
  turned(vectors: readonly Vector[], matrices: readonly Matrix[]): Vector[] {
    return rotated(
      this.context.space,
      vectors,
      matrices.map((matrix) => [matrix.length ? transposed(matrix) : []]),
    );
  }

  free(...lists: (readonly Vector[])[]): void {
    this.context.space.precise.free(lists.flat());
  }
}

export type Observed<Fields> = ModelPoint & Fields & { products: number };

/** A question about the state of λ1 alone. */
export abstract class LeadingQuestion<Fields> extends ModelQuestion<Observed<Fields>> {
  protected override readonly sharp = true;
  protected override readonly searchShare = 0.5;

  /** Per problem. */
  protected abstract fields(context: SolveContext, solved: Solved): Promise<Fields[]>;

  protected count(): number {
    return 1;
  }

  protected usesVectors(): boolean {
    return true;
  }

  protected override sectors(strip: PlannedStrip): SectorChoice {
    return chooseSectors(strip, { momentum: 0, mirror: strip.mirror ? "even" : undefined });
  }

  protected async answers(context: SolveContext, solved: Solved): Promise<Observed<Fields>[]> {
    const fields = await this.fields(context, solved);
    return solved.points.map((point, i) => ({ ...point, ...fields[i], products: context.statuses[i].products }));
  }
}

export abstract class EquilibriumQuestion<Fields> extends LeadingQuestion<Fields> {
  /** The next level comes too. It may all but equal λ1, and would then stall the resolvent. */
  protected override count(): number {
    return 2;
  }

  /** Per problem. */
  protected abstract observe(equilibrium: Equilibrium): Promise<Fields[]>;

  protected async fields(context: SolveContext, solved: Solved): Promise<Fields[]> {
    return this.observe(await Equilibrium.of(context, solved));
  }
}
