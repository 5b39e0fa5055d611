// From the values of a model's factors to the weights of a plan. Exponents are kept apart until the gauge and a scale
// for each node have brought them near 0, so no activity is too large or too small.

import { balancing, type Gauge } from "./gauge.js";

import type { PlannedStrip } from "./strip.js";
import type { Edge, Transducer } from "./transducer.js";

/** A factor on an edge's weight. */
export type Tilt = (edge: Edge) => number;

/** The first two derivatives of the logarithm of an edge's weight. */
export type Slopes = (edge: Edge) => readonly [first: number, second: number];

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

const gauges = new WeakMap<Transducer, Gauge>();

/** x · 2^power, where 2^power alone might not be finite. */
function scaled(x: number, power: number): number {
  const half = Math.trunc(power / 2);
  return x * 2 ** half * 2 ** (power - half);
}

/** `resting` is the tilt that holds unless another is asked for. */
export function weigh(
  { transducer, layers, plan }: PlannedStrip,
  values: Float64Array,
  resting: Tilt = () => 1,
): Weighing {
  const { edges } = transducer;
  const powers = Array.from(values, (value) => (value ? Math.round(Math.log2(value)) : 0));
  const mantissas = edges.map(({ factors }) =>
    factors.reduce((product, i) => product * scaled(values[i], -powers[i]), 1),
  );
  const plain = edges.map(({ factors }) => factors.reduce((sum, i) => sum + powers[i], 0));
  const logsOf = (exponents: number[]): number[] =>
    exponents.map((exponent, edge) => exponent + Math.log2(mantissas[edge]));
  const gauge = gauges.get(transducer) ?? balancing(transducer);
  gauges.set(transducer, gauge);
  const exponents = gauge(logsOf(plain)).map((shift, edge) => shift + plain[edge]);
  const logs = logsOf(exponents);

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
      weights.push(scaled(mantissas[edge], exponents[edge] + Math.round(before[from]) - Math.round(sizes[to])));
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
