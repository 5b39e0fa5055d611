// The column rule of hard objects with contacts: that of the objects, side by side with that of the terms on their labels.

import type { Budget } from "../common/budget.js";
import type { TileRules } from "../model/rules.js";
import { termStep } from "./term-rule.js";
import { tileRule } from "./tile-rule.js";
import type { ColumnRule } from "./transducer.js";

export function contactRule(
  rules: TileRules,
  contacts: NonNullable<TileRules["contacts"]>,
  budget: Budget,
): ColumnRule {
  const tiles = tileRule(rules);
  // No weight counts as 0 here. The search starts from the empty lattice, which such a weight may forbid.
  const terms = termStep(contacts, rules.mirror && { ...rules.mirror, values: contacts.images }, [], budget);
  const labels = rules.moves.map(({ parts }) => parts.map(({ label }) => Number(label)));
  const [marks, carried] = [tiles.firstLetters[0].length, tiles.firstCarry.length];
  return {
    mirror: tiles.mirror &&
      terms.mirror && [...tiles.mirror, ...terms.mirror.map((image) => ({ ...image, source: marks + image.source }))],
    firstLetters: [[...tiles.firstLetters[0], ...Array<number>(terms.depth).fill(0)]],
    firstCarry: [...tiles.firstCarry, ...terms.firstCarry],
    fitsWall: (carry) => tiles.fitsWall(carry.slice(0, carried)),
    step(carry, letter, emit): void {
      tiles.step(carry.slice(0, carried), letter.slice(0, marks), (tileCarry, tileLetter, move, factors) => {
        const next = terms.advance(carry.slice(carried), letter.slice(marks), labels[move]);
        if (next)
          emit([...tileCarry, ...next.carry], [...tileLetter, ...next.letter], move, [...factors, ...next.factors]);
      });
    },
  };
}
