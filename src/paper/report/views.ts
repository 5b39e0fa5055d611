// Each result about the paper's rods in the forms that a command shows.

import { criticalCharts, lineCharts, pointCharts, scanChart } from "../../report/charts.js";
import { lineCsv, scanVerdict } from "../../report/critical-tables.js";
import { recordsCsv, withFailedRows } from "../../report/csv.js";
import { fixed, textTable, UNDEFINED } from "../../report/format.js";
import { withObservations } from "../../report/observation-tables.js";
import { levelsViews as modelLevelsViews, type Views } from "../../report/views.js";
import type { AnyLevels } from "../../studies/spectrum.js";
import { withActivities } from "../results.js";
import type { CriticalPoint, LineResult } from "../studies/critical.js";
import type { PaperData } from "../studies/paper.js";
import type { Scan } from "../studies/scan.js";
import type { SpectrumResult } from "../studies/spectrum.js";
import { barePoint, type Point } from "../weights.js";
import { lineFigures } from "./line-figures.js";
import { comparisonCsv, comparisonTable } from "./page.js";
import { PUBLISHED } from "./published.js";
import {
  activitiesIn,
  controlName,
  crossingRecords,
  crossingTable,
  limitTable,
  lineTable,
  scanTable,
  spectrumTable,
} from "./tables.js";

/** Tables and charts name a point by its parameters, which here are the paper's. */
function byActivities<Own extends Point>(point: Own): Own & { parameters: Record<string, number> } {
  const { width: _, ...parameters } = barePoint(point);
  return { ...point, parameters: parameters as Record<string, number> };
}

export function levelsViews(result: AnyLevels): Views {
  const named = {
    ...result,
    levels: result.levels.map(withActivities).map(byActivities),
    points: result.points.map(withActivities).map(byActivities),
  };
  return { ...modelLevelsViews(named), csv: modelLevelsViews(result).csv };
}

export function spectrumViews({
  points,
  failures = [],
  warnings = [],
}: Pick<SpectrumResult, "points"> & Partial<SpectrumResult>): Views {
  return {
    warnings,
    text(): string[] {
      const table = spectrumTable(points);
      return withObservations(table, points, table.head.indexOf("λ1")).map(textTable);
    },
    csv: () =>
      recordsCsv(
        withFailedRows(points, failures, ({ point }) => point),
        ["width", ...activitiesIn([...points, ...failures.map(({ point }) => point)])],
      ),
    charts: () =>
      pointCharts(points.map(byActivities), [
        ["$L / ξ$", ({ width, gap }) => gap && width * gap],
        ["mean rod length $⟨k⟩$", (point) => point.meanRodLength],
        ["density $ρ$", (point) => ("r" in point ? null : point.density)],
      ]),
  };
}

function paperFits({ paperAnalysis: { threePointFits, amplitude }, vary }: CriticalPoint): string[] {
  if (amplitude === null) return [];
  const x1 = threePointFits.at(-1)?.exponent.toFixed(2) ?? UNDEFINED;
  const published = vary === "r" ? ` (paper: ${PUBLISHED.amplitude})` : "";
  return [
    `The paper's fits: x1 = ${x1} from the last three crossings; with x1 = −3, a = ${fixed(amplitude, 4)}${published}.`,
  ];
}

export function criticalViews(result: CriticalPoint): Views {
  const title = { r: "Full packing", zi: `ze = ${result.ze}`, ze: `zi = ${result.zi}` }[result.vary];
  return {
    text: () => [title, textTable(crossingTable(result)), textTable(limitTable(result)), ...paperFits(result)],
    csv: () => recordsCsv(crossingRecords(result)),
    charts: () => criticalCharts(result),
    warnings: result.warnings,
  };
}

export function lineViews({ points, failures }: LineResult): Views {
  return {
    text: () => [textTable(lineTable(points))],
    csv: () => lineCsv(points, failures),
    charts: () => lineCharts(points.map((point) => ({ ...point, parameters: { ze: point.ze } }))),
    warnings: points.flatMap(({ ze, warnings }) => warnings.map((warning) => `ze = ${ze}: ${warning}`)),
    failures: failures.map(({ ze, message }) => `ze = ${ze}: ${message}`),
  };
}

export function scanViews(result: Scan): Views {
  const { samples, widths, warnings } = result;
  return {
    text: () => [textTable(scanTable(result)), scanVerdict(result)],
    csv: () => recordsCsv(samples.map((sample) => ({ ...sample, warnings }))),
    charts: () => [scanChart(controlName(result), `$L / ξ$ at ${widths[1]}, less that at ${widths[0]}`, samples)],
    warnings,
  };
}

export function paperViews(data: PaperData): Views {
  return {
    text: () => [textTable(comparisonTable(data))],
    csv: () => comparisonCsv(data),
    charts: () => lineFigures(data).filter(({ slug }) => slug === "phase-diagram"),
  };
}
