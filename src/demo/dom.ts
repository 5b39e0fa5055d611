// Small helpers for the page. Text always goes in as text.

import type { Chart } from "../report/chart.js";
import { drawChart } from "../report/draw.js";
import type { Table } from "../report/format.js";

const WIDEST_CHART = 760;

export function find<Found extends Element = HTMLElement>(selector: string): Found {
  const found = document.querySelector<Found>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

export function showTable(container: HTMLElement, { head, rows }: Table): void {
  const table = document.createElement("table");
  table
    .createTHead()
    .insertRow()
    .append(...head.map((textContent) => Object.assign(document.createElement("th"), { textContent })));
  const body = table.createTBody();
  for (const cells of rows) {
    const row = body.insertRow();
    for (const cell of cells) row.insertCell().textContent = cell;
  }
  container.replaceChildren(table);
}

/** Returns the function that shows a chart here. It is drawn at the container's width, so its text keeps its size. */
export function chartPanel(container: HTMLElement): (chart: Chart) => void {
  let shown: Chart | undefined;
  let width = 0;
  const draw = (): void => {
    width = container.clientWidth;
    if (shown && width) container.replaceChildren(drawChart(shown, document, Math.min(width, WIDEST_CHART)));
  };
  new ResizeObserver(() => {
    if (container.clientWidth !== width) requestAnimationFrame(draw);
  }).observe(container);
  return (chart) => {
    shown = chart;
    draw();
  };
}

export function download(name: string, type: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
