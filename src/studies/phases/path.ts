// All the transitions along one parameter.

import { ConvergenceError } from "../../common/errors.js";
import { reachOf } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import type { ModelSpectrumPoint } from "../../solve/answers.js";
import { findCandidates, type Probe } from "./candidates.js";
import type { Context, Interval } from "./context.js";
import { isOrdered } from "./endless.js";
import { Locator } from "./locate.js";
import { type Survey, sampleAlong, surveyPath } from "./survey.js";
import type { Transition } from "./transition.js";

export interface PathPhases {
  /** Those that stay fixed. */
  parameters: Parameters;
  /** In rising order. */
  transitions: Transition[];
  /** The names of the phases before, between and after them. */
  phases: string[];
  searched: Interval;
  warnings: string[];
  /** What the first look saw, on its narrow strips. */
  curves: (Pick<ModelSpectrumPoint, "width" | "scalingDimension" | "occupancy" | "entropy"> & { value: number })[];
}

export interface PathReports {
  /** Told the values near which transitions will be looked for. */
  onCandidates(values: number[]): void;
  onTransition(transition: Transition): void;
}

/** The survey's wider strip, for each second that the path has. A solve takes some microseconds for a state. */
const PER_SECOND = { states: 100, work: 2500 };
const LEAST_SECONDS = 3;
/** Of the time. */
const SURVEY_SHARE = 0.2;

/** By the endless lattice where it was solved, and else by the strips. */
function phaseName({ samples }: Survey, probes: readonly Probe[], [low, high]: Interval): string {
  const isWithin = ({ value }: { value: number }): boolean => value > low && value < high;
  const [own, seen] = [probes.filter(isWithin), samples.filter(isWithin)];
  const ordered = own.find(isOrdered);
  if (ordered)
    return ordered.period.some((length) => length > 1) ? `ordered, ${ordered.period.join(" × ")}` : "ordered";
  return !own.length && seen[seen.length >> 1]?.isOrdered ? "ordered" : "disordered";
}

/** It may take all the time up to the clock's deadline. */
export async function pathPhases(
  given: Omit<Context, "warn">,
  between: Interval | undefined,
  reports: PathReports,
): Promise<PathPhases> {
  const warnings: string[] = [];
  const context = { ...given, warn: (message: string) => void warnings.push(message) };
  const { model, vary, clock } = context;
  const seconds = Math.max(LEAST_SECONDS, clock.deadline - clock.now);
  const size = { states: PER_SECOND.states * seconds, work: PER_SECOND.work * seconds };
  const survey = await clock.until(Infinity, () => surveyPath(context, between, size, clock.after(SURVEY_SHARE)));
  if (!survey)
    throw new ConvergenceError("the time ran out before the narrowest strips were solved; allow more seconds");
  const { samples } = survey;
  if (samples.length < 4)
    throw new ConvergenceError(`the strips can be solved at too few values of ${vary} to tell the phases`);

  const widest = Math.min(...samples.map(({ strips }) => strips[1].width));
  const isBlind = widest < 2 * reachOf(model) || samples.some(({ strips }) => strips[0] === strips[1]);
  const found = await clock.until(Infinity, () => findCandidates(context, survey, isBlind));
  if (!found) throw new ConvergenceError("the time ran out before the phases were told apart; allow more seconds");
  const { candidates, probes } = found;
  reports.onCandidates(candidates.map(({ sample }) => samples[sample].value));

  const transitions: Transition[] = [];
  const borders = [-1, ...candidates.map(({ sample }) => sample), samples.length - 1];
  for (const [i, candidate] of candidates.entries()) {
    const [before, own, after] = borders.slice(i, i + 3);
    const first = i ? Math.min(own, sampleAlong(survey, before + 1, own, 0.5)) : 0;
    const last = i + 1 < candidates.length ? Math.max(own + 1, sampleAlong(survey, own + 1, after, 0.5)) : after;
    const reach = { first, last, probes: probes.filter(({ sample }) => sample > before && sample <= after) };
    const locator = new Locator(context, survey, candidate, reach, reports.onTransition);
    await clock.until(clock.after(1 / (candidates.length - i)), () => locator.run());
    if (locator.transition) transitions.push(locator.transition);
    warnings.push(...locator.warnings);
  }
  transitions.sort((a, b) => a.value - b.value);

  const searched: Interval = between ?? [samples[0].value, samples[samples.length - 1].value];
  if (isBlind) {
    const solved = probes.length
      ? `solved at ${probes.length} values of ${vary}, up to ${probes[probes.length - 1].value.toPrecision(3)}`
      : "not solved";
    warnings.push(
      `strips of width ${widest} are narrow for this model, and the endless lattice was ${solved}, so a transition may be missed`,
    );
  }
  const ends = [-Infinity, ...transitions.map(({ value }) => value), Infinity];
  const { [vary]: _, ...parameters } = context.parameters;
  const phases = ends.slice(1).map((high, i) => phaseName(survey, probes, [ends[i], high]));
  const curves = samples.flatMap(({ value, strips }) =>
    [...new Set(strips)].map(({ width, scalingDimension, occupancy, entropy = null }) => ({
      value,
      width,
      scalingDimension,
      occupancy,
      entropy,
    })),
  );
  return { parameters, transitions, phases, searched, warnings, curves };
}
