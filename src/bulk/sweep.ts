// One sweep of the corner transfer matrix renormalisation group (Nishino and Okunishi, J. Phys. Soc. Jpn. 65, 891), with
// any supercell and the oblique projectors of Corboz, Rice and Troyer (Phys. Rev. Lett. 113, 046402).
//
//   Q0 —/— Q1      Expand: each corner takes in its two edges and a site, and is then a quarter of the lattice.
//   |      |       Project: four quarters make a ring. On the cut between two of them, find the χ values that matter.
//   Q3 ——— Q2      Renormalise: cut the legs of the quarters, and of the edges grown by a site, back to those values.
//
// With L and R the parts of the ring on either side of a cut, and L R ≈ U S Vᵀ, the cut is replaced by R V S^−1/2 times
// S^−1/2 Uᵀ L. No singular value decomposition is made. V is kept from the last sweep, the QR factorisation L R V = U T
// gives U, and T stands in for S. The next V is Rᵀ Lᵀ U. That is subspace iteration, one step to a sweep, and it keeps
// each new leg's basis close to the old one's.

import { type Layout, type Place, renamed } from "./environment.js";
import { type Block, type Factors, Program, transposed } from "./program.js";
import { beside } from "./supercell.js";
import { isMirror, type Symmetry } from "./symmetry.js";
import type { SiteTensor } from "./tensor/site-tensor.js";

/** A half cut sees the two quarters beside it, and a full cut all four. */
export type CutKind = "half" | "full";

/** The blocks that are not zero, each with the values of the short legs on its rows and on its columns. */
type Sparse = { row: number; column: number; block: Block }[];

/** For each value of the short leg, a block with the old long leg as rows and the new one as columns. */
interface Projector {
  blocks: Block[];
  /** Of the new leg's values. */
  factors: Block;
  /** The product with the quarter beside it, where the cut has needed that anyway. */
  onward?: Block[] | undefined;
}

/** The tensor before a cut ends with the one, and that after it starts with the other. */
interface Cut {
  starting: Projector;
  ending: Projector;
}

export interface Sweep {
  program: Program;
  /** Each cut's V. */
  tracked: Block[][];
  /** Where the cuts tell what they kept and left out. */
  outcomes: Factors["outcome"][];
}

function flipped(matrix: Sparse): Sparse {
  return matrix.map(({ row, column, block }) => ({ row: column, column: row, block: transposed(block) }));
}

class SweepWriter {
  readonly outcomes: number[] = [];
  private readonly weights: number[];

  constructor(
    readonly program: Program,
    private readonly tensor: SiteTensor,
    private readonly layout: Layout,
  ) {
    this.weights = tensor.entries.map(({ weight }) => program.number(weight));
  }

  /** Takes in a site. `frame` gives the block for two values on the legs `outer`, and the other two legs label the result. */
  private withSite(
    outer: readonly number[],
    row: number,
    column: number,
    frame: (a: number, b: number) => Block,
  ): Sparse {
    const { entries, dimensions } = this.tensor;
    const radix = Math.max(...dimensions);
    const frames = new Map<number, Block>();
    const sums = new Map<number, { weight: number; block: Block }[]>();
    for (const [i, { legs }] of entries.entries()) {
      const [a, b] = [legs[outer[0] & 3], legs[outer[1] & 3]];
      const block = frames.get(a * radix + b) ?? frame(a, b);
      frames.set(a * radix + b, block);
      const key = legs[row & 3] * radix + legs[column & 3];
      const terms = sums.get(key) ?? [];
      terms.push({ weight: this.weights[i], block });
      sums.set(key, terms);
    }
    return Array.from(sums, ([key, terms]) => ({
      row: Math.floor(key / radix),
      column: key % radix,
      block: this.program.sum(terms),
    }));
  }

  /** A sparse matrix times a tall one, in blocks that follow each other. */
  private times(matrix: Sparse, tall: readonly Block[]): Block[] {
    const rows: Block[][] = [];
    for (const { row, column, block } of matrix) {
      rows[row] ??= [];
      rows[row].push(block, tall[column]);
    }
    return this.program.reserve(rows.length).map((target, row) => this.program.product(rows[row], target));
  }

  /** Aᵀ B, for two tall matrices. */
  private overlap(a: readonly Block[], b: readonly Block[]): Block {
    return this.program.product(a.flatMap((block, value) => [transposed(block), b[value]]));
  }

