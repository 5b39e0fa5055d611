// The implicitly restarted Arnoldi iteration, for all lanes of a batch in step.
//
// Each problem is inspected on a schedule of its own and stops on its own, so its result does not depend on its batch.

import { ConvergenceError } from "../common/errors.js";
import { Factorisation } from "./factorisation.js";
import type { SmallVector } from "./small-vectors.js";
import { type Checkpoint, interleave, type KrylovSpace, projectionIndex } from "./space.js";

const PRODUCT_LIMIT = 6000;

export interface Verdict<Summary> {
  /** Per lane, the vectors to keep, as combinations of the Krylov basis. */
  vectors: SmallVector[][];
  summary: Summary;
}

export interface Iteration<Summary> {
  /** The slots below this hold an invariant subspace, which is projected out. The start vectors are in this one. */
  first: number;
  /** Columns of the factorisation, before a restart. */
  capacity: number;
  /** The most vectors that one lane may keep. Later steps of other problems leave their slots alone. */
  mostPicks: number;
  firstInspection: number;
  active: readonly boolean[];
  transposed?: boolean;
  /** Sees a problem's lanes after so many products. To go on, it returns nothing, or the factor by which a residual must still fall. */
  inspect(lanes: Factorisation[], problem: number, products: number): Verdict<Summary> | number | undefined;
}

export type Outcome<Summary> = { summary: Summary; products: number } | ConvergenceError | undefined;

/** When a problem was last inspected, what it fell short by, and when it is due again. */
interface Schedule {
  products: number;
  shortfall: number;
  due: number;
}

/** By how much the logarithm of a residual is taken to fall in a product: at the least, and before anything is known of it. */
const FALL = { least: 0.7, first: 2.5 };
/** Convergence speeds up, so only this share of the products that it seems to need goes by without a look. */
const UNWATCHED = 0.65;

/** Finding the Ritz values can cost as much as a product, so it waits until a residual may have met its goal. */
function rescheduled(last: Schedule, products: number, shortfall: number, patience: number): Schedule {
  const fall = Math.log(last.shortfall / shortfall) / (products - last.products);
  const wait = (UNWATCHED * Math.log(shortfall)) / (fall > 0 ? Math.max(FALL.least, fall) : FALL.first);
  return {
    products,
    shortfall,
    due: products + patience * (wait < Infinity ? Math.max(1, Math.floor(wait / patience)) : 1),
  };
}

/** Leaves the vectors that each lane keeps in the slots from `first` on. A problem that is not active has no outcome. */
export async function arnoldi<Summary>(
  space: KrylovSpace,
  iteration: Iteration<Summary>,
  checkpoint: Checkpoint,
): Promise<Outcome<Summary>[]> {
  const { first, capacity, mostPicks, firstInspection, active, transposed, inspect } = iteration;
  const keep = Math.min(capacity - 1, Math.max(mostPicks, Math.floor(capacity * 0.4)));
  const lanes = active.map((isActive) => (isActive ? space.lanes.map(() => new Factorisation()) : undefined));
  const outcomes = active.map((): Outcome<Summary> => undefined);
  space.orthonormalise(first);

  const schedules = active.map(
    (): Schedule => ({ products: 0, shortfall: NaN, due: Math.max(firstInspection, space.patience) }),
  );
  for (let steps = 0, products = 0; lanes.some(Boolean); ) {
    // A problem that outlasts the first basis is slow. Where looking is dear, it is inspected at restarts only.
    const due = Math.min(...schedules.map((own, problem) => (lanes[problem] ? own.due : Infinity)));
    const next = products > steps && space.patience > 1 ? capacity : steps + due - products;
    for (; steps < Math.min(capacity, next); steps++, products++) {
      space.apply(first + steps, first + steps + 1, transposed);
      space.orthonormalise(first + steps + 1);
      await checkpoint();
    }
    const recorded = await space.projections();
    const finished: (SmallVector[][] | undefined)[] = [];
    const restarted: (SmallVector | undefined)[] = [];
    for (const [problem, factorisations] of lanes.entries()) {
      if (!factorisations || (steps < capacity && products < schedules[problem].due)) continue;
      try {
        for (const [lane, factorisation] of factorisations.entries()) {
          factorisation.extend(
            steps,
            (column, row) => recorded[projectionIndex(space, first + column + 1, problem, first + row, lane)],
          );
        }
        const verdict = inspect(factorisations, problem, products);
        schedules[problem] = rescheduled(
          schedules[problem],
          products,
          typeof verdict === "number" ? verdict : NaN,
          space.patience,
        );
        if (typeof verdict === "object") {
          finished[problem] = verdict.vectors;
          outcomes[problem] = { summary: verdict.summary, products };
        } else if (products >= PRODUCT_LIMIT) {
          throw new ConvergenceError(`the Krylov iteration did not converge in ${products} products`);
        } else if (steps === capacity) {
          const rows = factorisations.map((factorisation) => factorisation.restart(keep, steps + 1));
          restarted[problem] = interleave(rows, steps + 1, keep + 1);
        }
      } catch (error) {
        if (!(error instanceof ConvergenceError)) throw error;
        outcomes[problem] = error;
      }
      if (outcomes[problem]) lanes[problem] = undefined;
    }
    const targets = finished.reduce((most, lanes) => Math.max(most, ...(lanes ?? []).map(({ length }) => length)), 0);
    if (targets)
      space.combine(
        first,
        steps,
        targets,
        finished.map((rows) => rows && interleave(rows, steps, targets)),
      );
    if (restarted.length) {
      space.combine(first, steps + 1, keep + 1, restarted);
      steps = keep;
    }
  }
  return outcomes;
}
