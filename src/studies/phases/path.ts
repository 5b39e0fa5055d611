// All the transitions along one parameter.

import { ConvergenceError } from "../../common/errors.js";
import { reachOf } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import type { ModelSpectrumPoint } from "../../solve/answers.js";
import { type Candidate, findCandidates } from "./candidates.js";
import type { Context, Interval } from "./context.js";
import { isOrdered } from "./endless.js";
import { Locator, type Surroundings } from "./locate.js";
import { middleOf, type Probe } from "./probes.js";
import { type Sample, type Survey, surveyPath } from "./survey.js";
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
const PER_SECOND = { states: 100, work: 100_000 };
const LEAST_SECONDS = 3;
/** Of the time. */
const SURVEY_SHARE = 0.2;
const SECOND_SURVEY_SHARE = 0.3;
/** No strip of a phase that is plainly disordered has so small an X. */
const LEAST_DISORDERED = 0.05;
/** A bar above this share of a positive parameter calls for advice. */
const WIDE = 0.25;

/**
 * The values at one end of the survey where a strip is correlated over many times its width, if the endless lattice was not solved
 * there. A crystal that these widths do not fit looks so.
 */
function doubtfulEnd(inward: readonly Sample[], probes: readonly Probe[]): Interval | undefined {
  const count = inward.findIndex(({ strips }) =>
    strips.every(({ scalingDimension }) => (scalingDimension ?? Infinity) > LEAST_DISORDERED),
  );
  const values = (count < 0 ? inward : inward.slice(0, count)).map(({ value }) => value);
  if (values.length < 2 || probes.some(({ value }) => values.includes(value))) return undefined;
  return [Math.min(...values), Math.max(...values)];
}

/** By the endless lattice where it was solved, and else by the strips. */
function phaseName({ samples }: Survey, probes: readonly Probe[], [low, high]: Interval): string {
  const isWithin = ({ value }: { value: number }): boolean => value > low && value < high;
  const [own, seen] = [probes.filter(isWithin), samples.filter(isWithin)];
  // Beside a first-order transition, corners may find only the metastable crystal.
  const ordered = 2 * own.filter(isOrdered).length >= own.length ? own.find(isOrdered) : undefined;
  if (ordered)
    return ordered.period.some((length) => length > 1) ? `ordered, ${ordered.period.join(" × ")}` : "ordered";
  if (!own.length && seen.every(({ strips }) => strips[0] === strips[1])) return "unknown";
  return !own.length && seen[seen.length >> 1]?.isOrdered ? "ordered" : "disordered";
}

interface FirstLook {
  survey: Survey;
  candidates: Candidate[];
  probes: Probe[];
  /** The width of the survey's strips, if they are too narrow to be relied on. */
  narrow: number | undefined;
}

/** Where it shows nothing, it is repeated on wider strips while there is time. */
async function firstLook(context: Context, between: Interval | undefined): Promise<FirstLook> {
  const { model, vary, clock } = context;
  const widestOf = ({ samples }: Survey): number => Math.min(...samples.map(({ strips }) => strips[1].width));
  const surveyed = (scale: number): Promise<Survey | undefined> =>
    clock.until(clock.after(0.8), () =>
      surveyPath(
        context,
        between,
        { states: PER_SECOND.states * scale, work: PER_SECOND.work * scale },
        clock.after(SURVEY_SHARE),
      ),
    );
  const [began, scale] = [clock.now, Math.max(LEAST_SECONDS, clock.deadline - clock.now)];
  let survey = await surveyed(scale);
  if (!survey)
    throw new ConvergenceError("the time ran out before the narrowest strips were solved; allow more seconds");
  if (survey.samples.length < 4)
    throw new ConvergenceError(`the strips can be solved at too few values of ${vary} to tell the phases`);
  const gain = (SECOND_SURVEY_SHARE * (clock.deadline - clock.now)) / (clock.now - began);
  if (gain > 3 && !survey.isTooNarrow && !survey.samples.some(({ isOrdered }) => isOrdered))
    survey = (await clock.until(clock.after(2 * SECOND_SURVEY_SHARE), () => surveyed(2 * gain * scale))) ?? survey;

  const own = survey;
  const isNarrow = widestOf(own) < 2 * reachOf(model) || own.samples.some(({ strips }) => strips[0] === strips[1]);
  const found = await clock.until(Infinity, () => findCandidates(context, own, isNarrow));
  if (!found) throw new ConvergenceError("the time ran out before the phases were told apart; allow more seconds");
  return { survey, ...found, narrow: isNarrow ? widestOf(own) : undefined };
}

