// X against one parameter, for several widths, and where those curves cross.

import { type Chart, GREY, RED, type Series } from "../../report/chart.js";
import { curves, DIMENSION } from "../../report/curves.js";
import { symbolOf } from "../../report/notation.js";
import { signChanges } from "../../scaling/root.js";
import type { ModelSpectrumPoint } from "../../solve/answers.js";
import { placeOn, type Scale } from "./scale.js";

export interface Curves {
  vary: string;
  scale: Scale;
  points: ModelSpectrumPoint[];
  /** The largest X to show, if it is known. */
  top?: number;
}

export interface Crossing {
  /** Neighbouring points on either side, with one more each way, as wider strips cross a little elsewhere. */
  between: [number, number];
  near: number;
  /** The two points themselves. */
  bracket: [number, number];
  /** The larger X of those two. */
  dimension: number;
}

/** Above this a crossing is one of two short correlation lengths, and no transition. */
const LARGEST_DIMENSION = 1;

/** Of the two widest curves, the one nearest to `value`. */
export function nearestCrossing({ vary, scale, points }: Curves, value: number): Crossing | undefined {
  const [narrow, wide] = [...new Set(points.map(({ width }) => width))].slice(-2);
  const gaps = points.flatMap(({ width, parameters, scalingDimension: own }) => {
    const other = points.find(
      (point) => point.width === narrow && point.parameters[vary] === parameters[vary],
    )?.scalingDimension;
    return width === wide && own && other ? { at: parameters[vary], lead: Math.log(own / other), own } : [];
  });
  const short = (end: number): number => Number(end.toPrecision(4));
  const crossings = signChanges(gaps, ({ lead }) => lead).flatMap(([before, after]): Crossing[] => {
    if (Math.min(before.own, after.own) > LARGEST_DIMENSION) return [];
    const near = before.at + ((after.at - before.at) * before.lead) / (before.lead - after.lead);
    return [
      {
        between: [
          short((gaps[gaps.indexOf(before) - 1] ?? before).at),
          short((gaps[gaps.indexOf(after) + 1] ?? after).at),
        ],
        near,
        bracket: [before.at, after.at],
        dimension: Math.max(before.own, after.own),
      },
    ];
  });
  const distance = ({ near }: Crossing): number => Math.abs(placeOn(scale, near) - placeOn(scale, value));
  return crossings.sort((a, b) => distance(a) - distance(b))[0];
}

/** `value` is where the visitor is. */
export function curvesChart(
  { vary, scale, points, top: given }: Curves,
  value: number,
  transitions: readonly number[],
): Chart {
  const spots = points.map(({ width, parameters, scalingDimension }) => ({
    name: `$L$ = ${width}`,
    x: parameters[vary],
    y: scalingDimension ?? NaN,
  }));
  const lowest = Math.min(...spots.filter(({ name, y }) => name === spots.at(-1)?.name && y >= 0).map(({ y }) => y));
  const top = given ?? Math.max(LARGEST_DIMENSION, lowest < Infinity ? Math.ceil(2 * lowest) : 0);
  const upright = (name: string, x: number, colour: string): Series => ({
    name,
    points: [0, top].map((y) => ({ x, y })),
    style: "dashed",
    colour,
  });
  return {
    title: `X against ${vary}`,
    x: { label: symbolOf(vary), domain: [scale.low, scale.high], log: scale.log },
    y: { label: DIMENSION, domain: [0, top] },
    series: [
      ...curves(spots),
      upright("you are here", value, RED),
      ...transitions.filter((x) => x >= scale.low && x <= scale.high).map((x) => upright("transition", x, GREY)),
    ],
  };
}
