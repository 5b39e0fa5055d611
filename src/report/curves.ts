// Sorts the points of any study into named curves, and chooses their axes.

import { describeParameters, type ModelPoint, varying } from "../model/parameters.js";
import { type Axis, type Chart, nthOf, type Series } from "./chart.js";
import { symbolOf } from "./notation.js";

export const WIDTH_AXIS: Axis = { label: "width $L$", whole: true };
export const DIMENSION = "scaling dimension $X$";

/** Logarithmic where the values are positive, span a wide range and crowd toward its lower end. */
export function axisFor(label: string, values: readonly number[]): Axis {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  const [least, middle, most] = [sorted[0], sorted[(sorted.length - 1) >> 1], sorted[sorted.length - 1]];
  return { label, log: least > 0 && most >= 30 * least && middle < most / 4 };
}

/** One curve for each name, in the order of their first spots. */
export function curves(spots: readonly (Series["points"][number] & { name: string })[]): Series[] {
  const groups = new Map<string, Series["points"]>();
  for (const { name, ...point } of spots) if (!groups.get(name)?.push(point)) groups.set(name, [point]);
  return [...groups].map(([name, points], i) => ({
    name,
    points: points.sort((a, b) => a.x - b.x),
    ...nthOf(i, groups.size),
  }));
}

/** A quantity's label, its value at a point, and perhaps its error. */
export type Quantity<Point> = [
  label: string,
  of: (point: Point) => number | null | undefined,
  error?: (point: Point) => number | null,
];

export function caseName(
  { width, parameters }: Partial<ModelPoint> & Pick<ModelPoint, "parameters">,
  names: readonly string[],
): string {
  const shown = Object.fromEntries(
    names.filter((name) => name in parameters).map((name) => [symbolOf(name), Number(parameters[name].toPrecision(6))]),
  );
  return describeParameters({ ...(width && { $L$: width }), ...shown }).join(", ");
}

/** A chart for each quantity, against the parameter that has the most values, or else against the width. */
export function gridCharts<Point extends Pick<ModelPoint, "parameters"> & { width?: number }>(
  points: readonly Point[],
  quantities: readonly Quantity<Point>[],
): Chart[] {
  const names = varying(points);
  const along = names.shift() ?? (points[0]?.width ? undefined : Object.keys(points[0]?.parameters ?? {}).at(-1));
  const own = points.filter(({ parameters }) => !along || along in parameters);
  const xOf = ({ width = 0, parameters }: Point): number => (along ? parameters[along] : width);
  return quantities.map(([label, of, error]) => ({
    title: label,
    x: along ? axisFor(symbolOf(along), own.map(xOf)) : WIDTH_AXIS,
    y: { label },
    series: curves(
      own.map((point) => ({
        name: caseName(along ? point : { parameters: point.parameters }, names) || label,
        x: xOf(point),
        y: of(point) ?? NaN,
        error: error?.(point) ?? null,
      })),
    ),
  }));
}
