// `phases`: every transition along one parameter, and with a second one the phase diagram.

import { Clock, unlessLate } from "../../common/clock.js";
import { ConvergenceError, InputError } from "../../common/errors.js";
import type { Stamp } from "../../engine/engine.js";
import { checkInteger } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { completeParameters, type Model } from "../../model/model.js";
import { describeParameters } from "../../model/parameters.js";
import { mainParameter } from "../../model/sweep.js";
import { ModelPath } from "../critical/model-path.js";
import { modelOf, modelPoints } from "../inquiry.js";
import type { PhasesSetting } from "../options/phases.js";
import { checkedShard, shareOf } from "../shard.js";
import { Axis } from "./axis.js";
import { endingLines } from "./diagram.js";
import { type Line, lineEnd } from "./line-end.js";
import type { FurtherEffort, PhaseDiagram, PhasesResult } from "./result.js";
import { Inquiry, pursue } from "./rounds.js";
import { Solvers } from "./solvers.js";
import { type Verdict, verdictOf } from "./verdict.js";

/** The counted work of `effort` 1, for a path and for the end of a line. */
export const USUAL_WORK = 7e11;
/** Of that, what a path gets by itself and in a diagram; and of its own, the share that further digits of a transition are worth. */
const SHARES = { alone: { work: 1, digits: 0.15 }, inDiagram: { work: 0.5, digits: 0.04 } };
const MOST_POINTS = 1000;
/** Each holds its evidence and shares the batches. */
const PATHS_AT_ONCE = 32;
/** Of a diagram's progress. */
const ENDS_SHARE = 0.3;

export interface Setting {
  model: Model;
  vary: string;
  /** One for each path, in this shard or not. */
  axes: Axis[];
  across: string | undefined;
}

/** Checked, so that no work starts on a request that is malformed. */
export async function phasesSetting(platform: Platform, options: PhasesSetting, clock?: Clock): Promise<Setting> {
  const model = await modelOf(platform, options);
  const given = modelPoints({ set: options.set, width: 2 }).map(({ parameters }) => parameters);
  checkInteger("the number of points of a diagram", given.length, 1, MOST_POINTS);
  const points = given.map((parameters) => completeParameters(model, parameters));
  const ranged = Object.keys(given[0]).filter((name) => given.some((own) => own[name] !== given[0][name]));
  if (ranged.length > 1)
    throw new InputError(`a diagram takes several values of one parameter, not of ${ranged.join(" and ")}`);
  if (checkedShard(options).count > 1 && ranged.length === 0)
    throw new InputError("shards share out the points of a diagram; give several values of a second parameter");
  const free = model.variables.filter((name) => !Object.hasOwn(given[0], name));
  if (free.length === 0 && options.vary === undefined && model.variables.length)
    throw new InputError("every parameter is set; leave out the one that is to vary, and give its range as between");
  const { vary, between } = new ModelPath(model, points[0], {
    ...options,
    vary: options.vary ?? mainParameter(model, free),
  });
  if (options.vary === undefined && free.length > 1) {
    const others = Object.fromEntries(free.filter((name) => name !== vary).map((name) => [name, points[0][name]]));
    options.onNotice?.(`varying ${vary}, at ${describeParameters(others).join(", ")}`);
  }
  const axes = points
    .slice(0, ranged.length ? undefined : 1)
    .map((parameters) => new Axis(model, parameters, vary, between, clock));
  return { model, vary, axes, across: ranged[0] };
}

/** To two digits, and rounded up. */
function furtherEffort({ choice: { beyond }, usual }: Inquiry<{ proposals: Verdict["proposals"] }>): FurtherEffort[] {
  if (!beyond || beyond.budget === Infinity) return [];
  const effort = beyond.budget / usual;
  const unit = 10 ** (Math.floor(Math.log10(effort)) - 1);
  return [{ effort: Number((unit * Math.ceil(effort / unit)).toPrecision(2)), would: beyond.aim }];
}

function pathResult({ model, vary }: Setting, inquiry: Inquiry<Verdict>): PhasesResult {
  const { proposals: _, ...verdict } = inquiry.verdict;
  return {
    model: model.name,
    vary,
    ...verdict,
    cutShort: inquiry.choice.round !== undefined,
    further: furtherEffort(inquiry).at(0) ?? null,
  };
}

interface Ending {
  line: Line;
  inquiry: Inquiry<ReturnType<typeof lineEnd>>;
}

