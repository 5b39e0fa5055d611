// The corner transfer matrix renormalisation group (Nishino and Okunishi, J. Phys. Soc. Jpn. 65, 891), with any supercell
// and the oblique projectors of Corboz, Rice and Troyer (Phys. Rev. Lett. 113, 046402).
//
//   C0 — E0 — C1      Round each position, four corners and four edges stand for the rest of the lattice.
//   |    |    |       Edge k lies on side k, and corner k before it. Their legs go clockwise, and an edge's
//   E3 — A —— E1      middle leg meets the site. The other legs have at most χ values.
//   |    |    |
//   C3 — E2 — C2
//
// A sweep lets every corner and edge take in one more site, and cuts the grown legs back to χ values.

import { tabulate } from "../common/range.js";
import type { Checkpoint } from "../linalg/space.js";
import { type Dense, type DenseAlgebra, normalised, reshaped, transposed } from "./dense.js";
import { beside, type Pattern, type Supercell } from "./patterns.js";
import type { SiteTensor } from "./site-tensor.js";

/** By position, then by side. An edge has its first leg as rows. */
export interface Environment {
  cell: Supercell;
  corners: Dense[][];
  edges: Dense[][];
}

/** How many singular values a cut keeps, and below what share of the first it keeps none. */
export interface Truncation {
  chi: number;
  floor: number;
}

/** A cut is replaced by `ending` times `starting`. The tensor before it takes the one, and that after it the other. */
interface Projectors {
  ending: Dense;
  starting: Dense;
  discarded: number;
}

/** All four sides continue one configuration, or they would choose different ordered states and never settle. */
export function boundaryOf({ edges, dimensions }: SiteTensor, { cell, edges: chosen }: Pattern): Environment {
  const edgeOf = (edge: number, side: number): Dense => {
    const data = Float64Array.from({ length: dimensions[side & 1] }, (_, value) =>
      Number(value === edges[edge].legs[side]),
    );
    return { rows: 1, columns: data.length, data };
  };
  return {
    cell,
    corners: chosen.map(() => tabulate(4, () => ({ rows: 1, columns: 1, data: Float64Array.of(1) }))),
    edges: chosen.map((edge) => tabulate(4, (side) => edgeOf(edge, side))),
  };
}

/** The same environment for the tensor of a nearby point, whose gauge is another. */
export function regauged(environment: Environment, from: SiteTensor["gauge"], { gauge }: SiteTensor): Environment {
  const edges = environment.edges.map((own) =>
    own.map((edge, side): Dense => {
      const [axis, sign] = [side & 1, side === 0 || side === 3 ? 1 : -1];
      const factors = gauge[axis].map((log, value) => Math.exp(sign * (log - from[axis][value])));
      const last = edge.columns / factors.length;
      return { ...edge, data: edge.data.map((x, i) => x * factors[Math.floor(i / last) % factors.length]) };
    }),
  );
  return { ...environment, edges };
}

export class Corners {
  constructor(
    readonly algebra: DenseAlgebra,
    readonly tensor: SiteTensor,
    readonly checkpoint: Checkpoint,
  ) {}

  /** With a checkpoint after each, since at a large χ one side's products take a good part of a second. */
  async eachSide<Result>(make: (side: number) => Result): Promise<Result[]> {
    const results: Result[] = [];
    for (let side = 0; side < 4; side++) {
      results.push(make(side));
      const pause = this.checkpoint();
      if (pause) await pause;
    }
    return results;
  }

