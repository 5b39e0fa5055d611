// The column rule of site states. A letter holds the states of a column's last few sites, with states that weigh all
// later rows alike taken for one. The carry holds the field that passed columns put on each site of the coming ones.

import { type Budget, Numbering } from "../common/budget.js";
import type { PairRules } from "../model/rules.js";
import type { ColumnRule, Letter } from "./transducer.js";

/** A product of factors, or null for 0. */
type Product = readonly number[] | null;
/** A product for each state of a site. */
type Field = readonly Product[];

/** Stands in a letter for a row before the first. */
const ABSENT = -1;

export function pairRule(
  { moves, couplings, mirror }: PairRules,
  vanishes: readonly boolean[],
  budget: Budget,
): ColumnRule {
  const times = (a: Product, b: Product): Product =>
    a && b && !b.some((factor) => vanishes[factor]) ? [...a, ...b].sort((x, y) => x - y) : null;
  const depth = Math.max(1, ...couplings.map(({ offset }) => offset[1]));
  const reach = Math.max(0, ...couplings.map(({ offset }) => Math.abs(offset[0])));
  const height = depth + 1;
  /** `likes[d][state]` is the first state that cannot be told from it once it lies d + 1 rows back. */
  const likes = Array.from({ length: depth }, (_, d) => {
    const acting = couplings.filter(({ offset }) => offset[1] > d);
    const effects = moves.map((_, a) =>
      JSON.stringify(acting.map(({ factors }) => factors[a].map((f) => times([], f)))),
    );
    return effects.map((effect) => effects.indexOf(effect));
  });

  const fields = new Numbering<Field>();
  const numberOf = (field: Field): number => fields.of(JSON.stringify(field), field);
  const NEUTRAL = numberOf(moves.map(() => []));
  const products = new Map<number, number>();
  const combined = (a: number, b: number): number => {
    if (a === NEUTRAL || b === NEUTRAL) return a + b;
    const key = a * 2 ** 26 + b;
    if (!products.has(key)) {
      budget.spend(10 * moves.length);
      products.set(key, numberOf(fields.items[a].map((product, state) => times(product, fields.items[b][state]))));
    }
    return Number(products.get(key));
  };
  // Each pair has a site in the new row. Of a pair in two columns, the site that comes first casts the field.
  const casts = couplings.map(({ offset: [column, row], factors }) => ({
    source: column < 0 ? 0 : row,
    target: Math.abs(column) * height + (column < 0 ? row : 0),
    fields: moves.map((_, own) =>
      numberOf(moves.map((_, other) => times([], column < 0 ? factors[other][own] : factors[own][other]))),
    ),
  }));
  const blank = Array<number>(height).fill(NEUTRAL);
  const firstCarry = Array<number>(reach * height).fill(NEUTRAL);

  const step: ColumnRule["step"] = (carry, letter, emit) => {
    for (const [state, move] of moves.entries()) {
      const sites = [state, ...letter];
      const window = [...carry, ...blank];
      budget.spend(casts.length);
      for (const { source, target, fields } of casts) {
        if (sites[source] !== ABSENT) window[target] = combined(window[target], fields[sites[source]]);
      }
      const factors = sites.reduce(
        (product: Product, site, row) => (site === ABSENT ? product : times(product, fields.items[window[row]][site])),
        times([], move.factors),
      );
      const written = likes.map((like, d) => (sites[d] === ABSENT ? ABSENT : like[sites[d]]));
      if (factors) emit(window.slice(height), written, state, factors);
    }
  };

  let firstLetters: Letter[] = [Array<number>(depth).fill(ABSENT)];
  for (let row = 0; row < depth; row++) {
    const taller = new Numbering<Letter>();
    budget.spend(firstLetters.length * moves.length * (8 + firstCarry.length));
    for (const letter of firstLetters) step(firstCarry, letter, (_, next) => taller.of(next.join(), next));
    firstLetters = taller.items;
  }
  return {
    rows: likes.map((_, d) => -1 - d),
    mirror: mirror && ((state, d) => likes[d][mirror[state]]),
    firstLetters,
    firstCarry,
    step,
  };
}
