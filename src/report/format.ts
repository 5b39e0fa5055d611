// Numbers and tables for people. No more digits are shown than are known.

import type { Estimate, Limit } from "../scaling/extrapolate.js";

export const UNDEFINED = "–";

export function digits(value: number | null | undefined, count: number): string {
  return value === null || value === undefined ? UNDEFINED : value.toPrecision(count);
}

export function fixed(value: number | null | undefined, places: number): string {
  return value === null || value === undefined ? UNDEFINED : value.toFixed(places).replace(/^-(?=[0.]*$)/, "");
}

/** With as many significant digits, up to `most`, as stand above an absolute error. */
export function known(value: number | null, error: number, most: number): string {
  if (value === null) return UNDEFINED;
  const count = Math.min(most, Math.floor(Math.log10(Math.abs(value) / error)));
  return count >= 0 ? value.toPrecision(Math.max(1, count)) : "0";
}

/** The places that a number near 1 has in f64. */
const MOST_PLACES = 15;

/** A value and its bar, as multiples of the power of ten in `suffix`. The bar is rounded up to two digits, and the value at the same place. */
function rounded(value: number, error: number): { value: string; error: string; suffix: string } {
  const placesFor = (bar: number): number => 1 - Math.floor(Math.log10(bar));
  const size = Math.max(Math.abs(value), error);
  const isPlain = size < 1e15 && (size >= 0.01 || placesFor(error) <= MOST_PLACES);
  const exponent = isPlain ? 0 : Math.floor(Math.log10(size));
  const unit = Number(`1e${exponent}`);
  const places = Math.min(MOST_PLACES, placesFor(error / unit));
  const cut = (x: number, round: (x: number) => number): string =>
    (round((x / unit) * 10 ** places) / 10 ** places).toFixed(Math.max(0, places));
  return { value: cut(value, Math.round), error: cut(error, Math.ceil), suffix: exponent ? `e${exponent}` : "" };
}

export function withError({ value, error }: Estimate | Limit): string {
  if (error === null) return UNDEFINED;
  if (error === 0) return `${value}`;
  if (error > 10 * Math.max(1, Math.abs(value))) return UNDEFINED;
  const text = rounded(value, error);
  return `${text.value}${text.suffix} ± ${text.error}${text.suffix}`;
}

/** The same as in 0.1234(56), or 1.234(56)e-20. */
export function withBracket(estimate: Estimate): string {
  return withError(estimate).replace(/(?:e-?\d+)? ± 0\.0*(\d+)(e-?\d+)?$/, "($1)$2");
}

/** With as many places, up to `most`, as stand above an absolute error. */
export function places(value: number | null, error: number, most: number): string {
  return fixed(value, Math.max(0, Math.min(most, Math.floor(-Math.log10(error)))));
}

export function freeEnergyText(freeEnergy: number): string {
  return places(freeEnergy, 1e-15 * Math.abs(freeEnergy), 12);
}

/** ξ = 1 / gap, so its error is the gap's times ξ². */
export function lengthText(
  { correlationLength, gapError }: Record<"correlationLength" | "gapError", number | null>,
  most: number,
): string {
  return known(correlationLength, Number(gapError) * Number(correlationLength) ** 2, most);
}

export function duration(seconds: number): string {
  const [size, unit] = seconds >= 1 ? [1, "s"] : seconds >= 1e-3 ? [1e-3, "ms"] : [1e-6, "µs"];
  return `${Number((seconds / size).toPrecision(3))} ${unit}`;
}

export type Table = { head: string[]; rows: string[][] };

export function columnsOf({ head, rows }: Table, columns: readonly number[]): Table {
  const cut = (cells: string[]): string[] => columns.map((column) => cells.at(column) ?? "");
  return { head: cut(head), rows: rows.map(cut) };
}

export function textTable({ head, rows }: Table): string {
  const widths = head.map((title, column) =>
    rows.reduce((most, row) => Math.max(most, row[column].length), title.length),
  );
  return [head, ...rows]
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

/** Names come from files. A control character in one could steer a terminal, and XML has no way to write it. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "\ufffd");
}

export function escapeMarkup(text: string): string {
  return printable(text).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
