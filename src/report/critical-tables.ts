// A model's critical points and scans, as tables.

import type { Failure } from "../common/errors.js";
import { describeParameters } from "../model/parameters.js";
import type { Crossed } from "../studies/critical/run.js";
import type { ModelScan } from "../studies/critical/scan.js";
import type { Scanned } from "../studies/critical/scan-path.js";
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

/** Without a bar there is no limit. The last crossing then tells roughly where to look, and is named for what it is. */
export function criticalPointText({ critical, crossings }: Crossed): string {
  if (critical.error !== null) return withError(critical);
  return `${UNDEFINED} (last crossing ${crossings[crossings.length - 1].value.toPrecision(4)})`;
}

function modelLimitTable(result: ModelCriticalPoint): Table {
  const { vary, centralCharge, eta, nu } = result;
  const exponents = Object.entries({ c: centralCharge, η: eta, ν: nu }).map(([name, own]) => [name, withError(own)]);
  return { head: ["quantity", "limit"], rows: [[`critical ${vary}`, criticalPointText(result)], ...exponents] };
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
      criticalPointText(point),
      ...[point.centralCharge, point.eta, point.nu].map(withError),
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

/** Unresolved samples say nothing, so a claim of no transition covers only the span of the others. */
export function scanVerdict({ transitions, samples }: Scanned<{ value: number; phase: string }>): string {
  if (transitions.length)
    return transitions.map(({ from, to }) => `A transition lies between ${from} and ${to}.`).join("\n");
  const resolved = samples.filter(({ phase }) => phase !== "unresolved").map(({ value }) => value);
  if (resolved.length < 2) return "Too few samples are resolved to tell whether there is a transition.";
  return `The resolved samples, from ${resolved[0]} to ${resolved.at(-1)}, show no transition into or out of an ordered phase.`;
}

/** A record for each crossing, with the limits beside it. */
export function modelCrossingRecords(result: ModelCriticalPoint): object[] {
  const limits = limitColumns(result, ["critical", "centralCharge", "eta", "nu"]);
  const { parameters, crossings, warnings } = result;
  return crossings.map((crossing) => ({ parameters, ...crossing, ...limits, warnings }));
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
