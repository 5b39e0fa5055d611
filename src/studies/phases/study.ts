// `phases`: every transition along one parameter, and with a second one the phase diagram.

import { Clock } from "../../common/clock.js";
import { ConvergenceError, InputError, orFailure } from "../../common/errors.js";
import { Engine, type Stamp } from "../../engine/engine.js";
import { checkInteger } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { completeParameters, factorValues, type Model } from "../../model/model.js";
import { describeParameters, type Parameters } from "../../model/parameters.js";
import { mainParameter } from "../../model/sweep.js";
import { SpectrumQuestion } from "../../solve/answers.js";
import { CornerPool } from "../bulk/pool.js";
import { unwrapped } from "../bulk/study.js";
import { ModelPath } from "../critical/model-path.js";
import { withGapEngine } from "../critical/widths.js";
import { modelOf, modelPoints } from "../inquiry.js";
import type { PhasesSetting } from "../options/phases.js";
import { boundariesOf } from "./branches.js";
import { usualSeconds } from "./budget.js";
import type { Context, Interval } from "./context.js";
import { EndlessLattice } from "./endless.js";
import { type PathPhases, pathPhases } from "./path.js";
import { type TricriticalPoint, TricriticalSearch } from "./tricritical.js";

interface Subject {
  /** Its name. */
  model: string;
  vary: string;
}

export interface PhasesResult extends Subject, PathPhases {}

export interface PhaseDiagram extends Subject {
  /** The parameter that has several values. */
  across: string;
  points: PhasesResult[];
  tricritical: TricriticalPoint[];
  failures: { parameters: Parameters; message: string }[];
  warnings: string[];
}

const MOST_POINTS = 1000;
/** Of a diagram's time. */
const TRICRITICAL_SHARE = 0.3;
/** Of the time, for starting and for printing. */
const RESERVE = 0.04;

interface Setting {
  model: Model;
  vary: string;
  between: Interval | undefined;
  points: Parameters[];
  across: string | undefined;
  seconds: number;
}

async function settingOf(platform: Platform, options: PhasesSetting): Promise<Setting> {
  const model = await modelOf(platform, options);
  const given = modelPoints({ set: options.set, width: 2 }).map(({ parameters }) => parameters);
  checkInteger("the number of points of a diagram", given.length, 1, MOST_POINTS);
  const points = given.map((parameters) => completeParameters(model, parameters));
  const ranged = Object.keys(given[0]).filter((name) => given.some((own) => own[name] !== given[0][name]));
  if (ranged.length > 1)
    throw new InputError(`a diagram takes several values of one parameter, not of ${ranged.join(" and ")}`);
  const free = model.variables.filter((name) => !Object.hasOwn(given[0], name));
  if (free.length === 0 && options.vary === undefined && model.variables.length)
    throw new InputError("every parameter is set; leave out the one that is to vary, and give its range as between");
  const { vary, between } = new ModelPath(model, points[0], {
    ...options,
    vary: options.vary ?? mainParameter(model, free),
  });
  for (const parameters of points)
    for (const value of between ?? [parameters[vary]]) factorValues(model, { ...parameters, [vary]: value });
  const { seconds = usualSeconds(points.length) } = options;
  if (options.vary === undefined && free.length > 1) {
    const others = describeParameters(
      Object.fromEntries(free.filter((name) => name !== vary).map((name) => [name, points[0][name]])),
    );
    options.onNotice?.(`varying ${vary}, at ${others.join(", ")}`);
  }
  return { model, vary, between, points: ranged.length ? points : points.slice(0, 1), across: ranged[0], seconds };
}

