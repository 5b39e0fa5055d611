// The pictures of `phases`: one path with its transitions, and a phase diagram.

import { isEmpty } from "../model/coverage.js";
import type { Estimate } from "../scaling/extrapolate.js";
import type { BulkPoint } from "../studies/bulk/point.js";
import { boundariesOf, type PhaseBoundary } from "../studies/phases/boundaries.js";
import type { PhaseDiagram, PhasesResult } from "../studies/phases/result.js";
import type { Region } from "../studies/phases/stretch.js";
import type { Transition } from "../studies/phases/transition.js";
import { type Axis, BLUE, type Chart, GREEN, GREY, INK, RED, type Series } from "./chart.js";
import { axisFor, curves, DIMENSION } from "./curves.js";
import { withError } from "./format.js";
import { symbolOf } from "./notation.js";

type Spot = Series["points"][number];

const LOOKS: Record<Transition["order"], Omit<Series, "points">> = {
  continuous: { name: "continuous", style: "joined", colour: BLUE, variant: 0 },
  first: { name: "first order", style: "joined", colour: RED, variant: 1 },
  "kosterlitz-thouless": { name: "Kosterlitz–Thouless", style: "joined", colour: GREEN, variant: 3 },
  undecided: { name: "order undecided", style: "dots", colour: GREY, variant: 2 },
};
const BREAK: Spot = { x: NaN, y: NaN };
/** Curves of X are cut off here, so that their crossing can be seen. */
const HIGHEST_DIMENSION = 1;
/** Of a diagram's height, above and below its lines, as room for the names of the phases. */
const ROOM = 0.3;

export function regionName({ kind, superstructure }: Region): string {
  return superstructure?.name && superstructure.name !== "p(1×1)" ? `${kind}, ${superstructure.name}` : kind;
}

/** The kind whose share says most of the density: the empty one, or else that which is known most often, as one is that no symmetry exchanges. */
function densityOf(all: readonly BulkPoint["occupancy"][]): {
  label: string;
  of(occupancy: BulkPoint["occupancy"]): Estimate | null;
} {
  const kinds = Object.keys(all[0] ?? {});
  const known = kinds.map((name) => all.filter((own) => own[name] !== null).length);
  const kind = kinds.find(isEmpty) ?? kinds[known.indexOf(Math.max(...known))];
  return {
    label: isEmpty(kind ?? "") ? "coverage $θ$" : `occupancy of ${kind}`,
    of: ({ [kind]: share }) => (share && isEmpty(kind) ? { ...share, value: 1 - share.value } : share),
  };
}

/** X and the density on narrow strips, with a line at each transition, and the unknown regions in grey. */
export function pathChart({ vary, curves: seen, transitions, regions, searched }: PhasesResult): Chart[] {
  const values = seen.length ? seen.map(({ value }) => value) : searched;
  const x = axisFor(symbolOf(vary), values);
  const shown = regions.map((own) => ({
    ...own,
    from: Math.max(own.from, values[0]),
    to: Math.min(own.to, values[values.length - 1]),
  }));
  const sharesOf = ({ occupancy }: (typeof seen)[number]): BulkPoint["occupancy"] =>
    Object.fromEntries(
      Object.entries(occupancy).map(([kind, value]) => [kind, value === null ? null : { value, error: null }]),
    );
  const density = densityOf(seen.map(sharesOf));
  const densities = seen.map((point) => density.of(sharesOf(point))?.value ?? NaN);
  const isFlat = !(Math.max(...densities) - Math.min(...densities) > 1e-3);
  const panel = (label: string, ys: readonly number[], top: number): Chart => {
    const spots = seen.map(({ width, value }, i) => ({ name: `$L$ = ${width}`, x: value, y: ys[i] }));
    const lines = transitions
      .filter(({ order }) => order !== "undecided")
      .map(
        (own): Series => ({
          name: `${LOOKS[own.order].name}, ${withError(own)}`,
          points: [0, top].map((y) => ({ x: own.value, y })),
          style: "dashed",
          colour: RED,
        }),
      );
    const unknown = shown
      .filter(({ kind }) => kind === "unknown")
      .map(({ from, to }): Series => {
        const points = [
          [from, 0],
          [to, 0],
          [to, top],
          [from, top],
        ].map(([x, y]) => ({ x, y }));
        return { name: "unknown", points, style: "shade", colour: GREY };
      });
    return { title: label, x, y: { label, domain: [0, top] }, series: [...unknown, ...curves(spots), ...lines] };
  };
  const labels = shown.map((own, i) => ({
    text: regionName(own),
    x: middleOf(x, own.from, own.to),
    y: (0.95 - 0.07 * (i % 3)) * HIGHEST_DIMENSION,
  }));
  const ys = isFlat ? seen.map(({ entropy }) => entropy ?? NaN) : densities;
  return [
    {
      ...panel(
        DIMENSION,
        seen.map(({ scalingDimension }) => scalingDimension ?? NaN),
        HIGHEST_DIMENSION,
      ),
      labels,
    },
    panel(isFlat ? "entropy per site $s$" : density.label, ys, 1.05 * Math.max(...ys.filter(Number.isFinite), 0) || 1),
  ];
}

