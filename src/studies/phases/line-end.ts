// Where a line of first-order transitions ends: in a tricritical point, or in a plain critical one.
//
// Along the line, X falls to 0 as the strips widen. Past its end X rises: toward the value of a continuous line, or without
// bound. In between it is the same on all widths, and those points converge to the end.
//   - Toward a continuous line, X is read where two widths cross. So three widths cross in one point.
//   - Where nothing follows, it is read at its minimum, which continues the line.

import type { Parameters } from "../../model/parameters.js";
import { interpolate, type Term } from "../../scaling/extrapolate.js";
import { CROSSING_CAUTION, freeLimit } from "../../scaling/free-limit.js";
import { type Reading, secantStep } from "../../scaling/root.js";
import type { Axis } from "./axis.js";
import { RELATIVE_TOLERANCE, toleranceAt } from "./context.js";
import { crossingStep, type Followed, searchOptions } from "./crossings.js";
import {
  EVERYWHERE,
  type Evidence,
  type Interval,
  type LevelsJob,
  type LevelsRecord,
  type Proposal,
  proposal,
  recordsOf,
} from "./evidence.js";
import { ladder } from "./fitting-strips.js";

export interface LineEnd {
  parameters: Parameters;
  /** Null where too few widths were solved for a bar. */
  errors: Record<string, number | null>;
  widths: number[];
}

/** A point of the plane: the second parameter, and x. */
interface Place {
  across: number;
  x: number;
}

export interface Line {
  axis: Axis;
  /** The second parameter, and the values of it that the diagram spans. */
  name: string;
  range: Interval;
  /** The last first-order transition, and a point past the end. */
  first: Place;
  past: Place;
  /** The levels of the continuous line that follows, if one does. */
  followed: Followed | undefined;
  tolerance: number | undefined;
}

interface Meeting extends Place {
  dimension: number;
  /** ln of X on the wider strips over X on the narrower ones. */
  growth: number;
}

/** Either, or neither where the strips show no line. */
type Step<Found> = { found?: Found; jobs?: LevelsJob[] };

/** In the distance between the two places: the error that a root may have, and the longest step. The error `along` x is a distance. */
const SEARCH = { tolerance: 1e-6, reach: 0.25, along: 3e-8 };
/** About so many rounds find one root. The first is worth starting only if all can be afforded. */
const ROUNDS = 3;
/** X is 1/8 at a plain critical point, 0.075 or more at the known tricritical ones, and 0 where the line ends on another. */
const DIMENSIONS = { least: 0.03, most: 0.3 };
/** Of the budget. */
const WORTH = 1;
const MOST_MISSES = 3;

function jobsAt({ axis, name, followed }: Line, { across, x }: Place, widths: readonly number[]): LevelsJob[] {
  const jobs = widths.map((width) =>
    axis.slopesJob("end of a line", x, width, followed?.scope ?? { count: 1, momentum: 0, tracks: true }),
  );
  return jobs.map((job) => ({ ...job, parameters: { ...job.parameters, [name]: across } }));
}

function wholeAxis({ grid }: Axis): Interval {
  return [grid[0], grid[grid.length - 1]];
}

/** `records` are those at this value of the second parameter. */
function crossingAt(
  line: Line,
  followed: Followed,
  records: readonly LevelsRecord[],
  widths: readonly number[],
  guess: Place,
): Step<Meeting> {
  const options = {
    ...searchOptions(line.axis, guess.x, wholeAxis(line.axis)),
    tolerance: SEARCH.along * line.axis.unit(guess.x),
    distance: Infinity,
  };
  const { step } = crossingStep(followed, records, [widths[1], widths[2]], guess.x, options);
  if (step?.next !== undefined) return { jobs: jobsAt(line, { ...guess, x: step.next }, widths) };
  if (!step) return {};
  const { x, nearest } = step.root;
  const answer = records.find((own) => own.x === nearest.x && own.width === widths[0])?.answer;
  if (!answer) return { jobs: jobsAt(line, { ...guess, x: nearest.x }, widths) };
  const [narrow, wide] = [followed.path.gapOf(answer), nearest.gaps[0]].map(
    (gap) => gap.dimension * (1 + gap.logSlope * (x - nearest.x)),
  );
  return { found: { across: guess.across, x, dimension: wide, growth: Math.log(wide / narrow) } };
}

/** Two levels repel each other there, so X² is a parabola in x, and X X′ a straight line. */
function minimumAt(
  line: Line,
  records: readonly LevelsRecord[],
  widths: readonly number[],
  guess: Place,
): Step<Meeting> {
  const { axis } = line;
  const options = {
    ...searchOptions(axis, guess.x, wholeAxis(axis)),
    tolerance: SEARCH.along * axis.unit(guess.x),
    distance: Infinity,
  };
  const steps = widths.map((width) => {
    const readings = records
      .filter((own) => own.width === width)
      .map(({ x, answer }) => {
        const { dimension = NaN, logSlope = NaN } = answer ? axis.path.gapOf(answer) : {};
        return { x, dimension, value: dimension ** 2 * logSlope, error: (1e-9 * dimension) / axis.unit(x) };
      });
    // The two phases differ by at most a site's whole weight, which bounds the slope of X.
    return secantStep(readings, guess.x, (width ** 2 / (4 * Math.PI * axis.unit(guess.x))) ** 2, options);
  });
  const jobs = steps.flatMap((step, i) =>
    step?.next === undefined ? [] : jobsAt(line, { ...guess, x: step.next }, [widths[i]]),
  );
  const [narrow, wide] = steps.map((step) => step?.root);
  if (!narrow || !wide) return steps.includes(undefined) ? {} : { jobs };
  const [before, dimension] = [narrow, wide].map(({ x, nearest }) =>
    Math.sqrt(nearest.dimension ** 2 + nearest.value * (x - nearest.x)),
  );
  return { found: { across: guess.across, x: wide.x, dimension, growth: Math.log(dimension / before) } };
}

