import type { Engine } from "../engine/engine.js";
import { ConvergenceError } from "../errors.js";
import type { Counted, Located } from "../solve/question.js";
import { ProgressMeter, solveCost } from "./progress.js";

/** Enough to fill two of a device's batches, and few enough to keep memory flat and progress moving. */
const POINTS_IN_FLIGHT = 256;

/** Solves the narrowest first, and returns results in the order given. Without `onFailure`, one failure stops all. */
export async function solveAll<Point extends Located, Answer extends Counted>(
  engine: Engine<Point, Answer>,
  points: readonly Point[],
  onFailure?: (point: Point, error: ConvergenceError) => void,
): Promise<Answer[]> {
  const { question } = engine;
  const order = [...points.keys()].sort((a, b) => points[a].width - points[b].width);
  const costs = points.map((point) => solveCost(question.job(point).strip.states));
  const progress = new ProgressMeter(
    costs.reduce((sum, cost) => sum + cost, 0),
    engine.options.onProgress,
  );
  const results = points.map((): Answer | undefined => undefined);
  const solve = async (index: number): Promise<void> => {
    const point = points[index];
    try {
      results[index] = await engine.solve(point);
    } catch (error) {
      if (!(error instanceof ConvergenceError && onFailure)) throw error;
      onFailure(point, error);
    }
    progress.add(costs[index], question.describe(point));
  };
  for (let first = 0; first < order.length; first += POINTS_IN_FLIGHT) {
    progress.add(0, question.describe(points[order[first]]));
    await Promise.all(order.slice(first, first + POINTS_IN_FLIGHT).map(solve));
    await engine.checkpoint();
  }
  return results.filter((result) => result !== undefined);
}
