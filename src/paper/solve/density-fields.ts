// The densities and the mean length of the rods. Each is given only if its error estimate allows.

import { modulus } from "../../linalg/hessenberg.js";
import type { Vector } from "../../linalg/space.js";
import type { Level } from "../../solve/levels.js";
import type { Resolved } from "../../solve/resolve.js";
import { applied, EVEN, mixed, type SolveContext, separation } from "../../solve/subspace.js";
import { PROMISED } from "../../solve/tolerances.js";
import { type Densities, densities, type RodBatch } from "./densities.js";
import type { Observables } from "./result.js";

export type DensityFields = Pick<Observables, "density" | "internalDensity" | "endpointDensity" | "meanRodLength">;

const ROD_LENGTH_GOAL = 1e-8;
const MOST_POWER_STEPS = 300;

function rodLength({ internal, endpoint }: Densities): number {
  return 2 + (2 * Math.max(0, internal)) / endpoint;
}

/** A point whose endpoints are rare. `evenRatio` is |λ / λ1| of the second even level: how fast products purify. */
type Rare = { lambda1: number; evenRatio: number } | undefined;

/**
 * Where endpoints are very rare, ρe rests on components far below the vector's error. Plain products add only positive
 * terms, so they give every component its own digits. Nothing where ⟨k⟩ does not settle.
 */
async function rareDensities(
  context: SolveContext,
  batch: RodBatch,
  start: Vector,
  points: Rare[],
): Promise<(Densities | undefined)[]> {
  const { space } = context;
  const results = points.map((): Densities | undefined => undefined);
  if (!points.some(Boolean)) return results;
  const open = points.map((point) => point && { ...point, previous: NaN, steady: 0 });
  let vector = space.precise.apply("magnitude", start, points.map(Boolean));
  for (let step = 0; step < MOST_POWER_STEPS && open.some(Boolean); step++) {
    const [product] = applied(
      context,
      "product",
      [vector],
      open.map((point) => Number(Boolean(point))),
    );
    const next = mixed(space, [product], (problem, lane) =>
      lane === EVEN && open[problem] ? [1 / open[problem].lambda1] : undefined,
    );
    space.precise.free([vector, product]);
    vector = next;
    const found = await densities(
      context,
      batch,
      vector,
      open.map((point) => [point?.lambda1]),
    );
    for (const [problem, point] of open.entries()) {
      const [result] = found[problem];
      if (!point || !result) continue;
      const length = rodLength(result);
      point.steady =
        Math.abs(length - point.previous) <= ROD_LENGTH_GOAL * (1 - point.evenRatio) * length ? point.steady + 1 : 0;
      point.previous = length;
      if (point.steady === 2) [results[problem], open[problem]] = [result, undefined];
    }
  }
  return results;
}

/** `vector` holds the leading eigenvectors, and `firsts` what they give at first sight. */
export async function densityFields(
  context: SolveContext,
  batch: RodBatch,
  zero: Resolved,
  vector: Vector,
  firsts: readonly ({ level: Level; densities: Densities } | undefined)[],
): Promise<DensityFields[]> {
  const judged = firsts.map((first, problem) => {
    if (!first) return undefined;
    const { z0, zi, ze } = batch.weights[problem];
    const { re: lambda1, residual } = first.level;
    const own = zero.quotients[problem][EVEN].values;
    const others = [
      ...own.filter((_, i) => i !== own.findIndex(({ re }) => re === lambda1)),
      ...zero.lanes[problem][EVEN].rest,
    ];
    // Near zi = 1, ze = 0 all states have one weight. Levels split by less than the residual look like one to the search.
    const apart = Math.min(separation(first.level, others, lambda1, 0), Math.max(ze, Math.abs(zi - z0)));
    const vectorError = (residual / lambda1 + Number.EPSILON) / apart;
    if (!(vectorError <= PROMISED.occupancy)) return undefined;
    const excess = vectorError / (ROD_LENGTH_GOAL * Math.sqrt(first.densities.endpoint));
    return { densities: first.densities, lambda1, excess, evenRatio: Math.max(0, ...others.map(modulus)) / lambda1 };
  });
  const rare = await rareDensities(
    context,
    batch,
    vector,
    judged.map((point) => (point && !(point.excess <= 1) ? point : undefined)),
  );
  return judged.map((point, problem) => {
    if (!point) return { density: null, internalDensity: null, endpointDensity: null, meanRodLength: null };
    const clamp = (x: number): number => Math.min(1, Math.max(0, x));
    const best = rare[problem] ?? point.densities;
    const { internal, endpoint } = best;
    return {
      density: batch.weights[problem].z0 === 0 ? 1 : clamp(clamp(internal) + clamp(endpoint)),
      internalDensity: clamp(internal),
      endpointDensity: clamp(endpoint),
      meanRodLength: (rare[problem] || point.excess <= 100) && endpoint > 1e-290 ? rodLength(best) : null,
    };
  });
}
