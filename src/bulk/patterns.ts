// Periodic configurations, from which the far boundary of the lattice starts. Each may grow into one pure phase.

import { range, tabulate } from "../common/range.js";
import type { Bench } from "./bench.js";
import { beside, periodOf, STEPS, type Supercell, shifted, supercells, UNIT_CELL } from "./supercell.js";
import { levelled } from "./tensor/balance.js";
import type { SiteTensor } from "./tensor/site-tensor.js";

export interface Pattern {
  cell: Supercell;
  /** At each position, an entry of the tensor. */
  entries: number[];
  /** The mean logarithm of their weights. */
  log: number;
  /** Those of other supercells that have the same area, weight and make-up. Most are its images, but not where rows can slide. */
  equals: Pattern[];
}

const LARGEST_AREA = 16;
const SMALL_AREA = 4;
/** Of the search on one supercell: the entries that are laid, and those that are looked at. */
const MOST_TRIALS = 4000;
const MOST_LOOKS = 100_000;
/** The counted work of one look. */
const LOOK = 2000;
/** A pattern that is lighter than the heaviest by more than this, per site, is tried only if it is uniform. */
const RIVALRY = 0.5;
const MOST_UNIFORM = 6;
const MOST_PERIODIC = 5;

function isPrimitive(cell: Supercell, entries: readonly number[]): boolean {
  return entries.every(
    (_, by) =>
      by === 0 ||
      entries.some(
        (entry, at) => entry !== entries[shifted(cell, at, by % cell.columns, Math.floor(by / cell.columns))],
      ),
  );
}

/** Logarithms of the entries' weights in a gauge of their own, less the largest, which is `top`. */
interface Levels {
  logs: number[];
  top: number;
}

function levelsOf({ entries }: SiteTensor): Levels {
  const logs = levelled(
    entries,
    entries.map(({ log }) => log),
  );
  const top = logs.reduce((most, log) => Math.max(most, log));
  return { logs: logs.map((log) => log - top), top };
}

/** The entries that have these values on their legs, where a value is given, the heaviest first. */
type EntryIndex = (legs: readonly (number | undefined)[]) => readonly number[];

function entryIndex({ entries, dimensions }: SiteTensor, { logs }: Levels): EntryIndex {
  const byWeight = [...entries.keys()].sort((a, b) => logs[b] - logs[a]);
  const radix = Math.max(...dimensions);
  /** By the sides that are given, as bits. */
  const tables: Map<number, number[]>[] = [];
  return (legs) => {
    const sides = legs.reduce((bits: number, leg, side) => (leg === undefined ? bits : bits | (1 << side)), 0);
    const keyOf = (own: typeof legs): number =>
      own.reduce((key: number, leg, side) => key * radix + (sides & (1 << side) ? Number(leg) : 0), 0);
    if (!tables[sides]) {
      tables[sides] = new Map();
      for (const entry of byWeight) {
        const key = keyOf(entries[entry].legs);
        if (!tables[sides].get(key)?.push(entry)) tables[sides].set(key, [entry]);
      }
    }
    return tables[sides].get(keyOf(legs)) ?? [];
  };
}

/** The heaviest configuration that has this supercell and no smaller one, as far as a bounded search can tell. Its mean log weight must be above `least`. */
function heaviest(
  { entries }: SiteTensor,
  { logs, top }: Levels,
  cell: Supercell,
  entriesWith: EntryIndex,
  least: number,
): { pattern: Pattern | undefined; looks: number } {
  const area = cell.columns * cell.rows;
  const around = tabulate(area, (at) => STEPS.map((_, side) => beside(cell, at, side)));
  const chosen: number[] = [];
  const fits = (at: number): boolean =>
    around[at].every(
      (other, side) => other > at || entries[chosen[at]].legs[side] === entries[chosen[other]].legs[side ^ 2],
    );
  let best: number[] | undefined;
  let most = area * (least - top);
  let trials = 0;
  let looks = 0;
  // No logarithm is above 0, so a part that is too light stays so.
  const extend = (at: number, log: number): void => {
    if (at === area && isPrimitive(cell, chosen)) {
      best = chosen.slice();
      most = log;
    }
    if (at === area) return;
    const given = around[at].map((other, side) => (other < at ? entries[chosen[other]].legs[side ^ 2] : undefined));
    for (const entry of entriesWith(given)) {
      const next = log + logs[entry];
      if (next <= most + 1e-9 || trials > MOST_TRIALS || looks++ > MOST_LOOKS) break;
      chosen[at] = entry;
      if (fits(at) && ++trials) extend(at + 1, next);
    }
  };
  extend(0, 0);
  return { pattern: best && patternOf(entries, cell, best), looks };
}

