// A chart as plain data, so that the same numbers give its picture and its CSV. Its words may hold mathematics: see
// notation.ts.

import { csv } from "./csv.js";
import { plainText } from "./notation.js";

export interface Axis {
  label: string;
  domain?: [number, number];
  log?: boolean;
  /** Ticks stand at whole numbers only. */
  whole?: boolean;
}

export interface Series {
  name: string;
  /** A y of NaN breaks the line. `error` is that of y. */
  points: { x: number; y: number; error?: number | null; errorOfX?: number | null }[];
  /** A band is a broad, pale line, and a shade a filled outline. */
  style: "line" | "dashed" | "dots" | "joined" | "ring" | "band" | "shade";
  colour: string;
  /** Picks a marker and a dash, which tell series apart in grey. */
  variant?: number;
}

export interface Chart {
  title: string;
  x: Axis;
  y: Axis;
  series: Series[];
  /** Words placed in the plane, such as the names of phases. */
  labels?: { text: string; x: number; y: number }[];
}

/** A panel that is drawn already. It is as wide as a chart. */
export interface Picture {
  svg: string;
  height: number;
}

export const INK = "currentColor";
export const RED = "#d6452b";
export const BLUE = "#2b7bd6";
export const GREEN = "#2f8f46";
export const GREY = "#858585";

/** From gold to violet, and ever darker, so that the order can be read off in grey too. */
const RAMP = [
  [217, 165, 20],
  [72, 166, 80],
  [28, 138, 160],
  [62, 96, 196],
  [118, 52, 160],
];

/** The look of one of several like curves, such as those of the widths. */
export function nthOf(index: number, count: number): Pick<Series, "style" | "colour" | "variant"> {
  const place = (RAMP.length - 1) * (count > 1 ? index / (count - 1) : 0.75);
  const [below, above] = [RAMP[Math.floor(place)], RAMP[Math.ceil(place)]];
  const channels = below.map((own, i) =>
    Math.round(own + (place % 1) * (above[i] - own))
      .toString(16)
      .padStart(2, "0"),
  );
  return { style: "joined", colour: `#${channels.join("")}`, variant: count - 1 - index };
}

/** A level to compare with, across the whole of an axis. */
export function guide(name: string, y: number, [from, to]: [number, number]): Series {
  return {
    name,
    points: [
      { x: from, y },
      { x: to, y },
    ],
    style: "dashed",
    colour: GREY,
  };
}

export function chartCsv({ x, y, series }: Chart): string {
  const rows = series.flatMap(({ name, points }) =>
    points.filter((point) => !Number.isNaN(point.y)).map((point) => [plainText(name), point.x, point.y, point.error]),
  );
  return csv(["series", plainText(x.label), plainText(y.label), "error"], rows);
}
