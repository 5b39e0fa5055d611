// Densities as logarithmic derivatives of an eigenvalue, by Hellmann–Feynman: ρe = (ze / L λ) ∂λ/∂ze, and so for ρi.
//
// Each bond has two ends, so 2 ρi + ρe = 2 ⟨bonds of a ring⟩ / L, which needs no product. At full packing ρi + ρe = 1
// settles the rest. Otherwise ρe takes one product in dual numbers.

import { LANES, type Pair, type Vector } from "../../linalg/space.js";
import { applied, type SolveContext } from "../../solve/subspace.js";
import type { Weights } from "../../strip/rods/counting.js";

export interface Densities {
  internal: number;
  endpoint: number;
  /** The root of the summed squares of the orbits' shares in u · v. Roundings that differ by orbit shrink by this much. */
  concentration: number;
}

export interface RodBatch {
  width: number;
  /** Per problem, with the factor that was taken out of them. */
  weights: readonly (Weights & { factor: number })[];
}

/** Per problem and lane, for the lanes of `vector` that have an eigenvalue. */
export async function densities(
  context: SolveContext,
  { width, weights }: RodBatch,
  vector: Vector,
  eigenvalues: readonly (readonly (number | undefined)[])[],
): Promise<(Densities | undefined)[][]> {
  const { precise } = context.space;
  const left = precise.apply("partner", vector);
  // Whichever of bonds and their absence is rare keeps its digits, if it is summed by itself.
  const packed = weights.map(({ z0 }) => z0 === 0);
  const weighted = [
    precise.apply("holes", vector, packed),
    precise.apply(
      "bonds",
      vector,
      packed.map((is) => !is),
    ),
  ];
  const slopes = LANES.map((lane) => {
    const counts = eigenvalues.map((lanes, problem) => Number(!packed[problem] && lanes[lane] !== undefined));
    return applied(context, lane ? "oddSlope" : "evenSlope", [vector], counts)[0];
  });
  const dots = await precise.dots([
    ...[vector, ...weighted, ...slopes].map((right): Pair => [left, right]),
    [left, vector, "squared"],
  ]);
  precise.free([left, ...weighted, ...slopes]);
  return eigenvalues.map((lanes, problem) =>
    lanes.map((eigenvalue, lane) => {
      if (eigenvalue === undefined) return undefined;
      const [holes, bonds, slope] = [1, 2, 3 + lane].map(
        (pair) => dots[problem][2 * pair + lane] / (width * dots[problem][lane]),
      );
      const concentration = Math.sqrt(dots[problem][10 + lane]) / Math.abs(dots[problem][lane]);
      if (packed[problem]) return { internal: 1 - 2 * holes, endpoint: 2 * holes, concentration };
      const { zi, ze } = weights[problem];
      const endpoint = (ze * slope) / eigenvalue;
      return { internal: zi === 0 ? 0 : bonds - endpoint / 2, endpoint, concentration };
    }),
  );
}