function patternOf(all: SiteTensor["entries"], cell: Supercell, entries: number[]): Pattern {
  return { cell, entries, log: entries.reduce((sum, entry) => sum + all[entry].log, 0) / entries.length, equals: [] };
}

/**
 * Keeps the first of the patterns that have one area, weight and make-up. The others become its equals. Without a rotation
 * among the model's symmetries, those that lie in other directions are no equals.
 */
function distinct({ entries, likes, kinds, isIsotropic }: SiteTensor, patterns: readonly Pattern[]): Pattern[] {
  const firsts = new Map<string, Pattern>();
  return patterns.filter((own) => {
    const covers = own.entries.flatMap((entry) => entries[entry].covers);
    const counts = tabulate(kinds, () => 0);
    for (const { kind } of covers) counts[likes[kind]]++;
    const directions = isIsotropic
      ? []
      : [periodOf(own.cell, 0), periodOf(own.cell, 1), covers.map(({ orientation }) => orientation).sort()];
    const key = `${own.entries.length} ${own.log.toFixed(9)} ${counts} ${directions}`;
    const first = firsts.get(key);
    if (first) first.equals.push(own);
    else firsts.set(key, own);
    return !first;
  });
}

/**
 * The uniform configurations, and the heaviest periodic ones. Each of those beats all smaller cells, or has a small cell
 * and comes close, since entropy may make up the difference.
 */
export async function likelyPatterns(tensor: SiteTensor, bench: Pick<Bench, "spend">): Promise<Pattern[]> {
  const { entries, sites } = tensor;
  const byLog = (a: Pattern, b: Pattern): number => b.log - a.log;
  const uniform = distinct(
    tensor,
    entries.flatMap(({ legs }, entry) =>
      legs[0] === legs[2] && legs[1] === legs[3] ? patternOf(entries, UNIT_CELL, [entry]) : [],
    ),
  );
  const levels = levelsOf(tensor);
  const entriesWith = entryIndex(tensor, levels);
  const records: Pattern[] = [];
  const others: Pattern[] = [];
  let best = uniform.reduce((most, { log }) => Math.max(most, log), -Infinity);
  for (const area of range(2, LARGEST_AREA)) {
    if (area > SMALL_AREA && best > levels.top - 1e-9) break;
    const heavy: Pattern[] = [];
    for (const cell of supercells(area)) {
      const { pattern, looks } = heaviest(
        tensor,
        levels,
        cell,
        entriesWith,
        area <= SMALL_AREA ? best - RIVALRY * sites : best,
      );
      if (pattern) heavy.push(pattern);
      await bench.spend(LOOK * looks);
    }
    const found = distinct(tensor, heavy).sort(byLog);
    if (found[0]?.log > best + 1e-9) best = records[records.push(found.shift() as Pattern) - 1].log;
    if (area <= SMALL_AREA || !tensor.isIsotropic) others.push(...found);
  }
  const rivals = others
    .filter(({ log }) => log > best - RIVALRY * sites)
    .sort((a, b) => a.entries.length - b.entries.length || byLog(a, b));
  return [...uniform.sort(byLog).slice(0, MOST_UNIFORM), ...[...records.reverse(), ...rivals].slice(0, MOST_PERIODIC)];
}
