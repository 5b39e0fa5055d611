// The leading levels of a batch, over any sectors: the one solve that every model goes through.

import { Eigenproblem, plus, solve } from "../eigen/dense.js";
import { type Complex, modulus } from "../eigen/hessenberg.js";
import type { Kept } from "../eigen/space.js";
import { ConvergenceError } from "../errors.js";
import type { Sector } from "../strip/sector.js";
import { floorOf, type LevelRequest } from "./choice.js";
import { type Eigenvalue, errorOf } from "./quotient.js";
import { type Effort, merged, type Resolved, resolve } from "./resolve.js";
import type { Ranking, Search } from "./search.js";
import { applied, dimension, EVEN, grams, type SolveContext, type Subspace } from "./subspace.js";
import { trim } from "./trim.js";

export interface Level extends Eigenvalue {
  sector: Sector;
  lane: number;
}

/** One problem's levels. */
export interface Spectrum {
  /** λ1. */
  leading: Level;
  /** Of the lanes asked for, by falling modulus. None is missing above the last, and there may be more than were asked for. */
  levels: Level[];
  /** The modulus below which levels were found but could not be resolved, or 0. */
  horizon: number;
  /** Set if more levels tie with the last one than there was room for. */
  crowded: boolean;
}

/** Relative to λ1. */
export const LARGEST_RESIDUAL = 1e-10;
const LARGEST_ERROR = 1e-10;
/** Of ξ, relative to itself. */
export const LARGEST_LENGTH_ERROR = 1e-4;
/** How far the doubled levels are turned, to tell them from their conjugates. */
const TURN = 1e-5;

/** Rounding spreads a defective eigenvalue, above all that of 0, into a ring of false ones. Their errors give them away. */
function isResolved(value: Eigenvalue, lambda1: number): boolean {
  return (
    value.residual <= LARGEST_RESIDUAL * lambda1 &&
    errorOf(value) <= Math.min(value.defective ? 1e-4 * lambda1 : LARGEST_ERROR * lambda1, 1e-3 * value.modulus)
  );
}

/** Resolves a subspace. A false level spoils the left vectors of the others, so the smallest go until all are sound. */
async function settle(
  context: SolveContext,
  subspace: Subspace,
  request: LevelRequest,
  horizons: number[],
): Promise<Resolved> {
  const { statuses } = context;
  const efforts = statuses.map((): Effort => "usual");
  for (let before: Resolved | undefined; ; ) {
    const latest = await resolve(context, subspace, request, efforts);
    const resolved: Resolved = before ? merged(context, before, latest, efforts) : latest;
    // An ill-conditioned level's residual can be far above those of the Schur vectors. It is real if its error is small.
    const retried = resolved.quotients.map((lanes, problem) => {
      const { lambda1 } = statuses[problem];
      const isRough = (value: Eigenvalue): boolean =>
        !isResolved(value, lambda1) && isResolved({ ...value, residual: 0 }, lambda1);
      return !request.simple && efforts[problem] === "usual" && lanes.some(({ values }) => values.some(isRough));
    });

    const floors = subspace.lanes.map((lanes, problem) =>
      lanes.map(({ values }, lane) => {
        const { lambda1 } = statuses[problem];
        const own = resolved.quotients[problem][lane].values;
        const doubtful = own.length ? own.filter((value) => !isResolved(value, lambda1)) : values;
        if (request.simple || retried[problem] || doubtful.length === 0) return 0;
        const least = Math.min(...values.map(modulus));
        const floor = Math.min(3 * least, 1.001 * Math.max(least, ...doubtful.map(modulus)), 0.999 * lambda1);
        horizons[problem] = Math.max(horizons[problem], floor);
        return floor > least ? floor : 0;
      }),
    );
    for (const [problem, again] of retried.entries()) {
      if (again) efforts[problem] = "sharp";
      else if (!floors[problem].some(Boolean)) efforts[problem] = "none";
    }
    if (efforts.every((effort) => effort === "none")) return resolved;
    before = resolved;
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
  const horizons = statuses.map(() => 0);
  let zero: Resolved | undefined;
  // Sector 0 goes last, and so is the one in force afterwards.
  for (const subspace of subspaces.toReversed()) {
    const { sector } = subspace;
    space.setSector(sector);
    await trim(context, subspace, floorsOf(subspace));
    zero = await settle(context, subspace, request, horizons);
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
    const horizon = horizons[problem];
    const asked = all.filter(
      (level) => request.asks(level.sector.momentum, level.lane) && (level === leading || level.modulus >= horizon),
    );
    const isLeading = (level: Level): number => Number(level === leading);
    asked.sort((a, b) => isLeading(b) - isLeading(a) || b.modulus - a.modulus);
    const doubt = asked.findIndex((level) => !request.simple && level !== leading && !isResolved(level, leading.re));
    const levels = doubt < 0 ? asked : asked.slice(0, doubt);
    return { leading, levels, horizon, crowded: rankings[problem].crowded };
  });
  return { spectra, zero: zero as Resolved };
}
