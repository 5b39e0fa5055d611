// From the evidence to the regions of a path and its transitions. It reads nothing else, and is true of any part of the
// evidence, only vaguer. So a run may end at any moment.

import { listed, rangeText } from "../../common/spelling.js";
import type { Parameters } from "../../model/parameters.js";
import type { ModelSpectrumPoint } from "../../solve/answers.js";
import type { Axis } from "./axis.js";
import type { Aims, Context } from "./context.js";
import { again, cornerJob } from "./corner-jobs.js";
import { curveProposals, curvesOf } from "./curves.js";
import { type Evidence, type Interval, type Proposal, proposal, recordsOf } from "./evidence.js";
import { differ, type Finding, findingsOf, runsOf, surveyProposals } from "./findings.js";
import { purePhases, superstructureIn } from "./pure-phases.js";
import { readingOf } from "./reading.js";
import { middleOf, rangeOf, scanOf } from "./scan.js";
import { knownRegions, type Part, type Reading, type Region, type Stretch } from "./stretch.js";
import type { Transition } from "./transition.js";

export interface PathPhases {
  /** Those that stay fixed. */
  parameters: Parameters;
  /** In rising order. */
  transitions: Transition[];
  /** They tile `searched`, in rising order. */
  regions: Region[];
  /** The names of the phases before, between and after the transitions. */
  phases: string[];
  searched: Interval;
  warnings: string[];
  /** What narrow strips show along the whole range. */
  curves: (Pick<ModelSpectrumPoint, "width" | "scalingDimension" | "occupancy" | "entropy"> & { value: number })[];
}

/** Of the budget. */
const CHECK = 0.02;

export interface Verdict extends PathPhases {
  proposals: Proposal[];
}

/** The findings from the first on, as far as they have its order. */
function sideOf(outward: readonly Finding[]): Finding[] {
  const other = outward.findIndex((own) => differ(own, outward[0]));
  return outward.slice(0, other < 0 ? undefined : other);
}

/** The stretches before, between and after the runs. */
function stretchesOf({ scan }: Context, runs: readonly Finding[][]): Stretch[] {
  const ends = rangeOf(scan);
  return [...runs, []].map((_, i) => {
    const outward = [runs.slice(0, i).flat().reverse(), runs.slice(i).flat()];
    const [below, above] = outward.map(sideOf);
    // They end in the middle of a phase that has another transition at its far side.
    const [low, high] = [below, above].map((side, k) =>
      side.length === outward[k].length ? ends[k] : middleOf(scan, side[0].x, side[side.length - 1].x),
    );
    return { from: below[0]?.x ?? ends[0], to: above[0]?.x ?? ends[1], sides: [below, above], around: [low, high] };
  });
}

interface Named extends Region {
  name: string;
}

function regionOf(axis: Axis, kind: Part["kind"], from: number, to: number): Named {
  if (typeof kind === "string") return { from, to, kind, superstructure: null, name: kind };
  const phase = kind.kind === "ordered" ? kind.phase : undefined;
  const name = phase?.period.some((length) => length > 1) ? `ordered, ${phase.period.join(" × ")}` : kind.kind;
  return { from, to, kind: kind.kind, superstructure: phase ? superstructureIn(axis, phase) : null, name };
}

/** In values of the parameter. Neighbours of one kind are one region, unless a transition parts them. */
function regionsOf(
  axis: Axis,
  runs: readonly Finding[][],
  readings: readonly Reading[],
  start: number,
  searched: Interval,
): Named[] {
  const parts = readings.flatMap(({ parts: own, transitions }, i) => [
    ...own.map((part, k) => ({ ...part, endsAtTransition: transitions.length > 0 && k < own.length - 1 })),
    ...(runs[i] ?? []).map((kind) => ({ to: kind.x, kind, endsAtTransition: false })),
  ]);
  const doubted = readings.flatMap((own) => (own.doubted ? [own.doubted] : []));
  const regions: Named[] = [];
  let from = start;
  let isParted = false;
  for (const { to, kind, endsAtTransition } of parts) {
    const isDoubted = doubted.some(([low, high]) => from >= low && to <= high);
    const own = regionOf(axis, isDoubted ? "unknown" : kind, axis.valueAt(from), axis.valueAt(to));
    const last = regions.at(-1);
    if (to > from && last?.kind === own.kind && !(isParted && own.kind !== "unknown")) last.to = own.to;
    else if (to > from) regions.push(own);
    isParted = endsAtTransition || (isParted && to === from);
    from = Math.max(from, to);
  }
  regions[0].from = searched[0];
  regions[regions.length - 1].to = searched[1];
  return regions;
}

