// The far boundaries from which phases are grown. All four sides continue one configuration, or they would choose different
// ordered states and never settle.

import { range, tabulate } from "../common/range.js";
import { noise } from "../linalg/start.js";
import type { Pattern } from "./patterns.js";
import { areaOf, divides, periodOf, type Supercell, shifted, supercells, UNIT_CELL } from "./supercell.js";
import type { SiteTensor } from "./tensor/site-tensor.js";

export interface Start {
  kind: "free" | "pattern" | "melted" | "uneven";
  cell: Supercell;
  /** By position and side, a weight for each value of the leg. */
  boundary: number[][][];
}

const MOST_MELTED = 8;

/** Every value weighs the same. That suits a fluid better than any one configuration does. */
export function freeStart({ dimensions }: Pick<SiteTensor, "dimensions">): Start {
  return { kind: "free", cell: UNIT_CELL, boundary: [tabulate(4, (side) => tabulate(dimensions[side & 1], () => 1))] };
}

/** On a smaller cell than its own, a pattern is averaged over its translations, and keeps only the order that fits there. */
export function patternStart(
  { entries, dimensions }: SiteTensor,
  pattern: Pattern,
  cell: Supercell = pattern.cell,
): Start {
  const boundary = tabulate(areaOf(cell), () => tabulate(4, (side) => tabulate(dimensions[side & 1], () => 0)));
  const { columns } = pattern.cell;
  for (const [at, entry] of pattern.entries.entries()) {
    const own = boundary[shifted(cell, 0, at % columns, Math.floor(at / columns))];
    for (const [side, value] of entries[entry].legs.entries()) own[side][value]++;
  }
  const scaled = (weights: number[]): number[] => weights.map((weight) => weight / Math.max(...weights));
  return { kind: cell === pattern.cell ? "pattern" : "melted", cell, boundary: boundary.map((own) => own.map(scaled)) };
}

/**
 * Free to the east and west, and as good as empty to the north and south. No turn or mirror leaves it as it is, so it grows
 * into a nematic phase where a symmetric start would stay on the unstable isotropic one.
 */
export function unevenStart({ entries, dimensions }: SiteTensor): Start {
  const quiet = entries.find(({ legs }) => legs[0] === legs[2] && legs[1] === legs[3])?.legs[0] ?? 0;
  const vertical = tabulate(dimensions[0], (value) => (value === quiet ? 1 : 0.01 * (1 + noise(value))));
  const horizontal = tabulate(dimensions[1], (value) => 1 + noise(value));
  return { kind: "uneven", cell: UNIT_CELL, boundary: [[vertical, horizontal, vertical, horizontal]] };
}

/** What is left of a crystal that has melted in part: stripes, a coarser sublattice, or only the particles' orientation. */
function partlyMelted(tensor: SiteTensor, pattern: Pattern): Start[] {
  const starts = new Map<string, Start>();
  for (const cell of range(1, areaOf(pattern.cell) >> 1).flatMap(supercells)) {
    const crystal = [pattern, ...pattern.equals].find((own) => divides(cell, own.cell));
    // Where a turn leaves the model as it is, cells with the same periods are mostly images of each other.
    const periods = [periodOf(cell, 0), periodOf(cell, 1)].sort();
    const key = JSON.stringify(tensor.isIsotropic ? [areaOf(cell), periods] : cell);
    if (crystal && !starts.has(key)) starts.set(key, patternStart(tensor, crystal, cell));
  }
  return [...starts.values()].slice(0, MOST_MELTED);
}

/** By rising area. A start is likely if a phase may be missed where it fails. A light pattern with a large cell may well fit none. */
export function startsOf(tensor: SiteTensor, patterns: readonly Pattern[]): { start: Start; isLikely: boolean }[] {
  const heaviest = Math.max(...patterns.map(({ log }) => log));
  const all = [
    { start: freeStart(tensor), isLikely: true },
    ...patterns.map((pattern) => ({
      start: patternStart(tensor, pattern),
      isLikely: areaOf(pattern.cell) === 1 || pattern.log === heaviest,
    })),
    ...patterns
      .flatMap((pattern) => (pattern.log === heaviest ? partlyMelted(tensor, pattern) : []))
      .map((start) => ({ start, isLikely: false })),
  ];
  const texts = all.map(({ start }) => JSON.stringify([start.cell, start.boundary]));
  return all
    .filter((_, i) => texts.indexOf(texts[i]) === i)
    .sort((a, b) => areaOf(a.start.cell) - areaOf(b.start.cell));
}
