// Averages in the state of λ1. If the weight of each arc grows at a rate q, the mean of q over a row is ∂ ln λ1, and by
// Hellmann–Feynman that is u · T′ v / λ1. One product in dual numbers gives T′ v.

import { meanDiagonal, solve, spread } from "../linalg/dense.js";
import type { Vector } from "../linalg/space.js";
import type { WeighedArc } from "../strip/weights.js";
import { degeneracyRadius } from "./choice.js";
import type { Solved } from "./model-levels.js";
import { type Eigenvalue, errorOf } from "./quotient.js";
import { leftVectors, rightVectors } from "./resolve.js";
import { applied, EVEN, grams, type SolveContext, separation } from "./subspace.js";
import { PROMISED } from "./tolerances.js";

/** Below this share of the others in it, λ1 has an eigenvector of its own among its near equals. */
const CLEARLY_SPLIT = 1e-3;

/** What an arc counts for. Summed over a row, it must have the symmetries by which the strip is folded. */
export type Rate = (arc: WeighedArc) => number;

type Mean = Record<"value" | "error", number>;

const UNKNOWN: Mean = { value: NaN, error: Infinity };

export class Expectation {
  /** Per problem, the levels that equal λ1. */
  private readonly equals: Eigenvalue[][];
  private readonly right: Vector[];
  private readonly left: Vector[];

  /** A problem that is not wanted needs no eigenvectors, and has no averages. */
  constructor(
    private readonly context: SolveContext,
    private readonly solved: Solved,
    isWanted: (problem: number) => boolean = () => true,
  ) {
    const { zero, spectra, request } = solved;
    this.equals = spectra.map((spectrum, problem) => {
      if (!spectrum || !isWanted(problem)) return [];
      const { leading } = spectrum;
      return zero.quotients[problem][EVEN].values.filter(
        ({ re, im }) => Math.hypot(re - leading.re, im) < degeneracyRadius(request) * leading.re,
      );
    });
    const selection = this.equals.map((values) => [values, []]);
    this.right = rightVectors(context, zero, selection);
    this.left = leftVectors(context, zero, selection);
  }

  /**
   * Per problem, the mean of its rate over a row, divided by `sites`, with an error in units of its scale. Where λ1 is degenerate
   * the derivative is a matrix, and phases of different means coexist unless that is a multiple of 1.
   */
  async estimates(
    rates: readonly (Rate | undefined)[],
    sites: number,
    scales: readonly number[] = [],
  ): Promise<Mean[]> {
    const { context, solved, equals, right, left } = this;
    const { space } = context;
    const counts = equals.map(({ length }, problem) => (rates[problem] ? length : 0));
    if (!counts.some(Boolean)) return counts.map(() => UNKNOWN);
    space.setWeights(solved.weighings.map((own, problem) => own.dual((arc) => [rates[problem]?.(arc) ?? 0, 0])));
    const sloped = applied(context, "slope", right, counts);
    const read = await grams(space, [
      [left, right],
      [left, sloped],
    ]);
    space.precise.free(sloped);
    await context.checkpoint();
    return solved.spectra.map((spectrum, problem) => {
      const order = counts[problem];
      if (!spectrum || order === 0) return UNKNOWN;
      const { leading } = spectrum;
      const others = [...solved.zero.quotients[problem][EVEN].values, ...solved.zero.lanes[problem][EVEN].rest];
      const apart = separation(leading, others, leading.re, degeneracyRadius(solved.request));
      const vectorError = (leading.residual + leading.rounding / 6) / (apart * leading.re);
      // How far rounding may have mixed λ1's eigenvector with those of its near equals.
      const mixing =
        (4 * Math.max(...equals[problem].map(errorOf))) / (leading.re - (equals[problem][1]?.re ?? -Infinity));
      const isSplit = mixing >= 0 && mixing < CLEARLY_SPLIT;
      const unit = sites * (isSplit ? leading.re : equals[problem].reduce((sum, { re }) => sum + re, 0) / order);
      const [overlap, slope] = read(problem, EVEN, order);
      const matrix = solve(overlap, slope);
      const error = Math.max(vectorError, ((isSplit ? mixing : 1) * spread(matrix)) / (unit * (scales[problem] ?? 1)));
      return { value: (isSplit ? slope[0][0] / overlap[0][0] : meanDiagonal(matrix)) / unit, error };
    });
  }

  /** The same, with NaN for any that is not known to the promised error of an occupancy. */
  async means(...asked: Parameters<Expectation["estimates"]>): Promise<number[]> {
    return (await this.estimates(...asked)).map(({ value, error }) => (error <= PROMISED.occupancy ? value : NaN));
  }
}
