// An ordered phase with n pure states closes n − 1 gaps. Their count tells how many levels a transition takes, and where one
// ordered phase gives way to another.

import { ConvergenceError, orFailure } from "../../common/errors.js";
import { tabulate } from "../../common/range.js";
import { LARGEST_DIMENSION } from "../critical/pair.js";
import { at, type Context } from "./context.js";
import type { Sample } from "./survey.js";

/** From one of the survey's samples to the next, `closed` gaps stay closed, and a further one closes or opens. */
export interface FurtherOrder {
  first: number;
  last: number;
  closed: number;
  direction: number;
}

const COUNTED = 5;
const COUNTED_SAMPLES = 8;
/** A level belongs to the order parameter if it closes in the ordered phase, and at the transition has an X within this factor of the first. */
const MULTIPLET = 4;
/** Below this X a gap is closed beyond doubt. */
const FIRM = 0.005;
/** Two levels whose ratio grows by more than this from the narrow strip to the wide one belong to different transitions. */
const PARTING = 1.04;

/** The X of the leading gaps, on the narrow and the wide strip. */
function dimensionsAt(context: Context, { strips, value }: Sample): Promise<number[][]> {
  return Promise.all(
    strips.map(async ({ width }) => {
      const point = { width, parameters: at(context, value), scope: { count: COUNTED } };
      const answer = await orFailure(context.gaps.solve(point));
      return answer instanceof ConvergenceError ? [] : answer.levels.map(({ scalingDimension }) => scalingDimension);
    }),
  );
}

function closedCount([narrow, wide]: readonly number[][]): number {
  return [...wide, Infinity].findIndex((own, i) => !(own < Math.min(LARGEST_DIMENSION, Math.max(narrow[i], 1e-8))));
}

/** How much further the level lies above the one before it on the wide strip than on the narrow one. */
function parting([narrow, wide]: readonly number[][], level: number, before: number): number {
  return wide[level] / wide[before] / (narrow[level] / narrow[before]);
}

/**
 * The number of components of the order parameter that the strip splits, at a transition between two samples. They close in
 * the `ordered` one, and draw together as the strip widens. Degenerate ones need no mean.
 */
export async function levelCount(context: Context, ordered: Sample, [a, b]: readonly Sample[]): Promise<number> {
  const share = a.growth / (a.growth - b.growth);
  const value = a.value + (share > 0 && share < 1 ? share : 0.5) * (b.value - a.value);
  const [deep, near] = await Promise.all(
    [ordered, { ...ordered, value }].map((sample) => dimensionsAt(context, sample)),
  );
  const [, wide] = near;
  const own = wide
    .slice(0, closedCount(deep))
    .filter((dimension, i) => dimension < MULTIPLET * wide[0] && parting(near, i, 0) < PARTING);
  return own.some((dimension) => dimension > 1.000001 * wide[0]) ? own.length : 1;
}

/** Among the samples from `first` to `last`, which are all ordered, and where the first `levels` close together. */
export async function furtherOrders(
  context: Context,
  samples: readonly Sample[],
  [first, last]: readonly number[],
  levels: number,
): Promise<FurtherOrder[]> {
  // A second transition mostly lies near the first, at either end.
  const shares = tabulate(COUNTED_SAMPLES, (i) => (1 - Math.cos((Math.PI * i) / (COUNTED_SAMPLES - 1))) / 2);
  const places = [...new Set(shares.map((share) => first + Math.round((last - first) * share)))];
  const dimensions = await Promise.all(places.map((i) => dimensionsAt(context, samples[i])));
  const counts = dimensions.map(closedCount);
  return places.slice(1).flatMap((place, i) => {
    const [closed, direction] = [Math.min(counts[i], counts[i + 1]), Math.sign(counts[i + 1] - counts[i])];
    const deeper = direction > 0 ? dimensions.slice(i + 1) : dimensions.slice(0, i + 1);
    const isApart = closed >= levels && parting(dimensions[direction > 0 ? i : i + 1], closed, closed - 1) > PARTING;
    return direction && isApart && deeper.some(([, wide]) => wide[closed] < FIRM)
      ? { first: places[i], last: place, closed, direction }
      : [];
  });
}