  /**
   * Takes a tensor [a, before, outer, b] through the site. Seen from a side, `before` is the site's leg that comes before that
   * side's, and `outer` is that side's own. The result is [inner, a, after, b], or else [a, inner, after, b].
   */
  private throughSite(source: Dense, side: number, rows: number, isInnerFirst: boolean): Dense {
    const { edges, dimensions } = this.tensor;
    const [across, along] = [dimensions[side & 1], dimensions[~side & 1]];
    const columns = source.data.length / (rows * along * across);
    const list = new Float64Array(3 * edges.length);
    for (let i = 0; i < edges.length; i++) {
      const { legs, weight } = edges[i];
      list[3 * i] = (legs[(side + 3) & 3] * across + legs[side]) * columns;
      list[3 * i + 1] = (legs[side ^ 2] * (isInnerFirst ? rows : 1) * along + legs[(side + 1) & 3]) * columns;
      list[3 * i + 2] = weight;
    }
    const [fromStride, toStride] = [along * across * columns, (isInnerFirst ? 1 : across) * along * columns];
    return this.algebra.blockSum(source, { list, rows, columns, fromStride, toStride }, across * rows, along * columns);
  }

  /** A corner with its two edges and the site. */
  private quarter({ corners, edges }: Environment, at: number, side: number): Dense {
    const { algebra } = this;
    const before = edges[at][(side + 3) & 3];
    const frame = algebra.product(algebra.product(before, corners[at][side]), edges[at][side]);
    return normalised(this.throughSite(frame, side, before.rows, true));
  }

  /** With L R = U S Vᵀ for the two halves of the lattice, R V S^−1/2 and S^−1/2 Uᵀ L keep the most of their product. */
  private projectors(left: Dense, right: Dense, { chi, floor }: Truncation): Projectors {
    const { algebra } = this;
    const { values, discarded, ...vectors } = algebra.singular(algebra.product(left, right), chi, floor);
    for (const { columns, data } of [vectors.left, vectors.right]) {
      for (const [row, value] of values.entries())
        for (let at = row * columns, scale = value ** -0.5; at < (row + 1) * columns; at++) data[at] *= scale;
    }
    return {
      ending: algebra.product(right, transposed(vectors.right)),
      starting: algebra.product(vectors.left, left),
      discarded,
    };
  }

  /** Gives the next environment and the largest share that a cut left out, or nothing if the weights have vanished. */
  async sweep(
    environment: Environment,
    truncation: Truncation,
  ): Promise<{ environment: Environment; discarded: number } | undefined> {
    const { algebra } = this;
    const { cell } = environment;
    const [corners, edges] = [environment.corners.map((): Dense[] => []), environment.edges.map((): Dense[] => [])];
    /** By position and side, the cut on that side between this position and the next one clockwise. */
    const cuts = corners.map((): Projectors[] => []);
    for (const first of corners.keys()) {
      // Four positions make a square, each with the quarter of the lattice that lies behind it.
      const square = [first, beside(cell, first, 1), beside(cell, first, 1, 2), beside(cell, first, 2)];
      const quarters = await this.eachSide((side) => this.quarter(environment, square[side], side));
      const halves = await this.eachSide((side) =>
        normalised(algebra.product(quarters[side], quarters[(side + 1) & 3])),
      );
      const own = await this.eachSide((side) =>
        this.projectors(halves[(side + 3) & 3], halves[(side + 1) & 3], truncation),
      );
      if (own.some(({ starting }) => starting.rows === 0)) return undefined;
      await this.eachSide((side) => {
        cuts[square[side]][side] = own[side];
        const grown = algebra.product(own[(side + 3) & 3].starting, quarters[side]);
        corners[square[side ^ 2]][side] = normalised(algebra.product(grown, own[side].ending));
      });
    }
    for (const [at, own] of environment.edges.entries()) {
      await this.eachSide((side) => {
        const { starting } = cuts[beside(cell, at, side + 3)][side];
        const grown = this.throughSite(algebra.product(starting, own[side]), side, starting.rows, false);
        edges[beside(cell, at, side + 2)][side] = normalised(
          reshaped(algebra.product(grown, cuts[at][side].ending), starting.rows),
        );
      });
    }
    return {
      environment: { cell, corners, edges },
      discarded: Math.max(...cuts.flat().map(({ discarded }) => discarded)),
    };
  }
}
