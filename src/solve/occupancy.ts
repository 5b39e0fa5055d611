// The share of the sites that each kind covers. If each of its sites weighs e^h more, the share is ∂ ln λ1 / ∂h / L,
// and by Hellmann–Feynman that is u · (∂T/∂h) v / λ1 L.

import { ConvergenceError } from "../common/errors.js";
import { meanDiagonal, solve, spread } from "../linalg/dense.js";
import type { Model } from "../model/model.js";
import { coverage } from "../model/rules.js";
import type { Weighing } from "../strip/weights.js";
import { degeneracyRadius, type LevelRequest } from "./choice.js";
import type { Spectrum } from "./levels.js";
import { errorOf } from "./quotient.js";
import { leftVectors, type Resolved, rightVectors } from "./resolve.js";
import { appliedSum, EVEN, grams, type SolveContext, separation } from "./subspace.js";
import { PROMISED } from "./tolerances.js";

/** Below this share of the others in it, λ1 has an eigenvector of its own among its near equals. */
const CLEARLY_SPLIT = 1e-3;

export interface Census {
  model: Model;
  width: number;
  /** Per problem. */
  weighings: readonly Weighing[];
  /** Per problem, the kinds that occur, in groups of equal occupancy. */
  groups: readonly number[][][];
}

/**
 * Per problem, a share for each kind. Where λ1 is degenerate the derivative is a matrix, and phases of different shares
 * coexist unless it is a multiple of 1. There, and where the eigenvector is not resolved, there is nothing.
 */
export async function occupancies(
  context: SolveContext,
  zero: Resolved,
  spectra: readonly (Spectrum | undefined)[],
  request: LevelRequest,
  { model, width, weighings, groups }: Census,
): Promise<(number[] | undefined)[]> {
  const { space, statuses, checkpoint } = context;
  const { moves } = model.rules;
  const radius = degeneracyRadius(request);
  const equals = spectra.map((spectrum, problem) => {
    if (!spectrum || groups[problem].length === 1) return [];
    const { leading } = spectrum;
    return zero.quotients[problem][EVEN].values.filter(
      ({ re, im }) => Math.hypot(re - leading.re, im) < radius * leading.re,
    );
  });
  const selection = equals.map((values) => [values, []]);
  const [right, left] = [rightVectors(context, zero, selection), leftVectors(context, zero, selection)];

  const reads: Awaited<ReturnType<typeof grams>>[] = [];
  for (let group = 0; group < Math.max(...groups.map(({ length }) => length)); group++) {
    const counts = equals.map(({ length }, problem) => (group < groups[problem].length ? length : 0));
    const terms = weighings.map(({ derivative }, problem) =>
      derivative(1, ({ move }) => [coverage(moves[move], groups[problem][group] ?? []), 0]),
    );
    const slope = appliedSum(context, "product", terms, right, counts);
    reads.push(
      await grams(space, [
        [left, right],
        [left, slope],
      ]),
    );
    space.precise.free(slope);
    await checkpoint();
  }

  return spectra.map((spectrum, problem) => {
    if (!spectrum) return undefined;
    const { leading } = spectrum;
    const shares = model.kinds.map((_, kind) =>
      groups[problem][0].includes(kind) ? 1 / groups[problem][0].length : 0,
    );
    const order = equals[problem].length;
    if (order === 0) return shares;
    const others = [...zero.quotients[problem][EVEN].values, ...zero.lanes[problem][EVEN].rest];
    const apart = separation(leading, others, leading.re, radius);
    let error = (leading.residual + leading.rounding / 6) / (apart * leading.re);
    // How far rounding may have mixed λ1's eigenvector with those of its near equals.
    const mixing =
      (4 * Math.max(...equals[problem].map(errorOf))) / (leading.re - (equals[problem][1]?.re ?? -Infinity));
    const isSplit = mixing >= 0 && mixing < CLEARLY_SPLIT;
    const level = isSplit ? leading.re : equals[problem].reduce((sum, { re }) => sum + re, 0) / order;
    const unit = level * width * model.geometry.sites.length;
    for (const [group, kinds] of groups[problem].entries()) {
      const [overlap, slope] = reads[group](problem, EVEN, order);
      const matrix = solve(overlap, slope);
      error = Math.max(error, ((isSplit ? mixing : 1) * spread(matrix)) / unit);
      const share = (isSplit ? slope[0][0] / overlap[0][0] : meanDiagonal(matrix)) / unit;
      for (const kind of kinds) shares[kind] = Math.min(1, Math.max(0, share)) / kinds.length;
    }
    if (!(error <= PROMISED.occupancy)) return undefined;
    const total = shares.reduce((sum, share) => sum + share);
    if (!(Math.abs(total - 1) <= PROMISED.occupancy))
      statuses[problem].failure = new ConvergenceError(`the occupancies sum to ${total}`);
    return shares.map((share) => share / total);
  });
}
