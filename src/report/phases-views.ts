// What `phases` found, in words, as a table and as CSV.

import { describeParameters } from "../model/parameters.js";
import type { Estimate } from "../scaling/extrapolate.js";
import type { PhaseDiagram, PhasesResult } from "../studies/phases/study.js";
import type { Transition } from "../studies/phases/transition.js";
import type { TricriticalPoint } from "../studies/phases/tricritical.js";
import { recordsCsv } from "./csv.js";
import { type Table, textTable, UNDEFINED, withError } from "./format.js";
import { diagramCharts, pathChart } from "./phases-charts.js";
import { about, type Views } from "./views.js";

const ORDERS = { continuous: "continuous", first: "first order", undecided: "order undecided" };

function short(value: number): number {
  return Number(value.toPrecision(3));
}

/** With enough digits to tell the ends apart. */
function rangeText([low, high]: readonly number[]): string {
  const spare = Math.floor(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low)));
  const count = Math.min(17, 3 + Math.max(0, spare));
  return [low, high].map((end) => Number(end.toPrecision(count))).join(" to ");
}

/** In one line. */
export function transitionText(vary: string, transition: Transition): string {
  const place =
    transition.error === null ? `near ${short(transition.value)}, with no bar` : `= ${withError(transition)}`;
  return `${vary} ${place}: ${ORDERS[transition.order]}${transition.class ? `, in the class ${transition.class}` : ""}`;
}

/** The verdict on a path, as a line for each transition. */
export function verdictLines({ vary, transitions, phases, searched }: PhasesResult): string[] {
  const where = `for ${vary} from ${rangeText(searched)}`;
  if (transitions.length === 0) return [`No transition is found ${where}. The phase is ${phases[0]}.`];
  return [
    `${transitions.length === 1 ? "One transition" : `${transitions.length} transitions`} ${where}:`,
    ...transitions.map((own, i) => `${transitionText(vary, own)}; from ${phases[i]} to ${phases[i + 1]}`),
  ];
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
      if (transitions.length === 0) return [[...lead, "none", ...Array<string>(7).fill("")]];
      return transitions.map((own) => [
        ...[...lead, limitText(own, "last estimate"), own.order, own.class ?? UNDEFINED],
        ...[own.centralCharge, own.eta, own.nu].map((limit) => limitText(limit)),
        `${own.period}`,
        own.method === "crossings" || own.method === "jump"
          ? `${own.method}, L ≤ ${own.widths.at(-1) ?? UNDEFINED}`
          : own.method,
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

/** The transitions, and the phases that coexist if there are any. */
export function phasesTables(points: readonly PhasesResult[], across?: string): Table[] {
  const coexistence = coexistenceTable(points, across);
  return [transitionTable(points, across), ...(coexistence.rows.length ? [coexistence] : [])];
}

/** A row for each transition. */
export function phasesCsv(points: readonly PhasesResult[], failures: PhaseDiagram["failures"] = []): string {
  const full = (estimate: Estimate | null): object => estimate ?? { value: null, error: null };
  const shares = (occupancy: Transition["occupancy"] | undefined): object =>
    Object.fromEntries(Object.entries(occupancy ?? {}).map(([kind, share]) => [kind, full(share)]));
  const records = points.flatMap(({ parameters, transitions, phases, warnings }) =>
    transitions.map(({ centralCharge, eta, nu, coexisting, occupancy, widths, ...own }, i) => ({
      ...{ parameters, ...own, widest: widths.at(-1), from: phases[i], to: phases[i + 1] },
      ...{ centralCharge: full(centralCharge), eta: full(eta), nu: full(nu), occupancy: shares(occupancy) },
      ...{ below: shares(coexisting?.[0].occupancy), above: shares(coexisting?.[1].occupancy), warnings },
    })),
  );
  const failed = failures.map(({ parameters, message }) => ({ parameters, failure: message }));
  return recordsCsv([...records, ...failed], records.length ? [] : ["value", "error", "order"]);
}

function tricriticalText({ parameters, errors }: TricriticalPoint): string {
  const places = Object.entries(parameters).map(
    ([name, value]) => `${name} = ${limitText({ value, error: errors[name] }, "last estimate")}`,
  );
  return `A tricritical point lies at ${places.join(", ")}.`;
}

export function phasesViews(result: PhasesResult | PhaseDiagram): Views {
  if (!("points" in result))
    return {
      text: () => [
        [[result.model, ...describeParameters(result.parameters)].join(", "), ...verdictLines(result)].join("\n"),
        ...(result.transitions.length ? phasesTables([result]).map(textTable) : []),
      ],
      csv: () => phasesCsv([result]),
      charts: () => pathChart(result),
      warnings: result.warnings,
    };
  const { points, across, tricritical, failures, warnings } = result;
  return {
    text: () => [...phasesTables(points, across).map(textTable), ...tricritical.map(tricriticalText)],
    csv: () => phasesCsv(points, failures),
    charts: () => diagramCharts(result),
    warnings: [
      ...points.flatMap((own) => own.warnings.map((warning) => about({ [across]: own.parameters[across] }, warning))),
      ...warnings,
    ],
    failures: failures.map(({ parameters, message }) => about(parameters, message)),
  };
}