function middleOf({ log }: Axis, a: number, b: number): number {
  return log ? Math.sqrt(a * b) : (a + b) / 2;
}

/** A series for each order. Its line breaks between boundaries, and runs on to a point that ends it. */
function boundarySeries(
  boundaries: readonly PhaseBoundary[],
  spotOf: (transition: Transition, side: number) => Estimate | null,
  ends: readonly Spot[],
  values: readonly number[],
): Series[] {
  return (Object.keys(LOOKS) as Transition["order"][]).map((order) => ({
    ...LOOKS[order],
    points: boundaries.flatMap((boundary) =>
      [0, 1].flatMap((side) => {
        const own = boundary.flatMap(({ across, transition }, i): Spot[] => {
          const place = transition.order === order && transition.error !== null ? spotOf(transition, side) : null;
          if (!place) return [BREAK];
          const [before, after] = [-1, 1].map((way) => {
            const next = values[values.indexOf(across) + way];
            const isEnded = order !== "undecided" && boundary[i + way]?.transition.order !== order;
            const [end] = ends
              .filter(({ x }) => isEnded && (x - across) * (x - next) < 0)
              .sort((a, b) => Math.abs(a.y - place.value) - Math.abs(b.y - place.value));
            // An end belongs to the line that passes nearest to it.
            const rivals = boundaries.flat().filter((other) => other.across === across);
            const isOwn =
              end && rivals.every((other) => Math.abs(other.transition.value - end.y) >= Math.abs(place.value - end.y));
            return isOwn ? [{ x: end.x, y: end.y }] : [];
          });
          return [...before, { x: across, y: place.value, error: place.error }, ...after];
        });
        return [...own, BREAK];
      }),
    ),
  }));
}

/** Each phase is named once, on the middle one of the paths that show the most phases with it. */
function phaseLabels(
  points: readonly PhasesResult[],
  across: string,
  y: Required<Pick<Axis, "domain">> & Axis,
): NonNullable<Chart["labels"]> {
  const places = new Map<string, { text: string; x: number; y: number; count: number }[]>();
  for (const { regions, parameters, transitions, phases } of points) {
    const known = regions.filter(({ kind, from, to }) => kind !== "unknown" && to > y.domain[0] && from < y.domain[1]);
    // Unknown stretches may cut a phase into several regions.
    const spans = new Map<string, { text: string; from: number; to: number }>();
    for (const own of known) {
      const text = regionName(own);
      const before = transitions.filter(({ value }) => value < (own.from + own.to) / 2).length;
      const key = `${text} ${phases.slice(0, before).filter((name) => name === phases[before]).length}`;
      spans.set(key, { text, from: spans.get(key)?.from ?? own.from, to: own.to });
    }
    for (const [key, { text, from, to }] of spans) {
      const middle = middleOf(y, Math.max(from, y.domain[0]), Math.min(to, y.domain[1]));
      places.set(key, [...(places.get(key) ?? []), { text, x: parameters[across], y: middle, count: spans.size }]);
    }
  }
  return [...places.values()].map((all) => {
    const fullest = all.filter(({ count }) => count === Math.max(...all.map((own) => own.count)));
    const [before, after] = [fullest[(fullest.length - 1) >> 1], fullest[fullest.length >> 1]];
    return { text: after.text, x: (before.x + after.x) / 2, y: (before.y + after.y) / 2 };
  });
}

