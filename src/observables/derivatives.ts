// The first two derivatives of ln λ1, by perturbation theory. With u·v = 1,
//
//   λ′ = u T′ v,   λ″ = u T″ v + 2 u (T′ − λ′) x,   where (λ − T) x = (T′ − λ′) v.
//
// Where λ1 is degenerate these are matrices. Unless they are multiples of 1, phases coexist and there is no derivative.
import { meanDiagonal, plus, spread } from "../linalg/dense.js";
import type { Vector } from "../linalg/space.js";
import { appliedSum } from "../solve/subspace.js";
import type { Slopes } from "../tensor/weights.js";
import type { Equilibrium } from "./equilibrium.js";
import { resolvent } from "./resolvent.js";

/** Of −φ. A derivative is null where it does not exist, or where rounding hides it. Errors are absolute. */
export interface Derivatives {
  first: number | null;
  firstError: number | null;
  second: number | null;
  secondError: number | null;
}

export const NO_RESPONSE: Derivatives = { first: null, firstError: null, second: null, secondError: null };

/** A derivative is given if its error is within either. */
const TOLERANCE = { relative: 1e-7, absolute: 1e-10 };
/** The rounding of a product and a long sum, and the least number whose products a device still holds. */
const ROUNDING = 2e-15;
const UNDERFLOW = 1e-30;

export function trusted(value: number, error: number): [number, number] | [null, null] {
  return error <= Math.max(TOLERANCE.relative * Math.abs(value), TOLERANCE.absolute) ? [value, error] : [null, null];
}

/** `slopes` are per problem. */
export async function derivatives(equilibrium: Equilibrium, slopes: readonly Slopes[]): Promise<Derivatives[]> {
  const { context, solved, orders, right, left, sites } = equilibrium;
  const [once, twice] = ([1, 2] as const).map((order) =>
    solved.weighings.map(({ derivative }, problem) => derivative(order, slopes[problem])),
  );
  const [sloped, bent] = [once, twice].map((terms) => appliedSum(context, "product", terms, right, orders));
  const direct = await equilibrium.matrices(
    [left, sloped],
    [left, bent],
    [sloped, sloped],
    [bent, bent],
    [right, right],
    [left, left],
  );
  const along = equilibrium.turned(
    right,
    direct.map(([slope]) => slope),
  );
  const sources = equilibrium.sum([sloped, along], () => [1, -1]);
  equilibrium.free(sloped, bent, along);
  equilibrium.rest();
  const shifts: Vector[] = [];
  let misses = orders.map(() => 0);
  for (const [j, source] of sources.entries()) {
    const { x, residuals } = await resolvent(
      equilibrium,
      source,
      orders.map((order) => j < order),
    );
    shifts.push(x);
    misses = misses.map((miss, problem) => Math.max(miss, residuals[problem]));
  }
  const returned = appliedSum(context, "product", once, shifts, orders);
  const indirect = await equilibrium.matrices([left, returned], [left, shifts], [shifts, shifts]);
  equilibrium.free(sources, shifts, returned);

  return equilibrium.equals.map((equals, problem) => {
    if (equals.length === 0) return NO_RESPONSE;
    const lambda1 = equilibrium.lambda1[problem];
    const [slope, bend, ...squares] = direct[problem];
    const [back, overlap, shiftSquares] = indirect[problem];
    const curvature = plus(plus(bend, back, 2), overlap, -2 * meanDiagonal(slope));
    const [slopeSize, bendSize, v, u, x] = [...squares, shiftSquares].map((gram) => Math.sqrt(meanDiagonal(gram)));
    // A residual r of u or v moves λ′ by x·r. The second derivative takes that factor twice.
    const noise = u * v * (ROUNDING + Math.max(...equals.map((own) => own.residual + own.leftResidual)) / lambda1);
    const reach = (slopeSize / lambda1 + x) / v;
    const rate = meanDiagonal(slope) / lambda1;
    const [first, firstError] = trusted(rate / sites, (noise * reach + spread(slope) / lambda1 + UNDERFLOW) / sites);
    const doubt =
      noise * (4 * reach ** 2 + bendSize / (lambda1 * v)) +
      (2 * u * reach * misses[problem] + spread(curvature)) / lambda1;
    const [second, secondError] = trusted(
      (meanDiagonal(curvature) / lambda1 - rate ** 2) / sites,
      first === null ? Infinity : (doubt + UNDERFLOW) / sites,
    );
    return { first, firstError, second, secondError };
  });
}
