// What two strips say of c, η and ν at their crossing.
//
// By conformal invariance, ln λ1 = −φ∞ · sites + π c h / 6C for circumference C and row height h, η = 2X, and the slope
// of X grows as L^(1/ν).

import type { Geometry } from "../../model/lattice.js";
import { nearestThree, through } from "../../scaling/root.js";
import type { LevelsPoint, ModelLevel } from "../../solve/answers.js";
import type { CrossingOf } from "./crossings.js";
import type { ModelPath } from "./model-path.js";
import type { Crossing } from "./pair.js";
import type { Gap } from "./path.js";

export interface ModelCrossing extends CrossingOf {
  /** The estimates of this pair, at its crossing. */
  centralCharge: number;
  eta: number;
  nu: number;
  /** Of the wider strip's leading gap. */
  momentum: number;
  mirror: ModelLevel["mirror"];
}

/** In units of the path's reach. A parabola through closer values would have no slope to speak of. */
const SPACING = 1e-6;

/** One strip at the root: carried there along its slopes, or else from the parabola through three solves. */
function atRoot(
  path: ModelPath,
  { x, nearest, samples }: Crossing<LevelsPoint>,
  side: number,
): Record<"dimension" | "slope" | "freeEnergy", number> {
  const { dimension, logSlope, answer } = nearest.gaps[side];
  const [slopes, step] = [path.slopesOf(answer), x - nearest.x];
  if (slopes && Number.isFinite(nearest.gaps[1 - side].logSlope)) {
    const slope = dimension * logSlope;
    return { dimension: dimension + step * slope, slope, freeEnergy: answer.freeEnergy + step * slopes.freeEnergy };
  }
  const three = nearestThree(samples, x, SPACING * path.reach);
  const fit = (of: (gap: Gap<LevelsPoint>) => number): number[] =>
    through(
      three.map((own) => [own.x, of(own.gaps[side])]),
      x,
    );
  const [[fitted, slope], [freeEnergy]] = [fit((gap) => gap.dimension), fit((gap) => gap.answer.freeEnergy)];
  return { dimension: fitted, slope, freeEnergy };
}

/**
 * How much the logarithm of the ratio of the two slopes changes from the nearest solve to the root. The narrow strip's
 * X″/X′ follows from its slope at the crossing before, and by scaling the wide one's is larger as its slope is.
 */
function drift({ x, widths, nearest }: Crossing<LevelsPoint>, before: Crossing<LevelsPoint> | undefined): number {
  if (before?.widths[1] !== widths[0]) return 0;
  const [earlier, narrow, wide] = [before.nearest.gaps[1], ...nearest.gaps].map((gap) => gap.dimension * gap.logSlope);
  const share = (x - nearest.x) / (nearest.x - before.nearest.x);
  return (Math.abs(share) < 1 && share * Math.log(narrow / earlier) * (wide / narrow - 1)) || 0;
}

/** From the φ of two strips. */
export function centralChargeOf(
  { spacing, sites }: Geometry,
  widths: readonly number[],
  [narrow, wide]: readonly number[],
): number {
  return (
    (6 * spacing.column * sites.length * (narrow - wide)) /
    (Math.PI * spacing.row * (widths[1] ** -2 - widths[0] ** -2))
  );
}

export function withEstimates(path: ModelPath, crossings: readonly Crossing<LevelsPoint>[]): ModelCrossing[] {
  return crossings.map((crossing, i) => {
    const { widths, value, error, nearest } = crossing;
    const [narrow, wide] = [0, 1].map((side) => atRoot(path, crossing, side));
    const growth = Math.log(Math.abs(wide.slope / narrow.slope)) + drift(crossing, crossings[i - 1]);
    const { momentum, mirror } = nearest.gaps[1].answer.levels[path.closed];
    return {
      ...{ widths, value, error },
      centralCharge: centralChargeOf(path.model.geometry, widths, [narrow.freeEnergy, wide.freeEnergy]),
      eta: 2 * narrow.dimension,
      nu: Math.log(widths[1] / widths[0]) / growth,
      ...{ momentum, mirror },
    };
  });
}