function surroundings({ survey, candidates, probes }: FirstLook, number: number): Surroundings {
  const end = survey.samples.length - 1;
  // Narrow strips place a further transition only roughly, so the range of a first one runs past it.
  const [own, isFirst] = [candidates[number].sample, !candidates[number].further];
  const others = candidates
    .filter(({ further }, i) => i !== number && !(isFirst && further))
    .map(({ sample }) => sample);
  const [before, after] = [
    others.findLast((sample) => sample < own) ?? -1,
    others.find((sample) => sample > own) ?? end,
  ];
  const middles = [
    middleOf(survey, Math.min(own, before + 1), own),
    middleOf(survey, own + 1, Math.max(own + 1, after)),
  ];
  return {
    ...{ first: before < 0 ? 0 : middles[0], last: after === end ? end : middles[1], middles },
    probes: probes.filter(({ sample }) => sample > before && sample <= after),
  };
}

/** It may take all the time up to the clock's deadline. */
export async function pathPhases(
  given: Omit<Context, "warn">,
  between: Interval | undefined,
  reports: PathReports,
): Promise<PathPhases> {
  const warnings: string[] = [];
  const context = { ...given, warn: (message: string) => void warnings.push(message) };
  const { vary, clock } = context;
  const look = await firstLook(context, between);
  const { survey, candidates, probes, narrow } = look;
  const { samples } = survey;
  reports.onCandidates(candidates.map(({ sample }) => samples[sample].value));

  const [transitions, further]: Transition[][] = [[], []];
  for (const [i, candidate] of candidates.entries()) {
    const locator = new Locator(context, survey, candidate, surroundings(look, i), reports.onTransition);
    await clock.until(clock.after(1 / (candidates.length - i)), () => locator.run());
    const found = locator.transition;
    // Unless the phases were seen to grow alike, the ordered end of the bracket may be only metastable.
    const isUnfounded = found?.method === "order parameter" && found.order === "undecided";
    const transition = isUnfounded ? { ...found, error: null } : found;
    if (transition) (candidate.further ? further : transitions).push(transition);
    if (transition && transition.error !== null && !candidate.further) reports.onTransition(transition);
    warnings.push(...locator.warnings);
    probes.push(...locator.around.probes.filter((probe) => !probes.includes(probe)));
    probes.sort((a, b) => a.sample - b.sample);
  }
  // A further level that closes within the bars of a transition belongs to that.
  const isApart = (a: Transition, b: Transition): boolean =>
    Math.abs(a.value - b.value) > Number(a.error) + Number(b.error);
  transitions.push(...further.filter((own) => transitions.every((other) => isApart(own, other))));
  transitions.sort((a, b) => a.value - b.value);

  const searched: Interval = between ?? [samples[0].value, samples[samples.length - 1].value];
  const rounded = (value: number): number => Number(value.toPrecision(3));
  if (narrow) {
    const solved = probes.length
      ? `solved only at ${vary} = ${probes.map(({ value }) => rounded(value)).join(", ")}`
      : "not solved";
    warnings.push(
      `strips of width ${narrow} are narrow for this model, and the endless lattice was ${solved}, so a transition may be missed`,
    );
  }
  for (const { value, error } of transitions)
    if (survey.valueAt === Math.exp && Number(error) > WIDE * value)
      warnings.push(`the bar near ${vary} = ${rounded(value)} is wide; more seconds or a narrower range may narrow it`);

  const { [vary]: _, ...parameters } = context.parameters;
  const ends = [-Infinity, ...transitions.map(({ value }) => value), Infinity];
  const phases = ends.slice(1).map((high, i) => phaseName(survey, probes, [ends[i], high]));
  for (const [i, inward] of [
    [0, samples],
    [transitions.length, samples.toReversed()],
  ] as const) {
    const doubtful = phases[i] === "disordered" && doubtfulEnd(inward, probes);
    if (!doubtful) continue;
    if (transitions.length === 0) phases[i] = "unknown";
    warnings.push(
      `for ${vary} from ${doubtful.map(rounded).join(" to ")} a strip is correlated over many times its width, and the endless lattice was not solved, so order may be missed there`,
    );
  }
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
