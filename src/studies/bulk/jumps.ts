// Where the curves of a grid jump. Its points alone cannot tell a jump from a steep rise, so each suspicious step is narrowed down
// with further phases. At a jump the slope of φ stays discontinuous, and otherwise the difference shrinks with the step.

import { siteTensors } from "../../bulk/tensor/site-tensor.js";
import { Clock, OutOfTime } from "../../common/clock.js";
import { tabulate } from "../../common/range.js";
import { factorValues } from "../../model/model.js";
import { type Parameters, varying } from "../../model/parameters.js";
import { BulkPath, type PhaseOnPath } from "./path.js";
import type { BulkPoint } from "./point.js";
import { USUAL_WORK } from "./pool.js";
import type { Setting } from "./solver.js";

/** The parameters of two neighbouring points. */
export type Jump = [below: Parameters, above: Parameters];

/** A smaller jump would not show in a figure. */
const VISIBLE = 3e-3;
/** A step is suspicious if it is so much steeper than those beside it. */
const STEEPER = 1.3;
const SEARCH = { tolerance: 1e-4, work: USUAL_WORK / 20 };
const MOST_STEPS = 10;
/** A rise is smooth once it has fallen to this share, so many times in a row. */
const SHRINKING = { share: 0.7, times: 3 };
/**
 * Across a continuous transition the energy differs by the step to the power 1 − α, which is 1/3 or more. A difference that stays
 * above this lower power is a jump. Steps count only down to this share of the first: a finite χ has a small jump of its own.
 */
const SLOWEST = { power: 0.25, narrowest: 0.01 };

/** The largest change of an occupancy or of the entropy. */
function stepOf(a: BulkPoint, b: BulkPoint): number {
  const [first, second] = [a, b].map(({ occupancy, entropy }) => [...Object.values(occupancy), entropy]);
  return Math.max(...first.map((own, i) => Math.abs(Number(own?.value) - Number(second[i]?.value)) || 0));
}

function orderOf({ superstructure, orderParameter, crystalOrder }: BulkPoint): string {
  return `${superstructure?.name} ${Boolean(orderParameter?.value)} ${Boolean(crystalOrder?.value)}`;
}

async function hasJump(
  { model, pool, seconds }: Setting,
  path: BulkPath,
  ends: readonly number[],
  onSearch: () => void,
): Promise<boolean> {
  const phasesAt = async (x: number): Promise<PhaseOnPath[]> => {
    const tensors = siteTensors(model, factorValues(model, path.at(x)));
    const startClock = (): (() => number) => {
      const clock = new Clock(undefined);
      return () => seconds - clock.now;
    };
    const { phases, cutShort } = await pool.search({ tensors, ...SEARCH }, { startClock });
    if (cutShort) throw new OutOfTime();
    onSearch();
    return phases.map((phase) => ({ x, phase }));
  };
  let [[below], [above]] = await Promise.all(ends.map(phasesAt));
  if (!below || !above) return false;
  const sizeOf = (a: PhaseOnPath, b: PhaseOnPath): number => Math.abs(path.latent(a, b).value);
  const first = { size: sizeOf(below, above), width: above.x - below.x };
  let shrunk = 0;
  const persists = (): boolean =>
    shrunk === 0 &&
    sizeOf(below, above) > first.size * Math.max(SLOWEST.narrowest, (above.x - below.x) / first.width) ** SLOWEST.power;
  for (let step = 0; step < MOST_STEPS; step++) {
    const size = sizeOf(below, above);
    if (!(size > VISIBLE) || shrunk === SHRINKING.times) return false;
    if (path.isAbrupt(below, above)) return true;
    const [middle, rival] = await phasesAt(
      path.meeting(below, above, [below.x, above.x])?.x ?? (below.x + above.x) / 2,
    );
    if (!middle) return step > 1 && persists();
    if (rival && sizeOf(middle, rival) > VISIBLE && path.isAbrupt(middle, rival)) return true;
    if (sizeOf(below, middle) > sizeOf(middle, above)) above = middle;
    else below = middle;
    shrunk = sizeOf(below, above) < SHRINKING.share * size ? shrunk + 1 : 0;
  }
  return persists();
}

/**
 * Along the parameter that has the most values, as a figure draws them. `report` is told about how much is done.
 * Throws `OutOfTime` if one of its solves takes longer than a point may.
 */
export async function jumpsAmong(
  setting: Setting,
  points: readonly BulkPoint[],
  report: (share: number) => void,
): Promise<Jump[]> {
  let searches = 0;
  const onSearch = (): void => report(-Math.expm1(-++searches / MOST_STEPS));
  const [vary] = varying(points);
  const curves = new Map<string, BulkPoint[]>();
  for (const point of vary ? points.toSorted((a, b) => a.parameters[vary] - b.parameters[vary]) : []) {
    const key = JSON.stringify({ ...point.parameters, [vary]: 0 });
    curves.set(key, [...(curves.get(key) ?? []), point]);
  }
  const tests = [...curves.values()].flatMap((curve) => {
    const path = new BulkPath(setting.model, curve[0].parameters, vary, false);
    const xs = curve.map(({ parameters }) => parameters[vary]);
    const slopes = tabulate(curve.length - 1, (i) => stepOf(curve[i], curve[i + 1]) / path.distance(xs[i], xs[i + 1]));
    return slopes.map(async (slope, i): Promise<Jump[]> => {
      const [a, b] = curve.slice(i);
      const isSteep = [slopes[i - 1] ?? 0, slopes[i + 1] ?? 0].every((other) => slope > STEEPER * other);
      const isSuspicious = stepOf(a, b) > VISIBLE && (isSteep || orderOf(a) !== orderOf(b));
      const isJump =
        a.coexisting || b.coexisting || (isSuspicious && (await hasJump(setting, path, xs.slice(i, i + 2), onSearch)));
      return isJump ? [[a.parameters, b.parameters]] : [];
    });
  });
  return (await Promise.all(tests)).flat();
}
