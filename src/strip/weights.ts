// From the weights of a transducer's edges to those of a plan. Each node of the unrolled transducer gets a scale of its
// own, which keeps every partial product near 1.

import type { Edge } from "../tensor/transducer.js";
import { edgeWeights, type Slopes, timesPowerOfTwo } from "../tensor/weights.js";
import { distinctSides, type Layers } from "./layers.js";
import type { PlannedStrip } from "./strip.js";

/** An edge at one column of the strip. */
export interface WeighedArc extends Pick<Edge, "move" | "factors"> {
  column: number;
}

/** A factor on an edge's weight. */
export type Tilt = (edge: Pick<Edge, "move" | "factors">) => number;

export interface Weighing {
  /** The plan multiplies by T / 2^exponent, in the gauge. */
  exponent: number;
  /** Per edge, the log2 of its weight in the gauge. */
  logs: number[];
  /** The plan's weights. */
  weights(tilt?: Tilt): Float64Array;
  /** The plan's weights, and after them their first derivatives. */
  dual(slopes: (arc: WeighedArc) => ReturnType<Slopes>): Float64Array;
  /**
   * Sets of weights whose products sum to a derivative of T, exactly. T is a product of stages, each linear in its own
   * weights, so these are the terms of Leibniz's rule.
   */
  derivative(order: 1 | 2, slopes: Slopes): Float64Array[];
}

/**
 * The weights of the arcs. A node's scale is the root of the summed squares of the paths to it, as a power of two. That of the
 * last node is 2^exponent, which may be given.
 */
function scaled(
  layers: Layers,
  weightOf: ReturnType<typeof edgeWeights>,
  exponent?: number,
): { weights: number[]; exponent: number } {
  let sizes = [0];
  const weights: number[] = [];
  for (const column of layers) {
    const before = sizes;
    const own = column.map(({ edge, factors }) => weightOf(edge, factors));
    const tops: number[] = [];
    for (const [i, { from, to }] of column.entries())
      tops[to] = Math.max(tops[to] ?? -Infinity, before[from] + own[i].log);
    const squares = tops.map(() => 0);
    for (const [i, { from, to }] of column.entries()) squares[to] += 4 ** (before[from] + own[i].log - tops[to]);
    sizes = tops.map((top, node) => top + Math.log2(squares[node]) / 2);
    if (exponent !== undefined && column === layers.at(-1)) sizes = [exponent];
    for (const [i, { from, to }] of column.entries())
      weights.push(
        timesPowerOfTwo(own[i].mantissa, own[i].exponent + Math.round(before[from]) - Math.round(sizes[to])),
      );
  }
  return { weights, exponent: Math.round(sizes[0]) };
}

/** `resting` is the tilt that holds unless another is asked for. */
export function weigh(
  { transducer, sides, plan }: PlannedStrip,
  values: Float64Array,
  resting: Tilt = () => 1,
): Weighing {
  const { edges } = transducer;
  const weightOf = edgeWeights(transducer, values);
  const forward = scaled(sides.write, weightOf);
  const { exponent } = forward;
  const weights = forward.weights.concat(
    sides.read === sides.write ? [] : scaled(sides.read, weightOf, exponent).weights,
  );
  const arcs = distinctSides(sides).flatMap((layers) =>
    layers.flatMap((own, column) => own.map(({ edge, factors }) => ({ move: edges[edge].move, factors, column }))),
  );
  const { circuit } = plan;
  const tilted = (tilt: Tilt): number[] => weights.map((weight, arc) => weight * tilt(arcs[arc]));
  /** The plan's weights, and their first and second derivatives. */
  const differentiated: (slopes: Parameters<Weighing["dual"]>[0]) => Float64Array[] = (slopes) => {
    const own = tilted(resting);
    const rates = arcs.map(slopes);
    const plain = circuit.evaluate(own);
    const first = rates.map(([s], arc) => own[arc] * s);
    const second = rates.map(([s, c], arc) => own[arc] * (s * s + c));
    return [plain, ...circuit.differentiate(plain, [first, second])];
  };
  return {
    exponent,
    logs: edges.map(({ factors }, edge) => weightOf(edge, factors).log),
    weights: (tilt = resting) => circuit.evaluate(tilted(tilt)),
    dual(slopes): Float64Array {
      const [plain, first] = differentiated(slopes);
      const both = new Float64Array(2 * circuit.size);
      both.set(plain);
      both.set(first, circuit.size);
      return both;
    },
    derivative(order, slopes): Float64Array[] {
      const [plain, first, second] = differentiated(slopes);
      const stageOf = circuit.stages(arcs.map(({ column }) => plan.stages.findIndex(({ end }) => column < end)));
      const replaced = (base: Float64Array, stage: number, by: Float64Array, times: number = 1): Float64Array =>
        base.map((x, i) => (stageOf[i] === stage ? times * by[i] : x));
      const singles = plan.stages.map((_, stage) => replaced(plain, stage, first));
      if (order === 1) return singles;
      return singles.flatMap((_, stage) => [
        replaced(plain, stage, second),
        ...singles.slice(0, stage).map((earlier) => replaced(earlier, stage, first, 2)),
      ]);
    },
  };
}