/** Each by the known region nearest to a transition. A path without one has a name only if all of it is known. */
function phaseNames(regions: readonly Named[], transitions: readonly Transition[]): string[] {
  if (transitions.length === 0) return [regions.length === 1 ? regions[0].name : "unknown"];
  const ends = [-Infinity, ...transitions.map(({ value }) => value), Infinity];
  return ends.slice(1).map((high, i) => knownRegions(regions, ends[i], high).at(i ? 0 : -1)?.name ?? "unknown");
}

/** A list of transitions alone would not show them. */
function unknownWarnings({ vary }: Axis, regions: readonly Region[]): string[] {
  const ranges = regions
    .filter(({ kind }) => kind === "unknown")
    .map(({ from, to }) => `from ${rangeText([from, to])}`);
  return ranges.length ? [`the phase is unknown for ${vary} ${listed(ranges)}`] : [];
}

/** An order that none of the survey's strips fits would look like a fluid on them. It would last to an end of the range, so corners look there. */
function checksOf(context: Context, runs: readonly Finding[][]): Proposal[] {
  const { axis, evidence, scan } = context;
  const unchecked = runs
    .flat()
    .filter(({ x, kind, phase }) => kind === "disordered" && !phase && rangeOf(scan).includes(x));
  return unchecked.flatMap(({ x }) => {
    const last = recordsOf(evidence, "corners", "phase", [x, x]).at(-1);
    return proposal(
      evidence,
      last ? again(last) : [cornerJob(context, "phase", x)],
      [x, x],
      CHECK,
      `check the phase at ${axis.named(x)}`,
    );
  });
}

/** In x, if the stretch holds one transition, and that is continuous. */
function criticalPlace({ transitions: [first, ...others], parts }: Reading): number[] {
  return first?.order === "continuous" && first.error !== null && others.length === 0 ? [parts[0].to] : [];
}

export function verdictOf(axis: Axis, aims: Aims, evidence: Evidence): Verdict {
  const scan = scanOf(axis, evidence);
  const context: Context = { ...aims, axis, evidence, scan, phases: purePhases(axis, evidence) };
  const [low, high] = rangeOf(scan);
  const searched: Interval = axis.isGiven
    ? axis.range
    : ([axis.valueAt(low), axis.valueAt(high)].map((end) => Number(end.toPrecision(14))) as Interval);
  const first = scan.proposals.length ? scan.proposals : surveyProposals(context);
  const findings = findingsOf(context);
  const apart = runsOf(context, findings, []);
  const rough = stretchesOf(context, apart).map(
    (stretch): Reading =>
      first.length || stretch.from === stretch.to
        ? { parts: [{ to: stretch.to, kind: "unknown" }], transitions: [], warnings: [], proposals: [] }
        : readingOf(context, stretch),
  );
  // The continuous transitions that this shows may join further findings, unless that would hide a transition.
  const joined = runsOf(context, findings, rough.flatMap(criticalPlace));
  const ends = [...joined.map(([own]) => own), undefined];
  const isKept = rough.map((_, i) => ends.includes(apart[i]?.[0]));
  const isSafe = rough.every(({ transitions }, i) => isKept[i] || transitions.length === 0);
  const [runs, readings] = isSafe ? [joined, rough.filter((_, i) => isKept[i])] : [apart, rough];
  const transitions = readings.flatMap((own) => own.transitions);
  const regions = regionsOf(axis, runs, readings, low, searched);
  return {
    parameters: axis.others,
    transitions,
    regions: regions.map(({ name: _, ...region }) => region),
    phases: phaseNames(regions, transitions),
    searched,
    warnings: [...unknownWarnings(axis, regions), ...readings.flatMap((own) => own.warnings)],
    curves: curvesOf(context, transitions),
    proposals: [
      ...first,
      ...readings.flatMap((own) => own.proposals),
      ...(first.length ? [] : checksOf(context, runs)),
      ...curveProposals(context, transitions),
    ],
  };
}
