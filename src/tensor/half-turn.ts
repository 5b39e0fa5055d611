// The half turn of the lattice as a map of words. It exchanges the past and the future of a row, so where the model has that
// symmetry, it takes T to its transpose, but for a diagonal similarity.
//
// It is a map of words only where a letter tells as much of the rows behind as of those ahead. What is found here may
// still not be a symmetry: it serves for a guess.

import { tabulate } from "../common/range.js";
import { FREE, type StateRules, type TileRules } from "../model/rules.js";
import { type WordMirror, wordMirror } from "./mirror.js";
import type { Transducer } from "./transducer.js";

/** A letter holds the states of the last few rows, which the turn reverses. */
function ofStates({ letters, mirror }: Transducer): WordMirror | undefined {
  const depth = letters[0].length;
  // Any column may be the centre. This one makes the turn commute with the strip's mirror, which keeps the phases of each sector.
  const slide = mirror ? (mirror[0].slide + mirror[depth - 1].slide) >> 1 : 0;
  const images = tabulate(depth, (row) => ({ source: depth - 1 - row, slide, of: Number }));
  const known = new Set(letters.map(String));
  const isClosed = letters.every((letter) => known.has(String(letter.toReversed())));
  return isClosed ? wordMirror({ letters, mirror: images }, true) : undefined;
}

/** A mark is a bond from the last row, and stands at its far end. The turn moves it to the other, so each slant has its own slide. */
function ofTiles({ moves }: TileRules, { letters }: Transducer): WordMirror | undefined {
  if (letters[0].length > 1) return undefined;
  const casts = moves.flatMap((move) => move.casts).filter(({ at: [, line] }) => line === 1);
  const slideOf = (mark: number): number => casts.find((cast) => cast.mark === mark)?.at[0] ?? 0;
  const slides = [...new Set(letters.map(([mark]) => slideOf(mark)))];
  const parted = letters.map(([mark]) => slides.map((slide) => (slideOf(mark) === slide ? mark : FREE)));
  return wordMirror({ letters: parted, mirror: slides.map((slide, source) => ({ source, slide, of: Number })) }, true);
}

export function halfTurn(rules: StateRules | TileRules, transducer: Transducer): WordMirror | undefined {
  if (rules.sites > 1) return undefined;
  return rules.form === "states" ? ofStates(transducer) : ofTiles(rules, transducer);
}
