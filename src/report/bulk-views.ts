// The endless lattice as a table, as CSV, and as isotherms.

import { InputError } from "../common/errors.js";
import { alternatives } from "../common/spelling.js";
import { describeParameters } from "../model/parameters.js";
import type { Estimate } from "../scaling/extrapolate.js";
import type { BulkPoint } from "../studies/bulk/point.js";
import type { BulkResult } from "../studies/bulk/study.js";
import type { Chart, Series } from "./chart.js";
import { gridCharts, type Quantity } from "./charts.js";
import { recordsCsv, withFailedRows } from "./csv.js";
import { type Table, textTable, UNDEFINED, withBracket } from "./format.js";
import { isEmpty } from "./piece-colours.js";
import type { Views } from "./views.js";

export const PANELS = ["coverage", "order", "occupancy", "entropy", "free-energy", "length"] as const;
export type Panel = (typeof PANELS)[number];

/** A step is a jump if it is this large, and this many times as steep as the steps on both sides of it. */
const JUMP = { least: 0.02, steepness: 8 };

export function panelsIn(text: string): Panel[] {
  return text.split(",").map((name) => {
    const panel = PANELS.find((own) => own === name.trim().toLowerCase());
    if (!panel) throw new InputError(`"${name}" is not a panel; ${alternatives(name, PANELS)}`);
    return panel;
  });
}

/** The share of the sites that are not empty. Nothing in a model with no empty sites. */
function coverageOf({ occupancy }: BulkPoint): Estimate | null {
  const empty = Object.entries(occupancy).find(([kind]) => isEmpty(kind))?.[1];
  return empty ? { value: 1 - empty.value, error: empty.error } : null;
}

function quantitiesOf(panel: Panel, points: readonly BulkPoint[]): [string, (point: BulkPoint) => Estimate | null][] {
  const kinds = Object.keys(points[0]?.occupancy ?? {});
  const shares = kinds
    .filter((kind) => !isEmpty(kind))
    .map((kind): ReturnType<typeof quantitiesOf>[number] => [`occupancy of ${kind}`, (point) => point.occupancy[kind]]);
  const all: Record<Panel, ReturnType<typeof quantitiesOf>> = {
    coverage: kinds.some(isEmpty) ? [["coverage $θ$", coverageOf]] : shares,
    order: [["order parameter", (point) => point.orderParameter]],
    occupancy: shares,
    entropy: [["entropy per site $s$", (point) => point.entropy]],
    "free-energy": [["free energy $φ$", (point) => point.freeEnergy]],
    length: [["correlation length $ξ$", (point) => point.correlationLength]],
  };
  return all[panel];
}

/** The indices of the points that a jump lies before. A steep but continuous rise also steepens its neighbours. */
function jumpsIn(points: Series["points"]): number[] {
  const slopes = points.slice(1).map(({ x, y }, i) => Math.abs((y - points[i].y) / (x - points[i].x)));
  return slopes.flatMap((slope, i) => {
    const beside = [slopes[i - 1], slopes[i + 1]].filter(Number.isFinite);
    const isJump =
      beside.length &&
      Math.abs(points[i + 1].y - points[i].y) > JUMP.least &&
      slope > JUMP.steepness * Math.max(...beside);
    return isJump ? i + 1 : [];
  });
}

/** A line breaks where an occupancy jumps, in every panel but φ's, and where a point has failed. */
export function bulkCharts(
  { points, failures }: Pick<BulkResult, "points" | "failures">,
  panels: readonly Panel[] = ["coverage", "order"],
): Chart[] {
  const all = [...points, ...failures];
  const chartsOf = (panel: Panel): Chart[] =>
    gridCharts(
      all,
      quantitiesOf(panel, points).map(([label, of]): Quantity<(typeof all)[number]> => {
        const estimate = (point: (typeof all)[number]): Estimate | null => ("method" in point ? of(point) : null);
        return [label, (point) => estimate(point)?.value, (point) => estimate(point)?.error ?? null];
      }),
    );
  const shares = chartsOf("occupancy");
  const broken = (series: Series, curve: number): Series => {
    const jumps = new Set(shares.flatMap((chart) => jumpsIn(chart.series[curve].points)));
    return {
      ...series,
      points: series.points.flatMap((point, i) => (jumps.has(i) ? [{ x: point.x, y: NaN }, point] : point)),
    };
  };
  return panels.flatMap((panel) =>
    chartsOf(panel).map((chart) => (panel === "free-energy" ? chart : { ...chart, series: chart.series.map(broken) })),
  );
}

