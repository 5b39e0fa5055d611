// The phases of the endless lattice at points of a path, from corner transfer matrices.

import { ASYMMETRY, MEAN_LOG, OCCUPANCY } from "../../bulk/measure.js";
import { fitsCorners, type SiteTensor, siteTensor } from "../../bulk/site-tensor.js";
import type { Branch, Phase } from "../../bulk/stable-phase.js";
import type { Clock } from "../../common/clock.js";
import { largest } from "../../common/range.js";
import { factorValues, type Model } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import type { CornerThread } from "../bulk/threads.js";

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
  if (values[ASYMMETRY] > Math.max(NO_ORDER, 4 * errors[ASYMMETRY])) return true;
  return values[ASYMMETRY] + errors[ASYMMETRY] < NO_ORDER ? false : undefined;
}

/** How much two phases differ in what no symmetry changes, so that a phase and its image do not. `alike` groups the kinds. */
export function difference(alike: readonly number[][], [a, b]: readonly Phase[]): number {
  const shares = alike.map((kinds) =>
    kinds.reduce((sum, kind) => sum + a.values[OCCUPANCY + kind] - b.values[OCCUPANCY + kind], 0),
  );
  return largest([a.values[MEAN_LOG] - b.values[MEAN_LOG], ...shares].map(Math.abs));
}

export class EndlessLattice {
  /** The model's strip must be the default one. */
  constructor(
    readonly model: Model,
    private readonly threads: readonly CornerThread[],
    private readonly clock: Clock,
  ) {}

  alikeAt(parameters: Parameters): number[][] {
    return this.model.alike(factorValues(this.model, parameters));
  }

  tensorAt(parameters: Parameters): SiteTensor {
    return siteTensor(this.model, factorValues(this.model, parameters));
  }

  /** For each request the continuation of its branch, or else the stable phase. Nothing where corners fail, or two phases tie. */
  async phases(
    requests: readonly { parameters: Parameters; branch?: Branch | undefined }[],
    tolerance: number,
    deadline: number,
  ): Promise<(Found | undefined)[]> {
    const { threads, clock } = this;
    const found = requests.map((): Found | undefined => undefined);
    const queue = [...requests.entries()];
    const work = async (thread: CornerThread): Promise<void> => {
      for (let next = queue.shift(); next && clock.now < deadline; next = queue.shift()) {
        const [i, { parameters, branch }] = next;
        if (!fitsCorners(this.model, factorValues(this.model, parameters))) continue;
        const tensor = this.tensorAt(parameters);
        const seconds = (deadline - clock.now) / Math.min(MOST_TURNS, 1 + Math.floor(queue.length / threads.length));
        const { phases, hasDoubt } = await thread.solve({ tensor, tolerance, seconds, branch });
        if (phases.length === 1) found[i] = { ...phases[0], hasDoubt };
      }
    };
    await Promise.all(threads.map(work));
    return found;
  }
}
