// The tensor of one unit cell, which is the model's transducer with its weights. It is plain data, so a thread can take it.
//
//            read (north)
//                 |
//   carry in ———— A ———— carry out
//    (west)       |        (east)
//           write (south)

import { largest, tabulate } from "../common/range.js";
import { rowOf } from "../model/lattice.js";
import { factorLogs, type Model } from "../model/model.js";
import type { Equivalences } from "../model/rules.js";
import { transducerOf } from "../tensor/build.js";
import type { Transducer } from "../tensor/transducer.js";

export interface TensorEdge {
  /** North, east, south and west. */
  legs: number[];
  /** What the cell turns out to be. Several edges may share that. */
  move: number;
  /** In the gauge, and over the largest. */
  weight: number;
  /** The logarithm of the weight before the gauge. */
  log: number;
  /** The same as it counts in the entropy, where the copies of a rod that share a weight are one configuration. */
  entropyLog: number;
  /** The sites that it gives to kinds: the cell's distance in columns and rows, the site in it, and the kind. */
  covers: { column: number; row: number; site: number; kind: number; orientation: number }[];
}

export interface SiteTensor {
  /** The number of values of the vertical legs, and of the horizontal ones. */
  dimensions: number[];
  edges: TensorEdge[];
  /** The logarithm of the factor taken out of each weight. */
  logScale: number;
  /** Per axis and value, the logarithm of the factor on a south or east leg. A north or west one has its inverse. */
  gauge: number[][];
  sites: number;
  kinds: number;
  /** Each kind's first equal under the model's symmetries. */
  likes: number[];
  equivalences: Equivalences;
}

const MOST_BALANCING_SWEEPS = 60;
/** Balancing so many takes about half a second, and each sweep of the corners a fifth. */
const MOST_EDGES = 100_000;
/** Of the matrices that a sweep multiplies, which is χ times a leg's dimension. */
export const LARGEST_ORDER = 1100;
/** A bar needs χ = 12. */
const LARGEST_LEG = LARGEST_ORDER / 12;

/** Osborne's iteration along both axes: each value's factor in turn minimises the sum of the squared weights. */
function balance(legs: readonly number[][], logs: number[], dimensions: readonly number[]): number[][] {
  const gauge = dimensions.map((length) => tabulate(length, () => 0));
  const variables = gauge.flatMap((values, axis) => {
    const [out, into] = axis ? [1, 3] : [2, 0];
    const sides = values.map((): number[][] => [[], []]);
    for (const [edge, own] of legs.entries()) {
      if (own[out] === own[into]) continue;
      sides[own[out]][0].push(edge);
      sides[own[into]][1].push(edge);
    }
    return sides
      .map((own, value) => ({ axis, value, sides: own }))
      .filter((own) => own.sides.every(({ length }) => length));
  });
  const logNorm = (edges: readonly number[]): number => {
    const top = edges.reduce((most, edge) => Math.max(most, logs[edge]), -Infinity);
    return top + Math.log(edges.reduce((sum, edge) => sum + Math.exp(2 * (logs[edge] - top)), 0)) / 2;
  };
  for (let sweep = 0; sweep < MOST_BALANCING_SWEEPS; sweep++) {
    for (const { axis, value, sides } of variables) {
      const step = (logNorm(sides[1]) - logNorm(sides[0])) / 2;
      gauge[axis][value] += step;
      for (const [side, edges] of sides.entries()) for (const edge of edges) logs[edge] += side ? -step : step;
    }
  }
  return gauge;
}

function dimensionsOf({ edges, letters }: Transducer): number[] {
  return [letters.length, edges.reduce((most, { to }) => Math.max(most, to + 1), 0)];
}

/** Whether corners can take the model's tensor as far as a bar needs. */
export function fitsCorners(model: Model, values: Float64Array): boolean {
  const transducer = transducerOf(model, values);
  return transducer.edges.length <= MOST_EDGES && largest(dimensionsOf(transducer)) <= LARGEST_LEG;
}

/** `values` are those of the model's factors. */
export function siteTensor(model: Model, values: Float64Array): SiteTensor {
  const transducer = transducerOf(model, values);
  const { edges } = transducer;
  const { geometry, rules, kinds } = model;
  const legs = edges.map(({ read, to, write, from }) => [read, to, write, from]);
  const dimensions = dimensionsOf(transducer);
  const edgeLogs = (ofFactors: Float64Array): number[] =>
    edges.map(({ factors }) => factors.reduce((sum, i) => sum + ofFactors[i], 0));
  const own = edgeLogs(values.map(Math.log));
  const entropyLogs = edgeLogs(factorLogs(model, values));
  const logs = own.slice();
  const gauge = balance(legs, logs, dimensions);
  const logScale = logs.reduce((most, log) => Math.max(most, log), -Infinity);
  const sites = geometry.sites.length;
  const covers = rules.moves.map(({ parts }) =>
    parts.flatMap(({ kind, cells, orientation = 0 }) =>
      cells.map(([column, line]) => ({ column, row: rowOf(geometry, line), site: line % sites, kind, orientation })),
    ),
  );
  const groups = model.alike(values);
  return {
    ...{ dimensions, logScale, gauge, sites, kinds: kinds.length },
    edges: edges.map(({ move }, i) => ({
      legs: legs[i],
      move,
      weight: Math.exp(logs[i] - logScale),
      log: own[i],
      entropyLog: entropyLogs[i],
      covers: covers[move],
    })),
    likes: kinds.map((_, kind) => Number(groups.find((group) => group.includes(kind))?.[0])),
    equivalences: model.equivalences(values),
  };
}
