// Where the order parameter of the endless lattice sets in. It needs no strip, so it serves where particles are longer than any.
// The ordered phase is continued to points in between, where it either lasts or melts, and so a bracket narrows.

import type { Estimate } from "../../scaling/extrapolate.js";
import { type BulkPoint, shareEstimate } from "../bulk/point.js";
import { at, type Context, slopeOf } from "./context.js";
import { difference, isOrdered, type PhaseAt, ROUGH_TOLERANCE } from "./endless.js";

export interface Onset extends Estimate {
  occupancy: BulkPoint["occupancy"] | null;
  /** Whether the two phases were seen to grow alike as they drew near. */
  isContinuous: boolean;
  /** The furthest that the ordered phase lasted. */
  edge: number;
}

/** Each round may take this share of the time that is left. */
const ROUND = 0.55;
/** Of the first bracket. */
const FINEST = 1e-5;
/** A bracket that is this share of the bar has nothing more to give. */
const FUTILE = 0.1;
/** A transition is continuous if, over so large a narrowing of the bracket, the phases' difference falls at least with this power of it, */
const NARROWED = 4;
const LEAST_POWER = 0.4;
/** and the correlation length has passed this. */
const LONG = 12;
/** The order vanishes as the power β of the distance. This is above the β of the Ising and Potts classes. */
const LARGEST_BETA = 1 / 6;

function span([a, b]: readonly PhaseAt[]): number {
  return b.value - a.value;
}

/**
 * Where the order would vanish, by its two nearest values that differ. A finite χ can end it abruptly before that, so a melted
 * point that lies nearer proves nothing.
 */
function vanishingPoint(ordered: readonly PhaseAt[]): number | undefined {
  const edge = ordered[ordered.length - 1];
  const inner = ordered.findLast(
    ({ values, errors }) => values.asymmetry - edge.values.asymmetry > 3 * (errors.asymmetry + edge.errors.asymmetry),
  );
  if (!inner) return undefined;
  const growth = (inner.values.asymmetry / edge.values.asymmetry) ** (1 / LARGEST_BETA);
  return edge.value + (edge.value - inner.value) / (growth - 1);
}

function onsetOf(context: Context, history: readonly PhaseAt[][], orderedSide: number): Onset {
  const sides = history[history.length - 1];
  const [a, b] = sides;
  const { model, endless } = context;
  const alike = endless.alikeAt(at(context, a.value));
  const shares = model.kinds.map((kind, i) => {
    const [x, y] = sides.map(({ values }) => values.occupancy[i]);
    return [
      kind,
      shareEstimate((x + y) / 2, Math.abs(x - y) / 2 + Math.max(a.errors.occupancy[i], b.errors.occupancy[i])),
    ];
  });
  // φ is concave, so the tangents at two stable phases meet between them. Behind a jump the ordered phase lasts beyond the
  // transition, and lies above the other's tangent. Then only the first is sure to be stable.
  const [ordered, other] = [sides[orderedSide], sides[1 - orderedSide]];
  const tangent = other.values.freeEnergy + slopeOf(context, other, 1e-3 * span(sides)) * (ordered.value - other.value);
  const isStable = ordered.values.freeEnergy < tangent + a.errors.freeEnergy + b.errors.freeEnergy;
  const vanishing = vanishingPoint(history.map((own) => own[orderedSide])) ?? other.value;
  const [first, last] = history[0].map(({ value }) => value);
  const ends = [other.value, vanishing, (isStable ? ordered : history[0][orderedSide]).value];
  const [low, high] = [Math.max(first, Math.min(...ends)), Math.min(last, Math.max(...ends))];
  // Across a jump the difference would stay as the bracket narrows.
  const earlier = history.findLast((own) => span(own) > NARROWED * span(sides));
  const isContinuous =
    isStable &&
    earlier !== undefined &&
    Math.max(a.rowLength, b.rowLength) > LONG &&
    difference(alike, sides) < difference(alike, earlier) * (span(sides) / span(earlier)) ** LEAST_POWER;
  return {
    ...{ value: (low + high) / 2, error: (high - low) / 2, isContinuous, edge: sides[orderedSide].value },
    occupancy: isContinuous ? Object.fromEntries(shares) : null,
  };
}

/** Of `start`, one phase is ordered and the other is not. `hint` is where strips put the transition. `report` is told of each round. */
export async function onset(
  context: Context,
  start: readonly PhaseAt[],
  hint: Estimate | undefined,
  deadline: number,
  report: (found: Onset) => void,
): Promise<void> {
  const { endless, clock } = context;
  const orderedSide = Number(isOrdered(start[1]));
  const history = [start.slice()];
  /** The points that were too near the transition to be told. */
  let unclear: number[] = [];
  for (let needed = 0, round = 0; clock.now + needed < deadline; round++) {
    const sides = history[history.length - 1].slice();
    const [low, high] = sides.map(({ value }) => value);
    if (high - low < FINEST * span(start) || unclear.length > 5) break;
    const isHinted = round === 0 && hint?.error && hint.value > low && hint.value < high;
    const values = unclear.length
      ? [(low + Math.min(...unclear)) / 2, (high + Math.max(...unclear)) / 2]
      : isHinted
        ? [low, high].map(
            (end) =>
              hint.value + Math.sign(end - hint.value) * Math.min(Number(hint.error), 0.7 * Math.abs(end - hint.value)),
          )
        : [(2 * low + high) / 3, (low + 2 * high) / 3];
    const began = clock.now;
    const requests = values.map((value) => ({ parameters: at(context, value), origin: sides[orderedSide].origin }));
    const found = await endless.phases(requests, ROUGH_TOLERANCE, began + ROUND * (deadline - began));
    needed = clock.now - began;
    for (const [i, phase] of found.entries()) {
      const [value, verdict] = [values[i], phase && isOrdered(phase)];
      if (!phase || verdict === undefined) unclear.push(value);
      else if (value > sides[0].value && value < sides[1].value)
        sides[verdict ? orderedSide : 1 - orderedSide] = { ...phase, value };
    }
    unclear = unclear.filter((value) => value > sides[0].value && value < sides[1].value);
    history.push(sides);
    const latest = onsetOf(context, history, orderedSide);
    report(latest);
    if (latest.isContinuous && Number(latest.error) <= context.tolerance) break;
    if (span(sides) < FUTILE * Number(latest.error)) break;
  }
}
