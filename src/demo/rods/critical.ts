// Find the critical point: the curves L/ξ, their crossings, and the limit.

import { crossingRecords, crossingTable, limitTable } from "../../paper/report/tables.js";
import type { SpectrumPoint } from "../../paper/solve/result.js";
import { type Chart, GREY, nthOf, type Series } from "../../report/chart.js";
import { recordsCsv } from "../../report/csv.js";
import { columnsOf, duration } from "../../report/format.js";

import { chartPanel, find, showTable } from "../dom.js";
import { Runner } from "../runner.js";
import type { Settings } from "../settings.js";
import { takeawayPanel } from "../takeaway.js";

const HIGHEST = 1;
const USUAL_WIDEST = 12;

function curvesChart(curves: readonly SpectrumPoint[][], count: number, critical?: number): Chart {
  const series = curves.map(
    (points, i): Series => ({
      name: `$L$ = ${points[0].width}`,
      points: points.map((point) => ({ x: "r" in point ? point.r : point.zi, y: point.width * Number(point.gap) })),
      ...nthOf(i, count),
    }),
  );
  if (critical)
    series.push({
      name: "critical $r$",
      points: [0, HIGHEST].map((y) => ({ x: critical, y })),
      style: "dashed",
      colour: GREY,
    });
  return {
    title: "L / ξ against r",
    x: { label: "$r = z_e / z_i$", domain: [0.55, 0.65] },
    y: { label: "$L / ξ$", domain: [0, HIGHEST] },
    series,
  };
}

export function criticalView(settings: Settings): void {
  const runner = new Runner("#critical .job");
  const show = chartPanel(find("#curves"));
  const button = find<HTMLButtonElement>("#find");
  const offer = takeawayPanel("#critical .takeaway", settings);
  settings.watch(["model"], () => runner.cancel());
  show(curvesChart([], 0));

  button.addEventListener("click", async () => {
    const { backend } = settings.values;
    const widest = settings.values.widest || USUAL_WIDEST;
    const curves: SpectrumPoint[][] = [];
    const began = performance.now();
    button.disabled = true;
    find("#answer").hidden = true;
    const result = await runner.run("critical", { widest, backend }, (points) => {
      curves.push(points);
      show(curvesChart(curves, widest - 2));
    });
    button.disabled = false;
    if (!result) return;
    show(curvesChart(curves, widest - 2, result.critical.value ?? undefined));
    showTable(find("#limits"), limitTable(result));
    // As one table, these would not fit a phone.
    const { head, rows } = crossingTable(result);
    showTable(find("#crossings"), columnsOf({ head, rows: rows.slice(0, -1) }, [3, 4, 5, 6]));
    showTable(find("#estimates"), columnsOf({ head, rows }, [0, 1, 2]));
    offer({
      commands: [`critical --widths 3..${widest} --csv`],
      files: {
        "critical.csv": () => recordsCsv(crossingRecords(result)),
        "critical.json": () => JSON.stringify(result, null, 2),
      },
    });
    find("#answer").hidden = false;
    runner.say(`Done in ${duration((performance.now() - began) / 1000)}: ${runner.notices.join("; ")}.`);
  });
}
