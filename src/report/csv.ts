// Results as plain CSV, at full precision. What is undefined is an empty field.

import { stringify } from "csv-stringify/browser/esm/sync";
import type { Failure } from "../common/errors.js";
import { tabulate } from "../common/range.js";

export function csv(head: readonly string[], rows: readonly (readonly unknown[])[]): string {
  // A spreadsheet would run text that starts like a formula. The library's own guard would also mark negative numbers.
  const string = (text: string): string => (/^[=+\-@]/.test(text) && Number.isNaN(Number(text)) ? `'${text}` : text);
  return stringify([head, ...rows] as unknown[][], { cast: { string, boolean: String }, quoted_match: /\r/ });
}

/** Lists of words share a field, and lists of records are tables of their own, which are left out. */
function flattened(value: unknown, path: string[]): [string, unknown][] {
  if (typeof value !== "object" || value === null) return [[path.join("."), value]];
  if (Array.isArray(value)) {
    if (path.at(-1) === "lengthDistribution" || path.at(-2) === "lengthsByDirection")
      return value.map(({ length, share }) => [[...path, length].join("."), share]);
    if (path.at(-1) === "lengthsByDirection" || path[0] === "profileByDirection")
      return value.flatMap((inner, i) => flattened(inner, [...path, String(i)]));
    if (value.every((item) => typeof item === "string")) return [[path.join("."), value.join("; ")]];
    if (value.some((item) => typeof item === "object" && item !== null)) return [];
  }
  return Object.entries(value).flatMap(([key, inner]) => flattened(inner, [...path, key]));
}

/** A nested field is a column named by its path, as in `occupancy.rod`. The `first` columns are there in any case. */
export function recordsCsv(records: readonly object[], first: readonly string[] = []): string {
  const rows = records.map((record) => new Map(flattened(record, [])));
  const head = new Set(first);
  // The columns stand in the order of a row that has its results.
  for (const row of rows.toSorted((a, b) => Number(a.has("failure")) - Number(b.has("failure"))))
    for (const name of row.keys()) head.add(name);
  return csv(
    [...head],
    rows.map((row) => [...head].map((name) => row.get(name))),
  );
}

/** The records of a list of points, with a row in the place of each that failed. That has its reason as `failure`. */
export function withFailedRows<Failed extends Failure>(
  records: readonly object[],
  failures: readonly Failed[],
  placeOf: (failure: Failed) => object,
): object[] {
  const failed = new Map(failures.map((own) => [own.index, { ...placeOf(own), failure: own.message }]));
  const solved = records.values();
  return tabulate(records.length + failures.length, (index) => failed.get(index) ?? solved.next().value ?? {});
}

/** The limits' columns, as `nu.value` and `nu.error`, to stand in a record that has a `nu` of its own. */
export function limitColumns<Name extends string>(
  limits: Record<Name, object>,
  names: readonly Name[],
): Record<string, unknown> {
  return Object.fromEntries(names.flatMap((name) => flattened(limits[name], [name])));
}
