// Find the critical point: the curves L/ξ, their crossings, and the limit.

import type { Stamp } from "../../engine/engine.js";
import { type Chart, GREY, nthOf, type Series } from "../../report/chart.js";
import { csv } from "../../report/csv.js";
import { duration } from "../../report/format.js";
import { crossingTable, limitTable } from "../../rods/report/tables.js";
import type { SpectrumPoint } from "../../rods/solve/result.js";
import type { CriticalPoint } from "../../rods/studies/critical.js";
import { chartPanel, download, find, showTable } from "../dom.js";
import { Runner } from "../runner.js";
import type { Settings } from "./settings.js";

const HIGHEST = 1;

function curvesChart(curves: readonly SpectrumPoint[][], count: number, critical?: number): Chart {
  const series = curves.map(
    (points, i): Series => ({
      name: `L = ${points[0].width}`,
      points: points.map((point) => ({ x: "r" in point ? point.r : point.zi, y: point.width * Number(point.gap) })),
      ...nthOf(i, count),
    }),
  );
  if (critical)
    series.push({
      name: "critical r",
      points: [0, HIGHEST].map((y) => ({ x: critical, y })),
      style: "dashed",
      colour: GREY,
    });
  return {
    title: "L / ξ against r",
    x: { label: "r = ze / zi", domain: [0.55, 0.65] },
    y: { label: "L / ξ", domain: [0, HIGHEST] },
    series,
  };
}

function resultCsv(result: CriticalPoint): string {
  const crossings = result.crossings.map((crossing) => [
    "crossing",
    ...crossing.widths,
    crossing.value,
    crossing.error,
  ]);
  const limits = (["critical", "meanRodLength", "centralCharge", "eta", "nu"] as const).map((name) => [
    name,
    null,
    null,
    result[name].value,
    result[name].error,
  ]);
  return csv(["quantity", "narrow", "wide", "value", "error"], [...crossings, ...limits]);
}

export function criticalView(settings: Settings): void {
  const runner = new Runner("critical");
  const show = chartPanel(find("#curves"));
  const button = find<HTMLButtonElement>("#find");
  let result: (CriticalPoint & Stamp) | undefined;
  show(curvesChart([], 0));

  button.addEventListener("click", async () => {
    const { widest, backend } = settings.values;
    const curves: SpectrumPoint[][] = [];
    const began = performance.now();
    button.disabled = true;
    find("#answer").hidden = true;
    result = await runner.run("critical", { widest, backend }, (points) => {
      curves.push(points);
      show(curvesChart(curves, widest - 2));
    });
    button.disabled = false;
    if (!result) return;
    show(curvesChart(curves, widest - 2, result.critical.value));
    showTable(find("#limits"), limitTable(result));
    showTable(find("#crossings"), crossingTable(result));
    find("#answer").hidden = false;
    runner.say(`Done in ${duration((performance.now() - began) / 1000)}: ${runner.notices.join("; ")}.`);
  });
  find("#save-csv").addEventListener("click", () => result && download("critical.csv", "text/csv", resultCsv(result)));
  find("#save-json").addEventListener("click", () =>
    download("critical.json", "application/json", JSON.stringify(result, null, 2)),
  );
}
