// The strip's mirror as a map of words. On a slanted strip it slides each row by a different amount, so a letter of the
// image takes its components from several columns.

import type { Transducer } from "./transducer.js";

export interface WordMirror {
  /** Component d of the image's letter x comes from column slides[d] − x. */
  slides: number[];
  /** [component][letter]: what the mirror makes of it. */
  images: Int32Array;
  /** Spells a letter: at state + component stands the next state, or −1, and after the last component the letter. */
  spelling: Int32Array;
}

/** Nothing if the model has no mirror, or if a language that has not settled might lack it. */
export function wordMirror(
  { letters, rows, mirror }: Transducer,
  skew: number,
  settled: boolean,
): WordMirror | undefined {
  if (!mirror) return undefined;
  const reflected = letters.map((letter) => letter.map(mirror));
  const slides = rows.map((row) => skew * row);
  const known = new Set(letters.map(String));
  const closed = new Set(slides).size === 1 && reflected.every((letter) => known.has(String(letter)));
  if (!settled && !closed) return undefined;

  const components = 1 + [...letters, ...reflected].reduce((most, letter) => Math.max(most, ...letter), 0);
  const spelling = Array<number>(components).fill(-1);
  for (const [number, letter] of letters.entries()) {
    let state = 0;
    for (const component of letter.slice(0, -1)) {
      if (spelling[state + component] < 0)
        spelling[state + component] = spelling.push(...Array<number>(components).fill(-1)) - components;
      state = spelling[state + component];
    }
    spelling[state + letter[letter.length - 1]] = number;
  }
  const images = rows.flatMap((_, depth) => reflected.map((letter) => letter[depth]));
  return { slides, images: Int32Array.from(images), spelling: Int32Array.from(spelling) };
}
