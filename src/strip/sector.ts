// Sectors of momentum. A folded vector holds one complex amplitude for each orbit, as two real lanes. With τ the shift
// by a column and ρ the mirror, the amplitudes of the other words are v(τ s) = ω v(s) and v(ρ s) = v(s)*.
//
// The plan's matrix A obeys A(τ^m ρ w, ρ s) = A(w, s), with m the strip's skew. So B = ω^(m/2) A keeps both rules, and
// is a real matrix on the lanes. Between walls there is no shift, so every word has the period 1, and only momentum 0 exists.
// Without a mirror B is T, and each complex level shows up twice, as λ and λ*.

import { range } from "../common/range.js";
import type { PlannedStrip } from "./strip.js";

/** A link is orbit << 7 | mirrored << 6 | shift. */
export const GROUP_SIZE = 128;

export interface Sector {
  /** ω = exp(2πi · momentum / L). */
  momentum: number;
  /** Whether the lanes mix, and are one vector. Otherwise they are the mirror-even and the mirror-odd one. */
  joined: boolean;
  /** Whether the sector's levels are those of a complex matrix, which the lanes show twice. */
  doubled: boolean;
  /** The phase of a level, less that of B's eigenvalue. */
  turn: number;
  /** Set where momentum 0 has no use for its odd lane. That lane then carries the even levels of momentum L/2. */
  carriesHalf?: boolean;
}

/**
 * `turned` multiplies by i B, which tells a doubled level from its conjugate. `bare` is A alone: every
 * word takes its orbit's amplitude as it is. `slope` multiplies the even lane of sector 0 by a derivative of T, with the weights
 * of `Weighing.dual`. `reversed` is no product: each word takes the conjugate amplitude of its image under the half turn.
 */
export type PlanAction = "product" | "transposed" | "turned" | "bare" | "slope" | "reversed";

/** cos and sin of a number of turns, exact at the quarters. */
function unit(turns: number): [number, number] {
  const quarters = Math.round(4 * turns);
  const angle = 2 * Math.PI * (turns - quarters / 4);
  const [c, s] = [Math.cos(angle), Math.sin(angle)];
  const rotations: [number, number][] = [
    [c, s],
    [-s, c],
    [-c, -s],
    [s, -c],
  ];
  return rotations[quarters & 3];
}

function drift({ model, mirror }: PlannedStrip): number {
  return mirror ? model.geometry.skew : 0;
}

export function sectorOf(strip: PlannedStrip, momentum: number): Sector {
  const { width, mirror, model } = strip;
  const real = momentum === 0 || (2 * momentum === width && drift(strip) % 2 === 0);
  const turn = mirror ? (-Math.PI * model.geometry.skew * momentum) / width : 0;
  return { momentum, joined: !real, doubled: !real && !mirror, turn };
}

/**
 * An orbit's kind tells its period d, and the shift s that its mirror image amounts to, if any. It is
 * `firstKinds[d]`, plus 1 + s if there is one. The last entry is the number of kinds.
 */
export function firstKinds(width: number): number[] {
  const firsts = [0, 0];
  for (const period of range(1, width)) firsts.push(firsts[period] + (width % period ? 0 : period + 1));
  return firsts;
}

export function sectorTableSize(width: number): number {
  return 4 * (GROUP_SIZE + 2 * firstKinds(width)[width + 1]);
}

/** The real 2 × 2 matrix [[a, b], [c, d]], kept as (a, d, b, c): its diagonal, and what multiplies the swapped lanes. */
type LaneMap = [number, number, number, number];

function times([re, im]: [number, number], [a, d, b, c]: LaneMap): LaneMap {
  return [re * a - im * c, im * b + re * d, re * b - im * d, im * a + re * c];
}

/**
 * The maps of lanes that a product needs: for each element of the group, then for each kind of orbit on the way in,
 * then on the way out. The last two project on the sector. Amplitudes are kept times the root of their orbit's size,
 * which makes folding unitary, so the transposed plan gives the transposed operator.
 */
export function sectorTable(strip: PlannedStrip, sector: Sector, action: PlanAction): Float64Array {
  const { width, mirror } = strip;
  const { momentum, joined, carriesHalf } = sector;
  if (action === "slope") {
    // Between the maps, the odd lane carries the derivative of the even one.
    const plain = sectorTable(strip, sectorOf(strip, 0), "product");
    const outward = plain.length - 4 * firstKinds(width)[width + 1];
    return plain.map((_, i) => (i % 4 === (i < outward ? 0 : 2) ? plain[i - (i % 4)] : 0));
  }
  if (carriesHalf) {
    // Both sectors are real, so their maps are diagonal.
    const [zero, half] = [0, width / 2].map((k) => sectorTable(strip, sectorOf(strip, k), action));
    return zero.map((entry, i) => (i % 4 === 1 ? half[i - 1] : entry));
  }
  const omega = (power: number): [number, number] => unit(((power * momentum) % width) / width);
  const [identity, conjugate]: LaneMap[] = [
    [1, 1, 0, 0],
    [1, -1, 0, 0],
  ];
  if (action === "bare") return new Float64Array(sectorTableSize(width)).map((_, i) => identity[i % 4]);
  const group = range(0, GROUP_SIZE - 1).map((element) =>
    times(omega(element & 63), element & 64 ? conjugate : identity),
  );
  const phase = unit(
    (action === "transposed" ? -1 : 1) * ((drift(strip) * momentum) / (2 * width)) + (action === "turned" ? 0.25 : 0),
  );

  const kinds = range(1, width)
    .filter((period) => width % period === 0)
    .flatMap((period) =>
      range(-1, period - 1).map((shift) => {
        const [re, im] = omega(-shift);
        // An orbit that is its own mirror image has v* = ω^s v.
        const projection: LaneMap =
          shift >= 0 ? [(1 + re) / 2, (1 - re) / 2, im / 2, im / 2] : mirror || joined ? identity : [1, 0, 0, 0];
        return {
          projection,
          root: Math.sqrt(mirror && shift < 0 ? 2 * period : period),
          fits: Number((period * momentum) % width === 0),
        };
      }),
    );
  const inward = kinds.map(({ projection, root, fits }) => times([fits / root, 0], projection));
  const outward = kinds.map(({ projection: [a, d, b, c], root, fits }): LaneMap => {
    if (action === "reversed") return times([fits * root, 0], joined ? [a, -d, -b, c] : [a, d, b, c]);
    // The projection follows the phase. It is symmetric, so this is the transpose of the conjugate phase times it.
    const [p, q, r, s] = times([fits * root * phase[0], -fits * root * phase[1]], [a, d, b, c]);
    return [p, q, s, r];
  });
  return Float64Array.from([...group, ...inward, ...outward].flat());
}
