// Draws a chart as one self-contained SVG element, with Observable Plot.
import { dot, frame, line, type Markish, plot, ruleX, ruleY, type ScaleOptions, text } from "@observablehq/plot";
import type { Axis, Chart, Series } from "./chart.js";
import { plainText, runsOf } from "./notation.js";

const SVG = "http://www.w3.org/2000/svg";
const LEGEND_ROW = 20;
const LETTER = 7.2;
const MARGIN = { top: 12, right: 20, bottom: 46 };
/** Keeps a marker at the end of an axis clear of the frame and its ticks. */
const INSET = 12;
const SYMBOLS = ["circle", "square", "triangle", "diamond", "cross", "star", "wye"] as const;
const DASHES = [undefined, "7 3", "2 2.5", "8 3 2 3"];

function marksOf(
  { style, colour, variant = 0 }: Series,
  points: Series["points"],
  size: number,
  clip: boolean,
): Markish[] {
  const common = { x: "x", y: "y", clip };
  if (style === "shade") return [line(points, { ...common, fill: colour, fillOpacity: 0.18 })];
  if (style === "band")
    return [line(points, { ...common, stroke: colour, strokeWidth: 9, strokeOpacity: 0.3, strokeLinecap: "butt" })];
  const across = points.flatMap(({ x, y, errorOfX }) => (errorOfX ? { y, low: x - errorOfX, high: x + errorOfX } : []));
  const bars = points.flatMap(({ x, y, error }) => (error ? { x, low: y - error, high: y + error } : []));
  const strokeDasharray = style === "dashed" ? "6 4" : DASHES[variant % DASHES.length];
  const symbol = SYMBOLS[variant % SYMBOLS.length];
  const fill = Math.floor(variant / SYMBOLS.length) % 2 ? "white" : colour;
  return [
    ruleX(bars, { x: "x", y1: "low", y2: "high", stroke: colour, clip }),
    across.length ? ruleY(across, { y: "y", x1: "low", x2: "high", stroke: colour, clip }) : null,
    style === "dots" || style === "ring"
      ? null
      : line(points, { ...common, stroke: colour, strokeWidth: 1.4, ...(strokeDasharray && { strokeDasharray }) }),
    style === "dots" || style === "joined"
      ? dot(points, { ...common, symbol, fill, stroke: colour, strokeWidth: 0.8, r: size })
      : null,
    style === "ring" ? dot(points, { ...common, stroke: colour, strokeWidth: 2, r: 6 }) : null,
  ];
}

function scaleOf({ label, domain, log, whole }: Axis, values: readonly number[], ticks: number): ScaleOptions {
  const [least, most] =
    domain ??
    values
      .filter(Number.isFinite)
      .reduce(([low, high], x) => [Math.min(low, x), Math.max(high, x)], [Infinity, -Infinity]);
  const scale: ScaleOptions = { label, labelAnchor: "center", labelArrow: "none", inset: INSET, ticks };
  if (domain) scale.domain = domain;
  else if (most - least <= 1e-12 * Math.abs(most))
    scale.domain = [least, most].map((x, i) => x + (2 * i - 1) * (whole ? 1 : Math.abs(x) / 10 || 1));
  if (log) return { ...scale, type: "log", tickFormat: most / least > 1e7 ? "~e" : "~g" };
  if (whole) return { ...scale, ticks: Math.max(1, Math.min(ticks, most - least)), tickFormat: "d" };
  // Plot's own ticks have at most 20 places, and all their zeros.
  const size = Math.max(Math.abs(least), Math.abs(most));
  if (size > 0 && (size < 1e-4 || size >= 1e9))
    scale.tickFormat = (tick: number): string => (tick ? Number(tick.toPrecision(14)).toExponential() : "0");
  return { ...scale, nice: !domain };
}

