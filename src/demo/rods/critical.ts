// Find the critical point: the curves L/ξ, their crossings, and the limit.

import { crossingRecords, crossingTable, limitTable } from "../../paper/report/tables.js";
import type { SpectrumPoint } from "../../paper/solve/result.js";
import { type Chart, GREY, nthOf, type Series } from "../../report/chart.js";
import { criticalPointText } from "../../report/critical-tables.js";
import { recordsCsv } from "../../report/csv.js";
import { columnsOf, duration } from "../../report/format.js";
import { chartPanel, find, make, tableOf } from "../dom.js";
import type { InputOf } from "../jobs.js";
import { Panel } from "../panel.js";
import type { Settings } from "../settings.js";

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
  const show = chartPanel(find("#curves"));
  const button = find<HTMLButtonElement>("#find");
  const inputs = (): InputOf<"critical"> => ({
    widest: settings.values.widest || USUAL_WIDEST,
    backend: settings.values.backend,
  });
  const panel = new Panel(settings, {
    selector: "#critical",
    name: "the search for the critical point",
    buttons: [button],
    inputs: () => (settings.values.model ? undefined : inputs()),
    clear: () => {
      show(curvesChart([], 0));
      for (const selector of ["#ratio", "#answer"]) find(selector).replaceChildren();
    },
  });

  button.addEventListener("click", async () => {
    const { widest } = inputs();
    const curves: SpectrumPoint[][] = [];
    const began = performance.now();
    const result = await panel.run("critical", inputs(), (points) => {
      curves.push(points);
      show(curvesChart(curves, widest - 2));
    });
    if (!result) return;
    show(curvesChart(curves, widest - 2, result.critical.value ?? undefined));
    find("#ratio").replaceChildren(make("i", {}, "r"), make("sub", {}, "c"), ` = ${criticalPointText(result)}`);
    // As one table, the crossings and the estimates would not fit a phone.
    const { head, rows } = crossingTable(result);
    const tables = [
      limitTable(result),
      columnsOf({ head, rows: rows.slice(0, -1) }, [3, 4, 5, 6]),
      columnsOf({ head, rows }, [0, 1, 2]),
    ];
    find("#answer").replaceChildren(...tables.map(tableOf));
    panel.offer({
      warnings: result.warnings,
      commands: [`critical --widths 3..${widest} --csv`],
      files: {
        "critical.csv": () => recordsCsv(crossingRecords(result)),
        "critical.json": () => JSON.stringify(result, null, 2),
      },
    });
    const { runner } = panel;
    runner.say(`Done in ${duration((performance.now() - began) / 1000)}: ${runner.notices.join("; ")}.`);
  });
}
