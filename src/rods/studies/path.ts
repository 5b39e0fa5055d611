// A path through the transition: r varies at full packing, zi at a fixed ze, or ze at a fixed zi.
import { InputError } from "../../errors.js";
import { betheCritical, betheEndpoint, betheFullPacking } from "../bethe.js";
import type { Point } from "../weights.js";

export interface Path {
  /** The activity that is fixed. At full packing neither is. */
  ze?: number;
  zi?: number;
  /** The name of the activity that varies. */
  control: "r" | "zi" | "ze";
  /** +1 if raising it leads to the isotropic phase, −1 if lowering it does. */
  towardIsotropic: 1 | -1;
  /** The Bethe lattice orders first, so its critical value is a start on the isotropic side. */
  bethe: number;
  point(width: number, value: number): Point;
}

export function pathAt(ze: number | undefined): Path {
  if (ze === undefined)
    return { control: "r", towardIsotropic: 1, bethe: betheFullPacking().r, point: (width, r) => ({ width, r }) };
  return {
    ze,
    control: "zi",
    towardIsotropic: -1,
    bethe: betheCritical(ze).zi,
    point: (width, zi) => ({ width, zi, ze }),
  };
}

export function pathAtZi(zi: number): Path {
  const bethe = betheEndpoint(zi);
  if (bethe === undefined)
    throw new InputError(
      `at zi = ${zi} the rods are isotropic at every ze, even on the Bethe lattice, which orders first`,
    );
  return { zi, control: "ze", towardIsotropic: 1, bethe, point: (width, ze) => ({ width, zi, ze }) };
}

/** The activity that varies. */
export function controlOf({ control }: Path, point: Point): number {
  return Reflect.get(point, control);
}
