// The number of levels that some sectors hold, by the characters of the strip's symmetry group. With τ the shift by a
// column and ρ the mirror, momentum k has (1/L) Σ cos(2πkt/L) tr τ^t states, and its even ones exceed its odd ones by the
// same sum over tr τ^t ρ. A trace counts the states that a symmetry leaves as they are.

import { Budget } from "../common/budget.js";
import { tabulate } from "../common/range.js";
import type { PlannedStrip } from "../strip/strip.js";
import { suffixClasses, wordAt } from "../strip/suffixes.js";
import { reflectedWord } from "../tensor/mirror.js";
import { type SectorChoice, symmetryOf } from "./sectors.js";
import { EVEN, ODD } from "./subspace.js";

/** It goes through every state, so it is for small strips. */
export function levelCount(strip: PlannedStrip, { sectors, asks }: SectorChoice): number {
  const { width, translations, states, transducer, sides, language, mirror } = strip;
  const suffixes = suffixClasses(transducer, sides, language.table, new Budget(Infinity, ""));
  const words = tabulate(states, (rank) => wordAt(suffixes, rank));
  const tracesWith = (images: readonly number[][]): number[] =>
    tabulate(
      translations,
      (shift) =>
        images.filter((image, i) => words[i].every((letter, x) => letter === image[(x + shift) % width])).length,
    );
  const plain = tracesWith(words);
  const mirrored = mirror ? tracesWith(words.map((word) => reflectedWord(mirror, word))) : [];
  const at = (momentum: number, traces: readonly number[]): number =>
    Math.round(
      traces.reduce((sum, trace, t) => sum + trace * Math.cos((2 * Math.PI * momentum * t) / width), 0) / translations,
    );
  let count = 0;
  for (const sector of sectors) {
    for (const lane of [EVEN, ODD].filter((own) => asks(sector, own))) {
      const { momentum, mirror: parity } = symmetryOf(strip, sector, lane);
      const all = at(momentum, plain);
      count += parity ? (all + (parity === "even" ? 1 : -1) * at(momentum, mirrored)) / 2 : all;
    }
  }
  return count;
}
