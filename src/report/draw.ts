// Draws a chart as one self-contained SVG element, with Observable Plot.

import { dot, frame, line, type Markish, plot, ruleX, type ScaleOptions, text } from "@observablehq/plot";
import type { Axis, Chart, Series } from "./chart.js";

const LEGEND_ROW = 19;
const LETTER = 7;
const MARGIN = { top: 14, right: 22, bottom: 48 };

function marksOf({ style, colour }: Series, points: Series["points"], options: object): Markish[] {
  const common = { x: "x", y: "y", ...options };
  const dashes = style === "dashed" ? { strokeDasharray: "6 4" } : {};
  const bars = points.flatMap(({ x, y, error }) => (error ? { x, low: y - error, high: y + error } : []));
  return [
    ruleX(bars, { x: "x", y1: "low", y2: "high", stroke: colour, ...options }),
    style === "dots" || style === "ring"
      ? null
      : line(points, { ...common, stroke: colour, strokeWidth: 1.6, ...dashes }),
    style === "dots" || style === "joined" ? dot(points, { ...common, fill: colour, r: 3.2 }) : null,
    style === "ring" ? dot(points, { ...common, stroke: colour, strokeWidth: 2, r: 6.5 }) : null,
  ];
}

function scaleOf({ label, domain, log }: Axis, ticks: number): ScaleOptions {
  const type = log ? { type: "log" as const, tickFormat: "~g" } : {};
  return {
    label,
    labelAnchor: "center",
    labelArrow: "none",
    ticks,
    ...type,
    ...(domain ? { domain } : { nice: true, inset: 10 }),
  };
}

/** Plot's own legends are HTML, which an SVG file cannot hold. This one flows under the axis. */
function legend(series: readonly Series[], width: number, document: Document): { element: Element; height: number } {
  let [x, y] = [0, LEGEND_ROW / 2];
  const marks = series.flatMap((each) => {
    const room = 46 + LETTER * each.name.length;
    if (x > 0 && x + room > width) [x, y] = [0, y + LEGEND_ROW];
    const at = x;
    x += room;
    const middle = [{ x: at + 13, y }];
    const stroke = each.style === "joined" ? { ...each, style: "line" as const } : each;
    const isLine = each.style !== "dots" && each.style !== "ring";
    return [
      isLine
        ? marksOf(
            stroke,
            [
              { x: at, y },
              { x: at + 26, y },
            ],
            {},
          )
        : marksOf(each, middle, {}),
      each.style === "joined" ? marksOf({ ...each, style: "dots" }, middle, {}) : null,
      text([each.name], { x: () => at + 31, y: middle.map((point) => point.y), textAnchor: "start" }),
    ];
  });
  const height = y + LEGEND_ROW;
  const element = plot({
    document,
    width,
    height,
    x: { type: "identity", axis: null },
    y: { type: "identity", axis: null },
    marks,
  });
  return { element, height };
}

export function drawChart(chart: Chart, document: Document, width: number = 620): SVGSVGElement {
  const height = Math.round(Math.min(430, Math.max(270, 0.68 * width)));
  const left = width < 480 ? 58 : 78;
  const svg = plot({
    document,
    width,
    height,
    ...{ marginTop: MARGIN.top, marginRight: MARGIN.right, marginBottom: MARGIN.bottom, marginLeft: left },
    ariaLabel: chart.title,
    x: scaleOf(chart.x, Math.round(width / 100)),
    y: scaleOf(chart.y, 6),
    marks: [
      frame(),
      text(chart.labels ?? [], { x: "x", y: "y", text: "text", fontSize: 15, fontStyle: "italic" }),
      ...chart.series.flatMap((series) => marksOf(series, series.points, { clip: series.style !== "ring" })),
    ],
  }) as SVGSVGElement;

  const indent = width < 480 ? 8 : left;
  const key = legend(chart.series, width - indent, document);
  const group = document.createElementNS("http://www.w3.org/2000/svg", "g");
  group.setAttribute("transform", `translate(${indent} ${height + 4})`);
  group.append(...Array.from(key.element.children).filter((child) => child.tagName.toLowerCase() !== "style"));
  svg.append(group);
  // Plot's style sheet only repeats what the attributes and the page say.
  svg.querySelector("style")?.remove();
  const total = height + key.height;
  const attributes = {
    height: total,
    viewBox: `0 0 ${width} ${total}`,
    role: "img",
    "font-size": 13,
    "font-family": "Helvetica, Arial, sans-serif",
  };
  for (const [name, value] of Object.entries(attributes)) svg.setAttribute(name, String(value));
  return svg;
}
