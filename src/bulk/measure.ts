// What an environment says of the lattice: its free energy, and the probability of each edge of the tensor at each position.

import { largest, tabulate } from "../common/range.js";
import type { Corners, Environment } from "./corners.js";
import { type Dense, type DenseAlgebra, reshaped, scalarProduct, transposed } from "./dense.js";
import { beside, type Supercell, shifted } from "./patterns.js";
import type { SiteTensor } from "./site-tensor.js";

/** The places of the quantities in a measurement. The kinds' occupancies follow. */
export const FREE_ENERGY = 0;
export const MEAN_LOG = 1;
export const ORDER = 2;
/** The order parameter, or more where particles lie on a sublattice and yet cover all sites alike. */
export const ASYMMETRY = 3;
export const OCCUPANCY = 4;

export interface Measurement {
  /** Per site. MEAN_LOG is that of the weights. */
  quantities: number[];
  /** By position, then by edge. */
  probabilities: number[][];
  /** By how much they miss the sum rules, which an exact environment obeys. */
  violation: number;
}

/** Σ a[i, j, k] b[k, j, i]: two opposite walls that meet without a site between them. */
function closed(a: Dense, b: Dense): number {
  const middle = a.columns / b.rows;
  let sum = 0;
  for (let i = 0; i < a.rows; i++) {
    for (let j = 0; j < middle; j++) {
      for (let k = 0; k < b.rows; k++)
        sum += a.data[(i * middle + j) * b.rows + k] * b.data[(k * middle + j) * a.rows + i];
    }
  }
  return sum;
}

/** Per edge of the tensor, its part of the partition function at one position. */
function edgeParts(
  algebra: DenseAlgebra,
  { edges, dimensions }: SiteTensor,
  walls: readonly Dense[],
  [north, , south]: readonly Dense[],
): number[] {
  const [vertical, horizontal] = dimensions;
  // Two halves of the ring, as [a, west, north, b] and [east, south, a, b].
  const upper = algebra.product(walls[3], north);
  const lower = transposed(reshaped(algebra.product(walls[1], south), walls[1].rows));
  const [first, last] = [walls[3].rows, walls[1].rows];
  return edges.map(({ legs, weight }) => {
    let sum = 0;
    for (let a = 0; a < first; a++) {
      const [x, y] = [
        ((a * horizontal + legs[3]) * vertical + legs[0]) * last,
        ((legs[1] * vertical + legs[2]) * first + a) * last,
      ];
      for (let b = 0; b < last; b++) sum += upper.data[x + b] * lower.data[y + b];
    }
    return weight * sum;
  });
}

/** Neighbours must agree on the leg between them, and no probability is negative. */
function disagreement({ edges, dimensions }: SiteTensor, cell: Supercell, probabilities: readonly number[][]): number {
  const misses = probabilities.flatMap((own, at) =>
    [0, 1].flatMap((side) => {
      const [other, excess] = [probabilities[beside(cell, at, side)], tabulate(dimensions[side], () => 0)];
      for (const [edge, { legs }] of edges.entries()) {
        excess[legs[side]] += own[edge];
        excess[legs[side ^ 2]] -= other[edge];
      }
      return [...excess.map(Math.abs), largest(own.map((p) => -p))];
    }),
  );
  return largest(misses);
}

function spread(values: readonly number[]): number {
  return Math.max(...values) - Math.min(...values);
}

/** The occupancies, and the largest difference between two shares that a symmetry would make equal. */
function sharesOf(
  { edges, sites, kinds, equivalences }: SiteTensor,
  cell: Supercell,
  probabilities: readonly number[][],
): { order: number; occupancy: number[] } {
  const area = probabilities.length;
  const onSites = tabulate(kinds * sites, () => tabulate(area, () => 0));
  const oriented = tabulate(kinds, (): number[] => []);
  for (const [at, own] of probabilities.entries()) {
    for (const [edge, p] of own.entries()) {
      for (const { column, row, site, kind, orientation } of edges[edge].covers) {
        onSites[kind * sites + site][shifted(cell, at, column, row)] += p;
        oriented[kind][orientation] = (oriented[kind][orientation] ?? 0) + p / (area * sites);
      }
    }
  }
  const differences = [
    ...equivalences.sites.map((group) => spread(group.flatMap(([kind, site]) => onSites[kind * sites + site]))),
    ...equivalences.orientations.map((group) =>
      spread(group.map(([kind, orientation]) => oriented[kind][orientation] ?? 0)),
    ),
  ];
  return { order: largest(differences), occupancy: oriented.map((own) => own.reduce((sum, share) => sum + share, 0)) };
}

/** The largest difference between two positions in the probability of a move. */
function modulation({ edges }: SiteTensor, probabilities: readonly number[][]): number {
  const byMove = new Map(edges.map(({ move }) => [move, probabilities.map(() => 0)]));
  for (const [edge, { move }] of edges.entries()) {
    const sums = byMove.get(move) ?? [];
    for (const [at, own] of probabilities.entries()) sums[at] += own[edge];
  }
  return largest([...byMove.values()].map(spread));
}

/** The weight that one more site adds is Z(site) Z(no site) / Z(walls across) Z(walls along), in which all scales cancel. */
export async function measure(
  { algebra, tensor, checkpoint }: Corners,
  { cell, corners, edges }: Environment,
): Promise<Measurement> {
  const walls = edges.map((own, at) =>
    own.map((edge, side) =>
      reshaped(
        algebra.product(algebra.product(corners[at][side], edge), corners[at][(side + 1) & 3]),
        corners[at][side].rows,
      ),
    ),
  );
  let [log, meanLog] = [0, 0];
  const probabilities: number[][] = [];
  for (const [at, own] of edges.entries()) {
    const parts = edgeParts(algebra, tensor, walls[at], own);
    const total = parts.reduce((sum, part) => sum + part);
    const [west, north] = [beside(cell, at, 3), beside(cell, at, 0)];
    const [upper, lower] = [
      algebra.product(corners[at][0], corners[west][1]),
      algebra.product(corners[beside(cell, at, 0, 3)][2], corners[north][3]),
    ];
    const empty = scalarProduct(upper.data, transposed(lower).data);
    log += Math.log(
      Math.abs((total * empty) / closed(walls[at][3], walls[west][1]) / closed(walls[at][0], walls[north][2])),
    );
    for (const [edge, part] of parts.entries()) meanLog += (tensor.edges[edge].entropyLog * part) / total;
    probabilities.push(parts.map((part) => part / total));
    await checkpoint();
  }
  const { order, occupancy } = sharesOf(tensor, cell, probabilities);
  const missing = Math.abs(1 - occupancy.reduce((sum, share) => sum + share));
  return {
    quantities: [
      -(log / edges.length + tensor.logScale) / tensor.sites,
      meanLog / (edges.length * tensor.sites),
      order,
      Math.max(order, modulation(tensor, probabilities)),
      ...occupancy,
    ],
    probabilities,
    violation: Math.max(missing, disagreement(tensor, cell, probabilities)),
  };
}
