// The extrapolations that Stilck and Rajesh use. A crossing of widths L and L + 1 has the abscissa L + 1/2.

import { interpolate, type Term } from "../../scaling/extrapolate.js";
import { type PowerFit, threePointFits, twoPointFits } from "../../scaling/power-fits.js";

/** A field is null where there are too few widths for it. */
export interface PaperAnalysis {
  /** Three crossings at a time, with the exponent x1 free. */
  threePointFits: PowerFit[];
  /** Two crossings at a time, with x1 = −3. */
  twoPointFits: PowerFit[];
  /** The amplitude a of the last two two-point fits, extended linearly in 1/L to infinite width. */
  amplitude: number | null;
  /** At full packing the last crossing less a L^−3; otherwise the limit of the last two-point fit. */
  critical: number | null;
  /** The limit of a three-point fit, with a free exponent, to ⟨k⟩ of the three widest strips. */
  meanRodLength: number | null;
}

const X1 = -3;
/** At full packing the paper drops the crossings of widths 3, 4 and 4, 5, where they do not yet rise steadily. */
const FIRST_STEADY = 5;

export function threePointRodLength(lengths: readonly Term[]): number | null {
  return threePointFits(lengths.slice(-3)).at(0)?.limit ?? null;
}

export function paperAnalysis(
  crossings: readonly Term[],
  lengths: readonly Term[],
  fullPacking: boolean,
): PaperAnalysis {
  const used = crossings.filter(({ x }) => !fullPacking || x > FIRST_STEADY);
  const pairs = twoPointFits(used, X1);
  const amplitudes = pairs.slice(-2).map(({ x, amplitude: y }): Term => ({ x, y, noise: 0 }));
  const amplitude = amplitudes.length === 2 ? interpolate(amplitudes, 1).value : null;
  const last = crossings[crossings.length - 1];
  const fromAmplitude = amplitude === null ? null : last.y - amplitude * last.x ** X1;
  return {
    threePointFits: threePointFits(used),
    twoPointFits: pairs,
    amplitude,
    critical: fullPacking ? fromAmplitude : (pairs.at(-1)?.limit ?? null),
    meanRodLength: threePointRodLength(lengths),
  };
}
