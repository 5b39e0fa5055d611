// What the columns of a table of points mean.

import { InputError } from "../../common/errors.js";
import { alternatives } from "../../common/spelling.js";
import type { Model } from "../../model/model.js";
import type { ModelPoint } from "../../model/parameters.js";

export interface Columns {
  /** For a complaint about the header. */
  expected: string;
  /** `titles` is the whole header. */
  columnOf(title: string, titles: readonly string[]): string | undefined;
  /** Whether these, with the width, make a header. */
  suffices(columns: readonly (string | undefined)[]): boolean;
}

export interface Cells {
  has(column: string): boolean;
  filled(column: string): boolean;
  value(column: string): number;
  /** The titles of the unknown columns that hold a number in this row. */
  strays(): string[];
}

export interface Layout<Point> extends Columns {
  pointOf(cells: Cells): Point;
}

/** Without case, spaces, or the marks of TeX. */
function plain(title: string): string {
  return title
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_#${}'\\]/g, "");
}

/** An exact name comes first, since a model may have both z and Z, or a parameter L. */
export function columnFinder(names: readonly string[]): (title: string) => string | undefined {
  return (given) => {
    const title = given.replace(/^parameters\./, "");
    if (names.includes(title)) return title;
    const alike = names.filter((name) => plain(name) === plain(title));
    if (["width", "l"].includes(plain(title))) return "width";
    return alike.length === 1 ? alike[0] : undefined;
  };
}

/** A parameter has a column, or is among those `set` elsewhere, or keeps its default. `check` sees each row's point. */
export function modelLayout(
  { defaults }: Model,
  set: readonly string[],
  check: (point: ModelPoint) => void,
): Layout<ModelPoint> {
  const names = Object.keys(defaults);
  const find = columnFinder(names);
  return {
    expected: ["width (or L)", ...names].join(", "),
    // A result of the paper's rods has its activities beside its parameters.
    columnOf: (title, titles) =>
      titles.includes(`parameters.${title}`) && names.includes(title) ? undefined : find(title),
    suffices: () => true,
    pointOf({ has, value, strays }): ModelPoint {
      const absent = names.filter((name) => !has(name) && !set.includes(name));
      // A misspelt title must not leave its parameter at the default in silence.
      const [stray] = absent.length ? strays() : [];
      if (stray !== undefined)
        throw new InputError(
          `the column "${stray}" is not a parameter, and ${absent.join(", ")} would keep the default; ${alternatives(stray, names)}`,
        );
      const point = {
        width: value("width"),
        parameters: Object.fromEntries(names.filter(has).map((name) => [name, value(name)])),
      };
      check(point);
      return point;
    },
  };
}
