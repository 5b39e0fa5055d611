// Warm starts: the eigenvectors of one solve start the next on the same strip, at nearby weights.

import { tabulate } from "../common/range.js";
import type { Kept, Vector } from "../linalg/space.js";
import type { Sector } from "../strip/sector.js";
import { mixed, type SolveContext, type Subspace } from "./subspace.js";

/** Of one strip, by sector. */
export type WarmStart = Map<string, { right: Kept; left: Kept[] }>;
/** Per problem. */
export type WarmStarts = readonly (WarmStart | undefined)[];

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

/** The left vectors of the last solve, as many as there are right ones now. None if no problem has any. */
export function warmLeft({ space }: SolveContext, { sector, vectors }: Subspace, warm: WarmStarts): Vector[] {
  const kept = warmFor(warm, sector).map((own) => (own?.right.owner === space.owner ? own?.left : undefined));
  return (kept.some((own) => own?.length) ? vectors : []).map((_, j) => {
    space.fill(
      0,
      tabulate(space.batch, (problem) => ({ mean: [0, 0], amount: 0, offset: 0, first: 0, warm: kept[problem]?.[j] })),
    );
    return space.precise.take(0);
  });
}
