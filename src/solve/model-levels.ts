// The levels of a batch of a model's points, from their weights.

import type { Scaling } from "../backends/operator.js";
import { ConvergenceError } from "../common/errors.js";
import type { ModelPoint } from "../model/parameters.js";
import type { Weighing } from "../strip/weights.js";
import { slopesBy, type Variable } from "../tensor/weights.js";
import { carefulLevels, doubtOf, faultOf } from "./careful.js";
import { type Assignment, leadingLevels, type Spectrum } from "./levels.js";
import type { ModelJob } from "./model-job.js";
import type { Task } from "./question.js";
import type { Resolved } from "./resolve.js";
import { krylovSearch } from "./search.js";
import { addSlopes, slopeSpread } from "./slopes.js";
import type { SolveContext } from "./subspace.js";
import type { WarmStarts } from "./warm.js";

/** A batch whose levels are known. */
export interface Solved extends ModelJob {
  points: ModelPoint[];
  weighings: Weighing[];
  reports: Task<ModelPoint>["report"][];
  spectra: (Spectrum | undefined)[];
  zero: Resolved;
  /** Per problem: the levels are those of T / 2^exponent. */
  exponents: number[];
  /** Set if the vectors are those of the balanced matrix. */
  scaling?: Scaling | undefined;
  by: Variable | undefined;
  /** Per problem, from `slopeSpread`. */
  spreads: number[];
}

export async function modelLevels(
  context: SolveContext,
  job: ModelJob,
  { points, weighings, by, reports }: Pick<Solved, "points" | "weighings" | "by" | "reports">,
  warm: WarmStarts,
): Promise<Solved> {
  const { space, statuses } = context;
  space.setWeights(weighings.map(({ weights }) => weights()));
  const { choice, request } = job;
  const slopes = points.map(({ parameters }) => by && slopesBy(job.strip.model, parameters, by));
  const assignment: Assignment = {
    search: krylovSearch,
    sectors: choice.sectors,
    request,
    warm,
    mayBeReversible: job.strip.halfTurn !== undefined,
    visit: by && ((resolved): Promise<void> => addSlopes(context, job.strip, resolved, weighings, slopes)),
  };
  const { zero, balancing, ...found } = context.isCareful
    ? await carefulLevels(context, assignment)
    : { ...(await leadingLevels(context, assignment)), balancing: undefined };
  const spectra = found.spectra.map((spectrum, problem) => {
    const status = statuses[problem];
    if (spectrum && !context.isCareful) {
      status.failure ??= faultOf(spectrum);
      if (spectrum.crowded || spectrum.remainder || doubtOf(spectrum, request))
        status.failure ??= new ConvergenceError("its levels are in doubt");
    }
    return status.failure ? undefined : spectrum;
  });
  const spreads = slopes.map((own) => slopeSpread(job.strip, own));
  const exponents = weighings.map(({ exponent }) => exponent + (balancing?.exponent ?? 0));
  return { ...job, points, weighings, reports, spectra, zero, exponents, by, spreads, scaling: balancing?.scaling };
}
