// The distribution of the rods' lengths, exactly.
//
// A state of the strip does not know how long its rods have grown. So the strip gets states with one tagged rod, which
// T itself never reaches. Tagging one rod where it starts, carrying it row by row and ending it gives the number of rods
// of each length. A rod that lies within a row is tagged and ended in one product.

import { ConvergenceError, InputError } from "../common/errors.js";
import { meanDiagonal } from "../linalg/dense.js";
import type { Vector } from "../linalg/space.js";
import { boundaryOf, checkModel, type Model } from "../model/model.js";
import type { ModelPoint } from "../model/parameters.js";
import { grouped, type Stretch } from "../model/rules.js";
import type { QuestionOptions } from "../solve/model-question.js";
import { applied } from "../solve/subspace.js";
import { type PlannedStrip, type StateSpace, stateSpaceOf } from "../strip/strip.js";
import { type Tilt, type Weighing, weigh } from "../strip/weights.js";
import { transducerOf } from "../tensor/build.js";
import { type Equilibrium, EquilibriumQuestion } from "./equilibrium.js";

/** The share of the rods that has each length. Null where no rod has an end, or they are too rare to count. */
type Distribution = { length: number; share: number }[] | null;

export interface RodLengths {
  lengthDistribution: Distribution;
  /** The same among the rods of each direction of the lattice. */
  lengthsByDirection: Distribution[];
  /** The share of the rods that are longer than the last length listed. */
  lengthTail: number | null;
}

const SMALLEST_TAIL = 1e-10;
const LONGEST = 4000;
/** How far the shares may be from summing to 1. */
const LARGEST_ERROR = 1e-7;
/** Rods per row. */
const RAREST = 1e-14;
/** Of all rods. The counts of a direction that has fewer are lost in the rounding of the others. */
const RAREST_SHARE = 1e-5;
const LENGTHS_PER_READ = 4;

type Choice = (rod: Stretch) => boolean;

function sumOf(counts: readonly number[]): number {
  return counts.reduce((sum, count) => sum + count, 0);
}

/** Lets the chosen stretches of tagged rods be laid, and no others. */
function allowing({ rules }: Model, choice: Choice): Tilt {
  const tilts = rules.moves.map(({ parts }) => Number(parts.every(({ rod }) => !rod?.tagged || choice(rod))));
  return ({ move }) => tilts[move];
}

/** Yields the number of rods per row of length 1, 2 and so on, per problem and group of directions. */
async function* rodCounts(equilibrium: Equilibrium, groups: readonly number[][]): AsyncGenerator<number[][]> {
  const { context, solved, right, left, orders } = equilibrium;
  const { model, transducer } = solved.strip;
  const stretches = transducer.edges.flatMap(({ move }) =>
    model.rules.moves[move].parts.flatMap(({ rod }) => (rod?.tagged ? rod : [])),
  );
  const weightsFor = (choice: Choice): Float64Array[] => {
    const tilt = allowing(model, choice);
    return solved.weighings.map(({ weights }) => weights(tilt));
  };
  const step = (weights: Float64Array[], vectors: readonly Vector[], action?: "transposed"): Vector[] => {
    context.space.setWeights(weights);
    return equilibrium.step(vectors, action);
  };
  const untagged = step(
    weightsFor(() => false),
    right,
  );
  /** What the chosen stretches add to T v. */
  const added = (choice: Choice): Vector[] => {
    const both = step(weightsFor(choice), right);
    const own = equilibrium.sum([both, untagged], () => [1, -1]);
    equilibrium.free(both);
    return own;
  };
  const crossing =
    (starts: boolean, ends: boolean, length?: number): Choice =>
    (rod) =>
      !rod.inRow && (rod.behind === 0) === starts && rod.ends === ends && rod.length === (length ?? rod.length);
  const along =
    (group: number, choice: Choice): Choice =>
    (rod) =>
      groups[group].includes(rod.direction) && choice(rod);
  const endings = groups.flatMap((_, group) =>
    [...new Set(stretches.filter(along(group, crossing(false, true))).map(({ length }) => length))].map((length) => ({
      group,
      length,
      vectors: step(weightsFor(along(group, crossing(false, true, length))), left, "transposed"),
    })),
  );
  const onward = weightsFor(crossing(false, false));
  const stride = model.geometry.sites.length;
  /** By the length laid so far: the states whose tagged rod goes on. */
  const carried = new Map<number, Vector[]>();
  const memory = Math.max(stride, ...endings.map(({ length }) => length));
  for (let first = 1; ; first += LENGTHS_PER_READ) {
    const pairs: [Vector[], Vector[]][] = [];
    const counted: { group: number; length: number }[] = [];
    const spent: Vector[][] = [];
    for (let length = first; length < first + LENGTHS_PER_READ; length++) {
      const whole: Choice = (rod) => rod.ends && (rod.inRow || rod.behind === 0) && rod.behind + rod.length === length;
      for (const group of groups.keys()) {
        if (!stretches.some(along(group, whole))) continue;
        spent.push(added(along(group, (rod) => whole(rod) || (rod.inRow && !rod.ends))));
        counted[pairs.push([left, spent[spent.length - 1]]) - 1] = { group, length };
      }
      for (const ending of endings) {
        const before = carried.get(length - ending.length);
        if (before) counted[pairs.push([ending.vectors, before]) - 1] = { group: ending.group, length };
      }
      const [before, starting] = [carried.get(length - stride), crossing(true, false, length)];
      const parts = [...(before ? [step(onward, before)] : []), ...(stretches.some(starting) ? [added(starting)] : [])];
      if (parts.length)
        carried.set(
          length,
          equilibrium.sum(parts, () => parts.map(() => 1)),
        );
      equilibrium.free(...parts);
      spent.push(carried.get(length - memory) ?? []);
      carried.delete(length - memory);
    }
    const read = pairs.length ? await equilibrium.matrices(...pairs) : orders.map(() => []);
    equilibrium.free(...spent);
    for (let length = first; length < first + LENGTHS_PER_READ; length++)
      yield read.map((matrices) =>
        groups.map((_, group) =>
          matrices.reduce(
            (sum, matrix, i) =>
              sum + (counted[i].length === length && counted[i].group === group ? meanDiagonal(matrix) : 0),
            0,
          ),
        ),
      );
  }
}

