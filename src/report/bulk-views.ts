// The endless lattice as tables and as CSV.

import { range } from "../common/range.js";
import { isEmpty } from "../model/coverage.js";
import { describeParameters } from "../model/parameters.js";
import type { Estimate } from "../scaling/extrapolate.js";
import type { BulkPhase, BulkPoint } from "../studies/bulk/point.js";
import { bulkFigure, type Drawn, type Panel } from "./bulk-charts.js";
import { recordsCsv, withFailedRows } from "./csv.js";
import { type Table, textTable, UNDEFINED, withBracket } from "./format.js";
import { responseTitles } from "./observation-tables.js";
import type { Views } from "./views.js";

type Column = [title: string, of: (point: BulkPoint) => Estimate | null | undefined];

const DISTANCES_SHOWN = 5;

function estimateText(estimate: Estimate | null | undefined): string {
  return estimate ? withBracket(estimate) : UNDEFINED;
}

function cellText({ superstructure, cell }: BulkPhase): string {
  return superstructure?.name ?? cell?.join(" × ") ?? UNDEFINED;
}

function parameterCells({ parameters, sought }: BulkPoint): string[] {
  return Object.entries(parameters).map(([name, value]) =>
    name === sought?.name ? withBracket(sought) : `${Number(value.toPrecision(10))}`,
  );
}

/** Nothing unless phases coexist at this point. */
function coexistenceText({ parameters, coexisting, occupancy, sought }: BulkPoint): string[] {
  if (!coexisting) return [];
  const kinds = Object.keys(occupancy);
  const { [sought?.name ?? ""]: _, ...given } = parameters;
  const place = describeParameters({ ...given, ...(sought && { coverage: sought.coverage }) }).join(", ");
  const rows = coexisting.map((phase) => [
    ...[
      ...(sought ? [phase.share] : []),
      ...kinds.map((kind) => phase.occupancy[kind]),
      phase.orderParameter,
      phase.crystalOrder,
    ].map(estimateText),
    cellText(phase),
  ]);
  const remark = sought
    ? "phases coexist, and share the sites by the lever rule"
    : "phases cannot be told apart by φ, and the bars above cover them all";
  return [
    `${place ? `At ${place}, these` : "These"} ${rows.length} ${remark}:`,
    textTable({ head: [...(sought ? ["share"] : []), ...kinds, "order", "crystal order", "cell"], rows }),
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

function tableOf(points: readonly BulkPoint[], columns: readonly Column[]): Table {
  return {
    head: [...Object.keys(points[0].parameters), ...columns.map(([title]) => title)],
    rows: points.map((point) => [...parameterCells(point), ...columns.map(([, of]) => estimateText(of(point)))]),
  };
}

function bulkTable(points: readonly BulkPoint[]): Table {
  const { head, rows } = tableOf(points, [
    ["φ", (point) => point.freeEnergy],
    ...Object.keys(points[0].occupancy).map((kind): Column => [kind, (point) => point.occupancy[kind]]),
    ["entropy", (point) => point.entropy],
    ["order", (point) => point.orderParameter],
    ...(points.some(({ crystalOrder }) => crystalOrder?.value)
      ? [["crystal order", (point) => point.crystalOrder] satisfies Column]
      : []),
    ["ξ", (point) => point.correlationLength],
  ]);
  const methodOf = ({ method, reach, cutShort }: BulkPoint): string =>
    `${method}, ${method === "corners" ? "χ" : "L"} = ${reach}${cutShort ? ", cut short" : ""}`;
  return {
    head: [...head, "cell", "method"],
    rows: rows.map((row, i) => [...row, cellText(points[i]), methodOf(points[i])]),
  };
}

function observationTables(points: readonly BulkPoint[]): Table[] {
  const [{ response = {}, heatCapacity, waveVector, correlations }] = points;
  const axes = ["rows", "columns"] as const;
  const columns = [
    ...Object.keys(response).flatMap((name) =>
      (["first", "second", "slope", "curvature"] as const).map(
        (order, i): Column => [responseTitles(name)[i], (point) => point.response?.[name][order]],
      ),
    ),
    ...(heatCapacity === undefined ? [] : [["heat capacity", (point) => point.heatCapacity] satisfies Column]),
    ...(waveVector ? axes.map((axis): Column => [`wave number, ${axis}`, (point) => point.waveVector?.[axis]]) : []),
  ];
  const distances = range(0, DISTANCES_SHOWN - 1);
  const rows = points.flatMap((point) =>
    Object.entries(point.correlations ?? {})
      .filter(([kind], _, all) => !isEmpty(kind) || all.length === 1)
      .flatMap(([kind, lists]) =>
        axes.map((axis) => [
          ...parameterCells(point),
          kind,
          axis,
          ...distances.map((r) => estimateText(lists?.[axis][r])),
        ]),
      ),
  );
  const head = [
    ...Object.keys(points[0].parameters),
    "correlation of",
    "along the",
    ...distances.map((r) => `r = ${r}`),
  ];
  return [...(columns.length ? [tableOf(points, columns)] : []), ...(correlations ? [{ head, rows }] : [])];
}

/** An estimate that is null has its two columns too. */
export function bulkCsv({ points, failures }: Drawn): string {
  const full = (estimate: Estimate | null): object => estimate ?? { value: null, error: null };
  const each = <Item>(record: Record<string, Item>, map: (item: Item) => object): object =>
    Object.fromEntries(Object.entries(record).map(([name, item]) => [name, map(item)]));
  const records = points.map(({ basis: _, response, heatCapacity, correlations, waveVector, ...point }) => ({
    ...point,
    occupancy: each(point.occupancy, full),
    entropy: full(point.entropy),
    orderParameter: full(point.orderParameter),
    crystalOrder: full(point.crystalOrder),
    correlationLength: full(point.correlationLength),
    cell: point.cell ?? [null, null],
    superstructure: { name: point.superstructure?.name ?? null },
    coexisting: point.coexisting?.length ?? null,
    ...(response && { response: each(response, (own) => each(own, full)) }),
    ...(heatCapacity !== undefined && { heatCapacity: full(heatCapacity) }),
    ...(waveVector && { waveVector: each(waveVector, full) }),
    ...(correlations && {
      correlations: each(correlations, (lists) => each<Estimate[]>(lists ?? {}, (list) => ({ ...list }))),
    }),
  }));
  return recordsCsv(
    withFailedRows(records, failures, ({ parameters, coverage }) => ({
      parameters,
      ...(coverage !== undefined && { sought: { coverage } }),
      freeEnergy: full(null),
    })),
  );
}

export function bulkViews(result: Drawn, panels?: readonly Panel[]): Views {
  const { points, failures } = result;
  return {
    text: () =>
      points.length
        ? [
            ...[bulkTable(points), ...observationTables(points)].map(textTable),
            "The digits in brackets are the bar on the last digits.",
            ...blanksText(points),
            ...points.flatMap(coexistenceText),
          ]
        : ["No point has a result."],
    csv: () => bulkCsv(result),
    charts: () => bulkFigure(result, panels),
    failures: failures.map(({ parameters, coverage, message }) =>
      [...describeParameters({ ...parameters, ...(coverage !== undefined && { coverage }) }), message].join(": "),
    ),
  };
}
