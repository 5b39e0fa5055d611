// A first-order transition on the endless lattice. Each of two phases is continued into the other's range, where it is
// metastable, and Newton's method finds where their free energies cross.

import { largest } from "../../common/range.js";
import { factorValues } from "../../model/model.js";
import type { Estimate } from "../../scaling/extrapolate.js";
import { shareEstimate } from "../bulk/point.js";
import { at, type Context, slopeOf } from "./context.js";
import { difference, isOrdered, type PhaseAt, ROUGH_TOLERANCE } from "./endless.js";
import type { Coexisting } from "./transition.js";

export interface Coexistence extends Estimate {
  coexisting: Coexisting;
}

const TOLERANCES = [ROUGH_TOLERANCE, 1e-10];
const MOST_STEPS = 14;
/** At a continuous transition both starts end in one phase, wherever they are tried. */
const MOST_MERGERS = 5;
/** After the first such trial, the next goes this share of the way to the phase that was lost. The share then doubles. */
const FIRST_STRIDE = 1 / 16;
/** Two phases are distinct if their averages differ by so many bars. A finite χ can make a small jump where there is none. */
const DISTINCT = 10;
/** A correlation length that still grows with χ is no sign of a critical point, if it is this short and the jump this many bars. */
const PLAIN = { length: 20, bars: 30 };
/** Starts that differ by less are of one phase already. */
const LEAST_CONTRAST = 0.02;

function blur(pair: readonly PhaseAt[]): number {
  return pair.reduce((sum, { errors }) => sum + largest([errors.meanLog, ...errors.occupancy]), 0);
}

/** Which of two phases a third one is: by its order if that tells them apart, and else by its averages. */
function likeness(alike: readonly number[][], pair: readonly PhaseAt[], phase: PhaseAt): number {
  if (isOrdered(pair[0]) !== isOrdered(pair[1])) return Number(isOrdered(pair[1]) === (isOrdered(phase) ?? true));
  const [a, b] = pair.map((own) => difference(alike, [own, phase]));
  return Number(b < a);
}

/**
 * Starts from the stable phases on either side, and from a guess between them. It gives "none" if both are seen to become one
 * phase, and nothing if the corners fail or the time runs out.
 */
export async function coexistence(
  context: Context,
  sides: readonly PhaseAt[],
  guess: number,
  deadline: number,
): Promise<Coexistence | "none" | undefined> {
  const { endless, clock, model } = context;
  const [latest, bracket] = [sides.slice(), sides.map(({ value }) => value)];
  const scale = Math.min(bracket[1] - bracket[0], bracket[0] * bracket[1] > 0 ? Math.abs(guess) : Infinity);
  let [value, mergers, isNear] = [
    guess > bracket[0] && guess < bracket[1] ? guess : (bracket[0] + bracket[1]) / 2,
    0,
    false,
  ];
  const [alike, kinds] = [endless.alikeAt(at(context, bracket[0])), model.kinds.map((_, kind) => [kind])];
  if (difference(alike, sides) < LEAST_CONTRAST) return undefined;
  const symmetryAt = (x: number): string =>
    JSON.stringify(model.equivalences(factorValues(model, at(context, x))).sites);
  let hasMerged = false;
  let best: Coexistence | undefined;
  for (let step = 0; step < MOST_STEPS && mergers < MOST_MERGERS && clock.now < deadline; step++) {
    const requests = latest.map((own) => ({
      parameters: at(context, value),
      origin: own.origin,
    }));
    const found = await endless.phases(requests, TOLERANCES[Number(isNear)], clock.now + (deadline - clock.now) * 0.6);
    const pair = found.flatMap((phase) => (phase ? { ...phase, value } : []));
    if (pair.length === 0) break;
    const jump = difference(alike, [pair[0], pair[pair.length - 1]]);
    // Where a field passes through 0 the model gains a symmetry, which both phases break without having changed.
    const isSymmetric = symmetryAt(value) !== symmetryAt(sides[0].value);
    const mayBeCritical = ({ isCritical, rowLength }: PhaseAt): boolean =>
      isCritical && (rowLength > PLAIN.length || jump < PLAIN.bars * blur(pair));
    if (
      jump < Math.max(1e-4, DISTINCT * blur(pair)) ||
      pair.some((own, side) => mayBeCritical(own) || (!isSymmetric && isOrdered(own) !== isOrdered(sides[side])))
    ) {
      const [left] = pair.toSorted((a, b) => blur([a]) - blur([b]));
      if (best || blur([left]) > 0.01) break;
      const side = likeness(alike, latest, left);
      hasMerged ||= pair.length === 2 && jump < 1e-3;
      [latest[side], bracket[side]] = [left, value];
      value += Math.min(0.5, FIRST_STRIDE * 2 ** mergers++) * (bracket[1 - side] - value);
      continue;
    }
    const latent = slopeOf(context, pair[0], 1e-6 * scale) - slopeOf(context, pair[1], 1e-6 * scale);
    const shift = (pair[1].values.freeEnergy - pair[0].values.freeEnergy) / latent;
    // How fast the averages change, taken generously from the way that each phase has come.
    const drifts = pair.map((own, i) => (10 * difference(kinds, [own, sides[i]])) / Math.abs(value - sides[i].value));
    const noise = (pair[0].errors.freeEnergy + pair[1].errors.freeEnergy) / Math.abs(latent);
    const remainder =
      Math.abs(shift) * Math.min(1, (blur(pair) + Math.abs(shift) * (drifts[0] + drifts[1])) / jump + 1e-8);
    const error = noise + remainder + 4 * Number.EPSILON * Math.abs(value);
    const [below, above] = pair.map(({ values, errors }, side) => {
      const moved = (Math.abs(shift) + error) * drifts[side];
      const shares = model.kinds.map((kind, i) => [
        kind,
        shareEstimate(values.occupancy[i], errors.occupancy[i] + moved),
      ]);
      return { occupancy: Object.fromEntries(shares) };
    });
    // Far from the crossing, two phases that both converge need not ever meet.
    const isClose = Math.abs(shift) * (drifts[0] + drifts[1]) < jump;
    if (isClose && !(best && Number(best.error) < error))
      best = { value: value + shift, error, coexisting: [below, above] };
    if (best && Number(best.error) <= context.tolerance) break;
    if (isNear && Math.abs(shift) < Math.max(10 * noise, 1e-10 * scale)) break;
    isNear ||= Math.abs(shift) < Math.max(1e-4 * scale, noise);
    latest.splice(0, 2, ...pair);
    bracket[Number(shift < 0)] = value;
    const limits = sides.map((own) => own.value);
    value = value + shift > limits[0] && value + shift < limits[1] ? value + shift : (bracket[0] + bracket[1]) / 2;
  }
  return best ?? (hasMerged ? "none" : undefined);
}
