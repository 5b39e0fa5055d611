// Periodic configurations, from which the far boundary of the lattice starts. Each may grow into one pure phase.

import { range, tabulate } from "../common/range.js";
import type { Checkpoint } from "../linalg/space.js";
import type { SiteTensor } from "./site-tensor.js";

/** The lattice of periods with the basis (columns, 0) and (shear, rows). Its positions count row by row. */
export interface Supercell {
  columns: number;
  rows: number;
  shear: number;
}

export interface Pattern {
  cell: Supercell;
  /** At each position, an edge of the tensor. */
  edges: number[];
  /** The mean logarithm of their weights. */
  log: number;
}

/** North, east, south and west. */
export const STEPS = [
  [0, -1],
  [1, 0],
  [0, 1],
  [-1, 0],
];

const LARGEST_AREA = 16;
const SMALL_AREA = 4;
/** Of the search on one supercell: the edges that are laid, and those that are looked at. */
const MOST_TRIALS = 4000;
const MOST_LOOKS = 100_000;
/** A pattern that is lighter than the heaviest by more than this, per site, is tried only if it is uniform. */
const RIVALRY = 0.5;
const MOST_UNIFORM = 6;
const MOST_PERIODIC = 5;

export function shifted({ columns, rows, shear }: Supercell, position: number, across: number, down: number): number {
  const row = Math.floor(position / columns) + down;
  const wraps = Math.floor(row / rows);
  const column = (position % columns) + across - wraps * shear;
  return (row - wraps * rows) * columns + column - columns * Math.floor(column / columns);
}

/** The position reached by a step to each of these sides. */
export function beside(cell: Supercell, position: number, ...sides: number[]): number {
  return sides.reduce((at, side) => shifted(cell, at, STEPS[side & 3][0], STEPS[side & 3][1]), position);
}

/** The fewest steps to the east, or to the south, after which positions look the same. */
export function periodOf(
  cell: Supercell,
  axis: number,
  isSame: (a: number, b: number) => boolean = (a, b) => a === b,
): number {
  const positions = range(0, cell.columns * cell.rows - 1);
  return (
    1 +
    positions.findIndex((steps) =>
      positions.every((at) => isSame(at, shifted(cell, at, axis ? 0 : steps + 1, axis ? steps + 1 : 0))),
    )
  );
}

function isPrimitive(cell: Supercell, edges: readonly number[]): boolean {
  return edges.every(
    (_, by) =>
      by === 0 ||
      edges.some((edge, at) => edge !== edges[shifted(cell, at, by % cell.columns, Math.floor(by / cell.columns))]),
  );
}

/** The edges that have these values on their legs, where a value is given, the heaviest first. */
type EdgeIndex = (legs: readonly (number | undefined)[]) => readonly number[];

function edgeIndex({ edges, dimensions }: SiteTensor): EdgeIndex {
  const byWeight = [...edges.keys()].sort((a, b) => edges[b].weight - edges[a].weight);
  const radix = Math.max(...dimensions);
  /** By the sides that are given, as bits. */
  const tables: Map<number, number[]>[] = [];
  return (legs) => {
    const sides = legs.reduce((bits: number, leg, side) => (leg === undefined ? bits : bits | (1 << side)), 0);
    const keyOf = (own: typeof legs): number =>
      own.reduce((key: number, leg, side) => key * radix + (sides & (1 << side) ? Number(leg) : 0), 0);
    if (!tables[sides]) {
      tables[sides] = new Map();
      for (const edge of byWeight) {
        const key = keyOf(edges[edge].legs);
        if (!tables[sides].get(key)?.push(edge)) tables[sides].set(key, [edge]);
      }
    }
    return tables[sides].get(keyOf(legs)) ?? [];
  };
}

