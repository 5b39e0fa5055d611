// The row of T that belongs to the first orbit, where that is a word of one letter, such as the empty row.
//
// Nearly every state can lead to it, so its branch of the tree takes up to half of a product, for one amplitude. A Krylov
// iteration leaves that branch out, and takes the scalar product with the folded row instead.

import { firstKinds } from "../../../strip/sector.js";
import type { PlannedStrip } from "../../../strip/strip.js";
import type { Machine } from "../machine.js";
import type { Tree } from "./tables.js";

/** On a narrower strip, the product that gives the row would not be repaid. */
const FEWEST_STATES = 20_000;

/** Whether the first node of the tree has that word for its only leaf. */
export function hasUniformRow(machine: Machine, { width, states }: PlannedStrip, { levels }: Tree): boolean {
  const [leaves, ...above] = levels.toReversed().map(({ nodes }) => machine.u32(nodes, 8));
  const isChain = above.length > 0 && above.every((nodes) => nodes[7] === 1);
  return states >= FEWEST_STATES && isChain && leaves[3] < firstKinds(width)[2];
}

/** For both lanes. Kahan's compensation keeps it as sharp as the tree's short sums. */
export function rowTimes(row: Float64Array, vector: Float64Array): [number, number] {
  let [even, odd, evenLost, oddLost] = [0, 0, 0, 0];
  for (let i = 0; i < row.length; i += 2) {
    const evenTerm = row[i] * vector[i] - evenLost;
    const oddTerm = row[i + 1] * vector[i + 1] - oddLost;
    const evenSum = even + evenTerm;
    const oddSum = odd + oddTerm;
    evenLost = evenSum - even - evenTerm;
    oddLost = oddSum - odd - oddTerm;
    even = evenSum;
    odd = oddSum;
  }
  return [even, odd];
}
