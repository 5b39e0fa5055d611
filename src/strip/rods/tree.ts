// The shape of the factored product, shared by both back ends.
//
// A product needs the outgoing amplitude of one ring per orbit only. So the sites are applied along the prefix tree of
// the representatives: a node is a prefix of outgoing pairs, and its row holds an amplitude for every chain of
// incoming edges still to do. At depth j only about 1/j of all prefixes occur, which cuts a product's cost from
// L × states to a few times the states. The root is the prefix 10, and each level below applies two sites.

import type { ProductCost } from "../cost.js";
import { chainCount } from "./counting.js";

export interface LevelShape {
  /** Two, or one for the last level of an even width. */
  sites: number;
  /** The length of each child row: the chains that remain. */
  long: number;
  /** How many of those start with 0. */
  short: number;
}

export interface TreeLevel extends LevelShape {
  /** StateSpace that come in. */
  rows: number;
  /** Where this level starts in the table of nodes. A node is (first child << 8 | mask of children). */
  offset: number;
}

export function levelShapes(width: number): LevelShape[] {
  const shapes: LevelShape[] = [];
  for (let left = width - 1; left > 0; left -= 2) {
    const sites = Math.min(2, left);
    const bits = 2 * (left - sites);
    shapes.push({ sites, long: chainCount(bits), short: chainCount(bits - 1) });
  }
  return shapes;
}

/** Where each run lies in a row that comes in. Those below 0001, 0101 and 1001, or below 01, are short. */
export function runRanges({ sites, long, short }: LevelShape): { first: number; length: number }[] {
  let end = 0;
  return (sites === 2 ? [long, short, long, long, short, long, short, long] : [long, short, long]).map((length) => {
    end += length;
    return { first: end - length, length };
  });
}

/** A site makes three amplitudes from seven terms. */
const TERMS_PER_AMPLITUDE = 7 / 3;

/** `entries` are those of an assembled matrix, which a batch reads once. */
export function rodCost(
  { width, orbits }: { width: number; orbits: number },
  levels: readonly Omit<TreeLevel, "offset">[],
  entries: number | undefined,
  elementBytes: number,
  batch: number,
): ProductCost {
  if (entries) return { bytes: (4 / batch + elementBytes) * entries + elementBytes * orbits, multiplyAdds: entries };
  const links = chainCount(2 * width - 1);
  let [bytes, multiplyAdds] = [(4 + elementBytes) * links + (8 + elementBytes) * orbits, links + orbits];
  for (const [depth, { rows, long, sites }] of levels.entries()) {
    const written = (levels[depth + 1]?.rows ?? orbits) * long;
    bytes += 8 * rows + elementBytes * written * (depth + 1 < levels.length ? 2 : 1);
    multiplyAdds += TERMS_PER_AMPLITUDE * sites * written;
  }
  return { bytes, multiplyAdds };
}

export function childCount(node: number): number {
  let count = 0;
  for (let mask = node & 255; mask; mask &= mask - 1) count++;
  return count;
}

/** A link is (orbit << 4 | sign); this is the factor that each sign puts on the mirror-odd amplitude. */
export const ODD_SIGNS: readonly number[] = [1, -1, 0, 0];
