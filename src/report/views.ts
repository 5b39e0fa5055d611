// Each result of a model in the forms that a command shows: text, CSV and a figure.

import { describeParameters, type Parameters } from "../model/parameters.js";
import type { CrossingOf } from "../studies/critical/crossings.js";
import type { ModelScan } from "../studies/critical/scan.js";
import type { ModelCriticalPoint, ModelLineResult } from "../studies/critical/studies.js";
import type { LevelsResult, ModelSpectrumResult } from "../studies/spectrum.js";
import type { Chart } from "./chart.js";
import { criticalCharts, levelsChart, lineCharts, modelSpectrumCharts, scanChart } from "./charts.js";
import { criticalText, lineCsv, modelCrossingRecords, modelLineTable, modelScanTable } from "./critical-tables.js";
import { recordsCsv, withFailedRows } from "./csv.js";
import { known, textTable } from "./format.js";
import { levelsTable, modelSpectrumTable, withObservations } from "./tables.js";

export interface Views {
  /** Paragraphs for people. */
  text(): string[];
  csv?(): string;
  charts?(): Chart[];
  warnings?: string[];
  /** Why each point that is missing failed. */
  failures?: string[];
}

export function about(parameters: Parameters, message: string): string {
  return [...describeParameters(parameters), message].join(": ");
}

export function spectrumViews({
  points,
  failures = [],
}: Pick<ModelSpectrumResult, "points"> & Partial<ModelSpectrumResult>): Views {
  const leading = 1 + Object.keys(points[0]?.parameters ?? {}).length;
  return {
    text: () => withObservations(modelSpectrumTable(points), points, leading).map(textTable),
    csv: () =>
      recordsCsv(
        withFailedRows(points, failures, ({ point }) => point),
        ["width"],
      ),
    charts: () => modelSpectrumCharts(points),
    warnings: points.flatMap(({ width, parameters, unresolved }) =>
      unresolved ? about({ L: width, ...parameters }, `the gap is unresolved: ${unresolved.reason}`) : [],
    ),
  };
}

export function levelsViews(result: LevelsResult): Views {
  return {
    text: () => [textTable(levelsTable(result))],
    csv: () =>
      recordsCsv(
        [...result.levels, ...result.failures.map(({ point, message }) => ({ ...point, failure: message }))],
        ["width"],
      ),
    charts: () => [levelsChart(result)],
    warnings: result.warnings,
  };
}

export function criticalViews(result: ModelCriticalPoint): Views {
  return {
    text: () => criticalText(result),
    csv: () => recordsCsv(modelCrossingRecords(result)),
    charts: () => criticalCharts(result),
    warnings: result.warnings,
  };
}

/** Of a search that did not end. */
export function unfinishedViews(crossings: readonly CrossingOf[]): Views {
  const rows = crossings.map(({ widths, value, error }) => [widths.join(", "), known(value, error, 12)]);
  return {
    text: () => ["The crossings found so far", textTable({ head: ["widths", "crossing"], rows })],
    csv: () => recordsCsv(crossings),
  };
}

export function lineViews({ points, failures }: ModelLineResult): Views {
  return {
    text: () => [textTable(modelLineTable(points))],
    csv: () => lineCsv(points, failures),
    charts: () => lineCharts(points),
    warnings: points.flatMap(({ parameters, warnings }) => warnings.map((warning) => about(parameters, warning))),
    failures: failures.map(({ parameters, message }) => about(parameters, message)),
  };
}

export function scanViews(result: ModelScan): Views {
  const { transitions, samples, vary, widths } = result;
  const found = transitions.map(({ from, to }) => `X of the two widths cross between ${from} and ${to}.`);
  return {
    text: () => [
      textTable(modelScanTable(result)),
      found.join("\n") || "No change of phase shows among the resolved samples.",
    ],
    csv: () => recordsCsv(samples),
    charts: () => [scanChart(vary, `$X_{${widths[1]}} − X_{${widths[0]}}$`, samples)],
    warnings: result.warnings,
  };
}