function planeChart(
  { points, across, vary, tricritical, criticalEnds }: PhaseDiagram,
  x: Axis,
  boundaries: readonly PhaseBoundary[],
  values: readonly number[],
): Chart {
  const transitions = points.flatMap((own) => own.transitions);
  const heights = transitions.flatMap(({ value, error }) => [value - (error ?? 0), value + (error ?? 0)]);
  if (heights.length === 0) heights.push(...(points[0]?.searched ?? [0, 1]));
  const plain = axisFor(symbolOf(vary), heights);
  const [low, high] = [Math.min(...heights), Math.max(...heights)];
  const room = ROOM * (high - low > 1e-3 * Math.abs(high) ? high - low : Math.abs(high) || 1);
  const floor = Math.min(...points.map(({ searched }) => searched[0]));
  const ceiling = Math.max(...points.map(({ searched }) => searched[1]));
  const domain: [number, number] = plain.log
    ? [low / (high / low) ** ROOM, high * (high / low) ** ROOM]
    : [Math.max(floor, low - room), Math.min(ceiling, high + room)];
  const [tricriticalSpots, criticalSpots] = [tricritical, criticalEnds].map((ends) =>
    ends.map(({ parameters, errors }) => ({
      x: parameters[across],
      y: parameters[vary],
      error: errors[vary],
      errorOfX: errors[across],
    })),
  );
  const unknown = points.flatMap(({ parameters, regions }) =>
    regions
      .filter(({ kind, from, to }) => kind === "unknown" && to > domain[0] && from < domain[1])
      .flatMap(({ from, to }) => [
        ...[Math.max(from, domain[0]), Math.min(to, domain[1])].map((y) => ({ x: parameters[across], y })),
        BREAK,
      ]),
  );
  const decided = boundaries.map((boundary) =>
    boundary.filter(({ transition }) => transition.order !== "undecided" || transition.error !== null),
  );
  return {
    title: "Phase diagram",
    x,
    y: { ...plain, domain },
    series: [
      { name: "unknown", points: unknown, style: "band", colour: GREY },
      ...boundarySeries(decided, (own, side) => (side ? null : own), [...tricriticalSpots, ...criticalSpots], values),
      { name: "tricritical point", points: tricriticalSpots, style: "ring", colour: INK },
      { name: "critical end", points: criticalSpots, style: "ring", colour: RED },
    ],
    labels: phaseLabels(points, across, { ...plain, domain }),
  };
}

/** A first-order line opens into a region of coexistence, between neighbouring paths that both know two distinct densities. */
function densityChart(
  { points }: PhaseDiagram,
  x: Axis,
  boundaries: readonly PhaseBoundary[],
  values: readonly number[],
): Chart[] {
  const sharesOf = ({ coexisting, occupancy }: Transition): BulkPoint["occupancy"][] =>
    coexisting?.map((own) => own.occupancy) ?? (occupancy ? [occupancy] : []);
  const density = densityOf(points.flatMap((own) => own.transitions).flatMap(sharesOf));
  const densityAt = (own: Transition, side: number): Estimate | null =>
    sharesOf(own)[side] ? density.of(sharesOf(own)[side]) : null;
  const runs: Spot[][][] = [];
  for (const boundary of boundaries) {
    runs.push([]);
    for (const { across, transition } of boundary) {
      const [a, b] = [0, 1].map((side) => densityAt(transition, side));
      const isKnown = a && b && Math.abs(a.value - b.value) > (a.error ?? Infinity) + (b.error ?? Infinity);
      if (isKnown) runs[runs.length - 1].push([a, b].map(({ value }) => ({ x: across, y: value })));
      else runs.push([]);
    }
  }
  const outlines = runs
    .filter(({ length }) => length > 1)
    .map((run) => [...run.map(([below]) => below), ...run.map(([, above]) => above).reverse()]);
  const series = [
    ...outlines.map((outline): Series => ({ name: "coexistence", points: outline, style: "shade", colour: RED })),
    ...boundarySeries(boundaries, densityAt, [], values),
  ];
  const labels = outlines.slice(0, 1).map((outline) => {
    const [centre, height] = (["x", "y"] as const).map((axis) =>
      outline.reduce((sum, own) => sum + own[axis] / outline.length, 0),
    );
    return { text: "coexistence", x: centre, y: height };
  });
  const hasDensity = series.some((own) => own.points.some(({ y }) => Number.isFinite(y)));
  return hasDensity ? [{ title: "In the plane of the density", x, y: { label: density.label }, series, labels }] : [];
}

/** In the plane of the two parameters, and in that of the density. */
export function diagramCharts(diagram: PhaseDiagram): Chart[] {
  const { points, across } = diagram;
  const boundaries = boundariesOf(points, across);
  const values = points.map(({ parameters }) => parameters[across]).sort((a, b) => a - b);
  const x = axisFor(symbolOf(across), values);
  return [planeChart(diagram, x, boundaries, values), ...densityChart(diagram, x, boundaries, values)];
}
