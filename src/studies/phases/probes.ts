// The stable phase of the endless lattice at some of a survey's samples.

import { objection } from "../../bulk/strip-limit.js";
import { freeEnergies } from "../bulk/strips.js";
import { at, type Context } from "./context.js";
import { isOrdered, type PhaseAt, ROUGH_TOLERANCE } from "./endless.js";
import { DEEP, type Survey, sampleAlong } from "./survey.js";

/** An X that no disordered phase has. */
const SHUT = 1e-3;

export interface Probe extends PhaseAt {
  sample: number;
}

/** Far enough from the transitions on either side for corners to converge soon, and not so far that the weights are extreme. */
export function middleOf(survey: Survey, first: number, last: number): number {
  const { samples } = survey;
  const x = (2 * samples[sampleAlong(survey, first, last, 0.5)].x + samples[first].x + samples[last].x) / 4;
  const distances = samples.slice(first, last + 1).map((own) => Math.abs(own.x - x));
  return first + distances.indexOf(Math.min(...distances));
}

export function differ(a: Probe, b: Probe): boolean {
  return isOrdered(a) !== isOrdered(b) || a.period[0] * a.period[1] !== b.period[0] * b.period[1];
}

/** Those at which corners can tell order from disorder, and agree with the survey's strips. The first get the most time. */
export async function probesAt(
  context: Context,
  { samples }: Survey,
  places: readonly number[],
  deadline: number,
): Promise<Probe[]> {
  const requests = places.map((i) => ({ parameters: at(context, samples[i].value) }));
  const found = await context.endless.phases(requests, ROUGH_TOLERANCE, deadline);
  const probes = found.flatMap((phase, i) => {
    const { strips, value, growth } = samples[places[i]];
    if (!phase || isOrdered(phase) === undefined) return [];
    // The order parameter knows only the symmetries of single sites and of the lattice. A closed gap shows any other too.
    if (!isOrdered(phase) && growth < DEEP && Number(strips[1].scalingDimension) < SHUT) return [];
    // Where the fluid's corners fail, a crystal may be only metastable. Strips that show deep order somewhere must show it here.
    if (isOrdered(phase) && phase.hasDoubt && !(growth < DEEP) && samples.some((own) => own.growth < DEEP)) return [];
    const claim = {
      freeEnergy: phase.values.freeEnergy,
      error: phase.errors.freeEnergy,
      period: 1,
      length: Infinity,
    };
    const isDoubtful = strips[0] !== strips[1] && objection(freeEnergies(strips), claim);
    return isDoubtful ? [] : { ...phase, value, sample: places[i] };
  });
  return probes.sort((a, b) => a.sample - b.sample);
}
