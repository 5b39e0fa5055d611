// Start vectors. They are the same on every run, so results are too.

import { tabulate } from "../common/range.js";
import type { Kept, Recipe, Space } from "./space.js";

/** A fixed hash of the index onto (−1/2, 1/2). */
export function noise(index: number): number {
  let x = Math.imul(index + 1, 0x9e3779b1);
  x = Math.imul(x ^ (x >>> 15), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return (x ^ (x >>> 16)) / 2 ** 32;
}

/**
 * Seed 0 is noise around a positive vector, and the others are noise alone. Even a warm start gets noise, well above the
 * residual that the search must reach: an eigenvalue that has overtaken the old ones then shows itself.
 */
export function start(space: Space, slot: number, seed: number, kept: readonly (Kept | undefined)[] = []): void {
  const recipes = tabulate(space.batch, (problem): Recipe => {
    const warm = kept[problem]?.owner === space.owner ? kept[problem] : undefined;
    const amount = warm ? Math.max(1e-6, 4000 * space.epsilon) / Math.sqrt(space.size) : 1;
    return { mean: seed ? [0, 0] : [1, 0.25], amount, offset: Math.imul(seed, 0x632be5ab), first: 0, warm };
  });
  space.fill(slot, recipes);
}
