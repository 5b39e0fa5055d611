// The pictures of the studies of the paper's rods.
import type { Chart } from "../../report/chart.js";
import { lineCharts, pointCharts } from "../../report/charts.js";
import type { SpectrumPoint } from "../solve/result.js";
import type { LinePoint } from "../studies/line.js";
import { barePoint } from "../weights.js";

export function spectrumCharts(points: readonly SpectrumPoint[]): Chart[] {
  const located = points.map((point) => {
    const { width: _, ...activities } = barePoint(point);
    return { ...point, parameters: { ...activities } };
  });
  return pointCharts(located, [
    ["$L / ξ$", ({ width, gap }) => gap && width * gap],
    ["mean rod length $⟨k⟩$", (point) => point.meanRodLength],
    ["density $ρ$", (point) => ("r" in point ? null : point.density)],
  ]);
}

export function rodLineCharts(points: readonly LinePoint[]): Chart[] {
  return lineCharts(points.map((point) => ({ ...point, parameters: { ze: point.ze } })));
}
