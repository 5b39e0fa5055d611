// The distribution of the rods' lengths, exactly.
//
// A state of the strip does not know how long its rods have grown. So the strip gets states with one tagged rod, which
// T itself never reaches. Tagging one rod where it starts, carrying it row by row and ending it gives the number of rods
// of each length. A rod that lies within a row is tagged and ended in one product.

import { ConvergenceError, InputError } from "../common/errors.js";
import { meanDiagonal } from "../linalg/dense.js";
import type { Vector } from "../linalg/space.js";
import { checkModel, type Model } from "../model/model.js";
import type { ModelPoint } from "../model/parameters.js";
import type { Stretch } from "../model/rules.js";
import type { QuestionOptions } from "../solve/model-question.js";
import { appliedSum } from "../solve/subspace.js";
import { type PlannedStrip, type StateSpace, stateSpaceOf } from "../strip/strip.js";
import { type Tilt, type Weighing, weigh } from "../strip/weights.js";
import { transducerOf } from "../tensor/build.js";
import { type Equilibrium, EquilibriumQuestion } from "./equilibrium.js";

export interface RodLengths {
  /** The share of the rods that has each length. Null where no rod has an end, or they are too rare to count. */
  lengthDistribution: { length: number; share: number }[] | null;
  /** The share of the rods that are longer than the last length listed. */
  lengthTail: number | null;
}

const SMALLEST_TAIL = 1e-10;
const LONGEST = 4000;
/** How far the shares may be from summing to 1. */
const LARGEST_ERROR = 1e-7;
/** Rods per row. */
const RAREST = 1e-14;
const LENGTHS_PER_READ = 4;

type Choice = (rod: Stretch) => boolean;

/** Lets the chosen stretches of tagged rods be laid, and no others. */
function allowing({ rules }: Model, choice: Choice): Tilt {
  const tilts = rules.moves.map(({ parts }) => Number(parts.every(({ rod }) => !rod?.tagged || choice(rod))));
  return ({ move }) => tilts[move];
}

/** Yields the number of rods per row of length 1, 2 and so on, per problem. */
async function* rodCounts(equilibrium: Equilibrium): AsyncGenerator<number[]> {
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
  const endings = [...new Set(stretches.filter(crossing(false, true)).map(({ length }) => length))].map((length) => ({
    length,
    vectors: step(weightsFor(crossing(false, true, length)), left, "transposed"),
  }));
  const onward = weightsFor(crossing(false, false));
  const stride = model.geometry.sites.length;
  /** By the length laid so far: the states whose tagged rod goes on. */
  const carried = new Map<number, Vector[]>();
  const memory = Math.max(stride, ...endings.map(({ length }) => length));
  for (let first = 1; ; first += LENGTHS_PER_READ) {
    const pairs: [Vector[], Vector[]][] = [];
    const lengthOf: number[] = [];
    const spent: Vector[][] = [];
    for (let length = first; length < first + LENGTHS_PER_READ; length++) {
      const whole: Choice = (rod) => rod.ends && (rod.inRow || rod.behind === 0) && rod.behind + rod.length === length;
      if (stretches.some(whole)) {
        spent.push(added((rod) => whole(rod) || (rod.inRow && !rod.ends)));
        lengthOf[pairs.push([left, spent[spent.length - 1]]) - 1] = length;
      }
      for (const ending of endings) {
        const before = carried.get(length - ending.length);
        if (before) lengthOf[pairs.push([ending.vectors, before]) - 1] = length;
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
        matrices.reduce((sum, matrix, i) => sum + (lengthOf[i] === length ? meanDiagonal(matrix) : 0), 0),
      );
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

  override stateSpace(point: ModelPoint): StateSpace {
    const { file, name, geometry } = this.model;
    const model = checkModel(file, name, { longestInRow: point.width * geometry.sites.length });
    const transducer = transducerOf(model, this.values(point));
    return stateSpaceOf(model, transducer, point.width, {
      role: ({ rod }) => (rod?.tagged ? [rod.inRow, rod.behind, rod.length, rod.ends] : rod?.behind === 0),
    });
  }

  protected override weighing(strip: PlannedStrip, point: ModelPoint): Weighing {
    return weigh(
      strip,
      this.values(point),
      allowing(strip.model, () => false),
    );
  }

  protected async observe(equilibrium: Equilibrium): Promise<RodLengths[]> {
    const { context, solved, orders, lambda1 } = equilibrium;
    const starts = solved.strip.model.rules.moves.map(
      ({ parts }) => parts.filter(({ rod }) => rod?.behind === 0).length,
    );
    const terms = solved.weighings.map(({ derivative }) => derivative(1, ({ move }) => [starts[move], 0]));
    const started = appliedSum(context, "product", terms, equilibrium.right, orders);
    const rods = (await equilibrium.matrices([equilibrium.left, started])).map(
      ([matrix], problem) => meanDiagonal(matrix) / lambda1[problem],
    );
    equilibrium.free(started);
    const answers = rods.map((count) => ({ shares: [] as number[], tail: count > RAREST ? 1 : NaN }));
    const isOpen = ({ shares, tail }: (typeof answers)[number]): boolean =>
      tail > SMALLEST_TAIL && shares.length < LONGEST;
    for await (const counts of answers.some(isOpen) ? rodCounts(equilibrium) : []) {
      for (const [problem, answer] of answers.entries()) {
        if (!isOpen(answer)) continue;
        answer.shares.push(counts[problem] / rods[problem]);
        answer.tail -= counts[problem] / rods[problem];
      }
      if (!answers.some(isOpen)) break;
    }
    return answers.map(({ shares, tail }, problem) => {
      if (Number.isNaN(tail)) return { lengthDistribution: null, lengthTail: null };
      if (tail < -LARGEST_ERROR)
        context.statuses[problem].failure ??= new ConvergenceError(`the shares of the lengths sum to ${1 - tail}`);
      const listed = shares.flatMap((share, i) => (share > 0 ? { length: i + 1, share } : []));
      return { lengthDistribution: listed, lengthTail: Math.max(0, tail) };
    });
  }
}
