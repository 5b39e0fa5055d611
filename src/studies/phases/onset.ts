// Where the order parameter of the endless lattice sets in. It needs no strip, so it serves where particles are longer than any.
// The ordered phase is continued to points in between, where it either lasts or melts, and so a bracket narrows.

import { MEAN_LOG, OCCUPANCY, ORDER } from "../../bulk/measure.js";
import type { Estimate } from "../../scaling/extrapolate.js";
import { type BulkPoint, shareEstimate } from "../bulk/point.js";
import { at, type Context } from "./context.js";
import { isOrdered, type PhaseAt, ROUGH_TOLERANCE } from "./endless.js";

export interface Onset extends Estimate, Pick<BulkPoint, "occupancy"> {
  /** Whether the two phases were seen to grow alike as they drew near. */
  isContinuous: boolean;
  /** The last phases found below and above. */
  sides: PhaseAt[];
}

/** Each round may take this share of the time that is left. */
const ROUND = 0.55;
/** Of the first bracket. */
const FINEST = 1e-5;

function difference([a, b]: readonly PhaseAt[]): number {
  return Math.max(
    ...a.values.map((value, i) => (i === MEAN_LOG || i >= OCCUPANCY ? Math.abs(value - b.values[i]) : 0)),
  );
}

function span([a, b]: readonly PhaseAt[]): number {
  return b.value - a.value;
}

function onsetOf({ model }: Context, history: readonly PhaseAt[][], orderedSide: number): Onset {
  const sides = history[history.length - 1];
  const [a, b] = sides;
  const shares = model.kinds.map((kind, i) => {
    const [x, y] = sides.map(({ values }) => values[OCCUPANCY + i]);
    return [
      kind,
      shareEstimate((x + y) / 2, Math.abs(x - y) / 2 + Math.max(a.errors[OCCUPANCY + i], b.errors[OCCUPANCY + i])),
    ];
  });
  // Across a jump the difference would stay as the bracket narrows, and the order with it.
  const earlier = history.findLast((own) => span(own) > 2.5 * span(sides));
  const isContinuous =
    earlier !== undefined &&
    difference(sides) < difference(earlier) * Math.sqrt(span(sides) / span(earlier)) &&
    sides[orderedSide].values[ORDER] < 0.9 * history[0][orderedSide].values[ORDER];
  return {
    value: (a.value + b.value) / 2,
    error: span(sides) / 2,
    occupancy: Object.fromEntries(shares),
    isContinuous,
    sides,
  };
}

/** Of `start`, one phase is ordered and the other is not. `hint` is where strips put the transition. */
export async function onset(
  context: Context,
  start: readonly PhaseAt[],
  hint: Estimate | undefined,
  deadline: number,
  report: (found: Onset) => void,
): Promise<Onset> {
  const { endless, clock } = context;
  const orderedSide = Number(isOrdered(start[1]));
  const history = [start.slice()];
  /** The points that were too near the transition to be told. */
  let unclear: number[] = [];
  for (let needed = 0, round = 0; clock.now + needed < deadline; round++) {
    const sides = history[history.length - 1].slice();
    const [low, high] = sides.map(({ value }) => value);
    if (high - low < FINEST * span(start) || unclear.length > 5) break;
    const hinted = round === 0 && hint?.error ? [hint.value - hint.error, hint.value + hint.error] : [];
    const values = unclear.length
      ? [(low + Math.min(...unclear)) / 2, (high + Math.max(...unclear)) / 2]
      : [(2 * low + high) / 3, (low + 2 * high) / 3].map((third, i) =>
          hinted[i] > low && hinted[i] < high ? hinted[i] : third,
        );
    const began = clock.now;
    const requests = values.map((value) => ({ parameters: at(context, value), branch: sides[orderedSide].branch }));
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
    report(onsetOf(context, history, orderedSide));
  }
  return onsetOf(context, history, orderedSide);
}
