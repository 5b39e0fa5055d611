// The column rule of weights on the states of a few sites.
//
// A term is weighed in the row of its last site. A letter holds the states of a column's last few rows, with states that
// weigh all later rows alike taken for one. The carry holds what is left of the terms that have begun: once the states of
// the passed columns are put in, each is a smaller table on the coming ones. Tables on the same sites are multiplied.

import { type Budget, Numbering } from "../common/budget.js";
import { largest, tabulate } from "../common/range.js";
import type { Interactions, Mirror, StateRules } from "../model/rules.js";
import { componentImages } from "./mirror.js";
import type { ColumnRule, Letter } from "./transducer.js";

/** A product of factors, or null for 0. */
type Product = readonly number[] | null;

/** Stands in a letter for a row before the first. */
const ABSENT = -1;
/** The table of any size that weighs everything 1. */
const NEUTRAL = 0;

/** Numbers the tables that turn up, and keeps the results of the two things that are done to them. */
class Tables {
  private readonly tables = new Numbering<readonly Product[]>();
  private readonly known = [new Map<number, number>(), new Map<number, number>()];

  constructor(
    private readonly vanishes: readonly boolean[],
    private readonly budget: Budget,
  ) {
    this.tables.of("", [[]]);
  }

  product(a: Product, b: Product): Product {
    return a && b && !b.some((factor) => this.vanishes[factor]) ? [...a, ...b].sort((x, y) => x - y) : null;
  }

  of(table: readonly Product[]): number {
    this.budget.spend(10 * table.length);
    return table.every((product) => product?.length === 0) ? NEUTRAL : this.tables.of(JSON.stringify(table), table);
  }

  /** Of a table on no site. */
  value(table: number): Product {
    return this.tables.items[table][0];
  }

  private kept(which: number, a: number, b: number, make: () => Product[]): number {
    const key = a * 2 ** 26 + b;
    if (!this.known[which].has(key)) this.known[which].set(key, this.of(make()));
    return Number(this.known[which].get(key));
  }

  times(a: number, b: number): number {
    if (a === NEUTRAL || b === NEUTRAL) return a + b;
    const { items } = this.tables;
    return this.kept(0, a, b, () => items[a].map((product, i) => this.product(product, items[b][i])));
  }

  /** Every `stride`-th entry from `first` on, which fixes the states of the first few sites. */
  restricted(table: number, first: number, stride: number): number {
    if (table === NEUTRAL || stride === 1) return table;
    return this.kept(1, table, stride + first, () => this.tables.items[table].filter((_, i) => i % stride === first));
  }
}

/** A site as seen from the current cell: the columns ahead, and its place among the new row's sites and the letter's. */
type Spot = readonly [column: number, place: number];

/** A set of sites that a table may be on. */
interface Slot {
  /** The places of those in the current column. */
  here: number[];
  /** The place in the carry of what is left after this column, or −1. */
  next: number;
}

/** The terms' sites by column, with their tables in that order. */
function byColumns({ sites, states, terms }: Interactions): { spots: Spot[]; table: (readonly number[])[] }[] {
  return terms.map(({ cells, table }) => {
    const [left, lastRow] = [
      Math.min(...cells.map(([column]) => column)),
      Math.floor(cells[cells.length - 1][1] / sites),
    ];
    const spots = cells.map(
      ([column, line]): Spot => [column - left, (lastRow - Math.floor(line / sites)) * sites + (line % sites)],
    );
    const order = [...spots.keys()].sort((a, b) => spots[a][0] - spots[b][0] || spots[a][1] - spots[b][1]);
    const indexOf = (index: number): number =>
      order.reduce((sum, cell, i) => sum + (Math.floor(index / states ** i) % states) * states ** cell, 0);
    return { spots: order.map((cell) => spots[cell]), table: table.map((_, index) => table[indexOf(index)]) };
  });
}

export interface TermStep extends Pick<ColumnRule, "firstCarry" | "mirror"> {
  /** The components of a letter. */
  depth: number;
  /** Gives the new row's sites these states. Nothing if that weighs 0. */
  advance(
    carry: readonly number[],
    letter: Letter,
    states: readonly number[],
  ): { carry: number[]; letter: Letter; factors: readonly number[] } | undefined;
}

