// A table of the paper's rods.

import { InputError } from "../../common/errors.js";
import type { Boundary } from "../../model/lattice.js";
import { ACTIVITIES, checkPoint } from "../../paper/points.js";
import type { Point } from "../../paper/weights.js";
import { DEVICE_WIDEST } from "../../strip/rods/strip.js";
import { columnFinder, type Layout } from "./layout.js";

const find = columnFinder(ACTIVITIES);

export const rodLayout = (boundary?: Boundary): Layout<Point> => ({
  expected: "width (or L), and either r, or zi and ze",
  // A result has the model's parameters beside the activities.
  columnOf: (title, titles) =>
    title.startsWith("parameters.") && ACTIVITIES.some((name) => titles.includes(name)) ? undefined : find(title),
  suffices: (columns) => columns.includes("r") || (columns.includes("zi") && columns.includes("ze")),
  pointOf({ has, filled, value }): Point {
    const finite = filled("zi") || filled("ze") || !has("r");
    if (finite && filled("r")) throw new InputError("it gives r, and zi or ze too; a point has one or the other");
    const width = value("width");
    const point = finite ? { width, zi: value("zi"), ze: value("ze") } : { width, r: value("r") };
    checkPoint(point, boundary);
    if (boundary !== "open" && width > DEVICE_WIDEST.factored)
      throw new InputError(`width ${width} cannot fit: the widest strip is ${DEVICE_WIDEST.factored}`);
    return point;
  },
});
