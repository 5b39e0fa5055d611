// The largest levels (eigenvalues) of a batch of problems, over any sectors of momentum: the one solve that every model
// goes through. A Krylov search in each sector finds rough eigenvectors. Those that are still among the largest at the
// end are refined in f64, which gives each level an error bound.
//
// A vector holds two lanes side by side. At momentum 0 they are the mirror-even and the mirror-odd part, and λ1 is even.

import { ConvergenceError } from "../common/errors.js";
import { Eigenproblem, plus, solve } from "../linalg/dense.js";
import { type Complex, modulus } from "../linalg/hessenberg.js";
import type { Sector } from "../strip/sector.js";
import { floorOf, type LevelRequest, noiseFloor } from "./choice.js";
import { type Eigenvalue, errorOf } from "./quotient.js";
import type { Resolved } from "./resolve.js";
import { balanceOf } from "./reversible.js";
import type { Ranking, Search } from "./search.js";
import { isResolved, settle } from "./settle.js";
import { applied, dimension, EVEN, grams, type SolveContext, type Subspace } from "./subspace.js";
import { DEGENERACY, PROMISED } from "./tolerances.js";
import { trim } from "./trim.js";
import { keepWarm, type WarmStarts, warmFor } from "./warm.js";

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
  /**
   * Of the lanes asked for, by falling modulus. None is missing above the last, and there may be more than were asked
   * for.
   */
  levels: Level[];
  /** Set if fewer levels are listed than were asked for. */
  remainder: Remainder | undefined;
  /** Set if more levels tie with the last one than there was room for. */
  crowded: boolean;
}

/** The angle by which `halved` turns the levels. */
const TURN = 1e-5;

/**
 * A doubled sector holds a complex matrix B as a real one of twice the size, which has each λ of B and its conjugate too.
 * Multiplying B by 1 + i·TURN moves λ to λ (1 + i·TURN), and the copy the other way. Per problem, this keeps B's own.
 */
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

/** What a solve is to find, and how. */
export interface Assignment {
  search: Search;
  /** Sector 0 comes first. */
  sectors: readonly Sector[];
  request: LevelRequest;
  /** They are used, and then brought up to date. */
  warm?: WarmStarts;
  /** Set if the action "reversed" exists, and may lead to the left vectors. */
  mayBeReversible?: boolean;
  /** Sees the eigenvectors of each sector that holds a wanted level, while that sector is in force. */
  visit?: ((resolved: Resolved) => Promise<void>) | undefined;
}

/** The vectors of sector 0 are returned with the spectra. A problem that fails has its error in its status. */
export async function leadingLevels(
  context: SolveContext,
  { search, sectors, request, warm = [], mayBeReversible, visit }: Assignment,
): Promise<{ spectra: (Spectrum | undefined)[]; zero: Resolved }> {
  const { space, statuses } = context;
  const rankings = statuses.map((): Ranking => ({ ranked: [], crowded: false }));
  // A floor is the least modulus that is still wanted. It rises as larger levels are found.
  const floorsOf = ({ lanes }: Subspace): number[][] =>
    lanes.map((own, problem) => {
      const { failure, lambda1 } = statuses[problem];
      return own.map(() => (failure ? Infinity : floorOf(rankings[problem].ranked, request, lambda1, space.epsilon)));
    });
  let subspaces: Subspace[] = [];
  for (const sector of sectors) {
    space.setSector(sector);
    subspaces.push(
      await search(
        context,
        sector,
        request,
        rankings,
        warmFor(warm, sector).map((own) => own?.right),
      ),
    );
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

  space.setSector(sectors[0]);
  const balance = mayBeReversible ? await balanceOf(context) : undefined;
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
    const noteUnresolved = (problem: number, lane: number, bound: number): void => {
      if (request.asks(sector, lane) && bound > remainders[problem].bound) remainders[problem] = { bound, sector };
    };
    const refined = await settle(context, subspace, request, { warm, balance }, noteUnresolved);
    keepWarm(context, refined, request.slopes ? refined.left : [], warm);
    await visit?.(refined);
    const singles = sector.doubled ? await halved(context, refined) : undefined;
    for (const [problem, lanes] of refined.quotients.entries()) {
      const own = lanes.map(({ values }, lane) =>
        (singles?.[problem] ?? values).map((value) => ({ sector, lane, ...value })),
      );
      found[problem] = ([] as Level[]).concat(...own, found[problem]);
    }
    if (subspace === subspaces[0]) zero = refined;
    else space.precise.free([...refined.vectors, ...refined.left]);
  }
  if (balance) space.precise.free([balance]);

  const spectra = found.map((all, problem): Spectrum | undefined => {
    const status = statuses[problem];
    const [leading] = all
      .filter(({ sector, lane }) => sector.momentum === 0 && lane === EVEN)
      .sort((a, b) => b.re - a.re);
    if (!(leading?.re > 0)) status.failure ??= new ConvergenceError("the leading eigenvector did not converge");
    if (status.failure) return undefined;
    // A level is listed only if no unresolved one may lie above it. None lies above λ1, and a tie within the promised error
    // does no harm. A `simple` request is for levels known not to be degenerate, and judges their errors itself.
    const remainder = remainders[problem];
    const isSure = (level: Level): boolean =>
      request.simple ||
      (isResolved(level, leading.re) &&
        level.modulus + Math.min(PROMISED.level * leading.re, errorOf(level)) >= Math.min(leading.re, remainder.bound));
    const levels = all
      .filter((level) => request.asks(level.sector, level.lane) && (level === leading || isSure(level)))
      .sort((a, b) => Number(b === leading) - Number(a === leading) || b.modulus - a.modulus);
    const { crowded } = rankings[problem];
    return { leading, levels, remainder: levels.length < request.count ? remainder : undefined, crowded };
  });
  return { spectra, zero: zero as Resolved };
}
