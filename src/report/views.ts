// Each result of a model in the forms that a command shows: text, CSV and a figure.

import type { ModelPoint } from "../model/parameters.js";
import { describeParameters, type Parameters } from "../model/parameters.js";
import type { CrossingOf } from "../studies/critical/crossings.js";
import type { ModelScan } from "../studies/critical/scan.js";
import type { ModelCriticalPoint, ModelLineResult } from "../studies/critical/studies.js";
import type { Matrices } from "../studies/sparsity.js";
import type { AnyLevels, ModelSpectrumResult } from "../studies/spectrum.js";
import { warningsAt } from "../studies/unresolved.js";
import type { Chart, Picture } from "./chart.js";
import {
  criticalCharts,
  levelsChart,
  lineCharts,
  modelSpectrumCharts,
  scanChart,
  sizeChart,
  towerChart,
} from "./charts.js";
import {
  criticalText,
  lineCsv,
  modelCrossingRecords,
  modelLineTable,
  modelScanTable,
  scanVerdict,
} from "./critical-tables.js";
import { recordsCsv, withFailedRows } from "./csv.js";
import { known, textTable } from "./format.js";
import { withObservations } from "./observation-tables.js";
import { levelsTable, modelSpectrumTable, sizeTable, towerTable } from "./tables.js";

export interface Views {
  /** Paragraphs for people. */
  text(): string[];
  csv?: (() => string) | undefined;
  charts?(): (Chart | Picture)[];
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
        withFailedRows(
          points.map((point) => ({ ...point, ...(point.unresolved && { warnings: warningsAt(point) }) })),
          failures,
          ({ point }) => point,
        ),
        ["width"],
      ),
    charts: () => modelSpectrumCharts(points),
    warnings: points.flatMap((point) => warningsAt(point)),
  };
}

/** A point with no level still has a row, for its warning or its failure. */
function levelRecords({ levels, points, failures, warnings }: AnyLevels): object[] {
  const keyOf = ({ width, parameters }: ModelPoint): string => JSON.stringify([width, parameters]);
  const short = points.filter(({ unresolved }) => unresolved);
  const warned = new Map(short.map((point, i) => [keyOf(point), warnings[i]]));
  const listed = new Set(levels.map(keyOf));
  const bare = short
    .filter((point) => !listed.has(keyOf(point)))
    .map(({ width, parameters }) => ({ width, parameters }));
  return [
    ...[...levels, ...bare].map((row) => ({ ...row, ...(warned.size > 0 && { warnings: warned.get(keyOf(row)) }) })),
    ...failures.map(({ point, message }) => ({ ...point, failure: message })),
  ];
}

export function levelsViews(result: AnyLevels): Views {
  const { tower } = result;
  return {
    text: () => [levelsTable(result), ...(tower?.length ? [towerTable(tower)] : [])].map(textTable),
    csv: () =>
      tower
        ? recordsCsv(tower, ["dimension.value", "dimension.error", "spin", "multiplicity"])
        : recordsCsv(levelRecords(result), ["width"]),
    charts: () => [...(tower?.length ? [towerChart(tower)] : []), levelsChart(result)],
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
  const { samples, vary, widths, warnings } = result;
  return {
    text: () => [textTable(modelScanTable(result)), scanVerdict(result)],
    csv: () => recordsCsv(samples.map((sample) => ({ ...sample, warnings }))),
    charts: () => [scanChart(vary, `$X_{${widths[1]}} − X_{${widths[0]}}$`, samples)],
    warnings,
  };
}

export function matrixViews({ sizes }: Pick<Matrices, "sizes">): Views {
  return { text: () => [textTable(sizeTable(sizes))], csv: () => recordsCsv(sizes), charts: () => [sizeChart(sizes)] };
}
