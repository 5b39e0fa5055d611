// Left vectors without a solve. Where a half turn H is a symmetry of the model and a map of its states, Tᵀ = D H T H D⁻¹ with D
// diagonal. That is detailed balance, and D H v is a left vector for each right vector v.
//
// Products give D. For a single state e, (Tᵀ)ᵐ H e is a multiple of D H Tᵐ e. What follows from D is only a guess, and is
// checked as any other is.

import type { Vector } from "../linalg/space.js";
import { mixed, type SolveContext } from "./subspace.js";

/** In so many rows the first state must reach every other. Where it is the empty row, as many as a letter holds mostly do. */
const MOST_ROWS = 4;

/** D, in the first lane, or 0 for a problem that has none. Sector 0 must be in force. */
export async function balanceOf({ space, statuses }: SolveContext): Promise<Vector> {
  const { precise, size, batch } = space;
  const slots = [0, 1];
  const [all, rest] = [0, 1].map((first) => {
    space.fill(0, Array(batch).fill({ mean: [1, 0], amount: 0, offset: 0, first }));
    return precise.take(0);
  });
  let balance = mixed(space, [all, rest], () => [1, -1]);
  precise.free([all, rest]);
  const turned = precise.apply("reversed", balance);
  precise.put(balance, 0);
  precise.put(turned, 1);
  precise.free([turned]);
  let isOpen = statuses.map(({ failure }) => !failure);
  for (let row = 0; row < MOST_ROWS && isOpen.includes(true); row++) {
    const [reached, behind] = slots.map((slot) => {
      space.apply(slot, 2, slot === 1);
      const vector = precise.take(2);
      precise.put(vector, slot);
      return vector;
    });
    const ahead = precise.apply("reversed", reached);
    const ratio = precise.scaled(behind, ahead, -1);
    const supports = [ratio, ahead, behind].map((vector) => precise.scaled(vector, vector, -1));
    const dots = await precise.dots(supports.map((support) => [support, support]));
    const counts = dots.map((own) => supports.map((_, i) => Math.round(own[2 * i])));
    const former = balance;
    balance = mixed(space, [former, ratio], (problem) =>
      isOpen[problem] ? [0, Number(counts[problem][0] === size)] : [Number(row > 0), 0],
    );
    precise.free([former, reached, ahead, behind, ratio, ...supports]);
    isOpen = counts.map(([both, ...each], problem) => {
      statuses[problem].products += 2 * Number(isOpen[problem]);
      return isOpen[problem] && both < size && each.every((count) => count === both);
    });
  }
  return balance;
}

/** The left vector that detailed balance gives for a right one. */
export function partnerOf({ space: { precise } }: SolveContext, vector: Vector, balance: Vector): Vector {
  const turned = precise.apply("reversed", vector);
  const partner = precise.scaled(turned, balance, 1);
  precise.free([turned]);
  return partner;
}
