// The weights of `states`, `pairs` and `clusters`, gathered into one term for each set of sites.

import { InputError } from "../common/errors.js";
import { range, tabulate } from "../common/range.js";
import { alternatives } from "../common/spelling.js";
import type { ClustersFile, ModelFile, PairsFile, WeightSource } from "./file.js";
import { anchored, type Base, dot, type Geometry, type Offset, placements, sweepOrder } from "./lattice.js";
import { MODEL_LIMITS } from "./limits.js";
import type { Term, Weigh } from "./rules.js";

/** A rule of `pairs` or `clusters`. */
export interface Interaction {
  /** Where it stands in the file. */
  path: [list: "pairs" | "clusters", index: number];
  written: PairsFile | ClustersFile;
  shapes: Offset[][];
  /** Each key of its weights, with every ordering of the states that it stands for. */
  entries: { key: string; weight: WeightSource; orderings: number[][] }[];
}

/** The states that a table's index stands for. */
export function digits(index: number, states: number, count: number): number[] {
  return tabulate(count, (i) => Math.floor(index / states ** i) % states);
}

/** The key of the term on these places, and for each of them what a unit of its state adds to the table's index. */
export function termPlaces(
  geometry: Geometry,
  places: readonly Offset[],
  states: number,
): { cells: Offset[]; strides: number[] } {
  const sorted = places.toSorted((p, q) => sweepOrder(geometry, p, q));
  return { cells: anchored(geometry, places), strides: places.map((place) => states ** sorted.indexOf(place)) };
}

export class Terms {
  private readonly byCells = new Map<string, { cells: Offset[]; table: number[][] }>();

  constructor(
    private readonly geometry: Geometry,
    private readonly states: number,
  ) {}

  add(places: readonly Offset[], entries: readonly { states: readonly number[]; factors: readonly number[] }[]): void {
    const { cells, strides } = termPlaces(this.geometry, places, this.states);
    const term = this.byCells.get(cells.join()) ?? {
      cells,
      table: tabulate(this.states ** cells.length, (): number[] => []),
    };
    this.byCells.set(cells.join(), term);
    for (const { states, factors } of entries)
      term.table[states.reduce((index, state, i) => index + state * strides[i], 0)].push(...factors);
  }

  /** Without those that weigh everything 1. */
  list(): Term[] {
    return [...this.byCells.values()].filter(({ table }) => table.some(({ length }) => length));
  }
}

/** One of each two opposite offsets. */
export function shellOffsets(base: Base, shell: number): Offset[] {
  const { offset: most } = MODEL_LIMITS;
  const steps = range(0, most).flatMap((b) => range(b ? -most : 1, most).map((a): Offset => [a, b]));
  const distances = [...new Set(steps.map((step) => dot(base, step, step)))].sort((a, b) => a - b);
  return steps.filter((step) => dot(base, step, step) === distances[shell - 1]);
}

/** The kinds that a key such as "a b" names. */
export function kindsIn(key: string, count: number, kinds: readonly string[], place: string, noun: string): number[] {
  const names = key.trim().split(/\s+/);
  if (names.length !== count) {
    const example = tabulate(count, (i) => String.fromCharCode(97 + i)).join(" ");
    throw new InputError(`${place} has "${key}"; a key is ${count === 2 ? "two" : count} ${noun}s, as in "${example}"`);
  }
  const unknown = names.find((name) => !kinds.includes(name));
  if (unknown !== undefined)
    throw new InputError(`${place}: "${unknown}" is not a ${noun}; ${alternatives(unknown, kinds)}`);
  return names.map((name) => kinds.indexOf(name));
}

export function orderings(states: readonly number[]): number[][] {
  if (states.length === 0) return [[]];
  return [...new Set(states)].flatMap((first) =>
    orderings(states.toSpliced(states.indexOf(first), 1)).map((rest) => [first, ...rest]),
  );
}

function entriesOf(
  { weights, symmetric }: PairsFile | ClustersFile,
  count: number,
  kinds: readonly string[],
  place: string,
): Interaction["entries"] {
  return Object.entries(weights).map(([key, weight]) => {
    const named = kindsIn(key, count, kinds, `${place}.weights`, "state");
    return { key, weight, orderings: symmetric ? orderings(named.sort((a, b) => a - b)) : [named] };
  });
}

