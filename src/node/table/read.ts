// A table of points, as people save it. The whole of it is checked before any is returned.

import { createReadStream } from "node:fs";
import { formatBytes } from "../../common/bytes.js";
import { InputError, within } from "../../common/errors.js";
import { checkPointCount, LIMITS } from "../../engine/options.js";
import type { ModelPoint } from "../../model/parameters.js";
import { RODS_MODEL } from "../../paper/options.js";
import type { Point } from "../../paper/weights.js";
import { checkBoundary, type ModelOptions, modelOf, modelPoints } from "../../studies/inquiry.js";
import { snapshot } from "../../studies/options/option.js";
import { decode, readText } from "../decode.js";
import { fileError } from "../files.js";
import { findHeader, type Header, type Row, rowsBelow } from "./fields.js";
import { type Cells, type Layout, modelLayout } from "./layout.js";
import { NumberReader } from "./numbers.js";
import { rodLayout } from "./rods.js";

const LARGEST_TABLE = 200e6;

function checkFieldCount({ fields }: Row, header: Header): void {
  const expected = header.fields.findLastIndex(Boolean) + 1;
  const found = fields.findLastIndex(Boolean) + 1;
  const lastNeeded = header.columns.findLastIndex(Boolean);
  // Blanks cannot mark an empty field, so counts may differ only where every needed column comes before all others.
  const mayDiffer = header.columns.slice(0, lastNeeded + 1).every(Boolean) && lastNeeded + 1 < expected;
  const wrong =
    header.delimiter === " "
      ? found !== expected && !mayDiffer
      : found > header.fields.length || (found > expected && header.delimiter === ",");
  if (!wrong) return;
  const hint = header.delimiter === "," ? "; with decimal commas, separate the columns by semicolons" : "";
  throw new InputError(`it has ${found} fields, and the header ${expected}${hint}`);
}

function cellsOf(row: Row, header: Header, numbers: NumberReader): Cells {
  checkFieldCount(row, header);
  const field = (column: string): string => row.fields[header.columns.indexOf(column)] ?? "";
  return {
    has: (column) => header.columns.includes(column),
    // R writes NA in the columns that a row does not use.
    filled: (column) => field(column) !== "" && field(column) !== "NA",
    value: (column) => numbers.read(field(column), column, row.line),
    strays: () =>
      header.fields.filter(
        (title, i) => title && !header.columns[i] && /^[-+−]?[.,]?\d[\d.,e+-]*$/i.test(row.fields[i] ?? ""),
      ),
  };
}

export function parsePoints<Given>(
  bytes: Uint8Array,
  layout: Layout<Given>,
  options: Pick<ModelOptions, "boundary"> = {},
): Given[] {
  const lines = decode(bytes, "this is not a text table; save a spreadsheet as CSV first").split("\n");
  const header = findHeader(lines, layout);
  // A table far over the limit is refused without being read.
  if (lines.length > LIMITS.points)
    checkPointCount(lines.slice(header.line).filter((line) => /^[^#]*\d/.test(line)).length);
  const numbers = new NumberReader(header.delimiter);
  const boundaries = header.fields.indexOf("boundary");
  const points = Array.from(rowsBelow(lines, header), (row) =>
    within(`line ${row.line}`, () => {
      checkBoundary(row.fields[boundaries], options);
      return layout.pointOf(cellsOf(row, header, numbers));
    }),
  );
  numbers.finish();
  checkPointCount(points.length);
  return points;
}

async function layoutOf({ model: source, set, boundary }: ModelOptions): Promise<Layout<Point | ModelPoint>> {
  if ((source ?? set) === undefined) return rodLayout(boundary);
  const model = await modelOf({ readText }, { model: source ?? RODS_MODEL });
  const { completeParameters, factorValues } = await import("../../model/model.js");
  return modelLayout(model, Object.keys(set ?? {}), (point) => {
    for (const { parameters } of modelPoints({ set, boundary, points: [point] }))
      factorValues(model, completeParameters(model, parameters));
  });
}

/** Reads a table with a column for the width, and those of the paper's rods or else of the model's parameters. */
export function readPoints(path: string): Promise<Point[]>;
export function readPoints(
  path: string,
  options: Pick<ModelOptions, "model" | "set" | "boundary">,
): Promise<ModelPoint[]>;
export async function readPoints(path: string, options: ModelOptions = {}): Promise<(Point | ModelPoint)[]> {
  const layout = await layoutOf(
    snapshot({ model: options.model, set: options.set, boundary: options.boundary }) as ModelOptions,
  );
  const chunks: Buffer[] = [];
  try {
    for await (const chunk of createReadStream(path, { end: LARGEST_TABLE, highWaterMark: 2 ** 22 }))
      chunks.push(chunk);
  } catch (error) {
    throw fileError("read", path, error);
  }
  if (chunks.reduce((sum, chunk) => sum + chunk.length, 0) > LARGEST_TABLE) {
    throw new InputError(`${path} is over the limit of ${formatBytes(LARGEST_TABLE)} for a table`);
  }
  return within(path, () => parsePoints(Buffer.concat(chunks), layout, options));
}
