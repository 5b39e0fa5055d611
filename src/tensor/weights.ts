// The weights of a transducer's edges, in the gauge, and their derivatives. Each is a mantissa and a power of two, so that
// no activity is too large or too small.

import type { Model } from "../model/model.js";
import type { Parameters } from "../model/parameters.js";
import { type Gauge, gaugeOf } from "./gauge.js";
import type { Edge, Transducer } from "./transducer.js";

/** The first two derivatives of the logarithm of an edge's weight. */
export type Slopes = (edge: Pick<Edge, "move" | "factors">) => readonly [first: number, second: number];

export interface EdgeWeight {
  mantissa: number;
  exponent: number;
  /** log2 of the weight. */
  log: number;
}

/** The gauge sees the log2 of the factors in such steps. So nearby points share it, and with it their eigenvectors' scale. */
const GRAIN = 1 / 8;

/** With the last gauge that was worked out, and the rounded logarithms that it was for. */
const gauges = new WeakMap<Transducer, { gauge: Gauge; key?: string; shifts?: number[] }>();

/** x · 2^power, where 2^power alone might not be finite. */
export function timesPowerOfTwo(x: number, power: number): number {
  const half = Math.trunc(power / 2);
  return x * 2 ** half * 2 ** (power - half);
}

function gaugeShifts(transducer: Transducer, values: Float64Array): number[] {
  const rough = values.map((value) => (value ? GRAIN * Math.round(Math.log2(value) / GRAIN) : 0));
  const { gauge = gaugeOf(transducer), key, shifts } = gauges.get(transducer) ?? {};
  if (shifts && key === rough.join()) return shifts;
  const own = gauge(transducer.edges.map(({ factors }) => factors.reduce((sum, i) => sum + rough[i], 0)));
  gauges.set(transducer, { gauge, key: rough.join(), shifts: own });
  return own;
}

/** Gives the weight of an edge, with its own factors or others in their place. `values` are those of the model's factors. */
export function edgeWeights(
  transducer: Transducer,
  values: Float64Array,
): (edge: number, factors: readonly number[]) => EdgeWeight {
  const powers = Array.from(values, (value) => (value ? Math.round(Math.log2(value)) : 0));
  const mantissas = powers.map((power, i) => timesPowerOfTwo(values[i], -power));
  const shifts = gaugeShifts(transducer, values);
  return (edge, factors) => {
    let mantissa = 1;
    let exponent = shifts[edge];
    for (const factor of factors) {
      mantissa *= mantissas[factor];
      exponent += powers[factor];
    }
    return { mantissa, exponent, log: exponent + Math.log2(mantissa) };
  };
}

/** What a derivative is taken by: a parameter, or its logarithm. */
export interface Variable {
  name: string;
  isLogarithmic: boolean;
}

/**
 * Per factor, the first two derivatives of its logarithm. Nothing where a weight has no derivative, or leaves 0 and so brings in
 * edges that the transducer does not have.
 */
export function factorSlopes({ factors }: Model, parameters: Parameters, by: Variable): number[][] | undefined {
  const values = new Map(Object.entries(parameters));
  const rates = factors.map(({ expression }) => {
    const [value, first, second] = expression.evaluate(values, by.name, by.isLogarithmic);
    return first === 0 && second === 0 ? [0, 0] : [first / value, second / value - (first / value) ** 2];
  });
  return rates.flat().every(Number.isFinite) ? rates : undefined;
}

export function slopesBy(model: Model, parameters: Parameters, by: Variable): Slopes | undefined {
  const rates = factorSlopes(model, parameters, by);
  if (!rates) return undefined;
  const total = (edge: Pick<Edge, "factors">, order: number): number =>
    edge.factors.reduce((sum, i) => sum + rates[i][order], 0);
  return (edge) => [total(edge, 0), total(edge, 1)];
}
