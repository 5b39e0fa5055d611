// The implicitly restarted Arnoldi iteration, for all lanes of a batch in step.
//
// Each problem is inspected on a fixed schedule and stops on its own, so its result does not depend on its batch.

import { ConvergenceError } from "../errors.js";
import { Factorisation, type RitzPair } from "./factorisation.js";
import { type Checkpoint, LANES, projectionIndex, type Space } from "./space.js";

/** The most Ritz vectors that one lane may keep. Later steps of other problems leave these slots alone. */
export const MOST_PICKS = 4;
const FIRST_INSPECTION = 12;
const INSPECTION_INTERVAL = 4;

/** Sees a problem's Ritz pairs per lane. Returns those to keep and a summary, or nothing to go on. */
export type Inspect<Summary> = (
  pairs: RitzPair[][],
  problem: number,
) => { picks: RitzPair[][]; summary: Summary } | undefined;

export type Outcome<Summary> = { summary: Summary; products: number } | ConvergenceError;

/** Writes rows of coefficients per lane in the layout of `Space.combine`. */
export function interleave(
  lanes: readonly (readonly ArrayLike<number>[])[],
  sources: number,
  targets: number,
): Float64Array {
  const mix = new Float64Array(2 * sources * targets);
  for (const lane of LANES) {
    for (const [target, row] of lanes[lane].entries()) {
      for (let source = 0; source < row.length; source++) mix[2 * (target * sources + source) + lane] = row[source];
    }
  }
  return mix;
}

/** Starts from the vectors in slot 0, and leaves each lane's k-th pick in slot k. */
export async function arnoldi<Summary>(
  space: Space,
  inspect: Inspect<Summary>,
  productLimit: number,
  checkpoint: Checkpoint,
): Promise<Outcome<Summary>[]> {
  const capacity = space.slots - 1;
  const keep = Math.min(capacity - 1, Math.max(MOST_PICKS, Math.floor(capacity * 0.4)));
  const lanes = Array.from({ length: space.batch }, () => LANES.map(() => new Factorisation(capacity)));
  const outcomes: (Outcome<Summary> | undefined)[] = lanes.map(() => undefined);
  space.orthonormalise(0);

  for (let steps = 0, products = 0; ; ) {
    // A problem that outlasts the first basis is slow, and is inspected at restarts only.
    const next = products > steps ? capacity : Math.max(FIRST_INSPECTION, steps + INSPECTION_INTERVAL);
    for (; steps < Math.min(capacity, next); steps++, products++) {
      space.apply(steps, steps + 1);
      space.orthonormalise(steps + 1);
      await checkpoint();
    }
    const recorded = await space.projections();
    const targets = Math.min(MOST_PICKS, steps);
    const finished: (Float64Array | undefined)[] = [];
    const restarted: (Float64Array | undefined)[] = [];
    for (const [problem, factorisations] of lanes.entries()) {
      if (outcomes[problem]) continue;
      try {
        const pairs = factorisations.map((factorisation, lane) => {
          factorisation.extend(
            steps,
            (column, row) => recorded[projectionIndex(space, column + 1, problem, row, lane)],
          );
          return factorisation.ritzPairs();
        });
        const verdict = inspect(pairs, problem);
        if (verdict) {
          const rows = verdict.picks.map((picks) => picks.map((pair) => pair.coefficients));
          finished[problem] = interleave(rows, steps, targets);
          outcomes[problem] = { summary: verdict.summary, products };
        } else if (products >= productLimit) {
          throw new ConvergenceError(`the Krylov iteration did not converge in ${products} products`);
        } else if (steps === capacity) {
          const rows = factorisations.map((factorisation, lane) => factorisation.restart(pairs[lane], keep, steps + 1));
          restarted[problem] = interleave(rows, steps + 1, keep + 1);
        }
      } catch (error) {
        if (!(error instanceof ConvergenceError)) throw error;
        outcomes[problem] = error;
      }
    }
    if (finished.length) space.combine(steps, targets, finished);
    if (outcomes.every((outcome) => outcome !== undefined)) return outcomes;
    if (restarted.length) {
      space.combine(steps + 1, keep + 1, restarted);
      steps = keep;
    }
  }
}
