// The pictures of `phases`: one path with its transitions, and a phase diagram.

import type { Estimate } from "../scaling/extrapolate.js";
import type { BulkPoint } from "../studies/bulk/point.js";
import { boundariesOf, type PhaseBoundary } from "../studies/phases/branches.js";
import type { PhaseDiagram, PhasesResult } from "../studies/phases/study.js";
import type { Transition } from "../studies/phases/transition.js";
import { type Axis, BLUE, type Chart, GREY, INK, RED, type Series } from "./chart.js";
import { axisFor, curves, DIMENSION } from "./charts.js";
import { withError } from "./format.js";
import { symbolOf } from "./notation.js";
import { isEmpty } from "./piece-colours.js";

type Spot = Series["points"][number];

const LOOKS: Record<Transition["order"], Omit<Series, "points">> = {
  continuous: { name: "continuous", style: "joined", colour: BLUE, variant: 0 },
  first: { name: "first order", style: "joined", colour: RED, variant: 1 },
  undecided: { name: "order undecided", style: "dots", colour: GREY, variant: 2 },
};
const BREAK: Spot = { x: NaN, y: NaN };
/** Curves of X are cut off here, so that their crossing can be seen. */
const HIGHEST_DIMENSION = 1;
/** Of a diagram's height, above and below its lines, as room for the names of the phases. */
const ROOM = 0.3;

/** The kind whose share says most of the density: the empty one, or else one that no symmetry exchanges, or else the first. */
function densityOf(all: readonly BulkPoint["occupancy"][]): {
  label: string;
  of(occupancy: BulkPoint["occupancy"]): Estimate | null;
} {
  const kinds = Object.keys(all[0] ?? {});
  const kind = kinds.find(isEmpty) ?? kinds.find((name) => all.every((own) => own[name] !== null)) ?? kinds[0];
  return {
    label: isEmpty(kind ?? "") ? "coverage $θ$" : `occupancy of ${kind}`,
    of: ({ [kind]: share }) => (share && isEmpty(kind) ? { ...share, value: 1 - share.value } : share),
  };
}

