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
      style: "joined",
      variant: series.size,
      colour,
    };
    entry.points.push({ x: width, y: 1000 * secondsPerProduct });
    series.set(label, entry);
  }

  return {
    title: "Time of one transfer-matrix product",
    x: { label: "width $L$", whole: true },
    y: { label: "milliseconds per product", log: true },
    series: [...series.values()],
  };
}
