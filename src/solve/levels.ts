// The leading levels of a batch, over any sectors: the one solve that every model goes through.

import { Eigenproblem, plus, solve } from "../eigen/dense.js";
import { type Complex, modulus } from "../eigen/hessenberg.js";
import type { Kept } from "../eigen/space.js";
import { ConvergenceError } from "../errors.js";
import type { Sector } from "../strip/sector.js";
import { floorOf, type LevelRequest, noiseFloor } from "./choice.js";
import { type Eigenvalue, errorOf } from "./quotient.js";
import { type Resolved, resolve } from "./resolve.js";
import type { Ranking, Search } from "./search.js";
import { applied, dimension, EVEN, grams, type SolveContext, type Subspace } from "./subspace.js";
import { DEGENERACY, PROMISED } from "./tolerances.js";
import { trim } from "./trim.js";

export interface Level extends Eigenvalue {
  sector: Sector;
  lane: number;
}

/** What is known of the levels that a spectrum does not list. */
export interface Remainder {
  /** None is larger in modulus. */
  bound: number;
  /** Set if one was seen there but could not be resolved. Otherwise the search saw nothing above its rounding. */
  sector?: Sector;
}

/** One problem's levels. */
export interface Spectrum {
  /** λ1. */
  leading: Level;
  /** Of the lanes asked for, by falling modulus. None is missing above the last, and there may be more than were asked for. */
  levels: Level[];
  /** Set if fewer levels are listed than were asked for. */
  remainder: Remainder | undefined;
  /** Set if more levels tie with the last one than there was room for. */
  crowded: boolean;
}

/** How far the doubled levels are turned, to tell them from their conjugates. */
const TURN = 1e-5;
/** The false levels of one Jordan block lie on a ring, within about this factor of each other in modulus. */
const RING = 2;

/** Rounding spreads a defective eigenvalue, above all that of 0, into a ring of false ones. Their errors give them away. */
function isResolved(value: Eigenvalue, lambda1: number): boolean {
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
async function settle(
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

/** Per problem, one of each conjugate pair of a doubled sector: the one that B (1 + iε) turns forward. */
async function halved(context: SolveContext, resolved: Resolved): Promise<Eigenvalue[][]> {
  const { vectors, left, quotients } = resolved;
  const products = applied(
    context,
    "turned",
    vectors,
    quotients.map((_, problem) => dimension(resolved, problem)),
  );
  const read = await grams(context.space, [[left, products]]);
  context.space.precise.free(products);
  return quotients.map(([{ matrix, overlap, values }], problem) => {
    if (values.length === 0) return [];
    const [turned] = read(problem, 0, matrix.length);
    const images = new Eigenproblem(plus(matrix, solve(overlap, turned), TURN)).values();
    const miss = ({ re, im }: Complex, image: Complex): number =>
      Math.hypot(re - TURN * im - image.re, im + TURN * re - image.im);
    const real = values.filter(({ im }) => im === 0).sort((a, b) => b.re - a.re);
    const complex = values
      .filter(({ im }) => im > 0)
      .map((value) => {
        const options = [value, { ...value, im: -value.im }].flatMap((own) => images.map((image) => ({ own, image })));
        const best = options.reduce((a, b) => (miss(b.own, b.image) < miss(a.own, a.image) ? b : a));
        images.splice(images.indexOf(best.image), 1);
        return best.own;
      });
    return [...complex, ...real.filter((_, i) => i % 2 === 0)];
  });
}

/** Sector 0 must come first. Its vectors are returned with the spectra. A problem that fails has its error in its status. */
export async function leadingLevels(
  context: SolveContext,
  search: Search,
  sectors: readonly Sector[],
  request: LevelRequest,
  warm: readonly (Kept | undefined)[],
): Promise<{ spectra: (Spectrum | undefined)[]; zero: Resolved }> {
  const { space, statuses } = context;
  const rankings = statuses.map((): Ranking => ({ ranked: [], crowded: false }));
  const floorsOf = ({ lanes }: Subspace): number[][] =>
    lanes.map((own, problem) => {
      const { failure, lambda1 } = statuses[problem];
      return own.map(() => (failure ? Infinity : floorOf(rankings[problem].ranked, request, lambda1, space.epsilon)));
    });
  let subspaces: Subspace[] = [];
  for (const sector of sectors) {
    space.setSector(sector);
    subspaces.push(await search(context, sector, request, rankings, warm));
    // A sector that has been overtaken gives its memory back at once.
    subspaces = subspaces.filter((subspace) => {
      const floors = floorsOf(subspace);
      const stays =
        subspace === subspaces[0] ||
        subspace.lanes.some((lanes, problem) =>
          lanes.some(({ values }, lane) => values.some((value) => modulus(value) >= floors[problem][lane])),
        );
      if (!stays) space.precise.free(subspace.vectors);
      return stays;
    });
  }

  const found = statuses.map((): Level[] => []);
  const remainders = statuses.map(
    ({ lambda1 }): Remainder => ({ bound: Math.max(DEGENERACY.values, noiseFloor(space.epsilon)) * lambda1 }),
  );
  let zero: Resolved | undefined;
  // Sector 0 goes last, and so is the one in force afterwards.
  for (const subspace of subspaces.toReversed()) {
    const { sector } = subspace;
    space.setSector(sector);
    await trim(context, subspace, floorsOf(subspace));
    zero = await settle(context, subspace, request, (problem, lane, bound) => {
      if (request.asks(sector.momentum, lane) && bound > remainders[problem].bound)
        remainders[problem] = { bound, sector };
    });
    const singles = sector.doubled ? await halved(context, zero) : undefined;
    for (const [problem, lanes] of zero.quotients.entries()) {
      const own = lanes.map(({ values }, lane) =>
        (singles?.[problem] ?? values).map((value) => ({ sector, lane, ...value })),
      );
      found[problem] = ([] as Level[]).concat(...own, found[problem]);
    }
    if (subspace !== subspaces[0]) space.precise.free([...zero.vectors, ...zero.left]);
  }

  const spectra = found.map((all, problem): Spectrum | undefined => {
    const status = statuses[problem];
    const [leading] = all
      .filter(({ sector, lane }) => sector.momentum === 0 && lane === EVEN)
      .sort((a, b) => b.re - a.re);
    if (!(leading?.re > 0)) status.failure ??= new ConvergenceError("the leading eigenvector did not converge");
    if (status.failure) return undefined;
    // A level is listed only if none that was lost may lie above it.
    const remainder = remainders[problem];
    const isSure = (level: Level): boolean =>
      request.simple ||
      (isResolved(level, leading.re) &&
        level.modulus + Math.min(PROMISED.level * leading.re, errorOf(level)) >= Math.min(leading.re, remainder.bound));
    const levels = all
      .filter((level) => request.asks(level.sector.momentum, level.lane) && (level === leading || isSure(level)))
      .sort((a, b) => Number(b === leading) - Number(a === leading) || b.modulus - a.modulus);
    const { crowded } = rankings[problem];
    return { leading, levels, remainder: levels.length < request.count ? remainder : undefined, crowded };
  });
  return { spectra, zero: zero as Resolved };
}
