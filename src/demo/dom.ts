// Small helpers for the page. Text always goes in as text.

import type { Plot } from "@observablehq/plot";
import type { Chart } from "../report/chart.js";
import { drawChart } from "../report/draw.js";
import type { Table } from "../report/format.js";

const WIDEST_CHART = 760;

export function find<Found extends Element = HTMLElement>(selector: string): Found {
  const found = document.querySelector<Found>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

export function findAll<Found extends Element = HTMLElement>(selector: string): Found[] {
  return [...document.querySelectorAll<Found>(selector)];
}

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string | number> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** For SVG that this program wrote, with all names in it escaped. */
export function picture(svg: string): Element {
  return new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
}

/** Tells where in a chart's plane a click fell. */
export function onChartClick(container: HTMLElement, listener: (x: number, y: number) => void): void {
  container.addEventListener("click", ({ clientX, clientY }) => {
    const svg = container.querySelector<SVGSVGElement & Plot>("svg");
    if (!svg) return;
    const spot = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM()?.inverse());
    listener(svg.scale("x")?.invert?.(spot.x), svg.scale("y")?.invert?.(spot.y));
  });
}

export function tableOf({ head, rows }: Table): HTMLElement {
  const rowOf = (tag: "th" | "td", cells: string[]): HTMLElement =>
    make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
  const body = make("tbody", {}, ...rows.map((cells) => rowOf("td", cells)));
  return make("div", { class: "table" }, make("table", {}, make("thead", {}, rowOf("th", head)), body));
}

/** With rows for its columns. */
export function transposed({ head, rows }: Table): Table {
  const [first, ...others] = head.map((title, column) => [title, ...rows.map((row) => row[column])]);
  return { head: first, rows: others };
}

/** Returns the function that shows a chart here. It is drawn at the container's width, so its text keeps its size. */
export function chartPanel(container: HTMLElement): (chart: Chart | undefined) => void {
  let shown: Chart | undefined;
  let [width, scheduled] = [0, false];
  const draw = (): void => {
    [width, scheduled] = [container.clientWidth, false];
    container.replaceChildren(...(shown && width ? [drawChart(shown, document, Math.min(width, WIDEST_CHART))] : []));
  };
  // Points may arrive faster than they can be drawn.
  const schedule = (): void => {
    if (!scheduled) requestAnimationFrame(draw);
    scheduled = true;
  };
  new ResizeObserver(() => container.clientWidth !== width && schedule()).observe(container);
  return (chart) => {
    shown = chart;
    schedule();
  };
}

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
