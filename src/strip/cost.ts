// What one product costs, so that a kernel can be judged without timing it.

import type { PlannedStrip } from "./strip.js";

/** Per point. */
export interface ProductCost {
  /** Read and written, if each amplitude and each entry of a table is fetched once in each pass that needs it. */
  bytes: number;
  /** Each acts on both lanes. */
  multiplyAdds: number;
}

/** One depth of the prefix tree. */
export interface LevelSize {
  count: number;
  /** The length of all its partial vectors. */
  elements: number;
  /** The branches of its nodes, or of evenly spaced ones. */
  branches: readonly number[];
}

const NODE_BYTES = 16;

/** `isExpanded` is set where the input is written out for every state before the first stage reads it. */
export function planCost(
  { states, plan }: PlannedStrip,
  levels: readonly LevelSize[],
  elementBytes: number,
  isExpanded: boolean,
): ProductCost {
  const orbits = levels[levels.length - 1].count;
  const projections = 2 * orbits * (4 + 2 * elementBytes);
  const gather = states * (4 + elementBytes * (isExpanded ? 3 : 1));
  let [bytes, multiplyAdds] = [projections + gather - elementBytes * orbits, 0];
  for (const [depth, { count, elements, branches }] of levels.entries()) {
    const [{ code, work }] = plan.stages[depth].programs;
    bytes += 2 * elementBytes * elements + NODE_BYTES * count + code.byteLength;
    multiplyAdds += (count * branches.reduce((sum, branch) => sum + work[branch], 0)) / branches.length;
  }
  return { bytes, multiplyAdds };
}

/** The multiply-adds without the tree. On a ring, of the prefixes of j columns, about one in j starts an orbit's largest word. */
export function roughMultiplyAdds({ states, width, translations, plan }: PlannedStrip): number {
  return plan.stages.reduce((sum, { end, programs: [{ work }] }) => {
    const mean = work.reduce((all, own) => all + own, 0) / work.length;
    return sum + (mean * states ** (end / width)) / Math.min(end, translations);
  }, 0);
}
