// The turns and diagonal mirrors that leave a tensor as it is, once the values of its legs are renamed.

import { tabulate } from "../../common/range.js";
import type { SiteTensor } from "./site-tensor.js";

export interface Automorphism {
  /** The side that each side goes to. */
  sides: number[];
  /** By axis, the value that each value goes to. */
  values: number[][];
}

/** A quarter turn, the two diagonal mirrors, and a half turn. */
const MOTIONS = [
  [1, 2, 3, 0],
  [3, 2, 1, 0],
  [1, 0, 3, 2],
  [2, 3, 0, 1],
];
/** Balancing leaves equal weights this near each other, in the logarithm. */
const EQUAL = 2e-13;
const MOST_ENTRIES = 5000;
/** For each motion. */
const MOST_TRIALS = 5000;
const MOST_FOUND = 8;

/** By the four legs as one number: a number that equal weights share. */
function weightClasses({ entries }: SiteTensor, keyOf: (legs: readonly number[]) => number): Map<number, number> {
  const weights = new Map<number, number>();
  for (const { legs, weight } of entries) weights.set(keyOf(legs), (weights.get(keyOf(legs)) ?? 0) + weight);
  const classes = new Map<number, number>();
  let least = -1;
  let count = 0;
  for (const [key, weight] of [...weights].sort((a, b) => a[1] - b[1])) {
    if (weight > least * (1 + EQUAL)) {
      least = weight;
      count++;
    }
    classes.set(key, count);
  }
  return classes;
}

/** As far as a bounded search finds them. */
export function automorphisms(tensor: SiteTensor): Automorphism[] {
  const { entries, dimensions } = tensor;
  if (entries.length > MOST_ENTRIES) return [];
  const radix = Math.max(...dimensions);
  const keyOf = (legs: readonly number[]): number => ((legs[0] * radix + legs[1]) * radix + legs[2]) * radix + legs[3];
  const classes = weightClasses(tensor, keyOf);
  const classOf = entries.map(({ legs }) => classes.get(keyOf(legs)) as number);
  /** By side and value, a checksum of the weights that have it there. A value and its image agree in that. */
  const checksums = tabulate(4, (side) => tabulate(dimensions[side & 1], () => 0));
  for (const [key, own] of classes)
    for (let side = 0; side < 4; side++)
      checksums[side][Math.floor(key / radix ** (3 - side)) % radix] += 1 + own * own;

  // Values are renamed in the order in which the entries bring them up, and each entry is checked once all of its are.
  const order: { axis: number; value: number; entries: number[] }[] = [];
  const turns = dimensions.map((): number[] => []);
  for (const [i, { legs }] of entries.entries()) {
    for (const [side, value] of legs.entries())
      turns[side & 1][value] ??= order.push({ axis: side & 1, value, entries: [] }) - 1;
    order[Math.max(...legs.map((value, side) => turns[side & 1][value]))].entries.push(i);
  }

  return MOTIONS.flatMap((sides) => {
    if (dimensions[sides[0] & 1] !== dimensions[0]) return [];
    const found: Automorphism[] = [];
    const values = dimensions.map((length) => tabulate(length, () => -1));
    const image = [0, 0, 0, 0];
    const isKept = (entry: number): boolean => {
      for (let side = 0; side < 4; side++) image[sides[side]] = values[side & 1][entries[entry].legs[side]];
      return classes.get(keyOf(image)) === classOf[entry];
    };
    let trials = 0;
    const extend = (turn: number): void => {
      if (turn === order.length) {
        found.push({ sides, values: values.map((own) => own.slice()) });
        return;
      }
      const { axis, value, entries: due } = order[turn];
      for (let other = 0; other < dimensions[axis] && found.length < MOST_FOUND && trials < MOST_TRIALS; other++) {
        const isAlike = [axis, axis + 2].every((side) => checksums[side][value] === checksums[sides[side]][other]);
        if (!isAlike || values[axis].includes(other)) continue;
        trials++;
        values[axis][value] = other;
        if (due.every(isKept)) extend(turn + 1);
        values[axis][value] = -1;
      }
    };
    extend(0);
    return found;
  });
}
