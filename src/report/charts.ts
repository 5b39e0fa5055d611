// The pictures of the studies that every model has.

import { isEmpty } from "../model/coverage.js";
import { DIRECTION_NAMES } from "../model/lattice.js";
import { type ModelPoint, varying } from "../model/parameters.js";
import type { TowerLevel } from "../scaling/tower.js";
import type { ModelSpectrumPoint } from "../solve/answers.js";
import { bestPlace, type Crossed } from "../studies/critical/run.js";
import type { ModelCriticalPoint } from "../studies/critical/studies.js";
import type { Observations } from "../studies/observe.js";
import type { Sparsity } from "../studies/sparsity.js";
import type { AnyLevels } from "../studies/spectrum.js";
import { BLUE, type Chart, guide, INK, RED, type Series } from "./chart.js";
import { axisFor, caseName, curves, DIMENSION, gridCharts, type Quantity, WIDTH_AXIS } from "./curves.js";
import { withError } from "./format.js";
import { symbolOf } from "./notation.js";
import { profileCurves } from "./observation-tables.js";

/** More would hide each other, so of a larger grid some points of the widest strip are drawn. */
const MOST_CURVES = 9;

/** Those of the points whose curves are drawn, each with its name. */
function fewOf<Point extends ModelPoint>(points: readonly Point[], most: number): { point: Point; name: string }[] {
  const names = varying(points);
  const widest = points.reduce((most, { width }) => Math.max(most, width), 0);
  const shown = points.length > most ? points.filter(({ width }) => width === widest) : points;
  return shown
    .filter((_, i) => i % Math.ceil(shown.length / most) === 0)
    .map((point) => ({ point, name: caseName(point, names) }));
}

function profileChart(points: readonly (ModelPoint & Observations)[]): Chart {
  const curvesOf = (point: Observations): ReturnType<typeof profileCurves> =>
    profileCurves(point).filter(([name], _, all) => !isEmpty(name) || all.length === 1);
  // A ring's profile is level, so it is drawn against what varies.
  if (!points[0].boundary && points.length > 1) {
    const kinds = curvesOf(points[0]).map(([kind]) => kind);
    const charts = gridCharts(
      points,
      kinds.map((kind, i): Quantity<ModelPoint & Observations> => [kind, (point) => curvesOf(point)[i][1][0]]),
    );
    const spots = charts.flatMap(({ series }, i) =>
      series.flatMap(({ name, points }) =>
        points.map((spot) => ({ ...spot, name: series.length > 1 ? `${kinds[i]}, ${name}` : kinds[i] })),
      ),
    );
    return { title: "Occupancies", x: charts[0].x, y: { label: "occupancy" }, series: curves(spots) };
  }
  const shown = fewOf(points, Math.max(1, Math.floor(MOST_CURVES / curvesOf(points[0]).length)));
  const spots = shown.flatMap(({ point, name }) =>
    curvesOf(point).flatMap(([kind, shares]) =>
      shares.map((share, column) => ({
        name: points.length > 1 ? `${kind}, ${name}` : kind,
        x: column,
        y: share ?? NaN,
      })),
    ),
  );
  return {
    title: "Profile across the strip",
    x: { label: "column", whole: true },
    y: { label: "occupancy" },
    series: curves(spots),
  };
}

/** A single point's rods are drawn by direction too, where the directions differ. */
function lengthsChart(points: readonly (ModelPoint & Observations)[]): Chart {
  const lists = fewOf(points, MOST_CURVES).map(({ point, name }) => ({ name, list: point.lengthDistribution }));
  const { lengthsByDirection = [] } = points[0];
  const firstShares = lengthsByDirection.map((list) => list?.[0]?.share.toFixed(8));
  if (points.length === 1 && new Set(firstShares).size > 1)
    lists.push(...lengthsByDirection.map((list, direction) => ({ name: `along ${DIRECTION_NAMES[direction]}`, list })));
  const spots = lists.flatMap(({ name, list }) =>
    (list ?? []).filter(({ share }) => share > 1e-5).map(({ length, share }) => ({ name, x: length, y: share })),
  );
  return {
    title: "Lengths of the rods",
    x: { label: "rod length $k$", whole: true },
    y: { label: "share of the rods", log: true },
    series: curves(spots),
  };
}

