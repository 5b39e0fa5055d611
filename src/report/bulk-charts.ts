// The endless lattice as isotherms, correlations and pictures of its crystals.

import { InputError } from "../common/errors.js";
import { alternatives } from "../common/spelling.js";
import { coverageOf, isEmpty } from "../model/coverage.js";
import { describeParameters, type Parameters, varying } from "../model/parameters.js";
import type { Estimate } from "../scaling/extrapolate.js";
import type { BulkPoint } from "../studies/bulk/point.js";
import type { BulkResult } from "../studies/bulk/study.js";
import type { Chart, Picture } from "./chart.js";
import { crystalPicture } from "./crystal-svg.js";
import { axisFor, curves, gridCharts, type Quantity } from "./curves.js";
import { symbolOf } from "./notation.js";

export const PANELS = [
  "coverage",
  "order",
  "occupancy",
  "entropy",
  "free-energy",
  "length",
  "response",
  "heat-capacity",
  "correlations",
  "cell",
] as const;
export type Panel = (typeof PANELS)[number];

/** A run that was stopped has less. */
export type Drawn = Pick<BulkResult, "points" | "failures"> & Partial<Pick<BulkResult, "jumps" | "base">>;

/** Those that have nothing to show are left out. */
const USUAL_PANELS: readonly Panel[] = ["coverage", "order", "response", "heat-capacity", "correlations", "cell"];
const MOST = { correlations: 4, crystals: 4 };
/** The name under which a coverage that was asked for stands among the parameters. No parameter has a blank. */
const COVERAGE = "coverage $θ$";

type Reading = [label: string, of: (point: BulkPoint) => Estimate | null | undefined];

export function panelsIn(text: string): Panel[] {
  return text.split(",").map((name) => {
    const panel = PANELS.find((own) => own === name.trim().toLowerCase());
    if (!panel) throw new InputError(`"${name}" is not a panel; ${alternatives(name, PANELS)}`);
    return panel;
  });
}

/** The order parameter, and the crystal's order where that sees more. */
function ordersOf(points: readonly BulkPoint[]): Reading[] {
  const plain: Reading = ["order parameter", (point) => point.orderParameter];
  const isHidden = points.some(({ orderParameter, crystalOrder }) => crystalOrder?.value && !orderParameter?.value);
  if (!isHidden) return [plain];
  return [
    ...(points.some(({ orderParameter }) => orderParameter?.value) ? [plain] : []),
    ["crystal order", (point) => point.crystalOrder],
  ];
}

/** Along each axis where there is a wave. If the two agree, one stands for both. */
function waveNumbersOf(points: readonly BulkPoint[]): Reading[] {
  const axes = (["rows", "columns"] as const).filter(
    (axis) => points.length > 1 && points.some(({ waveVector }) => waveVector?.[axis]?.value),
  );
  const differ = points.some(
    ({ waveVector }) => Math.abs(Number(waveVector?.rows?.value) - Number(waveVector?.columns?.value)) > 1e-3,
  );
  return axes
    .slice(0, differ ? 2 : 1)
    .map((axis) => [`wave number${differ ? ` along the ${axis}` : ""}, in turns`, (point) => point.waveVector?.[axis]]);
}

function readingsOf(panel: Panel, points: readonly BulkPoint[]): Reading[] {
  const [{ occupancy = {}, response = {}, sought, ...first } = {} as Partial<BulkPoint>] = points;
  const kinds = Object.keys(occupancy);
  const shares = kinds
    .filter((kind) => !isEmpty(kind))
    .map((kind): Reading => [`occupancy of ${kind}`, (point) => point.occupancy[kind]]);
  const coverage: Reading = sought
    ? [symbolOf(sought.name), (point) => point.sought]
    : [COVERAGE, (point) => coverageOf(point.occupancy)];
  const all: Record<Panel, Reading[]> = {
    coverage: kinds.some(isEmpty) ? [coverage] : shares,
    order: ordersOf(points),
    occupancy: shares,
    entropy: [["entropy per site $s$", (point) => point.entropy]],
    "free-energy": [["free energy $φ$", (point) => point.freeEnergy]],
    length: [["correlation length $ξ$", (point) => point.correlationLength]],
    // An activity is varied by its logarithm, and what may be negative by itself.
    response: Object.keys(response).map(
      (name): Reading =>
        points.every(({ parameters }) => !(parameters[name] <= 0))
          ? [`∂$^2(−φ)$ / ∂(ln ${symbolOf(name)})$^2$`, (point) => point.response?.[name].second]
          : [`∂$^2(−φ)$ / ∂${symbolOf(name)}$^2$`, (point) => point.response?.[name].curvature],
    ),
    "heat-capacity": "heatCapacity" in first ? [["heat capacity per site $C / k$", (point) => point.heatCapacity]] : [],
    correlations: waveNumbersOf(points),
    cell: [],
  };
  return all[panel];
}

/** What a point was asked for by. */
function givenOf({ parameters, sought }: Pick<BulkPoint, "parameters" | "sought">): Parameters {
  if (!sought) return parameters;
  const { [sought.name]: _, ...others } = parameters;
  return { ...others, [COVERAGE]: sought.coverage };
}

