// Finite-size estimators from a narrow and a wide strip at one point, by conformal invariance.

/** What the estimators need of a strip. */
export interface StripLevels {
  width: number;
  freeEnergy: number;
  /** 1 / ξ. */
  gap: number;
  /** Its derivative along the path through the transition. */
  gapSlope: number;
}

/** η = 2 L / (π ξ). */
export function etaEstimate({ width, gap }: StripLevels): number {
  return (2 * width * gap) / Math.PI;
}

/** From φ(L) = φ − π c / (12 L²): a row advances 1/√2 and spans √2 L, which halves the usual π c / 6. */
export function centralChargeEstimate(narrow: StripLevels, wide: StripLevels): number {
  return ((-12 / Math.PI) * (wide.freeEnergy - narrow.freeEnergy)) / (wide.width ** -2 - narrow.width ** -2);
}

/** ξ' grows as L^(1 + 1/ν). */
export function nuEstimate(narrow: StripLevels, wide: StripLevels): number {
  const lengthSlope = ({ gap, gapSlope }: StripLevels): number => -gapSlope / gap ** 2;
  return 1 / (Math.log(lengthSlope(wide) / lengthSlope(narrow)) / Math.log(wide.width / narrow.width) - 1);
}
