import { describeBackend } from "../backends/backend.js";
import { formatBytes } from "../common/bytes.js";
import type { BenchResult, BenchRow } from "../studies/bench.js";
import { benchCharts } from "./bench-chart.js";
import { recordsCsv } from "./csv.js";
import { duration, fixed, type Table, textTable, UNDEFINED } from "./format.js";
import type { Views } from "./views.js";

function factor(ratio: number): string {
  return ratio < 10 ? ratio.toPrecision(2) : fixed(ratio, 0);
}

export function benchLabel({ backend, software }: BenchRow): string {
  return backend === "cpu" ? "CPU" : software ? "GPU (software)" : "GPU";
}

function times(ratio: number | null): string {
  return ratio === null ? UNDEFINED : `${factor(ratio)}×`;
}

function benchTable(rows: readonly BenchRow[]): Table {
  const columns: [string, (row: BenchRow) => string][] = [
    ["back end", benchLabel],
    ["operator", ({ operator }) => operator],
    ["L", ({ width }) => `${width}`],
    ["states", ({ states }) => `${states}`],
    ["batch", ({ batch }) => `${batch}`],
    ["product", ({ secondsPerProduct }) => duration(secondsPerProduct)],
    ["CPU/GPU", ({ productSpeedup }) => times(productSpeedup)],
    ["solve", ({ secondsPerSolve }) => duration(secondsPerSolve)],
    ["CPU/GPU", ({ solveSpeedup }) => times(solveSpeedup)],
    ["ceiling", ({ ceiling }) => times(ceiling)],
    ["difference", ({ difference }) => difference?.toExponential(0) ?? UNDEFINED],
    ["set-up", ({ setupSeconds }) => duration(setupSeconds)],
    ["GB/s", ({ bandwidth }) => fixed(bandwidth / 1e9, 1)],
  ];
  if (rows.some(({ isingError }) => isingError !== null))
    columns.push(["Ising error", ({ isingError }) => isingError?.toExponential(0) ?? UNDEFINED]);
  return { head: columns.map(([name]) => name), rows: rows.map((row) => columns.map(([, cell]) => cell(row))) };
}

/** Whether the GPU is worth it, by the solves of the usual operator where it has any. */
export function benchVerdict(rows: readonly BenchRow[]): string | undefined {
  const all = rows.filter(({ solveSpeedup }) => solveSpeedup !== null);
  if (all.length === 0) return undefined;
  const judged = all.filter(
    ({ operator, batch }) => operator === all[0].operator && batch === all[all.length - 1].batch,
  );
  const [widest, ...narrower] = judged.sort((a, b) => b.width - a.width);
  const speedup = Number(widest.solveSpeedup);
  const slower = narrower.findIndex(({ solveSpeedup }) => Number(solveSpeedup) <= 1);
  const narrowest = judged[slower < 0 ? narrower.length : slower];
  const batch = widest.batch > 1 ? `, in batches of ${widest.batch}` : "";
  const outcome =
    speedup > 1
      ? `The GPU solves faster than the CPU from width ${narrowest.width} on${batch}, and ${factor(speedup)} times as fast at width ${widest.width}.`
      : `The CPU solves ${factor(1 / speedup)} times as fast as the GPU at width ${widest.width}${batch}, the widest that both were timed on.`;
  const difference = Math.max(...all.map((row) => Number(row.difference)));
  return `${outcome} Their answers agree ${difference ? `to ${difference.toExponential(0)}` : "in every digit"}.`;
}

function benchNotes({ rows, skipped }: BenchResult): string {
  const devices = rows.map(
    ({ backend: kind, name, software, copyBandwidth }) =>
      `${describeBackend({ kind, name, software })} copies ${formatBytes(copyBandwidth)}/s.`,
  );
  const caveat = rows.some(({ software }) => software)
    ? ["A software adapter runs on the CPU: its timings say nothing about a real GPU."]
    : [];
  return [
    "Times are medians, per point. CPU/GPU is above 1 where the GPU is faster.",
    "The difference is the larger of those between the two back ends in φ and in the gap.",
    "The ceiling is the CPU's solve over the host's part of the GPU's: the most that any card could gain here.",
    ...new Set(devices),
    ...caveat,
    ...skipped.map((what) => `Left out: ${what}.`),
  ].join("\n");
}

export function benchViews(result: BenchResult): Views {
  return {
    text: () => [textTable(benchTable(result.rows)), benchNotes(result), benchVerdict(result.rows) ?? []].flat(),
    csv: () => recordsCsv(result.rows),
    charts: () => benchCharts(result.rows),
  };
}
