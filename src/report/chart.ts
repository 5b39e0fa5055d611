// A chart as plain data, so that the same numbers give its picture and its CSV.

import { csv } from "./format.js";

export interface Axis {
  label: string;
  domain?: [number, number];
  log?: boolean;
}

export interface Series {
  name: string;
  points: { x: number; y: number; error?: number | null }[];
  style: "line" | "dashed" | "dots" | "joined" | "ring";
  colour: string;
}

export interface Chart {
  title: string;
  x: Axis;
  y: Axis;
  series: Series[];
  /** Words placed in the plane, such as the names of phases. */
  labels?: { text: string; x: number; y: number }[];
}

export const INK = "currentColor";
export const RED = "#d6452b";
export const BLUE = "#2b7bd6";
export const GREY = "#858585";

/** From light green to deep violet, so that the order of the widths can be read off. */
export function widthColour(index: number, count: number): string {
  const share = count > 1 ? index / (count - 1) : 1;
  const hue = 85 + 205 * share;
  const light = 0.5 - 0.08 * Math.sin(Math.PI * share);
  const channel = (offset: number): string => {
    const k = (offset + hue / 30) % 12;
    const value = light - 0.62 * light * Math.max(-1, Math.min(k - 3, 9 - k, 1));
    return Math.round(255 * value)
      .toString(16)
      .padStart(2, "0");
  };
  return `#${channel(0)}${channel(8)}${channel(4)}`;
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
  const rows = series.flatMap(({ name, points }) => points.map((point) => [name, point.x, point.y, point.error]));
  return csv(["series", x.label, y.label, "error"], rows);
}
