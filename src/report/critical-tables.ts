// A model's critical points and scans, as tables.

import type { Failure } from "../common/errors.js";
import { describeParameters } from "../model/parameters.js";
import type { Estimate } from "../scaling/extrapolate.js";
import type { ModelScan } from "../studies/critical/scan.js";
import type { ModelCriticalPoint } from "../studies/critical/studies.js";
import { limitColumns, recordsCsv, withFailedRows } from "./csv.js";
import { digits, fixed, known, type Table, textTable, UNDEFINED, withError } from "./format.js";

function modelCrossingTable({ vary, crossings }: ModelCriticalPoint): Table {
  return {
    head: ["widths", `crossing ${vary}`, "c", "η", "ν", "k", "mirror"],
    rows: crossings.map((own) => [
      own.widths.join(", "),
      known(own.value, own.error, 11),
      fixed(own.centralCharge, 6),
      fixed(own.eta, 6),
      fixed(own.nu, 5),
      `${own.momentum}`,
      own.mirror ?? UNDEFINED,
    ]),
  };
}

/** A value without a bar is no limit. That of an exponent is left out, and that of a critical point is named for what it is. */
export function limitText(limit: Estimate | null, last?: string): string {
  if (limit && limit.error !== null) return withError(limit);
  return limit && last ? `${UNDEFINED} (${last} ${limit.value.toPrecision(4)})` : UNDEFINED;
}

function modelLimitTable({ vary, critical, centralCharge, eta, nu }: ModelCriticalPoint): Table {
  const exponents = Object.entries({ c: centralCharge, η: eta, ν: nu }).map(([name, limit]) => [
    name,
    limitText(limit),
  ]);
  return {
    head: ["quantity", "limit"],
    rows: [[`critical ${vary}`, limitText(critical, "last crossing")], ...exponents],
  };
}

function criticalRemarks(result: ModelCriticalPoint): string[] {
  const { followed, classes } = result;
  const tested = [result.centralCharge, result.eta, result.nu].every(({ error }) => error !== null);
  return [
    ...(followed ? [`On the wider strips the gap was followed at momentum ${followed.join(" and ")} of a turn.`] : []),
    result.class ? `The fits use the corrections of the class ${result.class}.` : "The fits assume no class.",
    ...(tested ? [`Known classes within the bars: ${classes.join(", ") || "none"}.`] : []),
  ];
}

export function criticalText(result: ModelCriticalPoint): string[] {
  return [
    [result.model, ...describeParameters(result.parameters)].join(", "),
    textTable(modelCrossingTable(result)),
    textTable(modelLimitTable(result)),
    criticalRemarks(result).join("\n"),
  ];
}

export function modelLineTable(points: readonly ModelCriticalPoint[]): Table {
  return {
    head: [
      ...Object.keys(points[0]?.parameters ?? {}),
      `critical ${points[0]?.vary ?? "point"}`,
      "c",
      "η",
      "ν",
      "classes",
    ],
    rows: points.map((point) => [
      ...Object.values(point.parameters).map(String),
      limitText(point.critical, "last crossing"),
      ...[point.centralCharge, point.eta, point.nu].map((limit) => limitText(limit)),
      point.classes.join(", ") || UNDEFINED,
    ]),
  };
}

export function modelScanTable({ vary, widths, samples }: ModelScan): Table {
  return {
    head: [vary, `X at ${widths[1]}`, "k", `less X at ${widths[0]}`, "phase"],
    rows: samples.map(({ value, scalingDimension, momentum, difference, error, phase }) => [
      digits(value, 7),
      known(scalingDimension, Number(error), 7),
      `${momentum ?? UNDEFINED}`,
      known(difference, Number(error), 4),
      phase,
    ]),
  };
}

/** A record for each crossing, with the limits beside it. */
export function modelCrossingRecords(result: ModelCriticalPoint): object[] {
  const limits = limitColumns(result, ["critical", "centralCharge", "eta", "nu"]);
  return result.crossings.map((crossing) => ({ parameters: result.parameters, ...crossing, ...limits }));
}

/** A row for each point of a line, of a model or of the paper's rods. */
export function lineCsv(
  points: readonly { widths: number[]; paperAnalysis?: object }[],
  failures: readonly Failure[],
): string {
  return recordsCsv(
    withFailedRows(
      points.map(({ widths: _widths, paperAnalysis: _fits, ...point }) => point),
      failures,
      ({ message: _message, index: _index, ...place }) => place,
    ),
    points.length ? [] : ["critical.value", "critical.error"],
  );
}