function notFound(name: string, between: readonly number[]): string {
  return `a first-order line ends between ${name} = ${between.toSorted((a, b) => a - b).join(" and ")}, but its end was not found`;
}

function diagramResult(
  setting: Setting,
  across: string,
  paths: readonly Inquiry<Verdict>[],
  endings: readonly Ending[],
  warnings: readonly string[],
): PhaseDiagram {
  const endsOf = (isTricritical: boolean): PhaseDiagram["tricritical"] =>
    endings.flatMap(({ line, inquiry }) => (Boolean(line.followed) === isTricritical && inquiry.verdict.end) || []);
  const lost = endings
    .filter(({ inquiry }) => !inquiry.verdict.end)
    .map(({ line }) => notFound(across, [line.first.across, line.past.across]));
  const all = [...paths, ...endings.map(({ inquiry }) => inquiry)];
  return {
    model: setting.model.name,
    vary: setting.vary,
    across,
    points: paths.map((inquiry) => pathResult(setting, inquiry)),
    tricritical: endsOf(true),
    criticalEnds: endsOf(false),
    failures: [],
    warnings: [...warnings, ...lost],
    cutShort: all.some(({ choice }) => choice.round),
    further:
      all
        .flatMap(furtherEffort)
        .sort((a, b) => a.effort - b.effort)
        .at(0) ?? null,
  };
}

export async function phases(
  platform: Platform,
  options: PhasesSetting,
): Promise<(PhasesResult | PhaseDiagram) & Stamp> {
  const {
    tolerance,
    seconds = Infinity,
    effort = seconds < Infinity ? Infinity : 1,
    onProgress,
    onResult,
    onTransition,
  } = options;
  const clock = new Clock(options.signal);
  clock.deadline = seconds;
  const setting = await unlessLate(phasesSetting(platform, options, clock));
  if (!setting) throw new ConvergenceError("the time ran out before the model's strips were sized; allow more seconds");
  // A back end is opened whatever the time.
  clock.deadline = Infinity;
  const { model, vary, across } = setting;
  const { work, digits } = across ? SHARES.inDiagram : SHARES.alone;
  const aims = { tolerance, digits };
  const paths = shareOf(setting.axes, options).map(
    (axis) => new Inquiry(axis, (evidence) => verdictOf(axis, aims, evidence), work * USUAL_WORK, effort),
  );
  const endings: Ending[] = [];
  const warnings: string[] = [];
  const result = (): PhasesResult | PhaseDiagram =>
    across ? diagramResult(setting, across, paths, endings, warnings) : pathResult(setting, paths[0]);

  const told = new Set<string>();
  const onRound = (): void => {
    for (const { transitions, parameters } of paths.map(({ verdict }) => verdict)) {
      for (const transition of transitions) {
        const key = JSON.stringify([parameters, transition.value, transition.error]);
        if (transition.order !== "undecided" && !told.has(key)) onTransition?.(transition, parameters, vary);
        told.add(key);
      }
    }
    onResult?.(result());
  };
  let reached = 0;
  /** For a part of the study that begins and ends at these shares. */
  const reporter =
    (from: number, to: number) =>
    ({ label, fraction }: { label: string; fraction: number }): void => {
      reached = Math.min(1, Math.max(reached, from + (to - from) * (fraction || 0), clock.now / seconds));
      onProgress?.({ label, fraction: reached });
    };

  return Solvers.use(platform, options, model, clock, async (solvers) => {
    clock.deadline = seconds;
    const hasEnds = across !== undefined && paths.length === setting.axes.length;
    const shareBefore = (path: number): number =>
      ((hasEnds ? 1 - ENDS_SHARE : 1) * Math.min(path, paths.length)) / paths.length;
    for (let first = 0; first < paths.length; first += PATHS_AT_ONCE)
      await pursue(
        solvers,
        paths.slice(first, first + PATHS_AT_ONCE),
        reporter(shareBefore(first), shareBefore(first + PATHS_AT_ONCE)),
        onRound,
      );
    if (hasEnds) {
      for (const line of endingLines(paths, across, tolerance, (between) => warnings.push(notFound(across, between))))
        endings.push({
          line,
          inquiry: new Inquiry(line.axis, (evidence) => lineEnd(line, evidence), USUAL_WORK, effort),
        });
      await pursue(
        solvers,
        endings.map(({ inquiry }) => inquiry),
        reporter(1 - ENDS_SHARE, 1),
        onRound,
      );
    }
    onProgress?.({ label: "done", fraction: 1 });
    return result();
  });
}