/** The heaviest configuration that has this supercell and no smaller one, as far as a bounded search can tell. Its mean log weight must be above `least`. */
function heaviest(
  { edges, logScale }: SiteTensor,
  cell: Supercell,
  edgesWith: EdgeIndex,
  least: number,
): Pattern | undefined {
  const area = cell.columns * cell.rows;
  const around = tabulate(area, (at) => STEPS.map((_, side) => beside(cell, at, side)));
  const chosen: number[] = [];
  const fits = (at: number): boolean =>
    around[at].every(
      (other, side) => other > at || edges[chosen[at]].legs[side] === edges[chosen[other]].legs[side ^ 2],
    );
  let [best, most, trials]: [number[] | undefined, number, number] = [undefined, area * (least - logScale), 0];
  let looks = 0;
  // The gauge changes no product over a period, and makes this bound tight: no weight is above 1.
  const extend = (at: number, log: number): void => {
    if (at === area && isPrimitive(cell, chosen)) [best, most] = [chosen.slice(), log];
    if (at === area) return;
    const given = around[at].map((other, side) => (other < at ? edges[chosen[other]].legs[side ^ 2] : undefined));
    for (const edge of edgesWith(given)) {
      const next = log + Math.log(edges[edge].weight);
      if (next <= most + 1e-9 || trials > MOST_TRIALS || looks++ > MOST_LOOKS) break;
      chosen[at] = edge;
      if (fits(at) && ++trials) extend(at + 1, next);
    }
  };
  extend(0, 0);
  return best && patternOf(edges, cell, best);
}

function patternOf(all: SiteTensor["edges"], cell: Supercell, edges: number[]): Pattern {
  return { cell, edges, log: edges.reduce((sum, edge) => sum + all[edge].log, 0) / edges.length };
}

/** Keeps the first of the patterns that have one area, weight and make-up. The others are mostly its images. */
function distinct({ edges, likes, kinds }: SiteTensor, patterns: readonly Pattern[]): Pattern[] {
  const seen = new Set<string>();
  return patterns.filter((own) => {
    const counts = tabulate(kinds, () => 0);
    for (const edge of own.edges) for (const { kind } of edges[edge].covers) counts[likes[kind]]++;
    const key = `${own.edges.length} ${own.log.toFixed(9)} ${counts}`;
    const isNew = !seen.has(key);
    seen.add(key);
    return isNew;
  });
}

/**
 * The uniform configurations, and the heaviest periodic ones. Each of those beats all smaller cells, or has a small cell
 * and comes close, since entropy may make up the difference.
 */
export async function likelyPatterns(tensor: SiteTensor, checkpoint: Checkpoint): Promise<Pattern[]> {
  const { edges, sites } = tensor;
  const byLog = (a: Pattern, b: Pattern): number => b.log - a.log;
  const unit = { columns: 1, rows: 1, shear: 0 };
  const uniform = distinct(
    tensor,
    edges.flatMap(({ legs }, edge) =>
      legs[0] === legs[2] && legs[1] === legs[3] ? patternOf(edges, unit, [edge]) : [],
    ),
  );
  const edgesWith = edgeIndex(tensor);
  const [records, others]: Pattern[][] = [[], []];
  let best = uniform.reduce((most, { log }) => Math.max(most, log), -Infinity);
  for (const area of range(2, LARGEST_AREA)) {
    const cells = range(1, area).flatMap((rows) =>
      area % rows ? [] : tabulate(area / rows, (shear) => ({ columns: area / rows, rows, shear })),
    );
    const heavy: Pattern[] = [];
    for (const cell of cells) {
      const own = heaviest(tensor, cell, edgesWith, area <= SMALL_AREA ? best - RIVALRY * sites : best);
      if (own) heavy.push(own);
      await checkpoint();
    }
    const found = distinct(tensor, heavy).sort(byLog);
    if (found[0]?.log > best + 1e-9) best = records[records.push(found.shift() as Pattern) - 1].log;
    if (area <= SMALL_AREA) others.push(...found);
  }
  const rivals = others
    .filter(({ log }) => log > best - RIVALRY * sites)
    .sort((a, b) => a.edges.length - b.edges.length || byLog(a, b));
  return [...uniform.sort(byLog).slice(0, MOST_UNIFORM), ...[...records.reverse(), ...rivals].slice(0, MOST_PERIODIC)];
}
