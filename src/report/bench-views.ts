import { describeBackend } from "../backends/backend.js";
import { formatBytes } from "../common/bytes.js";
import type { BenchResult } from "../studies/bench.js";
import { benchChart } from "./bench-chart.js";
import { recordsCsv } from "./csv.js";
import { textTable } from "./format.js";
import { benchTable } from "./tables.js";
import type { Views } from "./views.js";

function benchNotes({ rows, skipped }: BenchResult): string {
  const devices = rows.map(
    ({ backend: kind, name, software, copyBandwidth }) =>
      `${describeBackend({ kind, name, software })} copies ${formatBytes(copyBandwidth)}/s.`,
  );
  const caveat = rows.some(({ software }) => software)
    ? ["A software adapter runs on the CPU: its timings say nothing about a real GPU."]
    : [];
  return [
    "Times are medians, per point. Readbacks and dispatches are per solve of a batch.",
    "Threads are per dispatch of a product, and madds are the multiply-adds of each thread.",
    "The ceiling is the CPU's solve over the host's part of the GPU's: the most that any card could gain here.",
    ...new Set(devices),
    ...caveat,
    ...skipped.map((what) => `Left out: ${what}.`),
  ].join("\n");
}

export function benchViews(result: BenchResult): Views {
  return {
    text: () => [textTable(benchTable(result.rows)), benchNotes(result)],
    csv: () => recordsCsv(result.rows),
    charts: () => [benchChart(result.rows)],
  };
}
