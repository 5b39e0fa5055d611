// The phases of the endless lattice at points of a path, from corner transfer matrices.

import { ORDER } from "../../bulk/measure.js";
import { type SiteTensor, siteTensor } from "../../bulk/site-tensor.js";
import type { Branch, Phase } from "../../bulk/stable-phase.js";
import { factorValues, type Model } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import { type CornerThread, inRuns } from "../bulk/threads.js";
import type { Clock } from "./clock.js";

/** A phase, and the value of the parameter where it was found. */
export interface PhaseAt extends Phase {
  value: number;
}

/** Enough to tell order from disorder. */
export const ROUGH_TOLERANCE = 1e-3;
/** An order parameter counts as 0 if it is surely below this. */
const NO_ORDER = 0.02;

/** Nothing if the bars cannot tell. A finite χ orders a lattice that is only nearly critical, so order must stand well clear of its bar. */
export function isOrdered({ values, errors }: Phase): boolean | undefined {
  if (values[ORDER] > Math.max(NO_ORDER, 4 * errors[ORDER])) return true;
  return values[ORDER] + errors[ORDER] < NO_ORDER ? false : undefined;
}

export class EndlessLattice {
  /** The model's strip must be the default one. */
  constructor(
    readonly model: Model,
    private readonly threads: readonly CornerThread[],
    private readonly clock: Clock,
  ) {}

  tensorAt(parameters: Parameters): SiteTensor {
    return siteTensor(this.model, factorValues(this.model, parameters));
  }

  /** For each request the continuation of its branch, or else the stable phase. Nothing where corners fail, or two phases tie. */
  async phases(
    requests: readonly { parameters: Parameters; branch?: Branch | undefined }[],
    tolerance: number,
    deadline: number,
  ): Promise<(Phase | undefined)[]> {
    const { threads, clock } = this;
    const found = requests.map((): Phase | undefined => undefined);
    let left = requests.length;
    await inRuns(threads, [...requests.entries()], async (thread, [i, { parameters, branch }]) => {
      const seconds = (deadline - clock.now) / Math.ceil(left-- / threads.length);
      if (seconds <= 0) return;
      const { phases } = await thread.solve({ tensor: this.tensorAt(parameters), tolerance, seconds, branch });
      if (phases.length === 1) [found[i]] = phases;
    });
    return found;
  }
}
