// Telling true levels from the false ones that rounding makes.

import { type Complex, modulus } from "../linalg/hessenberg.js";
import type { LevelRequest } from "./choice.js";
import type { Hints } from "./left.js";
import { type Eigenvalue, errorOf } from "./quotient.js";
import { type Resolved, resolve } from "./resolve.js";
import type { SolveContext, Subspace } from "./subspace.js";
import { PROMISED } from "./tolerances.js";
import { trim } from "./trim.js";

/** The false levels of one Jordan block lie on a ring, within about this factor of each other in modulus. */
const RING = 2;
/** A true level that is hidden among them lies inside their ring, or at most this factor outside. */
const BEYOND_RING = 1.25;

/** Rounding spreads a defective eigenvalue, above all that of 0, into a ring of false ones. Their errors give them away. */
export function isResolved(value: Eigenvalue, lambda1: number): boolean {
  const allowed = (value.defective ? PROMISED.jordanBlock : PROMISED.level) * lambda1;
  return (
    value.residual <= PROMISED.level * lambda1 && errorOf(value) <= Math.min(allowed, PROMISED.modulus * value.modulus)
  );
}

/** How large the levels may truly be that the search saw as `seen`, and the refinement as `refined`. */
function upperBound(seen: readonly Complex[], refined: readonly Eigenvalue[] = []): number {
  const rough = BEYOND_RING * Math.max(...seen.map(modulus));
  return refined.length
    ? Math.min(rough, Math.max(...refined.map((value) => value.modulus + (errorOf(value) || Infinity))))
    : rough;
}

/**
 * Resolves a subspace, and tells `lose` of each level that it cannot. A false level spoils the left vectors of the others,
 * so where the request insists, the smallest go until the rest are sound.
 */
export async function settle(
  context: SolveContext,
  subspace: Subspace,
  request: LevelRequest,
  hints: Hints,
  lose: (problem: number, lane: number, bound: number) => void,
): Promise<Resolved> {
  for (;;) {
    const resolved = await resolve(context, subspace, request, hints);
    const floors = subspace.lanes.map((lanes, problem) =>
      lanes.map(({ values }, lane) => {
        const { lambda1 } = context.statuses[problem];
        const own = resolved.quotients[problem][lane].values;
        const doubtful = own.filter((value) => !isResolved(value, lambda1));
        if (request.simple || (doubtful.length === 0 && own.length === values.length)) return 0;
        const moduli = values.map(modulus).sort((a, b) => a - b);
        const highest = Math.min(
          RING * moduli[0],
          Math.max(moduli[0], ...(own.length ? doubtful : values).map(modulus)),
        );
        // The cut goes through a clear gap, since the search's estimates and the refined ones differ.
        const above = moduli.findIndex((size, i) => size > highest && size > (1 + PROMISED.modulus) * moduli[i - 1]);
        const floor = request.insists && above > 0 ? (moduli[above - 1] + moduli[above]) / 2 : 0;
        lose(
          problem,
          lane,
          floor ? upperBound(values.filter((value) => modulus(value) < floor)) : upperBound(values, doubtful),
        );
        return floor;
      }),
    );
    if (!floors.flat().some(Boolean)) return resolved;
    context.space.precise.free(resolved.left);
    await trim(context, subspace, floors);
  }
}
