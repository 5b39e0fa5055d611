// The limit of a sequence that settles exponentially with the width, as averages do where there is a gap.

import type { Estimate, Term } from "./extrapolate.js";

const SAFETY = 3;
/** Steps that shrink more slowly than this give no limit. */
const SLOWEST = 0.9;

/** The last term. If the steps shrink, the rest of them is bounded as a geometric series, with room for a power law. */
export function geometricLimit(terms: readonly Term[]): Estimate | undefined {
  if (terms.length < 4) return undefined;
  const last = terms.slice(-4);
  const { y: value, noise } = last[3];
  const steps = last.slice(1).map(({ y }, i) => Math.abs(y - last[i].y));
  const ratio = Math.max(...[1, 2].map((i) => (steps[i] <= 2 * noise ? 0 : steps[i] / steps[i - 1])));
  if (!(ratio < SLOWEST)) return undefined;
  // A step is small by chance where the sequence turns round.
  return { value, error: (SAFETY * Math.max(steps[2], steps[1] * Math.sqrt(ratio))) / (1 - ratio) + 3 * noise };
}