/** The charts of these quantities, and of whatever else was observed. */
export function pointCharts<Point extends ModelPoint & Observations>(
  points: readonly Point[],
  quantities: readonly Quantity<Point>[],
): Chart[] {
  const [{ response = {}, ...first } = {} as Observations] = points;
  const charts = gridCharts(points, [
    ...quantities,
    ...Object.keys(response).map(
      (name): Quantity<Point> => [`∂$^2(−φ)$ / ∂(ln ${symbolOf(name)})$^2$`, (point) => point.response?.[name].second],
    ),
    ...("orderParameter" in first
      ? [
          [
            "order parameter $m$",
            (point) => point.orderParameter,
            (point) => point.orderParameterError ?? null,
          ] satisfies Quantity<Point>,
        ]
      : []),
  ]);
  if ("nematicSusceptibility" in first) {
    const [chart] = gridCharts(points, [["nematic susceptibility $χ$", (point) => point.nematicSusceptibility]]);
    charts.push({
      ...chart,
      y: axisFor(
        chart.y.label,
        points.map((point) => point.nematicSusceptibility ?? NaN),
      ),
    });
  }
  const across = [
    ...("profile" in first ? [profileChart(points)] : []),
    ...("lengthDistribution" in first ? [lengthsChart(points)] : []),
  ];
  // At a single point the other charts would be one dot each.
  return points.length === 1 && across.length ? across : [...charts, ...across];
}

export function modelSpectrumCharts(points: readonly (ModelSpectrumPoint & Observations)[]): Chart[] {
  const kinds = Object.keys(points[0]?.occupancy ?? {}).filter(
    (kind, _, all) => kind !== "vacancy" || all.length === 1,
  );
  return pointCharts(points, [
    [DIMENSION, (point) => point.scalingDimension],
    ...kinds.map((kind): Quantity<ModelSpectrumPoint> => [`occupancy of ${kind}`, (point) => point.occupancy[kind]]),
  ]);
}

export function towerChart(tower: readonly TowerLevel[]): Chart {
  const spots = tower.map(({ dimension, spin }) => ({ x: spin, y: dimension.value, error: dimension.error }));
  const highest = Math.max(...tower.map(({ spin }) => spin));
  return {
    title: "Conformal tower",
    x: { label: "spin $s$", whole: true, domain: [-0.25, highest + 0.5] },
    y: { label: DIMENSION },
    series: [{ name: DIMENSION, points: spots, style: "dots", colour: BLUE }],
    labels: tower.flatMap(({ multiplicity }, i) =>
      multiplicity > 1 ? { text: `×${multiplicity}`, x: spots[i].x + 0.05 * (highest + 1), y: spots[i].y } : [],
    ),
  };
}

/** One point's levels stand against their momenta, and those of several against what varies. Between walls they stand against the width. */
export function levelsChart({ levels, points }: AnyLevels): Chart {
  const names = varying(points);
  const [along] = names;
  const hasWalls = points[0].boundary === "open";
  const place = ({ momentum, width }: (typeof levels)[number]): number =>
    momentum === null ? width : momentum / (points.length > 1 ? width : 1);
  const spots = levels.map((level) => ({
    name: along || (points.length > 1 && !hasWalls) ? caseName(level, names.slice(1)) : (level.mirror ?? "no parity"),
    x: along ? level.parameters[along] : place(level),
    y: level.scalingDimension,
  }));
  const momentum = points.length > 1 ? { label: "momentum $k / L$" } : { label: "momentum $k$", whole: true };
  return {
    title: "Levels",
    x: along
      ? axisFor(
          symbolOf(along),
          spots.map(({ x }) => x),
        )
      : hasWalls
        ? WIDTH_AXIS
        : momentum,
    y: { label: DIMENSION },
    series: curves(spots).map((series) => ({ ...series, style: "dots" })),
  };
}

