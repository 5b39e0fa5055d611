// Which Ritz pairs may be among the levels asked for, and when a round of the search may end.

import { ConvergenceError } from "../common/errors.js";
import type { Verdict } from "../linalg/arnoldi.js";
import type { Factorisation, RitzPair } from "../linalg/factorisation.js";
import type { Sector } from "../strip/sector.js";
import { EVEN, type Lane, residualGoal, separation } from "./subspace.js";
import { CLEARANCE, COPY_RESIDUAL, DEGENERACY, NORMALITY, RISK } from "./tolerances.js";

export interface LevelRequest {
  /** How many levels, in order of modulus, of the lanes that are asked for. */
  count: number;
  asks(sector: Sector, lane: number): boolean;
  /** Set where the wanted levels are known never to be degenerate in a lane. One round then finds them all. */
  simple: boolean;
  /** Set where λ1 and one more value are wanted, and not how often that occurs. Copies of λ1 itself are still sought. */
  skipsCopies?: boolean;
  /** Whether the eigenvectors of λ1 are used, and not only its value. */
  vectors: boolean;
  /** Set where they are needed to the last bit, as derivatives magnify their errors. */
  sharp?: boolean;
  /** Set where the slopes of all levels are taken, which needs their left vectors. */
  slopes?: boolean;
  /** Set in the last resort. Levels that cannot be resolved are then set aside, so that those above them can be. */
  insists?: boolean;
}

/** Levels closer than this, relative to λ1, count as one degenerate level. */
export function degeneracyRadius({ simple }: LevelRequest): number {
  return simple ? 0 : DEGENERACY.vectors;
}

/** Moduli closer than this cannot be ranked by the search, or belong together. All such are kept for the refinement. */
function tie({ simple, slopes }: LevelRequest, epsilon: number): number {
  return Math.max(2000 * epsilon, simple ? 0 : slopes ? CLEARANCE : DEGENERACY.kept);
}

/** Relative to λ1, the modulus below which a search in this arithmetic sees only rounding. */
export function noiseFloor(epsilon: number): number {
  return 200 * epsilon;
}

/** A modulus, and how many levels it stands for. */
export type RankedValue = [modulus: number, share: number];

/** The modulus of the last level that is wanted, or 0 if there are too few. */
function cutOf(ranked: readonly RankedValue[], count: number): number {
  let seen = 0;
  for (const [modulus, share] of ranked.toSorted((a, b) => b[0] - a[0])) {
    seen += share;
    if (seen >= count) return modulus;
  }
  return 0;
}

/** The modulus below which a level is neither wanted nor tied with one that is. */
export function floorOf(
  ranked: readonly RankedValue[],
  request: LevelRequest,
  lambda1: number,
  epsilon: number,
): number {
  return Math.min(lambda1, cutOf(ranked, request.count)) * (1 - tie(request, epsilon));
}

/** One problem in one round. */
export interface Round {
  request: LevelRequest;
  sector: Sector;
  /** How many levels one eigenvalue of this sector is. */
  share: number;
  /** Not known in the first round of all. */
  lambda1: number | undefined;
  ranked: readonly RankedValue[];
  /** Set where the round starts from noise, and is to show by itself that a lane has nothing more than copies of what it finds. */
  mayComplete: boolean;
  /** Per lane, whether an earlier round has shown that. */
  complete: readonly boolean[];
  /** Per lane, how many more pairs may be kept. */
  vacant: number[];
  epsilon: number;
  size: number;
}

export interface Choice {
  lambda1: number;
  lanes: Lane[];
  /** Set if levels that tie with the last one found no room. */
  crowded: boolean;
  /** Per lane, whether this round has shown that there is nothing more, but for copies. */
  complete: boolean[];
  isLast: boolean;
}

/** The first `most`, without half of a conjugate pair. */
function leading(pairs: readonly RitzPair[], most: number): RitzPair[] {
  const taken = pairs.slice(0, most);
  return taken.filter(({ im }) => im !== 0).length % 2 ? taken.slice(0, -1) : taken;
}

/** What a round has come to in one lane. Each shortfall is the factor by which a residual or a bound must still fall. */
interface Finding {
  picks: RitzPair[];
  shortfall: number;
  /** That of showing that there is nothing more, which only the last round must. */
  proof?: () => number;
  isComplete?: boolean;
  isCrowded?: boolean;
}

