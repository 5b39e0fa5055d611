// The power method for two eigenvalues, after Gubernatis and Booth, as in the paper's appendix.
//
// An eigenvector ψ gives the same ratio Σ_R Aψ / Σ_R ψ on every group R of components. Asking that of ψ' + η ψ'' on
// two groups is a quadratic in η, whose two roots steer ψ' and ψ'' to the two leading eigenvectors.
// Here the two lanes together are one vector.

import { ConvergenceError } from "../common/errors.js";
import { type Checkpoint, interleave, LANES, type Space } from "./space.js";

/** Slots 0 and 1 hold the groups' weights, 2 and 3 the two vectors, 4 and 5 their products. */
const GB_SLOTS = 6;
/** The estimates must stand still this many times running. */
const STEADY_ITERATIONS = 3;

export interface GbPair {
  /** The larger first. Their vectors are left in slots 2 and 3. */
  values: [number, number];
  /** The error's mean factor per iteration, which estimates |λ3 / λ2|. */
  rate: number;
  products: number;
}

type Mix = { first: number; second: number; value: number };

/** `sums[k][g]` is the sum over group g of ψ', ψ'', Aψ', Aψ'' for k = 0..3. Nothing if the roots are complex. */
function balance([a, b, c, d]: number[][]): Mix[] | undefined {
  const q2 = d[0] * b[1] - d[1] * b[0];
  const q1 = c[0] * b[1] + d[0] * a[1] - c[1] * b[0] - d[1] * a[0];
  const q0 = c[0] * a[1] - c[1] * a[0];
  const discriminant = q1 * q1 - 4 * q2 * q0;
  if (!(discriminant > 0)) return undefined;
  // As ratios η = second / first, the roots stay finite when ψ' and ψ'' have converged and η tends to 0 and ∞.
  const q = -(q1 + (q1 < 0 ? -1 : 1) * Math.sqrt(discriminant)) / 2;
  const mixes = [
    [q, q0],
    [q2, q],
  ].map(([first, second]): Mix => {
    const before = [0, 1].map((g) => first * a[g] + second * b[g]);
    const g = Math.abs(before[0]) > Math.abs(before[1]) ? 0 : 1;
    return { first, second, value: (first * c[g] + second * d[g]) / before[g] };
  });
  return mixes.sort((x, y) => y.value - x.value);
}

export async function gubernatisBooth(
  space: Space,
  tolerance: number,
  productLimit: number,
  checkpoint: Checkpoint,
): Promise<(GbPair | ConvergenceError)[]> {
  const states = Array.from({ length: space.batch }, () => ({ values: [NaN, NaN], steady: 0 }));
  const outcomes: (GbPair | ConvergenceError | undefined)[] = states.map(() => undefined);
  for (let products = 2; ; products += 2) {
    space.apply(2, 4);
    space.apply(3, 5);
    await checkpoint();
    const dots = await Promise.all([2, 3, 4, 5].map((slot) => space.dots(slot)));

    const updates = states.map((state, problem) => {
      if (outcomes[problem]) return undefined;
      const dot = (slot: number, other: number): number =>
        dots[slot - 2][problem][2 * other] + dots[slot - 2][problem][2 * other + 1];
      const balanced = balance([2, 3, 4, 5].map((slot) => [dot(slot, 0), dot(slot, 1)]));
      // Complex roots carry no information yet, so that step is a plain power step.
      const mixes = balanced ?? [
        { first: 1, second: 0, value: NaN },
        { first: 0, second: 1, value: NaN },
      ];
      const [larger, smaller] = mixes.map(({ value }) => value);
      const change = Math.max(Math.abs(larger - state.values[0]), Math.abs(smaller - state.values[1]));
      state.steady = change <= tolerance * larger ? state.steady + 1 : 0;
      state.values = [larger, smaller];
      if (state.steady === STEADY_ITERATIONS) {
        outcomes[problem] = { values: [larger, smaller], rate: tolerance ** (2 / products), products };
      } else if (products >= productLimit) {
        outcomes[problem] = new ConvergenceError(
          `the Gubernatis–Booth iteration did not converge in ${products} products; try the default solver, krylov`,
        );
      }
      const rows = mixes.map(({ first, second }) => {
        const length = Math.sqrt(
          first * first * dot(4, 4) + 2 * first * second * dot(5, 4) + second * second * dot(5, 5),
        );
        return length > 0 ? [0, 0, 0, 0, first / length, second / length] : [0, 0, 0, 0, 0, 1];
      });
      return interleave(
        LANES.map(() => [[1], [0, 1], ...rows]),
        GB_SLOTS,
        4,
      );
    });
    space.combine(0, GB_SLOTS, 4, updates);
    if (outcomes.every((outcome) => outcome !== undefined)) return outcomes;
  }
}
