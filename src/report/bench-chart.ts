import type { BenchRow } from "../studies/bench.js";
import { BLUE, type Chart, RED, type Series } from "./chart.js";

const COLOURS = { cpu: [BLUE, "#19a0a0", "#7a5bd6"], gpu: [RED, "#e0951a", "#c2408f"] };

const TIMED = {
  product: { title: "Time of one transfer-matrix product", field: "secondsPerProduct" },
  solve: { title: "Time of one whole solve", field: "secondsPerSolve" },
} as const;

export function benchChart(rows: readonly BenchRow[], timed: keyof typeof TIMED): Chart {
  const { title, field } = TIMED[timed];
  const batches = [...new Set(rows.map(({ batch }) => batch))];
  const series = new Map<string, Series>();
  for (const { backend, name, software, operator, batch, width, [field]: seconds } of rows) {
    const device = backend === "cpu" ? "CPU" : `${software ? "software " : ""}GPU ${name}`;
    const label = `${device}${operator === "assembled" ? ", assembled" : ""}${batches.length > 1 || batch > 1 ? `, batch ${batch}` : ""}`;
    const colour = COLOURS[backend][batches.indexOf(batch) % 3];
    const entry = series.get(label) ?? {
      name: label,
      points: [],
      style: "joined",
      variant: series.size,
      colour,
    };
    entry.points.push({ x: width, y: 1000 * seconds });
    series.set(label, entry);
  }

  return {
    title,
    x: { label: "width $L$", whole: true },
    y: { label: `milliseconds per ${timed}`, log: true },
    series: [...series.values()],
  };
}

export function benchCharts(rows: readonly BenchRow[]): Chart[] {
  return [benchChart(rows, "product"), benchChart(rows, "solve")];
}
