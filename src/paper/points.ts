// Points of the paper's rods as users give them: by r at full packing, or by zi and ze.

import { InputError } from "../common/errors.js";
import { checkPointCount, checkWidth, LIMITS, shown } from "../engine/options.js";
import type { Boundary } from "../model/lattice.js";
import { DEVICE_WIDEST } from "../strip/rods/strip.js";
import { checkBoundary, type Values, type Widths, widthsOf } from "../studies/inquiry.js";
import type { Activities, Point } from "./weights.js";

export const ACTIVITIES = ["r", "zi", "ze"] as const;
/** Past this width, even estimating the memory makes no sense. */
const WIDEST_ESTIMATED = 100;

/** Every width is combined with every r, or with every pair of zi and ze. */
export interface ActivityGrid {
  r?: Values | undefined;
  zi?: Values | undefined;
  ze?: Values | undefined;
}

export function checkActivity(name: string, value: unknown): void {
  if (typeof value !== "number" || !(value >= 0 && value <= LIMITS.activity)) {
    throw new InputError(`${name} must be a number from 0 to ${LIMITS.activity.toExponential()}, not ${shown(value)}`);
  }
}

/** Whether a width fits is decided later, by a message that names the memory it needs. */
export function checkRodWidth(width: unknown, boundary?: Boundary): void {
  checkWidth(width, boundary);
  if (Number(width) > WIDEST_ESTIMATED) {
    throw new InputError(
      `width ${width} needs more memory than any machine has; the widest strip is ${DEVICE_WIDEST.factored}`,
    );
  }
}

export function checkPoint(point: Point, boundary?: Boundary): void {
  checkRodWidth(point.width, boundary);
  checkBoundary(Reflect.get(point, "boundary"), { boundary });
  if ("r" in point) {
    if ("zi" in point || "ze" in point) throw new InputError("give either r, or zi and ze, but not both");
    checkActivity("r", point.r);
  } else {
    checkActivity("zi", point.zi);
    checkActivity("ze", point.ze);
  }
}

export function givesActivities(grid: ActivityGrid): boolean {
  return ACTIVITIES.some((name) => grid[name] !== undefined);
}

export function activitiesOf({ r, zi, ze }: ActivityGrid, widths: number): Activities[] {
  if (r !== undefined && (zi !== undefined || ze !== undefined))
    throw new InputError("give either r, or zi and ze, but not both");
  if (r === undefined && (zi === undefined || ze === undefined))
    throw new InputError("activities are needed: either r, or both zi and ze");
  const [rs, zis, zes] = [r, zi, ze].map((values) => [values ?? []].flat());
  checkPointCount(widths * (rs.length + zis.length * zes.length));
  return [...rs.map((r) => ({ r })), ...zes.flatMap((ze) => zis.map((zi) => ({ zi, ze })))];
}

export function gridPoints(grid: Widths & ActivityGrid): Point[] {
  const widths = widthsOf(grid);
  const activities = activitiesOf(grid, widths.length);
  return widths.flatMap((width) => activities.map((each) => ({ width, ...each })));
}

/** How the names of a store's records start: at full packing, or at one ze. */
export function recordPrefix(ze: number | undefined): string {
  return ze === undefined ? "r=" : `ze=${ze}_zi=`;
}

export const RECORD_NAME = /^(r|ze)=.*\.json$/;

export function recordName(point: Point): string {
  return "r" in point ? recordPrefix(undefined) + point.r : recordPrefix(point.ze) + point.zi;
}

/** By width, then full packing by r, then the rest by ze and zi. */
export function byPoint(a: Point, b: Point): number {
  const [p, q] = [a, b].map((point) => ("r" in point ? [-1, point.r] : [point.ze, point.zi]));
  return a.width - b.width || p[0] - q[0] || p[1] - q[1];
}
