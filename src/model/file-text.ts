/** Short lists and objects stay on one line, as a person would write them. */
export function fileText(value: unknown, columns: number = 90, indent: string = ""): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  const parts = Object.entries(value).map(
    ([key, inner]) => (open === "[" ? "" : `${JSON.stringify(key)}: `) + fileText(inner, columns, `${indent}  `),
  );
  const line = open + parts.join(", ") + close;
  return indent && line.length <= columns
    ? line
    : `${open}\n${parts.map((part) => `${indent}  ${part}`).join(",\n")}\n${indent}${close}`;
}

/** On one line, for a message. */
export function inlineText(value: unknown): string {
  return fileText(value, Infinity, " ");
}
