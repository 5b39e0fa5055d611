// Race: the benchmark, on the visitor's own machine.

import { describeBackend } from "../backends/backend.js";
import { tabulate } from "../common/range.js";
import { benchChart } from "../report/bench-chart.js";
import { benchLabel } from "../report/bench-views.js";
import { recordsCsv } from "../report/csv.js";
import { duration, type Table } from "../report/format.js";
import type { BenchResult, BenchRow } from "../studies/bench.js";
import { chartPanel, find, showTable } from "./dom.js";
import { Runner } from "./runner.js";
import type { Settings } from "./settings.js";
import type { Subject } from "./subject.js";
import { takeawayPanel } from "./takeaway.js";

/** Of the paper's rods. */
const NARROWEST = 6;
const USUAL_WIDEST = 14;

function verdict({ rows, skipped }: BenchResult): string {
  const [cpu, gpu] = ["cpu", "gpu"].map((kind) => rows.findLast(({ backend }) => backend === kind));
  if (!cpu || !gpu) return `The CPU ran alone. Left out: ${skipped.join("; ")}.`;
  const ratio = cpu.secondsPerProduct / gpu.secondsPerProduct;
  const outcome = ratio >= 1 ? `the GPU is ${ratio.toFixed(1)}` : `the CPU is ${(1 / ratio).toFixed(1)}`;
  const caveat = gpu.software ? " It runs on the CPU, so its times say nothing about a real GPU." : "";
  return `At width ${gpu.width} ${outcome} times as fast. The GPU is ${describeBackend({ ...gpu, kind: "gpu" })}.${caveat}`;
}

function timingTable(rows: readonly BenchRow[]): Table {
  return {
    head: ["", "L", "states", "product", "whole solve"],
    rows: rows.map((row) => [
      benchLabel(row),
      `${row.width}`,
      row.states.toLocaleString("en"),
      duration(row.secondsPerProduct),
      duration(row.secondsPerSolve),
    ]),
  };
}

export function raceView(settings: Settings, subject: Subject): void {
  const runner = new Runner("#race .job");
  const show = chartPanel(find("#times"));
  const offer = takeawayPanel("#race .takeaway", settings);
  const button = find<HTMLButtonElement>("#start-race");
  const run = (): Promise<BenchResult | undefined> => {
    const widest = settings.values.raceWidest;
    const rows: BenchRow[] = [];
    const onRow = (row: BenchRow): void => {
      rows.push(row);
      show(benchChart(rows, "product"));
      showTable(find("#timings"), timingTable(rows));
    };
    find("#verdict").replaceChildren();
    if (subject.asked) return runner.run("modelRace", { ...subject.asked, widest }, onRow);
    return runner.run(
      "race",
      tabulate(1 + Math.floor(((widest || USUAL_WIDEST) - NARROWEST) / 2), (i) => NARROWEST + 2 * i),
      onRow,
    );
  };

  settings.watch(["model", "set"], () => {
    runner.cancel();
    show(undefined);
    offer(undefined);
    for (const selector of ["#verdict", "#timings"]) find(selector).replaceChildren();
  });
  button.addEventListener("click", async () => {
    if (subject.problems.model) return runner.say(`No result: ${subject.problems.model}.`, true);
    button.disabled = true;
    const result = await run();
    button.disabled = false;
    if (!result) return;
    find("#verdict").textContent = verdict(result);
    const widths = [...new Set(result.rows.map(({ width }) => width))];
    offer({
      commands: [
        `bench ${subject.model ? `${subject.flags()} --momentum 0 ` : ""}--widths ${widths} --operator factored --csv`,
      ],
      files: { ...(subject.model && subject.files), "race.csv": () => recordsCsv(result.rows) },
    });
  });
}
