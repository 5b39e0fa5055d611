// How a row is closed into a ring. A path must end with the carry that it started with, which is the carry at the seam.
//
// A path can guess that carry before its first column. Or it can put the choice off: it then follows all carries at once until
// they have become one, and keeps for the last column the weight that each would have given. Where the first letters of a word
// decide that weight, a product follows one path where guessing follows several.
//
// Between walls there is nothing to guess: a path starts with one wall's carry, and ends with any that the other admits.

import { type Budget, Numbering } from "../common/budget.js";
import type { Edge, Transducer, Walls } from "../tensor/transducer.js";

type Factors = readonly number[];

/** A carry at the seam, and the factors that are owed if the path ends with it. */
interface Closing {
  seam: number;
  owed: Factors;
}

/** One carry that a path may have now, and the number of its list of closings. */
export type Thread = readonly [carry: number, closings: number];

/** A column's step. `edge` gives its letters and its move. */
export interface Step {
  edge: number;
  factors: Factors;
}

/** Those of `from` that are left when each of `taken` has gone once. */
function without(from: Factors, taken: Factors): number[] {
  const left = [...from];
  for (const factor of taken) if (left.includes(factor)) left.splice(left.indexOf(factor), 1);
  return left;
}

export class Seam {
  private readonly closings = new Numbering<readonly Closing[]>();
  private readonly edges: readonly Edge[];
  private readonly walls: Walls | undefined;
  /** By carry, the numbers of the edges that leave it. */
  private readonly leaving: number[][];

  /** `names` are equal for edges that differ in their carries and factors only. */
  constructor(
    { edges, walls }: Transducer,
    private readonly names: readonly number[],
    private readonly budget: Budget,
  ) {
    this.edges = edges;
    this.walls = walls;
    this.leaving = walls?.isLast.map(() => []) ?? [];
    for (const [i, { from }] of edges.entries()) {
      this.leaving[from] ??= [];
      this.leaving[from].push(i);
    }
  }

  /** Every carry, as its own guess. */
  get guesses(): Thread[] {
    if (this.walls) return [[this.walls.first, this.numberOf([])]];
    return this.leaving.map((_, seam) => [seam, this.numberOf([{ seam, owed: [] }])]);
  }

  private numberOf(closings: readonly Closing[]): number {
    return this.closings.of(closings.map(({ seam, owed }) => `${seam}:${owed}`).join(" "), closings);
  }

  /** Visits the steps from some threads, with the threads after each. */
  advance(threads: readonly Thread[], visit: (edge: number, factors: Factors, next: Thread[]) => void): void {
    const { edges, leaving, budget } = this;
    if (threads.length === 1) {
      const [[carry, closings]] = threads;
      budget.spend(4 * leaving[carry].length);
      for (const edge of leaving[carry]) visit(edge, edges[edge].factors, [[edges[edge].to, closings]]);
      return;
    }
    const steps = new Numbering<{ edge: number; all: (Closing & { to: number })[] }>();
    for (const [carry, closings] of threads) {
      const own = this.closings.items[closings];
      budget.spend(20 * leaving[carry].length * own.length);
      for (const edge of leaving[carry]) {
        const { to, factors } = edges[edge];
        const { all } = steps.item(this.names[edge], () => ({ edge, all: [] }));
        for (const { seam, owed } of own) all.push({ seam, to, owed: [...owed, ...factors].sort((a, b) => a - b) });
      }
    }
    for (const { edge, all } of steps.items) {
      const common = all.reduce((shared, { owed }) => without(shared, without(shared, owed)), all[0].owed);
      const byCarry: Closing[][] = [];
      for (const { seam, to, owed } of all.sort((a, b) => a.seam - b.seam)) {
        byCarry[to] ??= [];
        byCarry[to].push({ seam, owed: without(owed, common) });
      }
      visit(
        edge,
        common,
        byCarry.flatMap((own, to): Thread[] => [[to, this.numberOf(own)]]),
      );
    }
  }

  /** Visits the steps that close the ring, or meet the wall. */
  close(threads: readonly Thread[], visit: (edge: number, factors: Factors) => void): void {
    for (const [carry, closings] of threads) {
      const own = this.closings.items[closings];
      this.budget.spend(this.leaving[carry].length * (3 + own.length));
      for (const edge of this.leaving[carry]) {
        const { to, factors } = this.edges[edge];
        if (this.walls?.isLast[to]) visit(edge, factors);
        for (const { seam, owed } of own) if (seam === to) visit(edge, owed.length ? [...factors, ...owed] : factors);
      }
    }
  }
}