/** The counts of some rods by length, as they come in. */
class Tally {
  private readonly shares: number[] = [];
  tail: number;

  /** `rods` is their number per row. */
  constructor(
    private readonly rods: number,
    rarest: number,
  ) {
    this.tail = rods > rarest ? 1 : NaN;
  }

  get isOpen(): boolean {
    return this.tail > SMALLEST_TAIL && this.shares.length < LONGEST;
  }

  /** The tail falls exponentially. */
  get progress(): number {
    return this.isOpen ? Math.max(Math.log(this.tail) / Math.log(SMALLEST_TAIL), this.shares.length / LONGEST) : 1;
  }

  add(count: number): void {
    if (!this.isOpen) return;
    this.shares.push(count / this.rods);
    this.tail -= count / this.rods;
  }

  get distribution(): Distribution {
    return Number.isNaN(this.tail)
      ? null
      : this.shares.flatMap((share, i) => (share > 0 ? { length: i + 1, share } : []));
  }
}

/** As a store names the answers. */
export const LENGTHS_SUBJECT = "rod lengths";

export class LengthsQuestion extends EquilibriumQuestion<RodLengths> {
  constructor(model: Model, options: QuestionOptions) {
    super(model, options, LENGTHS_SUBJECT);
    const { zigzags, sites, directions, position } = model.geometry;
    if (!zigzags && (sites.length > 1 || directions.some((step) => position(step)[1] > 1)))
      throw new InputError(
        `the lengths of rods are counted on the square, triangular and honeycomb lattices, and ${model.name} is on another`,
      );
  }

  /** No resolvent is needed, and a tagged strip's products are dear. */
  protected override count(): number {
    return 1;
  }

  override stateSpace(point: ModelPoint): StateSpace {
    const { file, name, geometry } = this.model;
    const model = checkModel(file, name, boundaryOf(this.model), {
      tagging: { longestInRow: point.width * geometry.sites.length },
    });
    const transducer = transducerOf(model, this.values(point));
    return stateSpaceOf(model, transducer, point.width, {
      role: ({ rod }) =>
        rod?.tagged ? [rod.direction, rod.behind, rod.length, rod.ends] : rod?.behind === 0 && rod.direction,
    });
  }

  protected override weighing(strip: PlannedStrip, point: ModelPoint): Weighing {
    return weigh(
      strip,
      this.values(point),
      allowing(strip.model, () => false),
    );
  }

  /** Rods per row, per problem, of these directions. */
  private async rodsAlong(equilibrium: Equilibrium, directions: readonly number[]): Promise<number[]> {
    const { context, solved, orders, lambda1 } = equilibrium;
    const starts = solved.strip.model.rules.moves.map(
      ({ parts }) => parts.filter(({ rod }) => rod?.behind === 0 && directions.includes(rod.direction)).length,
    );
    context.space.setWeights(solved.weighings.map(({ dual }) => dual(({ move }) => [starts[move], 0])));
    const started = applied(context, "slope", equilibrium.right, orders);
    const read = await equilibrium.matrices([equilibrium.left, started]);
    equilibrium.free(started);
    return read.map(([matrix], problem) => meanDiagonal(matrix) / lambda1[problem]);
  }

  protected async observe(equilibrium: Equilibrium): Promise<RodLengths[]> {
    const { context, solved, orders } = equilibrium;
    const { geometry, rules } = solved.strip.model;
    // Directions that the mirror exchanges have one distribution, and a folded product can count only their sum.
    const groups = grouped(geometry.directions.map((_, own) => Math.min(own, rules.mirror?.directions[own] ?? own)));
    const rods: number[][] = [];
    for (const group of groups) rods.push(await this.rodsAlong(equilibrium, group));
    const tallies = orders.map((_, problem) => {
      const counts = rods.map((own) => own[problem]);
      const total = sumOf(counts);
      return [
        new Tally(total, RAREST),
        ...counts.map((count) => new Tally(count, Math.max(RAREST, RAREST_SHARE * total))),
      ];
    });
    const isOpen = (): boolean => tallies.flat().some((tally) => tally.isOpen);
    for await (const counts of isOpen() ? rodCounts(equilibrium, groups) : []) {
      for (const [problem, own] of tallies.entries()) {
        for (const [i, count] of [sumOf(counts[problem]), ...counts[problem]].entries()) own[i].add(count);
        solved.reports[problem]?.((1 + Math.min(...own.map(({ progress }) => progress))) / 2);
      }
      if (!isOpen()) break;
    }
    return tallies.map(([all, ...others], problem) => {
      const wrong = [all, ...others].find(({ tail }) => tail < -LARGEST_ERROR);
      if (wrong)
        context.statuses[problem].failure ??= new ConvergenceError(
          `the shares of the lengths sum to ${1 - wrong.tail}`,
        );
      return {
        lengthDistribution: all.distribution,
        lengthsByDirection: geometry.directions.map(
          (_, own) => others[groups.findIndex((group) => group.includes(own))].distribution,
        ),
        lengthTail: Number.isNaN(all.tail) ? null : Math.max(0, all.tail),
      };
    });
  }
}
