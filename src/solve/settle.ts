// Telling true levels from the false ones that rounding makes.

import { type Complex, modulus } from "../linalg/hessenberg.js";
import type { LevelRequest } from "./choice.js";
import { type Eigenvalue, errorOf } from "./quotient.js";
import { type Resolved, resolve } from "./resolve.js";
import type { SolveContext, Subspace } from "./subspace.js";
import { PROMISED } from "./tolerances.js";
import { trim } from "./trim.js";

/** The false levels of one Jordan block lie on a ring, within about this factor of each other in modulus. */
const RING = 2;

/** Rounding spreads a defective eigenvalue, above all that of 0, into a ring of false ones. Their errors give them away. */
export function isResolved(value: Eigenvalue, lambda1: number): boolean {
  const allowed = (value.defective ? PROMISED.jordanBlock : PROMISED.level) * lambda1;
  return (
    value.residual <= PROMISED.level * lambda1 && errorOf(value) <= Math.min(allowed, PROMISED.modulus * value.modulus)
  );
}

/** How large a level may truly be. The error of a false one is of no use, but its ring is as large as its true ones. */
function upperBound(value: Complex | Eigenvalue): number {
  const error = ("residual" in value && errorOf(value)) || Infinity;
  return Math.min(modulus(value) + error, RING * modulus(value));
}

/**
 * Resolves a subspace, and tells `lose` of each level that it cannot. A false level spoils the left vectors of the others,
 * so where the request insists, the smallest go until the rest are sound.
 */
export async function settle(
  context: SolveContext,
  subspace: Subspace,
  request: LevelRequest,
  lose: (problem: number, lane: number, bound: number) => void,
): Promise<Resolved> {
  for (;;) {
    const resolved = await resolve(context, subspace, request);
    const floors = subspace.lanes.map((lanes, problem) =>
      lanes.map(({ values }, lane) => {
        const { lambda1 } = context.statuses[problem];
        const own = resolved.quotients[problem][lane].values;
        const doubtful = own.length ? own.filter((value) => !isResolved(value, lambda1)) : values;
        if (request.simple || doubtful.length === 0) return 0;
        const moduli = values.map(modulus).sort((a, b) => a - b);
        const highest = Math.min(RING * moduli[0], Math.max(moduli[0], ...doubtful.map(modulus)));
        // The cut goes through a clear gap, since the search's estimates and the refined ones differ.
        const above = moduli.findIndex((size, i) => size > highest && size > (1 + PROMISED.modulus) * moduli[i - 1]);
        const floor = request.insists && above > 0 ? (moduli[above - 1] + moduli[above]) / 2 : 0;
        const lost = floor ? (own.length ? own : values).slice(-above) : doubtful;
        lose(problem, lane, Math.max(...lost.map(upperBound), floor && moduli[above - 1]));
        return floor;
      }),
    );
    if (!floors.flat().some(Boolean)) return resolved;
    context.space.precise.free(resolved.left);
    await trim(context, subspace, floors);
  }
}