/** The entries of a rule, less those that name the states of an earlier one again. */
export function distinctEntries({ entries }: Interaction): Interaction["entries"] {
  return [...new Map(entries.toReversed().map((entry) => [entry.orderings[0].join(), entry])).values()].reverse();
}

/** The factors of each choice of states that a rule lists. */
function weighed(rule: Interaction, weigh: Weigh): { states: number[]; factors: number[] }[] {
  const place = `${rule.path[0]}[${rule.path[1]}].weights`;
  const seen = new Map<string, { key: string; factors: number[] }>();
  return rule.entries.flatMap(({ key, weight, orderings }) => {
    const factors = weigh(weight, ...rule.path, "weights", key);
    const earlier = seen.get(orderings[0].join());
    if (earlier && !rule.written.symmetric) throw new InputError(`${place} has "${earlier.key}" twice`);
    if (earlier && earlier.factors.join() !== factors.join())
      throw new InputError(`${place} gives "${earlier.key}" and "${key}" different weights, and the rule is symmetric`);
    seen.set(orderings[0].join(), { key, factors });
    return earlier ? [] : orderings.map((states) => ({ states, factors }));
  });
}

export function repeated(cells: readonly Offset[]): Offset | undefined {
  return cells.find((cell, i) => cells.findIndex((other) => other.join() === cell.join()) < i);
}

function pairShapes({ offsets, shell }: PairsFile, base: Base, place: string): Offset[][] {
  if (!offsets === !shell) throw new InputError(`${place} needs either offsets or a shell, and not both`);
  const steps = offsets?.map(([a, b]): Offset => [a, b]) ?? shellOffsets(base, Number(shell));
  const twice = repeated(steps);
  if (twice) throw new InputError(`${place} has the offset [${twice.join(", ")}] twice`);
  if (steps.some(([a, b]) => a === 0 && b === 0))
    throw new InputError(`${place} has the offset [0, 0], which pairs a site with itself`);
  return steps.map((step) => [[0, 0], step]);
}

function clusterShapes({ shapes }: ClustersFile, states: number, place: string): Offset[][] {
  const [{ length }] = shapes;
  if (states ** length > MODEL_LIMITS.clusterStates)
    throw new InputError(
      `${place} has ${length} sites of ${states} states, which can be chosen in ${states ** length} ways; the limit is ${MODEL_LIMITS.clusterStates}`,
    );
  return shapes.map((shape, i) => {
    const cells = shape.map(([a, b]): Offset => [a, b]);
    if (cells.length !== length)
      throw new InputError(
        `${place}.shapes[${i}] has ${cells.length} cells, and the first has ${length}; give it a rule of its own`,
      );
    const twice = repeated(cells);
    if (twice) throw new InputError(`${place}.shapes[${i}] has the cell [${twice.join(", ")}] twice`);
    return cells;
  });
}

export function interactionsOf(file: ModelFile, geometry: Geometry, kinds: readonly string[]): Interaction[] {
  const pairs = (file.pairs ?? []).map((written, index): Interaction => {
    const place = `pairs[${index}]`;
    const shapes = pairShapes(written, geometry.base, place);
    return { path: ["pairs", index], written, shapes, entries: entriesOf(written, 2, kinds, place) };
  });
  if (pairs.flatMap(({ shapes }) => shapes).length > MODEL_LIMITS.offsets)
    throw new InputError(`the pairs have more offsets than the limit of ${MODEL_LIMITS.offsets}`);
  if ((file.clusters ?? []).flatMap(({ shapes }) => shapes).length > MODEL_LIMITS.clusterShapes)
    throw new InputError(`the clusters have more shapes than the limit of ${MODEL_LIMITS.clusterShapes}`);
  const clusters = (file.clusters ?? []).map((written, index): Interaction => {
    const place = `clusters[${index}]`;
    const shapes = clusterShapes(written, kinds.length, place);
    return { path: ["clusters", index], written, shapes, entries: entriesOf(written, shapes[0].length, kinds, place) };
  });
  return [...pairs, ...clusters];
}

/** Lays each shape at every translation that puts it on sites. */
export function addInteractions(terms: Terms, geometry: Geometry, rules: readonly Interaction[], weigh: Weigh): void {
  for (const rule of rules) {
    const entries = weighed(rule, weigh);
    for (const places of rule.shapes.flatMap((shape) => placements(geometry, shape))) terms.add(places, entries);
  }
}
