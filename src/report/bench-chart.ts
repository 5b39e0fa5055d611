import type { BenchRow } from "../studies/bench.js";
import { BLUE, type Chart, RED, type Series } from "./chart.js";

const COLOURS = { cpu: [BLUE, "#19a0a0", "#7a5bd6"], gpu: [RED, "#e0951a", "#c2408f"] };

export function benchChart(rows: readonly BenchRow[]): Chart {
  const batches = [...new Set(rows.map(({ batch }) => batch))];
  const series = new Map<string, Series>();
  for (const { backend, name, software, operator, batch, width, secondsPerProduct } of rows) {
    const device = backend === "cpu" ? "CPU" : `${software ? "software " : ""}GPU ${name}`;
    const label = `${device}, ${operator}${batches.length > 1 || batch > 1 ? `, batch ${batch}` : ""}`;
    const colour = COLOURS[backend][batches.indexOf(batch) % 3];
    const entry = series.get(label) ?? {
      name: label,
      points: [],
      style: operator === "factored" ? "joined" : "dashed",
      colour,
    };
    entry.points.push({ x: width, y: 1000 * secondsPerProduct });
    series.set(label, entry);
  }
  // A dashed line through one point would not show.
  for (const entry of series.values()) if (entry.points.length === 1 && entry.style === "dashed") entry.style = "ring";
  const widths = rows.map(({ width }) => width);
  return {
    title: "Time of one transfer-matrix product",
    x: { label: "width L", domain: [Math.min(...widths) - 1, Math.max(...widths) + 1] },
    y: { label: "milliseconds per product", log: true },
    series: [...series.values()],
  };
}
