// Charts and reports as files. This module pulls in the plotting libraries, so commands load it only when they draw.

import { parseHTML } from "linkedom";
import type { Stamp } from "../engine/engine.js";
import { fullPackingFigures } from "../paper/report/full-packing-figures.js";
import { lineFigures } from "../paper/report/line-figures.js";
import { comparisonCsv, PAGE_TITLE, type Plate, paperPage, tableOne } from "../paper/report/page.js";
import { DRAWN_RODS, stripDrawing } from "../paper/report/strip-drawing.js";
import type { PaperData } from "../paper/studies/paper.js";
import { type Chart, chartCsv } from "../report/chart.js";
import { csv } from "../report/csv.js";
import { drawChart } from "../report/draw.js";
import { escapeMarkup } from "../report/format.js";
import { claimSite, writeSite } from "./site.js";

const PANEL = 620;

/** The DOM's own serialiser writes HTML, which leaves < and & in attributes, and has entities that XML does not know. */
function xmlOf(node: Node): string {
  if (node.nodeType !== node.ELEMENT_NODE) return escapeMarkup(node.textContent ?? "");
  const { localName, attributes, childNodes } = node as Element;
  const own = Array.from(attributes, ({ name, value }) => ` ${name}="${escapeMarkup(value)}"`).join("");
  return `<${localName}${own}>${Array.from(childNodes, xmlOf).join("")}</${localName}>`;
}

/** Panels stand two abreast. They are on white, so that they also read in a dark viewer. */
export function chartsSvg(charts: readonly Chart[]): string {
  const { document } = parseHTML("<html></html>");
  const drawable = charts.filter(({ series }) =>
    series.some(({ points }) => points.some(({ y }) => Number.isFinite(y))),
  );
  const panels = (drawable.length ? drawable : charts.slice(0, 1)).map((chart) => drawChart(chart, document, PANEL));
  let [svg] = panels;
  if (panels.length > 1) {
    svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
    let [top, bottom] = [0, 0];
    for (const [i, panel] of panels.entries()) {
      if (i % 2 === 0) top = bottom;
      bottom = Math.max(bottom, top + Number(panel.getAttribute("height")));
      panel.setAttribute("x", String((i % 2) * PANEL));
      panel.setAttribute("y", String(top));
    }
    svg.append(...panels);
    for (const [name, value] of Object.entries({
      width: 2 * PANEL,
      height: bottom,
      viewBox: `0 0 ${2 * PANEL} ${bottom}`,
    }))
      svg.setAttribute(name, String(value));
  }
  svg.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  svg.setAttribute("style", "background: white; color: black");
  return `${xmlOf(svg)}\n`;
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
