// What `phases` found, in words, as a table and as CSV.

import { rangeText } from "../common/spelling.js";
import { describeParameters } from "../model/parameters.js";
import type { Estimate } from "../scaling/extrapolate.js";
import type { LineEnd } from "../studies/phases/line-end.js";
import type { PhaseDiagram, PhasesResult } from "../studies/phases/result.js";
import { knownRegions } from "../studies/phases/stretch.js";
import type { Transition } from "../studies/phases/transition.js";
import { recordsCsv } from "./csv.js";
import { type Table, textTable, UNDEFINED, withError } from "./format.js";
import { diagramCharts, pathChart, regionName } from "./phases-charts.js";
import { about, type Views } from "./views.js";

const ORDERS = {
  continuous: "continuous",
  first: "first order",
  "kosterlitz-thouless": "Kosterlitz–Thouless",
  undecided: "order undecided",
};

const GROUNDS =
  "Points all along that range have this phase, with a finite correlation length, and leave no room for a transition between them. The endless lattice (`bulk`) gives that length.";

function short(value: number): number {
  return Number(value.toPrecision(3));
}

/** A transition that is not placed lies anywhere within its bar, so its middle is no estimate. */
function placeText({ value, error, order }: Transition): string {
  if (error === null) return `near ${short(value)}, with no bar`;
  return order === "undecided" ? `from ${rangeText([value - error, value + error])}` : withError({ value, error });
}

/** In one line. */
export function transitionText(vary: string, transition: Transition): string {
  const { order, class: name, ifClass } = transition;
  if (order === "undecided") return `${vary} ${placeText(transition)}: one transition or more, ${ORDERS[order]}`;
  const assuming =
    ifClass && Number(ifClass.error) < Number(transition.error) ? ` (${withError(ifClass)} if that is assumed)` : "";
  return `${vary} = ${placeText(transition)}: ${ORDERS[order]}${name ? `, in the class ${name}` : ""}${assuming}`;
}

/** The verdict on a path, as a line for each transition. */
export function verdictLines({ vary, transitions, regions, searched }: PhasesResult): string[] {
  const where = `for ${vary} from ${rangeText(searched)}`;
  const isWhole = regions.every(({ kind }) => kind !== "unknown");
  if (transitions.length === 0 && !isWhole)
    return [`No transition is found ${where}, but one may lie where the phase is unknown.`];
  if (transitions.length === 0)
    return [
      `There is no transition ${where}. The phase is ${regionName(regions[0])}.`,
      ...(regions[0].kind === "critical" ? [] : [GROUNDS]),
    ];
  const names = transitions.map(({ value }, i) => {
    const [low, high] = [transitions[i - 1]?.value ?? -Infinity, transitions[i + 1]?.value ?? Infinity];
    return [knownRegions(regions, low, value).at(-1), knownRegions(regions, value, high).at(0)].map((own) =>
      own ? regionName(own) : "unknown",
    );
  });
  return [
    `${transitions.length === 1 ? "One transition" : `${transitions.length} transitions`} ${where}${isWhole ? "" : ", and maybe more where the phase is unknown"}:`,
    ...transitions.map((own, i) => `${transitionText(vary, own)}; from ${names[i].join(" to ")}`),
  ];
}

/** Why the work ended, unless nothing was left to do. */
function effortLines({ cutShort, further }: PhasesResult | PhaseDiagram): string[] {
  if (cutShort) return ["The work was cut short."];
  return further ? [`--effort ${further.effort} would ${further.would}.`] : [];
}

/** A value without a bar is no limit. That of an exponent is left out, and that of a place is named for what it is. */
function limitText(limit: Estimate | null, last?: string): string {
  if (limit && limit.error !== null) return withError(limit);
  return limit && last ? `${UNDEFINED} (${last} ${limit.value.toPrecision(4)})` : UNDEFINED;
}

function transitionTable(points: readonly PhasesResult[], across?: string): Table {
  return {
    head: [
      ...(across ? [across] : []),
      points[0]?.vary ?? "value",
      "order",
      "class",
      "c",
      "η",
      "ν",
      "period",
      "found by",
    ],
    rows: points.flatMap(({ parameters, transitions }) => {
      const lead = across ? [`${Number(parameters[across].toPrecision(10))}`] : [];
      if (transitions.length === 0) return [[...lead, "none found", ...Array<string>(7).fill("")]];
      return transitions.map((own) => [
        ...[...lead, placeText(own), own.order, own.class ?? UNDEFINED],
        ...[own.centralCharge, own.eta, own.nu].map((limit) => limitText(limit)),
        `${own.period}`,
        own.method !== "order parameter" && own.widths.length ? `${own.method}, L ≤ ${own.widths.at(-1)}` : own.method,
      ]);
    }),
  };
}