/** X and the density on the survey's strips, with a line at each transition. */
export function pathChart({ vary, curves: seen, transitions, phases }: PhasesResult): Chart[] {
  const x = axisFor(
    symbolOf(vary),
    seen.map(({ value }) => value),
  );
  const sharesOf = ({ occupancy }: (typeof seen)[number]): BulkPoint["occupancy"] =>
    Object.fromEntries(
      Object.entries(occupancy).map(([kind, value]) => [kind, value === null ? null : { value, error: null }]),
    );
  const density = densityOf(seen.map(sharesOf));
  const densities = seen.map((point) => density.of(sharesOf(point))?.value ?? NaN);
  const isFlat = !(Math.max(...densities) - Math.min(...densities) > 1e-3);
  const panel = (label: string, ys: readonly number[], top: number): Chart => {
    const spots = seen.map(({ width, value }, i) => ({ name: `$L$ = ${width}`, x: value, y: ys[i] }));
    const lines = transitions.map(
      (own): Series => ({
        name: own.error === null ? "last estimate, with no bar" : `${LOOKS[own.order].name}, ${withError(own)}`,
        points: [0, top].map((y) => ({ x: own.value, y })),
        ...{ style: "dashed", colour: own.order === "undecided" ? GREY : RED },
      }),
    );
    return { title: label, x, y: { label, domain: [0, top] }, series: [...curves(spots), ...lines] };
  };
  const ends = [seen[0].value, ...transitions.map(({ value }) => value), seen[seen.length - 1].value];
  const labels = phases.map((text, i) => ({
    text,
    x: middleOf(x, ends[i], ends[i + 1]),
    y: (0.95 - 0.07 * (i % 2)) * HIGHEST_DIMENSION,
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
    panel(isFlat ? "entropy per site $s$" : density.label, ys, 1.05 * Math.max(...ys.filter(Number.isFinite))),
  ];
}

function middleOf({ log }: Axis, a: number, b: number): number {
  return log ? Math.sqrt(a * b) : (a + b) / 2;
}

/** A series for each order. Its line breaks between boundaries, and runs on to a tricritical point that ends it. */
function boundarySeries(
  boundaries: readonly PhaseBoundary[],
  spotOf: (transition: Transition, side: number) => Estimate | null,
  ends: readonly Spot[],
): Series[] {
  return (["continuous", "first", "undecided"] as const).map((order) => ({
    ...LOOKS[order],
    points: boundaries.flatMap((boundary) =>
      [0, 1].flatMap((side) => {
        const own = boundary.flatMap(({ across, transition }, i): Spot[] => {
          const place = transition.order === order && transition.error !== null ? spotOf(transition, side) : null;
          const next = boundary[i + 1];
          const isEnded = order !== "undecided" && next && next.transition.order !== transition.order;
          const passed = isEnded ? ends.filter(({ x }) => x > across && x < next.across) : [];
          return [place ? { x: across, y: place.value, error: place.error } : BREAK, ...passed];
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
  for (const { phases, transitions, parameters } of points) {
    const ends = [y.domain[0], ...transitions.map(({ value }) => value), y.domain[1]];
    for (const [i, text] of phases.entries()) {
      const key = `${text.split(",")[0]} ${phases.slice(0, i).filter((own) => own.split(",")[0] === text.split(",")[0]).length}`;
      const place = { text, x: parameters[across], y: middleOf(y, ends[i], ends[i + 1]), count: phases.length };
      places.set(key, [...(places.get(key) ?? []), place]);
    }
  }
  return [...places.values()].map((all) => {
    const fullest = all.filter(({ count }) => count === Math.max(...all.map((own) => own.count)));
    return fullest[fullest.length >> 1];
  });
}

/** In the plane of the two parameters, and in that of the density, where a first-order line opens into a region of coexistence. */
export function diagramCharts({ points, across, vary, tricritical }: PhaseDiagram): Chart[] {
  const boundaries = boundariesOf(points, across);
  const transitions = points.flatMap((own) => own.transitions);
  const x = axisFor(
    symbolOf(across),
    points.map(({ parameters }) => parameters[across]),
  );
  const values = transitions.length ? transitions.map(({ value }) => value) : (points[0]?.searched ?? [0, 1]);
  const plain = axisFor(symbolOf(vary), values);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const room = ROOM * (high - low || Math.abs(high) || 1);
  const floor = points.every(({ searched }) => searched[0] > 0) ? 0 : -Infinity;
  const domain: [number, number] = plain.log
    ? [low / (high / low) ** ROOM, high * (high / low) ** ROOM]
    : [Math.max(floor, low - room), high + room];
  const marks = tricritical.map(({ parameters, errors }) => ({
    x: parameters[across],
    y: parameters[vary],
    error: errors[vary],
  }));
  const unsure = boundaries
    .flat()
    .flatMap(({ across, transition }) => (transition.error === null ? { x: across, y: transition.value } : []));
  const plane: Chart = {
    title: "Phase diagram",
    ...{ x, y: { ...plain, domain } },
    series: [
      ...boundarySeries(boundaries, (own, side) => (side ? null : own), marks),
      { name: "last estimate, with no bar", points: unsure, style: "ring", colour: GREY },
      { name: "tricritical point", points: marks, style: "ring", colour: INK },
    ],
    labels: phaseLabels(points, across, { ...plain, domain }),
  };

  const sharesOf = ({ coexisting, occupancy }: Transition): BulkPoint["occupancy"][] =>
    coexisting?.map((own) => own.occupancy) ?? (occupancy ? [occupancy] : []);
  const density = densityOf(transitions.flatMap(sharesOf));
  const densityAt = (own: Transition, side: number): Estimate | null =>
    sharesOf(own)[side] ? density.of(sharesOf(own)[side]) : null;
  const regions = boundaries.map((boundary): Series => {
    const [below, above] = [0, 1].map((side) =>
      boundary.flatMap(({ across, transition }) => {
        const share = transition.coexisting && densityAt(transition, side);
        return share ? { x: across, y: share.value } : [];
      }),
    );
    return { name: "coexistence", points: [...below, ...above.reverse()], style: "shade", colour: RED };
  });
  const series = [...regions, ...boundarySeries(boundaries, densityAt, [])];
  const outline = regions.find((own) => own.points.length > 2)?.points ?? [];
  const [centre, height] = (["x", "y"] as const).map((axis) =>
    outline.reduce((sum, own) => sum + own[axis] / outline.length, 0),
  );
  const labels = outline.length ? [{ text: "coexistence", x: centre, y: height }] : [];
  const hasDensity = series.some((own) => own.points.some(({ y }) => Number.isFinite(y)));
  return [
    plane,
    ...(hasDensity ? [{ title: "In the plane of the density", x, y: { label: density.label }, series, labels }] : []),
  ];
}
