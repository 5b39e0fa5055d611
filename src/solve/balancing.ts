// Balancing: a diagonal similarity B = D⁻¹ T D / s that brings a transfer matrix close to a normal one.
//
// At low temperature the entries of T span hundreds of orders of magnitude. Then ‖T‖ dwarfs λ1, and the rounding of a
// Krylov iteration, which is relative to ‖T‖, swamps the levels. A product with no negative entry keeps the digits of
// each component under any scaling, so D can stand outside the product, with one entry for each orbit.
//
// Two steps find D. Osborne's iteration makes each row sum equal its column sum, which brings ‖B‖ down to about λ1. It is
// slow to move one phase against another to which it is only weakly linked, and leaves such a pair close to a Jordan
// block. That is mended with D = √(r / l), for right and left eigenvectors r and l, which gives their level condition 1.

import type { Scaling } from "../backends/operator.js";
import { ConvergenceError } from "../common/errors.js";
import { arnoldi } from "../linalg/arnoldi.js";
import type { Factorisation, RitzPair } from "../linalg/factorisation.js";
import { type Complex, modulus } from "../linalg/hessenberg.js";
import type { SmallVector } from "../linalg/small-vectors.js";
import { start } from "../linalg/start.js";
import type { Sector } from "../strip/sector.js";
import { LONGEST_BASIS } from "./search.js";
import { EVEN, type SolveContext } from "./subspace.js";
import { RESIDUAL } from "./tolerances.js";

const OSBORNE = {
  mostSteps: 400,
  /** All orbits move at once. With the power 1/2, which is best for one alone, two that are linked would swap for ever. */
  power: 1 / 3,
  /** It ends when no row sum is further than this factor from its column sum. */
  imbalance: 1.5,
  /** Sums below this share of the largest do not matter. Without it, an orbit that nothing leads to would move for ever. */
  negligible: 1e-18,
};

const EIGENVECTORS = {
  mostRounds: 40,
  /** Rough vectors do, so their iteration stops here at the latest. */
  mostProducts: 400,
  /** Per lane. */
  most: 12,
  /** Components below this are rounding. */
  noise: 1e-14,
  /** The right and the left vectors agree if little of either lies where it is this many times the other. */
  excess: 10,
  little: 0.05,
};

/** No entry of D leaves 2^±this, so that no product overflows. */
const LARGEST_EXPONENT = 470;
/** What underflows in a product is below 2^−1022. Scaled up by more than 2^this, it could reach the digits of a level. */
const LARGEST_MAGNIFICATION = 950;

/** The eigenvectors to make alike: of one level, of all down to a modulus, or of λ1. In the units of B. */
export type Target = (Complex & { lane: number }) | { down: number } | "leading";

/** Per lane, one of each conjugate pair. B has shrunk by the factor `unit` since the target was named. */
function targeted(lanes: readonly Factorisation[], target: Target, unit: number): RitzPair[][] {
  const lists = lanes.map(({ pairs }) => pairs.filter(({ im }) => im >= 0));
  if (target !== "leading" && "down" in target) {
    const least = Math.min(target.down / unit, Math.max(...lists.map(([top]) => top.modulus)));
    return lists.map((pairs) => pairs.filter((pair) => pair.modulus >= least));
  }
  const distance = ({ re, im }: Complex): number =>
    target === "leading" ? -re : modulus({ re: re - target.re / unit, im: im - Math.abs(target.im) / unit });
  const own = target === "leading" ? EVEN : target.lane;
  return lists.map((pairs, lane) => (lane === own ? pairs.sort((a, b) => distance(a) - distance(b)).slice(0, 1) : []));
}

function maximum(values: Float64Array): number {
  let most = -Infinity;
  for (const value of values) most = Math.max(most, value);
  return most;
}

/** Of a batch of one problem, whose weights are in force. */
export class Balancing {
  /** log2 of the entries of D, and of s. Between steps they are whole numbers, so that the similarity is exact. */
  private logs: Float64Array;
  exponent = 0;
  scaling: Scaling;

  private constructor(
    private readonly context: SolveContext,
    private readonly zero: Sector,
  ) {
    this.logs = new Float64Array(context.space.size);
    this.scaling = this.rescale();
  }

  /** Balances the space's operator for λ1 and the levels next to it. `zero` is the sector of momentum 0. */
  static async of(context: SolveContext, zero: Sector): Promise<Balancing> {
    const balancing = new Balancing(context, zero);
    await balancing.equaliseSums();
    await balancing.refine(zero, "leading");
    return balancing;
  }

  /** Whether the weights that underflowed are still negligible in B. */
  get isInRange(): boolean {
    const { before, after } = this.scaling;
    return Math.log2(maximum(before)) + Math.log2(maximum(after)) <= LARGEST_MAGNIFICATION;
  }

  /** Gives a function that returns to the present similarity. */
  save(): () => void {
    const { logs, exponent } = this;
    return () => {
      [this.logs, this.exponent] = [logs, exponent];
      this.rescale();
    };
  }