function coexistenceTable(points: readonly PhasesResult[], across?: string): Table {
  const rows = points.flatMap(({ parameters, transitions }) =>
    transitions.flatMap(({ value, error, coexisting }) =>
      (coexisting ?? []).map(({ occupancy }, side) => ({
        lead: [
          ...(across ? [Number(parameters[across].toPrecision(10))] : []),
          `near ${Math.abs(value) <= (error ?? 0) ? 0 : short(value)}`,
          side ? "above" : "below",
        ].map(String),
        occupancy,
      })),
    ),
  );
  return {
    head: [
      ...(across ? [across] : []),
      points[0]?.vary ?? "value",
      "coexisting phase",
      ...Object.keys(rows[0]?.occupancy ?? {}).map((kind) => `share of ${kind}`),
    ],
    rows: rows.map(({ lead, occupancy }) => [...lead, ...Object.values(occupancy).map((share) => limitText(share))]),
  };
}

function regionTable(points: readonly PhasesResult[], across?: string): Table {
  return {
    head: [...(across ? [across] : []), points[0]?.vary ?? "value", "phase"],
    rows: points.flatMap(({ parameters, regions }) =>
      regions.map((own) => [
        ...(across ? [`${Number(parameters[across].toPrecision(10))}`] : []),
        rangeText([own.from, own.to]),
        regionName(own),
      ]),
    ),
  };
}

/** The transitions if there are any, the phases that coexist at them, and the regions. */
export function phasesTables(points: readonly PhasesResult[], across?: string): Table[] {
  const hasTransitions = across !== undefined || points[0].transitions.length > 0;
  const tables = [
    ...(hasTransitions ? [transitionTable(points, across)] : []),
    coexistenceTable(points, across),
    regionTable(points, across),
  ];
  return tables.filter(({ rows }) => rows.length);
}

/** A row for each transition. */
export function phasesCsv(points: readonly PhasesResult[]): string {
  const full = (estimate: Estimate | null): object => estimate ?? { value: null, error: null };
  const shares = (occupancy: Transition["occupancy"] | undefined): object =>
    Object.fromEntries(Object.entries(occupancy ?? {}).map(([kind, share]) => [kind, full(share)]));
  const records = points.flatMap(({ parameters, transitions, phases, warnings }) =>
    transitions.map(({ centralCharge, eta, nu, coexisting, occupancy, widths, ifClass, ...own }, i) => ({
      parameters,
      ...own,
      widest: widths.at(-1),
      from: phases[i],
      to: phases[i + 1],
      ifClass: full(ifClass),
      centralCharge: full(centralCharge),
      eta: full(eta),
      nu: full(nu),
      occupancy: shares(occupancy),
      below: shares(coexisting?.[0].occupancy),
      above: shares(coexisting?.[1].occupancy),
      warnings,
    })),
  );
  return recordsCsv(records, records.length ? [] : ["value", "error", "order"]);
}

function endText(what: string, { parameters, errors }: LineEnd): string {
  const places = Object.entries(parameters).map(
    ([name, value]) => `${name} = ${limitText({ value, error: errors[name] }, "last estimate")}`,
  );
  return `${what} at ${places.join(", ")}.`;
}

export function phasesViews(result: PhasesResult | PhaseDiagram): Views {
  if (!("points" in result))
    return {
      text: () => [
        [[result.model, ...describeParameters(result.parameters)].join(", "), ...verdictLines(result)].join("\n"),
        ...(result.regions.length + result.transitions.length > 1 ? phasesTables([result]).map(textTable) : []),
        ...effortLines(result),
      ],
      csv: () => phasesCsv([result]),
      charts: () => pathChart(result),
      warnings: result.warnings,
    };
  const { points, across, tricritical, criticalEnds, warnings } = result;
  return {
    text: () => [
      ...phasesTables(points, across).map(textTable),
      ...tricritical.map((end) => endText("A tricritical point lies", end)),
      ...criticalEnds.map((end) => endText("A first-order line ends in a critical point", end)),
      ...effortLines(result),
    ],
    csv: () => phasesCsv(points),
    charts: () => diagramCharts(result),
    warnings: [
      ...points.flatMap((own) => own.warnings.map((warning) => about({ [across]: own.parameters[across] }, warning))),
      ...warnings,
    ],
  };
}
