// The share of the sites that each kind covers. If each of its sites weighs e^h more, the share is ∂ ln λ1 / ∂h / L,
// and by Hellmann–Feynman that is u · (∂T/∂h) v / λ1 L. The mean logarithm of the weights follows in the same way, from
// raising each to the power 1 + h.

import { ConvergenceError } from "../common/errors.js";
import { meanDiagonal, solve, spread } from "../linalg/dense.js";
import type { Model } from "../model/model.js";
import { coverage } from "../model/rules.js";
import type { Weighing } from "../strip/weights.js";
import type { Edge } from "../tensor/transducer.js";
import { degeneracyRadius, type LevelRequest } from "./choice.js";
import type { Spectrum } from "./levels.js";
import { errorOf } from "./quotient.js";
import { leftVectors, type Resolved, rightVectors } from "./resolve.js";
import { applied, EVEN, grams, type SolveContext, separation } from "./subspace.js";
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
  /** Per problem, the logarithm of each of the model's factors. */
  logs: readonly Float64Array[];
}

export interface Averages {
  /** For each kind. */
  shares: number[] | undefined;
  /** Of the weights, per site. */
  meanLog: number | undefined;
}

/**
 * Per problem. Where λ1 is degenerate the derivative is a matrix, and phases of different shares
 * coexist unless it is a multiple of 1. There, and where the eigenvector is not resolved, there is nothing.
 */
export async function averages(
  context: SolveContext,
  zero: Resolved,
  spectra: readonly (Spectrum | undefined)[],
  request: LevelRequest,
  { model, width, weighings, groups, logs }: Census,
): Promise<Averages[]> {
  const { space, statuses, checkpoint } = context;
  const { moves } = model.rules;
  const radius = degeneracyRadius(request);
  const isWeighted = logs.map((own) => own.some((log) => log !== 0 && log > -Infinity));
  const equals = spectra.map((spectrum, problem) => {
    if (!spectrum || (groups[problem].length === 1 && !isWeighted[problem])) return [];
    const { leading } = spectrum;
    return zero.quotients[problem][EVEN].values.filter(
      ({ re, im }) => Math.hypot(re - leading.re, im) < radius * leading.re,
    );
  });
  const selection = equals.map((values) => [values, []]);
  const [right, left] = [rightVectors(context, zero, selection), leftVectors(context, zero, selection)];

  type Read = Awaited<ReturnType<typeof grams>>;
  const derivative = async (
    wanted: (problem: number) => boolean,
    rate: (edge: Pick<Edge, "move" | "factors">, problem: number) => number,
  ): Promise<Read | undefined> => {
    const counts = equals.map(({ length }, problem) => (wanted(problem) ? length : 0));
    if (!counts.some(Boolean)) return undefined;
    space.setWeights(weighings.map((own, problem) => own.dual((edge) => [rate(edge, problem), 0])));
    const slope = applied(context, "slope", right, counts);
    const read = await grams(space, [
      [left, right],
      [left, slope],
    ]);
    space.precise.free(slope);
    await checkpoint();
    return read;
  };
  const reads: (Read | undefined)[] = [];
  for (let group = 0; group < Math.max(...groups.map(({ length }) => length)); group++) {
    const isWanted = (problem: number): boolean => group < groups[problem].length && groups[problem].length > 1;
    reads.push(await derivative(isWanted, ({ move }, problem) => coverage(moves[move], groups[problem][group] ?? [])));
  }
  const ofLogs = await derivative(
    (problem) => isWeighted[problem],
    ({ factors }, problem) => factors.reduce((sum, i) => sum + logs[problem][i], 0),
  );

  return spectra.map((spectrum, problem): Averages => {
    if (!spectrum) return { shares: undefined, meanLog: undefined };
    const { leading } = spectrum;
    const order = equals[problem].length;
    const others = [...zero.quotients[problem][EVEN].values, ...zero.lanes[problem][EVEN].rest];
    const apart = separation(leading, others, leading.re, radius);
    const vectorError = (leading.residual + leading.rounding / 6) / (apart * leading.re);
    // How far rounding may have mixed λ1's eigenvector with those of its near equals.
    const mixing =
      (4 * Math.max(...equals[problem].map(errorOf))) / (leading.re - (equals[problem][1]?.re ?? -Infinity));
    const isSplit = mixing >= 0 && mixing < CLEARLY_SPLIT;
    const level = isSplit ? leading.re : equals[problem].reduce((sum, { re }) => sum + re, 0) / order;
    const unit = level * width * model.geometry.sites.length;
    /** NaN unless it is known to the promised error, times `scale`. */
    const meanOf = (read: Read | undefined, scale: number): number => {
      if (!read || order === 0) return NaN;
      const [overlap, slope] = read(problem, EVEN, order);
      const matrix = solve(overlap, slope);
      const error = Math.max(vectorError, ((isSplit ? mixing : 1) * spread(matrix)) / (unit * scale));
      return error <= PROMISED.occupancy ? (isSplit ? slope[0][0] / overlap[0][0] : meanDiagonal(matrix)) / unit : NaN;
    };
    const meanLog = isWeighted[problem]
      ? meanOf(ofLogs, Math.max(1, ...logs[problem].filter(Number.isFinite).map(Math.abs)))
      : 0;

    const shares = model.kinds.map(() => 0);
    for (const [group, kinds] of groups[problem].entries()) {
      const share = groups[problem].length > 1 ? meanOf(reads[group], 1) : 1;
      for (const kind of kinds) shares[kind] = Math.min(1, Math.max(0, share)) / kinds.length;
    }
    const total = shares.reduce((sum, share) => sum + share);
    if (Math.abs(total - 1) > PROMISED.occupancy)
      statuses[problem].failure = new ConvergenceError(`the occupancies sum to ${total}`);
    return {
      shares: Number.isNaN(total) ? undefined : shares.map((share) => share / total),
      meanLog: Number.isNaN(meanLog) ? undefined : meanLog,
    };
  });
}
