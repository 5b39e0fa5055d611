// Race: the benchmark, on the visitor's own machine.

import { describeBackend } from "../backends/backend.js";
import { range } from "../common/range.js";
import { benchChart } from "../report/bench-chart.js";
import { benchLabel, benchVerdict } from "../report/bench-views.js";
import { recordsCsv } from "../report/csv.js";
import { duration, type Table } from "../report/format.js";
import type { BenchResult, BenchRow } from "../studies/bench.js";
import { chartPanel, find, tableOf } from "./dom.js";
import { Panel } from "./panel.js";
import type { Settings } from "./settings.js";
import type { Subject } from "./subject.js";

/** Of the paper's rods. */
const NARROWEST = 6;
const USUAL_WIDEST = 14;

function verdict({ rows, skipped }: BenchResult): string {
  const gpu = rows.find(({ backend }) => backend === "gpu");
  if (!gpu) return `The CPU ran alone. Left out: ${skipped.join("; ")}.`;
  const caveat = gpu.software ? " It runs on the CPU, so its times say nothing about a real GPU." : "";
  return `${benchVerdict(rows)} The GPU is ${describeBackend({ ...gpu, kind: "gpu" })}.${caveat}`;
}

function timingTable(rows: readonly BenchRow[]): Table {
  return {
    head: ["", "L", "states", "product", "whole solve", "answers differ by"],
    rows: rows.map((row) => [
      benchLabel(row),
      `${row.width}`,
      row.states.toLocaleString("en"),
      duration(row.secondsPerProduct),
      duration(row.secondsPerSolve),
      row.difference ? row.difference.toExponential(0) : `${row.difference ?? ""}`,
    ]),
  };
}

export function raceView(settings: Settings, subject: Subject): void {
  const show = chartPanel(find("#times"));
  const button = find<HTMLButtonElement>("#start-race");
  const panel = new Panel(settings, {
    selector: "#race",
    name: "the race",
    buttons: [button],
    inputs: () => (subject.problems.model ? undefined : [subject.asked, settings.values.raceWidest]),
    clear: () => {
      show(undefined);
      for (const selector of ["#verdict", "#timings"]) find(selector).replaceChildren();
    },
  });
  const run = (): Promise<BenchResult | undefined> => {
    const widest = settings.values.raceWidest;
    const rows: BenchRow[] = [];
    const onRow = (row: BenchRow): void => {
      rows.push(row);
      show(benchChart(rows, "solve"));
      find("#timings").replaceChildren(tableOf(timingTable(rows)));
    };
    if (subject.asked) return panel.run("modelRace", { ...subject.asked, widest }, onRow);
    const widths = range(NARROWEST, widest || USUAL_WIDEST).filter((width) => width % 2 === 0 || width === widest);
    return panel.run("race", widths, onRow);
  };

  button.addEventListener("click", async () => {
    const result = await run();
    if (!result) return;
    find("#verdict").textContent = verdict(result);
    const widths = [...new Set(result.rows.map(({ width }) => width))];
    const isAlone = result.rows.every(({ backend }) => backend === "cpu");
    panel.offer({
      warnings: isAlone ? [] : result.skipped.map((what) => `the race left out ${what}`),
      commands: [
        `bench ${subject.model ? `${subject.flags()} --momentum 0 ` : ""}--widths ${widths} --operator factored --csv`,
      ],
      files: { ...(subject.model && subject.files), "race.csv": () => recordsCsv(result.rows) },
    });
  });
}