/** `list` has the lane's Ritz pairs, and `cut` is the modulus of the last level wanted. */
function findingIn(
  round: Round,
  lane: number,
  factorisation: Factorisation,
  list: RitzPair[],
  lambda1: number,
  cut: number,
): Finding {
  const { request, sector, epsilon } = round;
  const shortfallOf = (pair: RitzPair): number => {
    const apart = separation(pair, list, lambda1, degeneracyRadius(request));
    const reachable = 5 * epsilon * Math.max(0.003, Math.min(1, 30 * apart));
    return pair.residual / (lambda1 * Math.max(reachable, residualGoal(apart) / 2));
  };
  // λ1 and its equals are needed whatever is asked for.
  const holdsLambda1 = sector.momentum === 0 && lane === EVEN;
  const isAsked = request.asks(sector, lane) && !round.complete[lane];
  if (!isAsked && !holdsLambda1) return { picks: [], shortfall: 0 };
  const line = isAsked ? cut : lambda1;
  const floor = Math.min(line, lambda1) * (1 - tie(request, epsilon));
  const wanted = list.filter(({ modulus }) => modulus >= floor);
  const picks = leading(wanted, round.vacant[lane]);

  // Where levels close on λ1, even the least difference between them is most of the gap. And in sector 0 the even lane needs a
  // second round in any case, which the odd one may as well share.
  const others = picks.slice(Number(holdsLambda1));
  const mayComplete =
    round.mayComplete &&
    (holdsLambda1 || sector.momentum !== 0) &&
    picks.length === wanted.length &&
    others.every(({ modulus }) => modulus < (1 - DEGENERACY.kept) * lambda1);
  if (mayComplete && others.length) {
    const copies = others.map(({ residual }) => residual / (COPY_RESIDUAL * lambda1));
    const shortfall = Math.max(...copies, holdsLambda1 ? shortfallOf(picks[0]) : 0);
    return {
      picks,
      shortfall,
      isComplete: shortfall <= 1 && factorisation.relativeShare(others[0], picks, floor) <= RISK,
    };
  }

  const shortfall = Math.max(0, ...picks.map(shortfallOf));
  const next = list.at(picks.length);
  if (!next || !(shortfall <= 1)) return { picks, shortfall };
  // The best of the rest need not converge, but it must be clear that it stays behind.
  if (request.simple)
    return { picks, shortfall: next.residual <= 0.02 * (line - next.modulus) ? 0 : Math.min(2, shortfallOf(next)) };
  if (picks.length) return { picks, shortfall };
  if (!wanted.length) {
    // A random start has about 1/√size of each eigenvector.
    const hidden = (): number => (factorisation.hiddenShare(floor) * Math.sqrt(2 * round.size)) / RISK;
    return { picks, shortfall, proof: () => (hidden() <= 1 ? 0 : Math.min(hidden() || Infinity, shortfallOf(next))) };
  }
  // There is no room for the next. That does no harm if it merely equals the last level held.
  const held = isAsked ? cutOf(round.ranked, request.count) : lambda1;
  if (shortfallOf(next) <= 1 && next.modulus > held + Math.max(2000 * epsilon, DEGENERACY.values) * lambda1)
    throw new ConvergenceError("too many levels lie too close together to be ranked");
  return { picks, shortfall: shortfallOf(next), isCrowded: true };
}

/** While the round must go on, it gives its shortfall. */
export function choose(round: Round, factorisations: Factorisation[]): Verdict<Choice> | number {
  const { request, sector, share, epsilon } = round;
  const lists = factorisations.map(({ pairs }) => pairs);
  // λ1 is the rightmost even eigenvalue. By modulus it could be confused with a partner such as −λ1.
  const lambda1 = round.lambda1 ?? Math.max(...lists[EVEN].map(({ re }) => re));
  if (round.lambda1 === undefined) {
    if (!(lambda1 > 0)) throw new ConvergenceError("the products give no positive eigenvalue");
    lists[EVEN] = lists[EVEN].toSorted((a, b) => Number(b.re === lambda1) - Number(a.re === lambda1));
  }
  if (factorisations.some(({ norm }) => norm > NORMALITY.norm * lambda1))
    throw new ConvergenceError("the matrix is too far from normal");
  const rivals = round.ranked.slice();
  for (const [lane, list] of lists.entries()) {
    // One more than can be wanted, since λ1 may have been moved to the front.
    for (const { modulus } of request.asks(sector, lane) ? list.slice(0, request.count / share + 1) : [])
      rivals.push([modulus, share]);
  }
  const cut = Math.max(noiseFloor(epsilon) * lambda1, cutOf(rivals, request.count));

  const findings: Finding[] = [];
  for (const [lane, list] of lists.entries()) {
    findings[lane] = findingIn(round, lane, factorisations[lane], list, lambda1, cut);
    if (!(findings[lane].shortfall <= 1)) return findings[lane].shortfall;
  }
  // A round that leaves room for copies that matter is followed by another.
  const isLast = findings.every(
    ({ picks, isComplete }, lane) => picks.length === 0 || (isComplete && (sector.momentum !== 0 || lane !== EVEN)),
  );
  const unproven = isLast ? Math.max(...findings.map(({ proof }) => proof?.() ?? 0)) : 0;
  if (!(unproven <= 1)) return unproven;
  const plain = (pairs: RitzPair[]): Lane["values"] => pairs.map(({ re, im }) => ({ re, im }));
  return {
    vectors: findings.map(({ picks }, lane) => factorisations[lane].schurVectors(picks)),
    summary: {
      lambda1,
      lanes: findings.map(({ picks }, lane) => ({
        values: plain(picks),
        rest: plain(lists[lane].slice(picks.length)),
      })),
      crowded: findings.some(({ isCrowded }) => isCrowded),
      complete: findings.map(({ isComplete = false }, lane) => isComplete || round.complete[lane]),
      isLast,
    },
  };
}