/** Plot's own legends are HTML, which an SVG file cannot hold. This one flows under the axis. */
function legend(series: readonly Series[], width: number, document: Document): { element: Element; height: number } {
  let [x, y] = [0, LEGEND_ROW / 2];
  const marks = series.flatMap((each) => {
    const room = 52 + LETTER * plainText(each.name).length;
    if (x > 0 && x + room > width) [x, y] = [0, y + LEGEND_ROW];
    const [start, middle, end] = [0, 17, 34].map((offset) => ({ x: x + offset, y }));
    x += room;
    const isLine = each.style !== "dots" && each.style !== "ring";
    return [
      isLine
        ? marksOf({ ...each, style: each.style === "joined" ? "line" : each.style }, [start, end], 0, false)
        : null,
      each.style === "line" || each.style === "dashed" || each.style === "band"
        ? null
        : marksOf(each, [middle], 3, false),
      text([each.name], { x: () => end.x + 5, y: () => end.y, textAnchor: "start" }),
    ];
  });
  const height = y + LEGEND_ROW;
  const identity = { type: "identity", axis: null } as const;
  return { element: plot({ document, width, height, x: identity, y: identity, marks }), height };
}

/** Shifts are by `dy`, as not every renderer knows `baseline-shift`. */
function typeset(element: Element, document: Document): void {
  let shift = 0;
  const spans = runsOf(String(element.textContent)).map(({ text, italic, level }) => {
    const span = document.createElementNS(SVG, "tspan");
    span.textContent = text;
    const own = level > 0 ? -5 : level < 0 ? 3.5 : 0;
    if (own !== shift) span.setAttribute("dy", String(own - shift));
    shift = own;
    if (italic) span.setAttribute("font-style", "italic");
    if (level) span.setAttribute("font-size", "75%");
    return span;
  });
  element.setAttribute("xml:space", "preserve");
  element.replaceChildren(...spans);
}

/** A series with nothing to show gets no entry in the legend. */
function isSeen({ points, style }: Series, { x, y }: Chart): boolean {
  const within = (value: number, { domain = [-Infinity, Infinity] }: Axis): boolean =>
    value >= domain[0] && value <= domain[1];
  const needed = style === "line" || style === "dashed" ? 2 : 1;
  return points.length >= needed && points.some((point) => within(point.x, x) && within(point.y, y));
}

export function drawChart(chart: Chart, document: Document, width: number = 620): SVGSVGElement {
  const height = Math.round(Math.min(430, Math.max(270, 0.68 * width)));
  const series = chart.series.filter((each) => isSeen(each, chart));
  const points = series.flatMap((each) => each.points);
  const drawn = (marginLeft: number, marks: Markish[]): SVGSVGElement =>
    plot({
      document,
      width,
      height,
      ...{ marginTop: MARGIN.top, marginRight: MARGIN.right, marginBottom: MARGIN.bottom, marginLeft },
      ariaLabel: plainText(chart.title),
      x: {
        ...scaleOf(
          chart.x,
          points.map(({ x }) => x),
          Math.round(width / 100),
        ),
        labelOffset: MARGIN.bottom - 4,
      },
      y: {
        ...scaleOf(
          chart.y,
          points.map(({ y }) => y),
          6,
        ),
        labelOffset: marginLeft - 2,
      },
      marks,
    }) as SVGSVGElement;
  // The label of the y axis sits right beside the longest of its ticks, which only a first drawing can tell.
  const heights = points.flatMap(({ x, y, error }) =>
    (error ? [y - error, y + error] : [y]).map((height) => [x, height]),
  );
  const ticks = Array.from(drawn(60, [line(heights)]).querySelectorAll('[aria-label="y-axis tick label"] text'));
  const left = Math.round(34 + LETTER * Math.max(1, ...ticks.map((tick) => String(tick.textContent).length)));
  const svg = drawn(left, [
    frame(),
    text(chart.labels ?? [], { x: "x", y: "y", text: "text", fontSize: 15, fontStyle: "italic" }),
    ...series.flatMap((each) => marksOf(each, each.points, each.points.length > 25 ? 1.9 : 3, true)),
  ]);
  const indent = width < 480 ? 8 : left;
  const key = legend(
    series.filter(({ name, style }) => name !== chart.y.label && style !== "shade"),
    width - indent,
    document,
  );
  const group = document.createElementNS(SVG, "g");
  group.setAttribute("transform", `translate(${indent} ${height + 4})`);
  group.append(...Array.from(key.element.children).filter((child) => child.tagName.toLowerCase() !== "style"));
  svg.append(group);
  // Plot's style sheet only repeats what the attributes and the page say.
  svg.querySelector("style")?.remove();
  for (const element of Array.from(svg.querySelectorAll("text")))
    if (element.textContent?.includes("$")) typeset(element, document);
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
