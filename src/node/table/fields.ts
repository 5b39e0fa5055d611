// Lines to fields, and the header among them.

import { createRequire } from "node:module";
import { InputError } from "../../common/errors.js";
import type { Columns } from "./layout.js";

/** A space stands for any run of blanks. */
const DELIMITERS = ["\t", ";", ",", " "] as const;
export type Delimiter = (typeof DELIMITERS)[number];
const LINES_ABOVE_DATA = 1000;
/** A spreadsheet's #N/A or #REF! is a bad value, and must not hide its row. */
const COMMENT = /^\s*"?(?!#N\/A|#[A-Z/0]+[!?])[#%]/;

export interface Row {
  /** Counted from 1. */
  line: number;
  fields: string[];
}

export interface Header extends Row {
  delimiter: Delimiter;
  /** The column that each field names, if any. */
  columns: (string | undefined)[];
}

function isComment(line: string): boolean {
  return COMMENT.test(line);
}

/** Throws on a quote that is never closed. */
function split(text: string, delimiter: Delimiter, strict: boolean): string[] {
  if (delimiter === " ") {
    const words = text.replace(/\s#.*$/, "").match(/"[^"]*"|\S+/g) ?? [];
    return words.map((word) => word.replace(/^"(.*)"$/, "$1").trim());
  }
  if (!text.includes('"')) return text.split(delimiter).map((field) => field.trim());
  // Only quoted fields need the CSV library, and most commands never load it.
  const { parse } = createRequire(import.meta.url)("csv-parse/sync") as typeof import("csv-parse/sync");
  const [fields = []] = parse(text, {
    delimiter,
    relax_quotes: !strict,
    relax_column_count: true,
    trim: delimiter !== "\t",
  });
  return fields.map((field) => field.trim());
}

function trySplit(text: string, delimiter: Delimiter, strict: boolean = false): string[] | undefined {
  try {
    return split(text, delimiter, strict);
  } catch {
    return undefined;
  }
}

function asHeader(text: string, line: number, layout: Columns): Header | undefined {
  for (const delimiter of DELIMITERS) {
    const fields = trySplit(text.replace(/^\s*[#%]+ */, ""), delimiter) ?? [];
    const columns = fields.map((title) => layout.columnOf(title, fields));
    if (columns.includes("width") && layout.suffices(columns)) return { line, fields, delimiter, columns };
  }
  return undefined;
}

/** A title or a remark may look like a header too. The true one has as many fields as the data, and stands last. */
export function findHeader(lines: readonly string[], layout: Columns): Header {
  const candidates: Header[] = [];
  let data: string | undefined;
  for (const [index, text] of lines.slice(0, LINES_ABOVE_DATA).entries()) {
    const header = asHeader(text, index + 1, layout);
    if (header) candidates.push(header);
    const last = candidates.at(-1);
    if (
      !header &&
      last &&
      !isComment(text) &&
      /^\d/.test(trySplit(text, last.delimiter)?.[last.columns.indexOf("width")] ?? "")
    ) {
      data = text;
      break;
    }
  }
  const rank = ({ fields, delimiter, line }: Header): number =>
    2 * Number(trySplit(data ?? "", delimiter)?.length === fields.length) + Number(!isComment(lines[line - 1]));
  const header = candidates.sort((a, b) => rank(a) - rank(b)).at(-1);
  if (!header) throw new InputError(`no header line names the columns: ${layout.expected}`);
  const twice = header.columns.find((column, i) => column && header.columns.indexOf(column) < i);
  if (twice) throw new InputError(`line ${header.line}: two columns give ${twice}`);
  return header;
}

/** Takes quotes as they stand, if the stray ones are all in a note. Surplus fields are parts of that note. */
function withStrayQuote(text: string, { delimiter, columns }: Header): string[] | undefined {
  const fields = text.split(delimiter).map((field) => field.trim().replace(/^"([^"]*)"$/, "$1"));
  const note = fields.findIndex((field) => field.includes('"'));
  fields.splice(note + 1, Math.max(0, fields.length - columns.length));
  return note < columns.length && !fields.some((field, i) => columns[i] && field.includes('"')) ? fields : undefined;
}

/** The rows below the header, without blank lines, comments and repeats of the header. */
export function* rowsBelow(lines: readonly string[], header: Header): Generator<Row> {
  for (let index = header.line; index < lines.length; index++) {
    const line = index + 1;
    const text = lines[index];
    // In a table whose first column is a label, a # there may be part of a row.
    const labelled =
      header.columns[0] === undefined &&
      trySplit(text, header.delimiter)?.length === header.fields.length &&
      /^"?#\S/.test(text);
    if ((isComment(text) && !labelled) || text === lines[header.line - 1]) continue;
    let fields = trySplit(text, header.delimiter);
    // A quoted note may run over several lines, but only as CSV allows: a stray quote must not swallow the rows below.
    for (let last = index + 1; !fields && last < Math.min(lines.length, line + 100); last++) {
      if (lines[last].includes('"'))
        fields = trySplit(lines.slice(line - 1, last + 1).join("\n"), header.delimiter, true);
      if (fields) index = last;
    }
    fields ??= withStrayQuote(text, header);
    if (!fields) throw new InputError(`line ${line}: a quote is not closed`);
    if (fields.some(Boolean)) yield { line, fields };
  }
}