export function termStep(
  interactions: Interactions,
  mirror: Mirror | undefined,
  vanishes: readonly boolean[],
  budget: Budget,
): TermStep {
  const { sites, states } = interactions;
  const tables = new Tables(vanishes, budget);
  const terms = byColumns(interactions).map(({ spots, table }) => ({
    spots,
    table: table.map((factors) => tables.product([], factors)),
  }));
  const depth =
    sites * Math.max(1, Math.floor(largest(terms.flatMap(({ spots }) => spots.map(([, place]) => place))) / sites));

  /** `likes[component][state]` is the first state that no term can tell from it, from there on. */
  const likes = tabulate(depth, (component) => {
    const effects = tabulate(states, () => "");
    for (const { spots, table } of terms) {
      for (const [i, [, place]] of spots.entries()) {
        if (place <= component || place % sites !== component % sites) continue;
        for (const [index, product] of table.entries())
          effects[Math.floor(index / states ** i) % states] += `${product};`;
      }
    }
    return effects.map((effect) => effects.indexOf(effect));
  });

  const carried = new Numbering<Slot>();
  const slotOf = (spots: readonly Spot[]): Slot => {
    const rest = spots.filter(([column]) => column > 0).map(([column, place]): Spot => [column - 1, place]);
    return {
      here: spots.filter(([column]) => column === 0).map(([, place]) => place),
      next: rest.length ? carried.of(rest.join(), slotOf(rest)) : -1,
    };
  };
  const opening = terms.map(({ spots }) => slotOf(spots));
  const slots = [...opening, ...carried.items];
  const opened = terms.map(({ table }) => tables.of(table));
  const firstCarry = carried.items.map(() => NEUTRAL);

  const advance: TermStep["advance"] = (carry, letter, chosen) => {
    const values = [...chosen, ...letter];
    const next = firstCarry.slice();
    let factors: Product = [];
    budget.spend(slots.length);
    for (let slot = 0; factors && slot < slots.length; slot++) {
      const { here, next: to } = slots[slot];
      const table = slot < opened.length ? opened[slot] : carry[slot - opened.length];
      if (table === NEUTRAL || here.some((place) => values[place] === ABSENT)) continue;
      const rest = tables.restricted(
        table,
        here.reduceRight((index, place) => index * states + values[place], 0),
        states ** here.length,
      );
      if (to < 0) factors = tables.product(factors, tables.value(rest));
      else next[to] = tables.times(next[to], rest);
    }
    return factors ? { carry: next, letter: likes.map((like, i) => like[values[i]] ?? ABSENT), factors } : undefined;
  };
  const images =
    mirror &&
    componentImages(
      mirror,
      depth,
      (component) => -1 - Math.floor(component / sites),
      (state, component) => likes[component][mirror.values[state]],
    );
  return { depth, firstCarry, advance, mirror: images };
}

export function stateRule(rules: StateRules, vanishes: readonly boolean[], budget: Budget): ColumnRule {
  const { depth, firstCarry, advance, mirror } = termStep(rules, rules.mirror, vanishes, budget);
  let firstLetters: Letter[] = [Array<number>(depth).fill(ABSENT)];
  const moves = rules.moves
    .map(({ parts }, move) => ({ move, states: parts.map(({ kind }) => kind) }))
    .filter(({ states }) => advance(firstCarry, firstLetters[0], states));
  const step: ColumnRule["step"] = (carry, letter, emit) => {
    for (const { move, states } of moves) {
      const next = advance(carry, letter, states);
      if (next) emit(next.carry, next.letter, move, next.factors);
    }
  };
  for (let row = 0; row < depth / rules.sites; row++) {
    const taller = new Numbering<Letter>();
    budget.spend(firstLetters.length * moves.length * (8 + firstCarry.length));
    for (const letter of firstLetters) step(firstCarry, letter, (_, next) => taller.of(next.join(), next));
    firstLetters = taller.items;
  }
  return { mirror, firstLetters, firstCarry, fitsWall: () => true, step };
}
