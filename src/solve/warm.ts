// Warm starts: the eigenvectors of one solve start the next on the same strip, at nearby weights.

import { tabulate } from "../common/range.js";
import { solve } from "../linalg/dense.js";
import type { Kept, Vector } from "../linalg/space.js";
import type { Sector } from "../strip/sector.js";
import { grams, mixed, type SolveContext, type Subspace } from "./subspace.js";

/** Of one strip, by sector. */
export type WarmStart = Map<string, { right: Kept; left: Kept[] }>;
/** Per problem. */
export type WarmStarts = readonly (WarmStart | undefined)[];

/** Dual vectors with larger coefficients belong to other levels than the new ones. */
const LARGEST_COEFFICIENT = 100;

export function warmFor(warm: WarmStarts, { momentum, carriesHalf }: Sector): ReturnType<WarmStart["get"]>[] {
  return warm.map((own) => own?.get(`${momentum} ${carriesHalf}`));
}

/** One vector starts a search: the first of each lane, or where left vectors are kept too, the sum of all. */
export function keepWarm(
  { space, statuses }: SolveContext,
  { sector, vectors }: Subspace,
  left: readonly Vector[],
  warm: WarmStarts,
): void {
  if (!warm.some(Boolean) || vectors.length === 0) return;
  const sum = mixed(space, vectors, () => vectors.map((_, j) => Number(j === 0 || left.length > 0)));
  for (const [problem, old] of warmFor(warm, sector).entries()) {
    if (statuses[problem].failure) continue;
    warm[problem]?.set(`${sector.momentum} ${sector.carriesHalf}`, {
      right: space.precise.keep(sum, problem, old?.right),
      left: left.map((vector, j) => space.precise.keep(vector, problem, old?.left[j])),
    });
  }
  space.precise.free([sum]);
}

/** A first guess U at the left vectors, with Vᵀ U = 1. It is the last solve's, where those fit, or else V itself. */
export async function leftGuess(
  { space }: SolveContext,
  { sector, vectors, lanes }: Subspace,
  warm: WarmStarts,
): Promise<Vector[]> {
  const kept = warmFor(warm, sector).map((own) => (own?.right.owner === space.owner ? own?.left : undefined));
  const olds = (kept.some((own) => own?.length) ? vectors : []).map((_, j) => {
    space.fill(
      0,
      tabulate(space.batch, (problem) => ({ mean: [0, 0], amount: 0, offset: 0, first: 0, warm: kept[problem]?.[j] })),
    );
    return space.precise.take(0);
  });
  const read = olds.length ? await grams(space, [[olds, vectors]]) : undefined;
  const duals = lanes.map((own, problem) =>
    own.map(({ values }, lane) => {
      const identity = values.map((_, i) => values.map((_, j) => Number(i === j)));
      const inverse = read && solve(read(problem, lane, values.length)[0], identity);
      return inverse?.flat().every((x) => Math.abs(x) < LARGEST_COEFFICIENT) ? inverse : undefined;
    }),
  );
  const guess = vectors.map((vector, j) =>
    mixed(space, [vector, ...olds], (problem, lane) => {
      const dual = duals[problem][lane]?.[j];
      return dual ? [0, ...dual] : [1];
    }),
  );
  space.precise.free(olds);
  return guess;
}