function estimateText(estimate: Estimate | null): string {
  return estimate ? withBracket(estimate) : UNDEFINED;
}

/** Nothing unless phases coexist at this point. */
function coexistenceText({ parameters, coexisting, occupancy }: BulkPoint): string[] {
  if (!coexisting) return [];
  const kinds = Object.keys(occupancy);
  const place = describeParameters(parameters).join(", ");
  const rows = coexisting.map((phase) => [
    ...[...kinds.map((kind) => phase.occupancy[kind]), phase.orderParameter].map(estimateText),
    phase.cell?.join(" × ") ?? UNDEFINED,
  ]);
  return [
    `${place && `At ${place}, `}φ cannot tell these ${rows.length} phases apart, and the bars above cover them all:`,
    textTable({ head: [...kinds, "order", "cell"], rows }),
  ];
}

function blanksText(points: readonly BulkPoint[]): string[] {
  const isBlank = points.some(
    ({ method, occupancy }) => method === "strips" && Object.values(occupancy).includes(null),
  );
  return isBlank
    ? ["Where corners fail, strips give no occupancy that shows no limit, or that a symmetry exchanges."]
    : [];
}

function bulkTable(points: readonly BulkPoint[]): Table {
  const [names, kinds] = [points[0]?.parameters, points[0]?.occupancy].map((record) => Object.keys(record ?? {}));
  return {
    head: [...names, "φ", ...kinds, "entropy", "order", "ξ", "cell", "method"],
    rows: points.map((point) => [
      ...names.map((name) => `${Number(point.parameters[name].toPrecision(10))}`),
      ...[
        point.freeEnergy,
        ...kinds.map((kind) => point.occupancy[kind]),
        point.entropy,
        point.orderParameter,
        point.correlationLength,
      ].map(estimateText),
      point.cell?.join(" × ") ?? UNDEFINED,
      `${point.method}, ${point.method === "corners" ? "χ" : "L"} = ${point.reach}${point.cutShort ? ", cut short" : ""}`,
    ]),
  };
}

/** An estimate that is null has its two columns too. */
export function bulkCsv({ points, failures }: Pick<BulkResult, "points" | "failures">): string {
  const full = (estimate: Estimate | null): object => estimate ?? { value: null, error: null };
  const records = points.map((point) => ({
    ...point,
    occupancy: Object.fromEntries(Object.entries(point.occupancy).map(([kind, share]) => [kind, full(share)])),
    entropy: full(point.entropy),
    orderParameter: full(point.orderParameter),
    correlationLength: full(point.correlationLength),
    cell: point.cell ?? [null, null],
    coexisting: point.coexisting?.length ?? null,
  }));
  return recordsCsv(withFailedRows(records, failures, ({ parameters }) => ({ parameters, freeEnergy: full(null) })));
}

export function bulkViews(result: Pick<BulkResult, "points" | "failures">, panels?: readonly Panel[]): Views {
  return {
    text: () =>
      result.points.length
        ? [
            textTable(bulkTable(result.points)),
            "The digits in brackets are the bar on the last digits.",
            ...blanksText(result.points),
            ...result.points.flatMap(coexistenceText),
          ]
        : ["No point has a result."],
    csv: () => bulkCsv(result),
    charts: () => bulkCharts(result, panels),
    failures: result.failures.map(({ parameters, message }) => [...describeParameters(parameters), message].join(": ")),
  };
}
