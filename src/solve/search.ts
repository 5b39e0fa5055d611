// The Krylov search of one sector. One start vector sees only one copy of a degenerate level. So the search goes in
// rounds, each from new noise and without what the earlier ones found, until a round finds nothing that is wanted.
// Where copies of a level do not matter, the round that finds it can show by itself that there is nothing else.

import { ConvergenceError } from "../common/errors.js";
import { tabulate } from "../common/range.js";
import { arnoldi } from "../linalg/arnoldi.js";
import { modulus } from "../linalg/hessenberg.js";
import type { Kept, Vector } from "../linalg/space.js";
import { start } from "../linalg/start.js";
import type { Sector } from "../strip/sector.js";
import { choose, floorOf, type LevelRequest, type RankedValue } from "./choice.js";
import { dimension, type Lane, lock, mixed, type SolveContext, type Subspace } from "./subspace.js";
import { COPY_RESIDUAL } from "./tolerances.js";
import { trim } from "./trim.js";

/** Restarts of a longer basis cost more than they save. */
export const LONGEST_BASIS = 40;

/** What the sectors so far have given one problem. */
export interface Ranking {
  ranked: RankedValue[];
  crowded: boolean;
}

/** Finds the wanted levels of one sector. Sector 0 comes first. `warm` has the start vectors, if any. */
export type Search = (
  context: SolveContext,
  sector: Sector,
  request: LevelRequest,
  rankings: Ranking[],
  warm: readonly (Kept | undefined)[],
) => Promise<Subspace>;

export function picksPerRound(count: number): number {
  return Math.max(4, Math.min(12, 2 * count));
}

/** Each lane's new vectors go right behind those that it had `before`. */
function appended(
  { space }: SolveContext,
  { vectors, lanes }: Subspace,
  before: number[][],
  fresh: Vector[],
): Vector[] {
  const length = Math.max(...lanes.map((_, problem) => dimension({ lanes }, problem)));
  const result = tabulate(length, (j) => {
    const sources = [...fresh, ...vectors.slice(j, j + 1)];
    return mixed(space, sources, (problem, lane) => {
      const had = before[problem][lane];
      if (j >= lanes[problem][lane].values.length) return undefined;
      return sources.map((_, source) => Number(source === (j < had ? fresh.length : j - had)));
    });
  });
  space.precise.free([...vectors, ...fresh]);
  return result;
}

export const krylovSearch: Search = async (context, sector, request, rankings, warm) => {
  const { space, statuses, room, checkpoint } = context;
  const { momentum } = sector;
  const share = sector.doubled ? 0.5 : 1;
  const mostPicks = picksPerRound(request.count);
  const subspace: Subspace = {
    sector,
    vectors: [],
    lanes: statuses.map(() => space.lanes.map((): Lane => ({ values: [], rest: [] }))),
  };
  const isWarm = warm.length > 0 && warm.every((kept) => kept?.owner === space.owner);
  let active = statuses.map(({ failure }) => !failure);
  const complete = statuses.map(() => space.lanes.map(() => false));
  // In f32, levels that are far apart by the promised error would pass for copies. A doubled sector needs both of each pair.
  const skipsCopies =
    Boolean(request.skipsCopies) && space.epsilon < COPY_RESIDUAL && !sector.doubled && !warm.some(Boolean);
  for (let round = 0; active.includes(true); round++) {
    const opening = round === 0 && momentum === 0;
    const floors = subspace.lanes.map((lanes, problem) =>
      lanes.map(({ values }) => {
        const isTight = round > 0 && active[problem] && values.length + mostPicks > room;
        return isTight ? floorOf(rankings[problem].ranked, request, statuses[problem].lambda1, space.epsilon) : 0;
      }),
    );
    await trim(context, subspace, floors);
    const before = subspace.lanes.map((lanes) => lanes.map(({ values }) => values.length));
    const first = subspace.vectors.length;
    lock(space, subspace.vectors);
    start(space, first, opening && !skipsCopies ? 0 : 1 + round, round ? [] : warm);
    const outcomes = await arnoldi(
      space,
      {
        first,
        mostPicks,
        active,
        capacity: Math.min(LONGEST_BASIS, space.slots - 1 - (round ? room : 0)),
        firstInspection: opening
          ? Math.min(isWarm ? 8 : 12, (2 * space.size) / space.lanes.length)
          : Math.max(4, 2 * space.patience),
        inspect(factorisations, problem) {
          const vacant = before[problem].map((had) => Math.min(mostPicks, room - had));
          const lambda1 = opening ? undefined : statuses[problem].lambda1;
          const { ranked } = rankings[problem];
          return choose(
            {
              request,
              sector,
              share,
              lambda1,
              ranked,
              vacant,
              epsilon: space.epsilon,
              size: space.size,
              mayComplete: skipsCopies && round === 0,
              complete: complete[problem],
            },
            factorisations,
          );
        },
      },
      checkpoint,
    );

    const goesOn = outcomes.map(() => false);
    const gains = outcomes.map((outcome, problem) => {
      if (outcome instanceof ConvergenceError) statuses[problem].failure = outcome;
      if (!outcome || outcome instanceof ConvergenceError) return 0;
      const { lambda1, lanes, crowded } = outcome.summary;
      // Only a start of pure noise can show that there is nothing more.
      goesOn[problem] = !request.simple && (!outcome.summary.isLast || (round === 0 && warm[problem] !== undefined));
      statuses[problem].lambda1 = lambda1;
      statuses[problem].products += outcome.products;
      rankings[problem].crowded ||= crowded;
      for (const [lane, { values, rest }] of lanes.entries()) {
        subspace.lanes[problem][lane].values.push(...values);
        if (!complete[problem][lane]) subspace.lanes[problem][lane].rest = rest;
        if (request.asks(sector, lane))
          rankings[problem].ranked.push(...values.map((value): RankedValue => [modulus(value), share]));
      }
      complete[problem] = outcome.summary.complete;
      return Math.max(...lanes.map(({ values }) => values.length));
    });
    const fresh: Vector[] = [];
    while (fresh.length < Math.max(...gains)) fresh.push(space.precise.take(first + fresh.length));
    if (fresh.length) subspace.vectors = appended(context, subspace, before, fresh);
    active = goesOn;
  }
  return subspace;
};