  private rescale(): Scaling {
    const before = this.logs.map((log) => 2 ** log);
    this.scaling = { before, after: before.map((entry) => 2 ** -this.exponent / entry) };
    this.context.space.setScaling(this.scaling);
    return this.scaling;
  }

  /** Multiplies each entry of D by a power of its ratio. */
  private move(ratios: Float64Array, power: number): void {
    const logs = this.logs.map((log, orbit) => log + power * Math.log2(ratios[orbit]));
    const middle = Math.round((maximum(logs) - maximum(logs.map((log) => -log))) / 2);
    this.logs = logs.map((log) => Math.max(-LARGEST_EXPONENT, Math.min(LARGEST_EXPONENT, log - middle)));
    this.rescale();
  }

  /** Osborne's iteration. It also chooses s, so that the largest sum is near 1. */
  private async equaliseSums(): Promise<void> {
    const { space, statuses, checkpoint } = this.context;
    space.setSector(this.zero);
    space.fill(0, [{ mean: [1, 0], amount: 0, offset: 0, first: 0 }]);
    for (let step = 0; step < OSBORNE.mostSteps; step++) {
      space.apply(0, 1);
      space.apply(0, 2, true);
      statuses[0].products += 2;
      const [rows, columns] = await Promise.all([space.read(1), space.read(2)]);
      await checkpoint();
      const largest = Math.max(maximum(rows), maximum(columns));
      if (!(largest > 0 && largest < Infinity)) throw new ConvergenceError("its weights span more than f64 can hold");
      const floor = OSBORNE.negligible * largest;
      const ratios = this.logs.map((_, orbit) => (rows[2 * orbit] + floor) / (columns[2 * orbit] + floor));
      this.exponent += Math.round(Math.log2(largest));
      this.move(ratios, OSBORNE.power);
      if (ratios.every((ratio) => ratio < OSBORNE.imbalance && ratio > 1 / OSBORNE.imbalance)) break;
    }
    this.logs = this.logs.map(Math.round);
    this.rescale();
  }

  /** Per orbit, the root of the summed squares of the target's unit eigenvectors. */
  private async magnitudes(sector: Sector, target: Target, unit: number, transposed: boolean): Promise<Float64Array> {
    const { space, statuses, checkpoint } = this.context;
    const inspect = (
      lanes: Factorisation[],
      _: number,
      products: number,
    ): { vectors: SmallVector[][]; summary: { count: number; residual: number } } | undefined => {
      const chosen = targeted(lanes, target, unit);
      const residual = Math.max(...chosen.flat().map((pair) => pair.residual));
      if (residual > RESIDUAL.least * lanes[EVEN].norm && products < EIGENVECTORS.mostProducts) return undefined;
      const vectors = chosen.map((pairs, lane) =>
        pairs.flatMap((pair) => lanes[lane].ritzVector(pair)).slice(0, EIGENVECTORS.most),
      );
      return { vectors, summary: { count: Math.max(...vectors.map(({ length }) => length)), residual } };
    };
    space.setSector(sector);
    start(space, 0, 0);
    const capacity = Math.min(LONGEST_BASIS, space.slots - 1);
    const iteration = { first: 0, capacity, mostPicks: EIGENVECTORS.most, firstInspection: 8, active: [true] };
    const [outcome] = await arnoldi(space, { ...iteration, transposed, inspect }, checkpoint);
    if (!outcome || outcome instanceof ConvergenceError) throw outcome;
    statuses[0].products += outcome.products;
    const squares = this.logs.map(() => Math.max(EIGENVECTORS.noise, outcome.summary.residual) ** 2);
    for (let slot = 0; slot < outcome.summary.count; slot++) {
      const vector = await space.read(slot);
      for (let i = 0; i < vector.length; i++) squares[i >> 1] += vector[i] ** 2;
    }
    return squares.map(Math.sqrt);
  }

  /**
   * Makes the right and left eigenvectors of some levels of a sector alike. Rounding hides their
   * smallest components, so a round gains only so much. Returns whether anything needed to change.
   */
  async refine(sector: Sector, target: Target): Promise<boolean> {
    const { exponent } = this;
    for (let round = 0; round < EIGENVECTORS.mostRounds; round++) {
      const right = await this.magnitudes(sector, target, 2 ** (this.exponent - exponent), false);
      const left = await this.magnitudes(sector, target, 2 ** (this.exponent - exponent), true);
      const lopsided = (own: Float64Array, other: Float64Array): number =>
        own.reduce((sum, x, orbit) => sum + (x > EIGENVECTORS.excess * other[orbit] ? x * x : 0), 0);
      if (lopsided(right, left) + lopsided(left, right) < EIGENVECTORS.little) return round > 0;
      const before = this.logs;
      this.move(
        right.map((x, orbit) => x / left[orbit]),
        1 / 2,
      );
      await this.equaliseSums();
      // Osborne's iteration may simply have undone the move.
      const moves = this.logs
        .map((log, orbit) => log - before[orbit])
        .filter((_, orbit) => right[orbit] + left[orbit] > EIGENVECTORS.little);
      if (maximum(moves) + maximum(moves.map((move) => -move)) <= 1) return round > 0;
    }
    return true;
  }
}
