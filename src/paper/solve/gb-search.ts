// The search by the paper's own method, `--solver gb`.

import { ConvergenceError } from "../../common/errors.js";
import { type GbPair, gubernatisBooth } from "../../linalg/gubernatis-booth.js";
import type { Recipe } from "../../linalg/space.js";
import { start } from "../../linalg/start.js";
import type { Search } from "../../solve/search.js";
import { EVEN, type Lane, mixed, ODD } from "../../solve/subspace.js";

const PRODUCT_LIMIT = 6000;

/** The lane that holds the vector, unless it is a mixture. */
function sectorOf(squares: number[]): number | undefined {
  return [EVEN, ODD].find((lane) => squares[1 - lane] < 1e-4 * squares[lane]);
}

/** The iteration's rate tells the modulus of the third level, but neither its sign nor its lane. */
function lanesOf({ values: [first, second], rate }: GbPair, lane: number): Lane[] {
  const real = (...list: number[]): Lane["values"] => list.map((re) => ({ re, im: 0 }));
  const rest = real(second * rate, -second * rate);
  return [
    { values: lane === EVEN ? real(first, second) : real(first), rest },
    { values: lane === ODD ? real(second) : [], rest: [...rest] },
  ];
}

export const gbSearch: Search = async ({ space, statuses, checkpoint }, sector, _request, _rankings, warm) => {
  const fill = (slot: number, recipe: Partial<Recipe>): void =>
    space.fill(
      slot,
      statuses.map(() => ({ mean: [0, 0], amount: 0, offset: 0, first: 0, ...recipe })),
    );
  // A lane pair (e, o) has the amplitude e + o on a representative, and e − o on its mirror image. So the two groups are
  // the upper half of the representatives, and all mirror images.
  fill(0, { mean: [1, 1], first: Math.floor(space.size / 2) });
  fill(1, { mean: [1, -1] });
  // A warm start holds one level in each lane, so the sum and the difference of the lanes span both.
  start(space, 2, 0, warm);
  fill(3, { amount: 1 / Math.sqrt(space.size), offset: 1 });
  space.combine(
    2,
    2,
    2,
    statuses.map(() => [1, 1, 0, 0, 1, -1, 1, 0]),
  );
  const outcomes = await gubernatisBooth(space, Math.max(1e-13, 30 * space.epsilon), PRODUCT_LIMIT, checkpoint);
  const found = [space.precise.take(2), space.precise.take(3)];
  const squares = await space.precise.dots(found.map((vector) => [vector, vector]));

  const lanes = outcomes.map((outcome, problem) => {
    const status = statuses[problem];
    const [first, second] = [0, 2].map((at) => sectorOf(Array.from(squares[problem]).slice(at)));
    if (outcome instanceof ConvergenceError) status.failure = outcome;
    else if (first !== EVEN || second === undefined) {
      status.failure = new ConvergenceError(
        "the Gubernatis–Booth iteration cannot separate nearly equal eigenvalues; try the default solver, krylov",
      );
    } else {
      [status.lambda1] = outcome.values;
      status.products += outcome.products;
      return lanesOf(outcome, second);
    }
    return space.lanes.map((): Lane => ({ values: [], rest: [] }));
  });
  const vectors = [0, 1].map((j) =>
    mixed(space, found, (problem, lane) =>
      j < lanes[problem][lane].values.length ? (j === 0 && lane === EVEN ? [1, 0] : [0, 1]) : undefined,
    ),
  );
  return { sector, vectors, lanes };
};
