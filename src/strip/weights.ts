// From the weights of a transducer's edges to those of a plan. Each node of the unrolled transducer gets a scale of its
// own, which keeps every partial product near 1.

import type { Edge } from "../tensor/transducer.js";
import { edgeWeights, type Slopes, timesPowerOfTwo } from "../tensor/weights.js";
import type { PlannedStrip } from "./strip.js";

/** A factor on an edge's weight. */
export type Tilt = (edge: Edge) => number;

export interface Weighing {
  /** The plan multiplies by T / 2^exponent, in the gauge. */
  exponent: number;
  /** Per edge, the log2 of its weight in the gauge. */
  logs: number[];
  /** The plan's weights. */
  weights(tilt?: Tilt): Float64Array;
  /**
   * Sets of weights whose products sum to a derivative of T, exactly. T is a product of stages, each linear in its own
   * weights, so these are the terms of Leibniz's rule.
   */
  derivative(order: 1 | 2, slopes: Slopes): Float64Array[];
}

/** `resting` is the tilt that holds unless another is asked for. */
export function weigh(
  { transducer, layers, plan }: PlannedStrip,
  values: Float64Array,
  resting: Tilt = () => 1,
): Weighing {
  const { edges } = transducer;
  const { mantissas, exponents, logs } = edgeWeights(transducer, values);

  // A node's scale is the root of the summed squares of the paths to it, as a power of two.
  let sizes = [0];
  const arcs: Edge[] = [];
  const weights: number[] = [];
  for (const column of layers) {
    const before = sizes;
    const tops: number[] = [];
    for (const { from, to, edge } of column) tops[to] = Math.max(tops[to] ?? -Infinity, before[from] + logs[edge]);
    const squares = tops.map(() => 0);
    for (const { from, to, edge } of column) squares[to] += 4 ** (before[from] + logs[edge] - tops[to]);
    sizes = tops.map((top, node) => top + Math.log2(squares[node]) / 2);
    for (const { from, to, edge } of column) {
      arcs.push(edges[edge]);
      weights.push(
        timesPowerOfTwo(mantissas[edge], exponents[edge] + Math.round(before[from]) - Math.round(sizes[to])),
      );
    }
  }
  const { circuit } = plan;
  const tilted = (tilt: Tilt): number[] => weights.map((weight, arc) => weight * tilt(arcs[arc]));
  return {
    exponent: Math.round(sizes[0]),
    logs,
    weights: (tilt = resting) => circuit.evaluate(tilted(tilt)),
    derivative(order, slopes): Float64Array[] {
      const own = tilted(resting);
      const rates = arcs.map(slopes);
      const plain = circuit.evaluate(own);
      const [first, second] = circuit.differentiate(plain, [
        rates.map(([s], arc) => own[arc] * s),
        rates.map(([s, c], arc) => own[arc] * (s * s + c)),
      ]);
      const stageOf = circuit.stages(
        layers.flatMap((own, column) => Array(own.length).fill(plan.stages.findIndex(({ end }) => column < end))),
      );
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
