// Charts and reports as files. This module pulls in the plotting libraries, so commands load it only when they draw.

import { parseHTML } from "linkedom";
import type { Stamp } from "../engine/engine.js";
import { fullPackingFigures } from "../paper/report/full-packing-figures.js";
import { lineFigures } from "../paper/report/line-figures.js";
import { comparisonCsv, PAGE_TITLE, type Plate, paperPage, tableOne } from "../paper/report/page.js";
import { DRAWN_RODS, stripDrawing } from "../paper/report/strip-drawing.js";
import type { PaperData } from "../paper/studies/paper.js";
import { type Chart, chartCsv, type Picture } from "../report/chart.js";
import { csv } from "../report/csv.js";
import { drawChart } from "../report/draw.js";
import { escapeMarkup } from "../report/format.js";
import { claimSite, writeSite } from "./site.js";

const PANEL = 620;
const NAMESPACE = "http://www.w3.org/2000/svg";
const WHITE = 'style="background: white; color: black"';

/** The DOM's own serialiser writes HTML, which leaves < and & in attributes, and has entities that XML does not know. */
function xmlOf(node: Node): string {
  if (node.nodeType !== node.ELEMENT_NODE) return escapeMarkup(node.textContent ?? "");
  const { localName, attributes, childNodes } = node as Element;
  const own = Array.from(attributes, ({ name, value }) => ` ${name}="${escapeMarkup(value)}"`).join("");
  return `<${localName}${own}>${Array.from(childNodes, xmlOf).join("")}</${localName}>`;
}

/** Panels stand two abreast. They are on white, so that they also read in a dark viewer. */
export function chartsSvg(charts: readonly (Chart | Picture)[]): string {
  const { document } = parseHTML("<html></html>");
  const drawable = charts.filter(
    (own) => "svg" in own || own.series.some(({ points }) => points.some(({ y }) => Number.isFinite(y))),
  );
  const panels = (drawable.length ? drawable : charts.slice(0, 1)).map((own): Picture => {
    if ("svg" in own) return own;
    const svg = drawChart(own, document, PANEL);
    svg.setAttribute("xmlns", NAMESPACE);
    return { svg: xmlOf(svg), height: Number(svg.getAttribute("height")) };
  });
  const withAttributes = (svg: string, attributes: string): string => svg.replace("<svg", `<svg ${attributes}`);
  if (panels.length === 1) return `${withAttributes(panels[0].svg, WHITE)}\n`;
  let [top, bottom] = [0, 0];
  const placed = panels.map(({ svg, height }, i) => {
    if (i % 2 === 0) top = bottom;
    bottom = Math.max(bottom, top + height);
    return withAttributes(svg, `x="${(i % 2) * PANEL}" y="${top}"`);
  });
  return `<svg xmlns="${NAMESPACE}" ${WHITE} width="${2 * PANEL}" height="${bottom}" viewBox="0 0 ${2 * PANEL} ${bottom}">${placed.join("")}</svg>\n`;
}

/** Before the work, which a folder that cannot take the report must not waste. */
export function prepareReport(directory: string): void {
  claimSite(directory, PAGE_TITLE, ["index.html", "table-1.csv", "comparison.csv"]);
}

/** Returns the names of the files. */
export function writeReport(data: PaperData & Stamp, directory: string): string[] {
  const files = new Map<string, string>();
  const plates: Plate[] = [];
  const add = (plate: Plate, slug: string, numbers: string): void => {
    const name = `figure-${String(plate.number).padStart(2, "0")}-${slug}`;
    files.set(`${name}.svg`, plate.svg).set(`${name}.csv`, numbers);
    plates.push(plate);
  };
  const caption =
    "The lattice is turned by 45°. A state says which of the 2L edges on a dashed line carry a bond, and the transfer matrix leads from one such line to the next.";
  const drawn = csv(
    ["direction", "row", "column", "length"],
    DRAWN_RODS.map((rod) => [rod.direction, rod.row, rod.column, rod.length]),
  );
  add({ number: 1, title: "The strip", caption, svg: stripDrawing() }, "strip", drawn);
  for (const figure of [...fullPackingFigures(data), ...lineFigures(data)]) {
    add({ ...figure, svg: chartsSvg([figure]) }, figure.slug, chartCsv(figure));
  }
  const { head, rows } = tableOne(data);
  files.set("table-1.csv", csv(head, rows)).set("comparison.csv", comparisonCsv(data));
  files.set("index.html", paperPage(data, plates));
  writeSite(directory, PAGE_TITLE, files);
  return [...files.keys()];
}
