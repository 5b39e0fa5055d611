// Results as plain CSV, at full precision. What is undefined is an empty field.

export function csv(head: readonly string[], rows: readonly (readonly unknown[])[]): string {
  const field = (value: unknown): string => {
    const text = String(value ?? "");
    return /[",\n\r]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return `${[head, ...rows].map((row) => row.map(field).join(",")).join("\n")}\n`;
}

/** Lists of words share a field, and lists of records are tables of their own, which are left out. */
function flattened(value: unknown, path: string[]): [string, unknown][] {
  if (typeof value !== "object" || value === null) return [[path.join("."), value]];
  if (Array.isArray(value)) {
    if (path.at(-1) === "lengthDistribution")
      return value.map(({ length, share }) => [[...path, length].join("."), share]);
    if (value.every((item) => typeof item === "string")) return [[path.join("."), value.join("; ")]];
    if (value.some((item) => typeof item === "object" && item !== null)) return [];
  }
  return Object.entries(value).flatMap(([key, inner]) => flattened(inner, [...path, key]));
}

/** A nested field is a column named by its path, as in `occupancy.rod`. The `first` columns are there in any case. */
export function recordsCsv(records: readonly object[], first: readonly string[] = []): string {
  const rows = records.map((record) => new Map(flattened(record, [])));
  const head = new Set(first);
  for (const row of rows) for (const name of row.keys()) head.add(name);
  return csv(
    [...head],
    rows.map((row) => [...head].map((name) => row.get(name))),
  );
}

/** The limits' columns, as `nu.value` and `nu.error`, to stand in a record that has a `nu` of its own. */
export function limitColumns<Name extends string>(
  limits: Record<Name, object>,
  names: readonly Name[],
): Record<string, unknown> {
  return Object.fromEntries(names.flatMap((name) => flattened(limits[name], [name])));
}
