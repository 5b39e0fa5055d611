// The phases of the endless lattice at points of a path, from corner transfer matrices.

import type { Origin, Phase } from "../../bulk/phase.js";
import { siteTensors } from "../../bulk/tensor/site-tensor.js";
import type { Clock } from "../../common/clock.js";
import { largest } from "../../common/range.js";
import { factorValues, type Model } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import type { CornerPool } from "../bulk/pool.js";

/** A phase, and the value of the parameter where it was found. */
export interface PhaseAt extends Phase {
  value: number;
}

/** A phase, and whether another start failed that might have led to a more stable one. */
type Found = Phase & { hasDoubt: boolean };

/** Enough to tell order from disorder. */
export const ROUGH_TOLERANCE = 1e-3;
/** An order parameter counts as 0 if it is surely below this. */
const NO_ORDER = 0.02;
/** Most points end early, and one that is cut too short gives nothing. So the time is shared as if no more than so many turns were left. */
const MOST_TURNS = 2.5;

/** Nothing if the bars cannot tell. A finite χ orders a lattice that is only nearly critical, so order must stand well clear of its bar. */
export function isOrdered({ values, errors }: Phase): boolean | undefined {
  if (values.asymmetry > Math.max(NO_ORDER, 4 * errors.asymmetry)) return true;
  return values.asymmetry + errors.asymmetry < NO_ORDER ? false : undefined;
}

/** How much two phases differ in what no symmetry changes, so that a phase and its image do not. `alike` groups the kinds. */
export function difference(alike: readonly number[][], [a, b]: readonly Phase[]): number {
  const shares = alike.map((kinds) =>
    kinds.reduce((sum, kind) => sum + a.values.occupancy[kind] - b.values.occupancy[kind], 0),
  );
  return largest([a.values.meanLog - b.values.meanLog, ...shares].map(Math.abs));
}

export class EndlessLattice {
  /** The model's strip must be the default one. */
  constructor(
    readonly model: Model,
    private readonly pool: CornerPool,
    private readonly clock: Clock,
  ) {}

  alikeAt(parameters: Parameters): number[][] {
    return this.model.alike(factorValues(this.model, parameters));
  }

  /** For each request the phase that grows from its origin, or else the stable one. Nothing where corners fail, or two phases tie. */
  phases(
    requests: readonly { parameters: Parameters; origin?: Origin | undefined }[],
    tolerance: number,
    deadline: number,
  ): Promise<(Found | undefined)[]> {
    const { model, pool, clock } = this;
    const solve = async (
      { parameters, origin }: (typeof requests)[number],
      place: number,
    ): Promise<Found | undefined> => {
      const tensors = siteTensors(model, factorValues(model, parameters));
      const startClock = (): (() => number) => {
        const turns = Math.min(MOST_TURNS, 1 + Math.floor((requests.length - 1 - place) / pool.size));
        const end = clock.now + (deadline - clock.now) / turns;
        return () => end - clock.now;
      };
      const { phases, hasDoubt } = await pool.search({ tensors, tolerance, origin, work: Infinity }, { startClock });
      return phases.length === 1 ? { ...phases[0], hasDoubt } : undefined;
    };
    return Promise.all(requests.map(solve));
  }
}
