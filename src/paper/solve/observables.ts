// From the levels of the rods to published numbers.

import { ConvergenceError } from "../../common/errors.js";
import type { Level, Spectrum } from "../../solve/levels.js";
import { errorOf } from "../../solve/quotient.js";
import { type Resolved, rightVectors } from "../../solve/resolve.js";
import { EVEN, ODD, type SolveContext } from "../../solve/subspace.js";
import { PROMISED } from "../../solve/tolerances.js";
import { type Densities, densities, type RodBatch } from "./densities.js";
import { densityFields } from "./density-fields.js";
import type { Observables } from "./result.js";

/** Relative to λ1. */
const LARGEST_EIGENVALUE_ERROR = 5e-13;

function faultOf({ leading, levels }: Spectrum, found: number): ConvergenceError | undefined {
  const isSound = ({ residual, truncation }: Level): boolean =>
    residual <= PROMISED.level * leading.re && truncation <= LARGEST_EIGENVALUE_ERROR * leading.re;
  const unsound = levels.find((level) => !isSound(level));
  if (unsound || levels.length < found) {
    const residual = (unsound?.residual ?? NaN) / leading.re;
    return new ConvergenceError(`an eigenvector did not converge: its residual in f64 is ${residual.toExponential(1)}`);
  }
  if (levels.every((level) => Math.abs(level.im) <= errorOf(level))) return undefined;
  return new ConvergenceError("the leading eigenvalues are too nearly degenerate to be told apart from a complex pair");
}

/**
 * Where rounding cannot rank two levels, the one is named that leads wherever they can be ranked: of a pair ±λ near the
 * dimer limit the negative one, and of an odd and an even level the odd one.
 */
function secondOf({ levels }: Spectrum): Level | undefined {
  const rank = ({ modulus, lane, re }: Level): number =>
    modulus * (lane === EVEN && re > 0 ? 1 : 1 + 16 * Number.EPSILON);
  return levels
    .slice(1)
    .sort((a, b) => rank(b) - rank(a))
    .at(0);
}

/** The weights are those of `scaledWeights`. */
function entropyOf(
  { freeEnergy, internalDensity, endpointDensity }: Observables,
  { zi, ze, factor }: RodBatch["weights"][number],
): number | null {
  if (internalDensity === null || endpointDensity === null) return null;
  return Math.max(
    0,
    -freeEnergy - (zi && internalDensity * Math.log(zi * factor)) - endpointDensity * Math.log(ze * factor),
  );
}

/**
 * The error of a level with its tail. The rods' kernels take the weights as they are, so only the amplitudes are rounded,
 * each by itself at each of L sites, and the quotient averages that out. docs/method.md gives the calibration.
 */
function fineError(level: Level, { concentration }: Densities, width: number): number {
  if (level.tail === undefined) return errorOf(level);
  return level.truncation + level.rounding * Math.min(1, (concentration * Math.sqrt(width)) / 4 + 0.004);
}

export async function observe(
  context: SolveContext,
  batch: RodBatch,
  zero: Resolved,
  spectra: readonly (Spectrum | undefined)[],
): Promise<(Observables | undefined)[]> {
  const { statuses } = context;
  const { width, weights } = batch;
  const pairs = spectra.map((spectrum, problem): Level[] => {
    const fault =
      spectrum &&
      faultOf(
        spectrum,
        zero.lanes[problem].reduce((count, { values }) => count + values.length, 0),
      );
    if (fault) statuses[problem].failure = fault;
    if (!spectrum || fault) return [];
    const second = secondOf(spectrum);
    return second ? [spectrum.leading, second] : [spectrum.leading];
  });
  // One vector holds λ1 and an odd λ2. An even λ2 needs another.
  const selections = [
    pairs.map(([first, second]) => [first ? [first] : [], second?.lane === ODD ? [second] : []]),
    pairs.map(([, second]) => [second?.lane === EVEN ? [second] : [], []]),
  ];
  const vectors = selections.map((selection) => rightVectors(context, zero, selection).at(0));
  const found: (Densities | undefined)[][][] = [];
  for (const [i, vector] of vectors.entries()) {
    if (vector)
      found[i] = await densities(
        context,
        batch,
        vector,
        selections[i].map((lanes) => lanes.map((levels) => levels.at(0)?.re)),
      );
  }
  const [vector] = vectors;
  if (!vector) return [];
  const firsts = pairs.map(([level], problem) => level && { level, densities: found[0][problem][EVEN] as Densities });
  const fields = await densityFields(context, batch, zero, vector, firsts);

  return pairs.map(([first, second], problem): Observables | undefined => {
    if (!first) return undefined;
    const scale = weights[problem].factor ** width;
    const result: Observables = {
      lambda1: first.re * scale,
      lambda2: null,
      lambda2Sector: null,
      freeEnergy: -Math.log(first.re) / width - Math.log(weights[problem].factor),
      correlationLength: null,
      ...fields[problem],
      gap: null,
      gapError: null,
      gapSlope: null,
      residual: Math.max(first.residual, second?.residual ?? 0) / first.re,
      products: statuses[problem].products,
    };
    result.entropy = entropyOf(result, weights[problem]);
    if (!second) return result;
    const size = Math.min(first.re, second.modulus);
    const leading = firsts[problem].densities;
    const next = found[second.lane === EVEN ? 1 : 0][problem][second.lane] as Densities;
    result.lambda2 = Math.sign(second.re) * size * scale;
    result.lambda2Sector = second.lane === EVEN ? "even" : "odd";
    const tails = (first.tail ?? 0) - Math.sign(second.re) * (second.tail ?? 0);
    result.gap = Math.log1p(Math.max(0, first.re - second.modulus + tails) / size);
    result.gapError =
      fineError(first, leading, width) / first.re +
      fineError(second, next, width) / second.modulus +
      Number.EPSILON * result.gap;
    result.gapSlope =
      width * (weights[problem].z0 === 0 ? leading.endpoint - next.endpoint : leading.internal - next.internal);
    if (result.gapError <= PROMISED.length * result.gap) result.correlationLength = 1 / result.gap;
    return result;
  });
}
