// The strip's mirror as a map of words. On a slanted strip it slides each row by a different amount, so a letter of the
// image takes its components from several columns.

import { tabulate } from "../common/range.js";
import type { Mirror } from "../model/rules.js";
import type { ComponentImage, Transducer } from "./transducer.js";

export interface WordMirror {
  /** Component d of the image's letter x comes from column slides[d] − x. */
  slides: number[];
  /** [component][letter]: what the mirror makes of it. */
  images: Int32Array;
  /** Spells a letter: at state + component stands the next state, or −1, and after the last component the letter. */
  spelling: Int32Array;
}

/** For a letter whose components go through the sites of a cell, row after row. Rows count from the one about to be made. */
export function componentImages(
  { skew, sites, shifts }: Mirror,
  components: number,
  rowOf: (component: number) => number,
  image: (value: number, component: number) => number,
): ComponentImage[] {
  return tabulate(components, (component) => {
    const site = component % sites.length;
    return {
      source: component - site + sites[site],
      slide: skew * rowOf(component) + shifts[site],
      of: (value) => image(value, component),
    };
  });
}

/** Nothing if the model has no mirror, or if a language that has not settled might lack it. */
export function wordMirror(
  { letters, mirror }: Pick<Transducer, "letters" | "mirror">,
  settled: boolean,
): WordMirror | undefined {
  if (!mirror) return undefined;
  const reflected = letters.map((letter) => mirror.map(({ source, of }) => of(letter[source])));
  const slides = mirror.map(({ slide }) => slide);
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
  const images = mirror.flatMap((_, depth) => reflected.map((letter) => letter[depth]));
  return { slides, images: Int32Array.from(images), spelling: Int32Array.from(spelling) };
}

export function reflectedWord({ slides, images, spelling }: WordMirror, word: readonly number[]): number[] {
  const [width, letters] = [word.length, images.length / slides.length];
  const letterAt = (column: number): number => word[((column % width) + width) % width];
  return word.map((_, x) =>
    slides.reduce((state, slide, depth) => spelling[state + images[depth * letters + letterAt(slide - x)]], 0),
  );
}

/** Its slides within one turn of a strip, its images and its spelling, as both back ends lay them out. They are empty if there is none. */
export function mirrorTables(mirror: WordMirror | undefined, width: number): ArrayLike<number>[] {
  const slides = mirror?.slides.map((slide) => ((slide % width) + width) % width);
  return [slides ?? [], mirror?.images ?? [], mirror?.spelling ?? []];
}