  expand(): Sparse[][] {
    const { program, layout } = this;
    const { corners, edges } = layout;
    const quarter = ({ at, side }: Place): Sparse => {
      const before = edges[at][(side + 3) & 3];
      const rest = edges[at][side].map((edge) => program.product([corners[at][side], edge]));
      return this.withSite([side + 3, side], side + 2, side + 1, (a, b) => program.product([before[a], rest[b]]));
    };
    const image = (matrix: Sparse, symmetry: Symmetry, side: number): Sparse => {
      const [rows, columns] = [symmetry.values[side & 1], symmetry.values[~side & 1]];
      const moved = matrix.map(({ row, column, block }) => ({ row: rows[row], column: columns[column], block }));
      return isMirror(symmetry) ? flipped(moved) : moved;
    };
    return layout.everywhere("corner", quarter, image);
  }

  project(quarters: Sparse[][], kind: CutKind, tracked: Block[][][]): Cut[][] {
    const { program, layout } = this;
    const cut = ({ at, side }: Place): Cut => {
      // Clockwise round the square of four positions, from the quarter before the cut.
      const ring = [[], [1], [1, 2], [2]].map(
        (path, i) => quarters[beside(layout.cell, at, ...path.map((step) => side + step))][(side + i) & 3],
      );
      const left = kind === "half" ? [ring[0]] : [ring[3], ring[0]];
      const right = kind === "half" ? [ring[1]] : [ring[1], ring[2]];
      const ending = right.reduceRight((tall, quarter) => this.times(quarter, tall), tracked[at][side]);
      const u = left.reduceRight((tall, quarter) => this.times(quarter, tall), ending);
      const factors = program.cut(u, ending);
      const starting = left.reduce((tall, quarter) => this.times(flipped(quarter), tall), u);
      const onward = this.times(flipped(right[0]), starting);
      program.unitColumns(tracked[at][side][0], kind === "half" ? onward : this.times(flipped(right[1]), onward));
      this.outcomes.push(factors.outcome);
      return {
        starting: { blocks: starting, factors: factors.starting, onward },
        ending: { blocks: ending, factors: factors.ending, onward: kind === "half" ? u : undefined },
      };
    };
    const image = ({ starting, ending }: Cut, symmetry: Symmetry, side: number): Cut => {
      const moved = ({ blocks, factors, onward }: Projector): Projector => ({
        blocks: renamed(blocks, symmetry.values[~side & 1]),
        factors,
        onward: onward && renamed(onward, symmetry.values[side & 1]),
      });
      return isMirror(symmetry)
        ? { starting: moved(ending), ending: moved(starting) }
        : { starting: moved(starting), ending: moved(ending) };
    };
    return layout.everywhere("cut", cut, image);
  }

  renormalise(quarters: Sparse[][], cuts: Cut[][]): void {
    const { program, layout } = this;
    const { cell, corners, edges } = layout;
    for (const { at, side } of layout.ownCorners) {
      const from = beside(cell, at, side, side + 3);
      const { starting } = cuts[beside(cell, from, side + 2)][(side + 3) & 3];
      const { ending } = cuts[from][side];
      const corner = starting.onward
        ? this.overlap(starting.onward, ending.blocks)
        : this.overlap(starting.blocks, ending.onward ?? this.times(quarters[from][side], ending.blocks));
      program.rescale(corners[at][side], [corner], starting.factors, ending.factors);
    }
    for (const { at, side } of layout.ownEdges) {
      const from = beside(cell, at, side);
      const { starting } = cuts[beside(cell, from, side + 3)][side];
      const { ending } = cuts[from][side];
      const grown = this.withSite([side, side + 1], side + 2, side + 3, (outer, after) =>
        program.product([edges[from][side][outer], ending.blocks[after]]),
      );
      const edge = program.reserve(edges[at][side].length).map((target, value) =>
        program.product(
          grown.flatMap(({ row, column, block }) =>
            row === value ? [transposed(starting.blocks[column]), block] : [],
          ),
          target,
        ),
      );
      program.rescale(edges[at][side][0], edge, starting.factors, ending.factors);
    }
  }
}

/** It adds the tracked vectors to the layout. */
export function sweepOf(tensor: SiteTensor, layout: Layout, kind: CutKind): Sweep {
  const tracked: Block[][] = [];
  const reserve = ({ side }: Place): Block[] => {
    tracked.push(layout.reserve(tensor.dimensions[(kind === "half" ? side : ~side) & 1]));
    return tracked[tracked.length - 1];
  };
  const vectors = layout.everywhere("cut", reserve, (blocks) => blocks);
  const writer = new SweepWriter(new Program(layout.blocks), tensor, layout);
  const quarters = writer.expand();
  writer.renormalise(quarters, writer.project(quarters, kind, vectors));
  return { program: writer.program, tracked, outcomes: writer.outcomes };
}