function nameOf(point: BulkPoint, points: readonly BulkPoint[]): string {
  const given = givenOf(point);
  const names = points.length > 1 ? varying(points.map((own) => ({ parameters: givenOf(own) }))) : Object.keys(given);
  const shown = names.map((name) => [name === COVERAGE ? "coverage" : name, Number(given[name].toPrecision(6))]);
  return describeParameters(Object.fromEntries(shown)).join(", ");
}

/** Of a few points, evenly spread. Where the two axes agree, one stands for both. */
function correlationCharts(points: readonly BulkPoint[]): Chart[] {
  const known = points.filter(({ correlations = {} }) => Object.values(correlations).some(Boolean));
  const shown = known.filter((_, i) => i % Math.ceil(known.length / MOST.correlations) === 0);
  const kinds = Object.keys(known[0]?.correlations ?? {});
  // Two kinds have the same correlations, as their shares sum to 1.
  const distinct =
    kinds.length === 2
      ? [kinds.findLast((kind) => !isEmpty(kind)) ?? kinds[0]]
      : kinds.filter((kind) => !isEmpty(kind));
  return distinct.map((kind) => {
    const spots = shown.flatMap((point) => {
      const { rows = [], columns = [] } = point.correlations?.[kind] ?? {};
      const areAlike = rows.every(({ value, error }, r) => Math.abs(value - columns[r]?.value) <= 2 * Number(error));
      return Object.entries(areAlike ? { "": rows } : { rows, columns }).flatMap(([axis, list]) => {
        const name = [nameOf(point, points), axis].filter(Boolean).join(", ") || kind;
        const end = list.findLastIndex(({ value }) => Math.abs(value) > list[0].value / 300);
        return list.slice(0, Math.max(6, end + 2)).map(({ value, error }, r) => ({ name, x: r, y: value, error }));
      });
    });
    const label = `correlation of ${kind}`;
    return { title: label, x: { label: "distance $r$", whole: true }, y: { label }, series: curves(spots) };
  });
}

/** A line breaks at a jump, in every panel but φ's, and where a point has failed. Where no jumps were sought, no line is drawn. */
export function bulkCharts({ points, failures, jumps }: Drawn, panels: readonly Panel[] = USUAL_PANELS): Chart[] {
  const solved = points.map((point) => ({ parameters: givenOf(point), point }));
  const missing = failures.map(({ parameters, coverage }): { parameters: Parameters } => ({
    parameters: { ...parameters, ...(coverage !== undefined && { [COVERAGE]: coverage }) },
  }));
  const isJoined = jumps !== undefined || points.some(({ sought }) => sought);
  const breaks = (jumps ?? []).map(([below, above]) => ({
    parameters: Object.fromEntries(Object.entries(below).map(([name, value]) => [name, (value + above[name]) / 2])),
  }));
  const along = varying([...solved, ...missing]).at(0) ?? "";
  return panels.flatMap((panel) => {
    const all: { parameters: Parameters; point?: BulkPoint }[] = [
      ...solved,
      ...missing,
      ...(panel === "free-energy" ? [] : breaks),
    ];
    const quantities = readingsOf(panel, points).map(
      ([label, of]): Quantity<(typeof all)[number]> => [
        label,
        ({ point }) => point && of(point)?.value,
        ({ point }) => (point && of(point)?.error) ?? null,
      ],
    );
    const charts = gridCharts(all, quantities).map(
      (chart): Chart => ({
        ...chart,
        ...(along && {
          x: axisFor(
            along === COVERAGE ? COVERAGE : chart.x.label,
            [...solved, ...missing].map(({ parameters }) => parameters[along]),
          ),
        }),
        series: chart.series.map((own) => (isJoined || panel === "free-energy" ? own : { ...own, style: "dots" })),
      }),
    );
    return panel === "correlations" ? [...correlationCharts(points), ...charts] : charts;
  });
}

/** Each superstructure once, where it is most ordered. */
export function crystalPictures({ points, base = "square" }: Drawn): Picture[] {
  const crystals = points
    .flatMap((point) => (point.coexisting ?? [point]).map((phase) => ({ point, ...phase })))
    .sort((a, b) => Number(b.crystalOrder?.value ?? 0) - Number(a.crystalOrder?.value ?? 0));
  const pictures = new Map<string, Picture>();
  for (const { point, superstructure, basis } of crystals) {
    const key = superstructure?.name ?? String(superstructure?.vectors);
    if (superstructure && basis && !pictures.has(key) && pictures.size < MOST.crystals)
      pictures.set(key, crystalPicture(nameOf(point, points), base, superstructure, basis));
  }
  return [...pictures.values()];
}

export function bulkFigure(result: Drawn, given?: readonly Panel[]): (Chart | Picture)[] {
  const panels = given ?? USUAL_PANELS;
  const pictures = panels.includes("cell") ? crystalPictures(result) : [];
  // At a single point the curves would be one dot each.
  const others = result.points.length === 1 && !given ? [...correlationCharts(result.points), ...pictures] : [];
  if (others.length) return others;
  const all = [...bulkCharts(result, panels), ...pictures];
  return all.length ? all : bulkCharts(result);
}