/** On the straight line through the last two of these that lie apart. */
function guessAt(known: readonly Place[], across: number, span: number): Place {
  const last = known[known.length - 1];
  const before = known.findLast((own) => Math.abs(own.across - last.across) > 1e-4 * span) ?? known[0];
  return { across, x: last.x + ((last.x - before.x) * (across - last.across)) / (last.across - before.across) };
}

interface Root extends Meeting {
  width: number;
  /** Of the growth by the second parameter. */
  slope: number;
}

function termsOf(roots: readonly Root[], name: keyof Place, noise: number): Term[] {
  return roots.map((own) => ({ x: own.width, y: own[name], noise }));
}

/** The point at which these widths have one X, by the roots of the narrower ones. */
function rootOf(line: Line, evidence: Evidence, widths: readonly number[], roots: readonly Root[]): Step<Root> {
  const { name, first, past, followed, range } = line;
  const span = Math.abs(past.across - first.across);
  const way = Math.sign(past.across - first.across);
  const width = (widths[0] + widths[widths.length - 1]) / 2;
  const predicted = (of: keyof Place): number => interpolate(termsOf(roots.slice(-3), of, 0), 2, width).value;
  const start = roots.length
    ? { across: predicted("across"), x: predicted("x") }
    : guessAt([past, first], first.across + SEARCH.reach * way * span, span);
  const known = roots.length ? [first, start] : [past, first];
  const options = { range, reach: SEARCH.reach * span, tolerance: SEARCH.tolerance * span, distance: Infinity };
  const readings: (Reading & { meeting: Meeting })[] = [];
  for (;;) {
    const step = secantStep(readings, start.across, roots.at(-1)?.slope ?? NaN, options);
    if (step?.next === undefined) {
      if (!step) return {};
      const { x: across, nearest } = step.root;
      return { found: { ...nearest.meeting, ...guessAt(known, across, span), width, slope: nearest.slope } };
    }
    const guess = guessAt(known, step.next, span);
    const records = recordsOf(evidence, "levels").filter(({ parameters }) => parameters[name] === guess.across);
    const { found, jobs } = followed
      ? crossingAt(line, followed, records, widths, guess)
      : minimumAt(line, records, widths, guess);
    if (!found) return { jobs };
    known.push(found);
    readings.push({ x: found.across, value: way * found.growth, error: 1e-9, meeting: found });
  }
}

export function lineEnd(line: Line, evidence: Evidence): { end?: LineEnd; proposals: Proposal[] } {
  const { axis, name, first, past, followed, range, tolerance } = line;
  const all = ladder({ axis, evidence }, followed?.period ?? 1);
  const together = followed ? 3 : 2;
  let roots: Root[] = [];
  let next: LevelsJob[] = [];
  let widest = 0;
  for (let i = 0, misses = 0; i + together <= all.length && misses < MOST_MISSES; i++) {
    const { found, jobs } = rootOf(line, evidence, all.slice(i, i + together), roots);
    next = jobs ?? [];
    if (jobs) break;
    roots = found ? [...roots, found] : [];
    misses += Number(!found);
    widest = i + together;
  }
  const proposals = proposal(
    evidence,
    next,
    EVERYWHERE,
    WORTH,
    `place the end of the first-order line near ${name} = ${first.across}`,
  ).map((own) => ({
    ...own,
    rounds: next.some((job) => !recordsOf(evidence, "levels").some(({ width }) => width === job.width)) ? ROUNDS : 1,
  }));
  const dimension = roots.at(-1)?.dimension ?? 0;
  if (!(dimension > DIMENSIONS.least && dimension < DIMENSIONS.most)) return { proposals };
  const noise = (SEARCH.tolerance * Math.abs(past.across - first.across)) / 10;
  const across = freeLimit(termsOf(roots, "across", noise), CROSSING_CAUTION);
  const steepness = Math.abs((past.x - first.x) / (past.across - first.across));
  const along = freeLimit(termsOf(roots, "x", steepness * noise + 1e-8 * axis.unit(first.x)), CROSSING_CAUTION);
  const errors = { [axis.vary]: along.error && axis.estimateAt(along.value, along.error).error, [name]: across.error };
  const end = {
    parameters: { [axis.vary]: axis.valueAt(along.value), [name]: across.value },
    errors,
    widths: all.slice(widest - roots.length - together + 1, widest),
  };
  const isSharp =
    (along.error ?? Infinity) <= toleranceAt(line, along.value) &&
    (across.error ?? Infinity) <= (tolerance ?? RELATIVE_TOLERANCE * Math.max(...range.map(Math.abs)));
  return { end, proposals: isSharp ? [] : proposals };
}
