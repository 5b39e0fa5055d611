// What a glance at narrow strips tells of a whole path: the period of its order, and where it enters or leaves that.
// It runs on the CPU, apart from the study's own engine and store.

import { ConvergenceError, InputError, orFailure } from "../../common/errors.js";
import { tabulate } from "../../common/range.js";
import type { EngineOptions } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { sweepValues } from "../../model/sweep.js";
import { signChanges } from "../../scaling/root.js";
import { type GapEngine, withGapEngine } from "./gap-engine.js";
import type { ModelPath, PathOptions } from "./model-path.js";
import { LARGEST_DIMENSION } from "./pair.js";
import { compare, type WidthPair } from "./path.js";
import { mostMarked, type Periodicity, periodsAlong } from "./period.js";

const VALUES = { period: { between: 7, open: 21 }, crossings: 21 };
/** Of `sweepValues`, on each side of the start. Further out, solves are slow. */
const NEARBY = 20;
const PERIOD_PROBE = { states: 1000, work: 5e4 };

function valuesAlong(path: ModelPath, count: number): number[] {
  const { model, parameters, vary, between, start } = path;
  if (between) {
    const [low, high] = between.map((value) => path.xOf(value));
    return tabulate(count, (i) => path.valueAt(low + ((high - low) * (i + 0.5)) / count));
  }
  const all = sweepValues(model, parameters, vary);
  const middle = all.findIndex((value) => value >= start);
  const near = all.slice(Math.max(0, middle - NEARBY), middle + NEARBY + 1);
  return [...new Set(tabulate(count, (i) => near[Math.round((i * (near.length - 1)) / (count - 1))]))];
}

async function glance<Result>(
  platform: Platform,
  { signal }: EngineOptions,
  { model }: ModelPath,
  look: (engine: GapEngine) => Promise<Result>,
): Promise<Result> {
  const study = async (engine: GapEngine): Promise<{ result: Result }> => ({ result: await look(engine) });
  return (await withGapEngine(platform, { backend: "cpu", signal }, model, study)).result;
}

/** The step between the widths that fit an order: the most marked one in a range, and otherwise the nearest to the start. */
export async function periodAlong(platform: Platform, options: PathOptions, path: ModelPath): Promise<number> {
  if (options.period) return options.period;
  const values = valuesAlong(path, VALUES.period[path.between ? "between" : "open"]);
  // A value in no order has the period of the nearest that is in one.
  const start = values.findIndex((value) => value >= path.start);
  const choose = (found: Periodicity[]): number => (path.between ? mostMarked(found) : (found.at(start)?.period ?? 1));
  return glance(platform, options, path, (engine) =>
    periodsAlong(engine, path, values, path.between !== undefined, PERIOD_PROBE).then(choose, (error) => {
      // The study's own widths will meet the same obstacle, and name it better.
      if (error instanceof InputError) return 1;
      throw error;
    }),
  );
}

/** The intervals in which X of two widths cross, at a value that a critical point can have. */
export function crossingIntervals(
  platform: Platform,
  options: EngineOptions,
  path: ModelPath,
  widths: WidthPair,
): Promise<number[][]> {
  return glance(platform, options, path, async (engine) => {
    const signAt = async (value: number): Promise<{ value: number; isOrdered: boolean }[]> => {
      const answers = await orFailure(Promise.all(widths.map((width) => engine.solve(path.point(width, value)))));
      const own = answers instanceof ConvergenceError ? undefined : compare(path, path.xOf(value), answers);
      return own && Math.abs(own.value) > own.error
        ? [{ value, isOrdered: own.value < 0 && own.gaps[1].dimension < LARGEST_DIMENSION }]
        : [];
    };
    const signs = (await Promise.all(valuesAlong(path, VALUES.crossings).map(signAt))).flat();
    return signChanges(signs, ({ isOrdered }) => (isOrdered ? -1 : 1)).map((pair) => pair.map(({ value }) => value));
  });
}

export function periodAdvice(period: number): string {
  return `the ordered phase has period ${period}, and fits only widths that are multiples of that`;
}