function extrapolationChart({ vary, critical, crossings }: Crossed): Chart {
  const points = crossings.map(({ widths, value }) => ({ x: 2 / (widths[0] + widths[1]), y: value }));
  return {
    title: "Extrapolation of the crossings",
    x: { label: "1 / mean width", domain: [0, points[0].x] },
    y: { label: `crossing ${symbolOf(vary)}` },
    series: [
      { name: "crossings", points, style: "joined", colour: INK },
      {
        name: `limit, ${withError(critical)}`,
        points: critical.error === null ? [] : [{ x: 0, y: critical.value, error: critical.error }],
        style: "ring",
        colour: RED,
      },
    ],
  };
}

export function criticalCharts(result: Crossed): Chart[] {
  const spots = (result.curves ?? []).map(({ width, value, scalingDimension }) => ({
    name: `$L$ = ${width}`,
    x: value,
    y: scalingDimension ?? NaN,
  }));
  const heights = spots.map(({ y }) => y).filter(Number.isFinite);
  const limit = [Math.min(...heights), Math.max(...heights)].map((y) => ({ x: bestPlace(result), y }));
  return [
    {
      title: "Crossing curves",
      x: { label: symbolOf(result.vary) },
      y: { label: DIMENSION },
      series: [
        ...curves(spots),
        {
          name: result.critical.error === null ? "last crossing" : "limit",
          points: limit,
          style: "dashed",
          colour: RED,
        },
      ],
    },
    extrapolationChart(result),
  ];
}

type LineRow = Crossed & Pick<ModelCriticalPoint, "parameters" | "centralCharge" | "eta" | "nu">;

/** An exponent without a bar is not drawn. A critical point without one is ringed, or it would look the sharpest. */
export function lineCharts(points: readonly LineRow[]): Chart[] {
  const labels = {
    critical: `critical ${symbolOf(points[0]?.vary ?? "point")}`,
    centralCharge: "central charge $c$",
    eta: "exponent $η$",
    nu: "exponent $ν$",
  };
  const quantities = (["critical", "centralCharge", "eta", "nu"] as const).map(
    (name): Quantity<LineRow> => [
      labels[name],
      (point) => {
        const { value, error } = point[name];
        return name === "critical" ? bestPlace(point) : error !== null && error < Math.abs(value) ? value : null;
      },
      (point) => point[name].error,
    ],
  );
  const [diagram, ...exponents] = gridCharts(points, quantities);
  const unsure = diagram.series.flatMap((each) => each.points).filter(({ error }) => error === null);
  diagram.series.push({ name: "last crossing, with no bar", points: unsure, style: "ring", colour: RED });
  return [diagram, ...exponents];
}

export function scanChart(
  vary: string,
  label: string,
  samples: readonly { value: number; difference: number | null; phase: string }[],
): Chart {
  const values = samples.map(({ value }) => value);
  const spots = samples.flatMap(({ value, difference, phase }) =>
    difference === null ? [] : { name: phase, x: value, y: difference },
  );
  return {
    title: "Scan",
    x: axisFor(symbolOf(vary), values),
    y: { label },
    series: [
      ...curves(spots).map((series): Series => ({ ...series, style: "dots" })),
      guide("a crossing", 0, [values[0], values[values.length - 1]]),
    ],
  };
}

export function sizeChart(sizes: readonly Sparsity[]): Chart {
  const spots = (["states", "nonzeros"] as const).flatMap((name) =>
    sizes.map((size) => ({ name, x: size.width, y: size[name] })),
  );
  return {
    title: "Size of the transfer matrix",
    x: WIDTH_AXIS,
    y: { label: "count", log: true },
    series: curves(spots),
  };
}