/** Looks between each first-order transition and the next continuous one of its line. */
async function tricriticalPoints(
  context: Context,
  points: readonly PathPhases[],
  across: string,
): Promise<TricriticalPoint[]> {
  const { clock } = context;
  const pairs = boundariesOf(points, across).flatMap((boundary) => {
    const decided = boundary.filter(({ transition }) => transition.order !== "undecided");
    return decided
      .slice(1)
      .flatMap((own, i) => (own.transition.order === decided[i].transition.order ? [] : [[decided[i], own]]));
  });
  const found: TricriticalPoint[] = [];
  for (const [i, pair] of pairs.entries()) {
    const [first, continuous] = pair[0].transition.order === "first" ? pair : pair.toReversed();
    const { path, transition } = continuous;
    const values = pair.map((own) => own.transition.value).sort((a, b) => a - b);
    const others = path.transitions.map(({ value }) => (value + transition.value) / 2);
    const between: Interval = [
      Math.min(values[0], Math.max(path.searched[0], ...others.filter((value) => value < transition.value))),
      Math.max(values[1], Math.min(path.searched[1], ...others.filter((value) => value > transition.value))),
    ];
    const own = { ...context, parameters: { ...context.parameters, ...path.parameters } };
    const search = new TricriticalSearch(own, across, first, continuous, between);
    await clock.until(clock.after(1 / (pairs.length - i)), () => search.widen(clock.deadline));
    if (search.point) found.push(search.point);
    else
      context.warn(
        `the order changes between ${across} = ${pair[0].across} and ${pair[1].across}, but no tricritical point was found`,
      );
  }
  return found;
}

async function study(
  { between, points, across, seconds }: Setting,
  shared: Omit<Context, "parameters" | "warn">,
  { onNotice, onProgress, onTransition }: PhasesSetting,
): Promise<PhasesResult | PhaseDiagram> {
  const { clock, vary } = shared;
  const subject = { model: shared.model.name, vary };
  const advance = (label: string): void => onProgress?.({ label, fraction: Math.min(1, clock.now / seconds) });
  const along = async (parameters: Parameters): Promise<PhasesResult> => {
    const { [vary]: _, ...others } = parameters;
    const where = across ? `${across} = ${parameters[across]}: ` : "";
    advance(`${where}a first look along ${vary}`);
    const found = await pathPhases({ ...shared, parameters }, between, {
      onCandidates(values) {
        const near = `near ${vary} = ${values.map((value) => value.toPrecision(3)).join(" and ")}`;
        advance(`${where}looking closer`);
        if (values.length && !across)
          onNotice?.(`looking ${near}, for at most ${Math.ceil(clock.deadline - clock.now)} s more`);
      },
      onTransition(transition) {
        advance(`${where}narrowing the bar at ${vary} = ${transition.value.toPrecision(5)}`);
        onTransition?.(transition, others, vary);
      },
    });
    return { ...subject, ...found };
  };
  onNotice?.(`this takes at most ${seconds} s`);
  if (!across) return along(points[0]);

  const diagram: PhaseDiagram = { ...subject, across, points: [], tricritical: [], failures: [], warnings: [] };
  const end = clock.after(1 - TRICRITICAL_SHARE);
  for (const [i, parameters] of points.entries()) {
    const outcome = await clock.until(clock.now + (end - clock.now) / (points.length - i), () =>
      orFailure(along(parameters)),
    );
    if (outcome && !(outcome instanceof ConvergenceError)) diagram.points.push(outcome);
    else
      diagram.failures.push({
        parameters: { [across]: parameters[across] },
        message: outcome?.message ?? "the time ran out",
      });
  }
  advance("tricritical points");
  const context = { ...shared, parameters: points[0], warn: (message: string) => void diagram.warnings.push(message) };
  diagram.tricritical = await tricriticalPoints(context, diagram.points, across);
  return diagram;
}

export async function phases(
  platform: Platform,
  options: PhasesSetting,
): Promise<(PhasesResult | PhaseDiagram) & Stamp> {
  const clock = new Clock(options.signal);
  const setting = await settingOf(platform, options);
  const { model, vary } = setting;
  const ofStrips = { ...options, signal: clock, onProgress: undefined, plans: new Map() };
  return withGapEngine(platform, ofStrips, model, (gaps) =>
    Engine.use(
      platform,
      { ...ofStrips, onNotice: undefined },
      new SpectrumQuestion(model, ofStrips),
      [],
      async (spectra) => {
        const pool = new CornerPool(platform, Infinity, options);
        const endless = new EndlessLattice(unwrapped(model), pool, clock);
        clock.deadline = (1 - RESERVE) * setting.seconds;
        try {
          return await study(
            setting,
            { model, vary, tolerance: options.tolerance ?? 0, clock, gaps, spectra, endless },
            options,
          );
        } finally {
          pool.stop();
        }
      },
    ),
  );
}
