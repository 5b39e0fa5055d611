// Solved points, as every command that has them shows them.
import { modelSpectrumCharts } from "../../report/charts.js";
import { recordsCsv } from "../../report/csv.js";
import { textTable } from "../../report/format.js";
import { modelSpectrumTable, withObservations } from "../../report/tables.js";
import { spectrumCharts } from "../../rods/report/charts.js";
import { pointsCsv, spectrumTable } from "../../rods/report/tables.js";
import type { ModelSpectrumResult, SpectrumResult } from "../../studies/spectrum.js";
import type { Views } from "./output.js";

export function rodViews(points: SpectrumResult["points"]): Required<Views> {
  return {
    text() {
      const table = spectrumTable(points);
      return withObservations(table, points, table.head.indexOf("λ1")).map(textTable);
    },
    csv: () => pointsCsv(points),
    charts: () => spectrumCharts(points),
  };
}

export function modelViews(points: ModelSpectrumResult["points"]): Required<Views> {
  const leading = 1 + Object.keys(points[0]?.parameters ?? {}).length;
  return {
    text: () => withObservations(modelSpectrumTable(points), points, leading).map(textTable),
    csv: () => recordsCsv(points, ["width"]),
    charts: () => modelSpectrumCharts(points),
  };
}
