// What stands for the rest of the lattice, round each position of a supercell.
//
//   C0 — E0 — C1      Edge k lies on side k, and corner k before it. Their long legs go clockwise, and have at most χ
//   |    |    |       values. An edge is one block for each value of the short leg that meets the site.
//   E3 — A —— E1
//   |    |    |
//   C3 — E2 — C2

import { tabulate } from "../common/range.js";
import { type Block, blocksFrom, transposed } from "./program.js";
import type { Start } from "./starts.js";
import { areaOf, beside, type Supercell } from "./supercell.js";
import { isMirror, type Symmetry } from "./symmetry.js";

/** The numbers in the blocks of a layout, outside WebAssembly's memory. */
export interface Environment {
  size: number;
  data: Float64Array;
}

export interface Place {
  at: number;
  side: number;
}

/** Corners and quarters lie between two sides. A cut lies on a side, between a position and the next one clockwise. */
type Lying = "corner" | "edge" | "cut";

export function renamed<Item>(items: readonly Item[], values: readonly number[]): Item[] {
  const images = items.slice();
  for (const [value, item] of items.entries()) images[values[value]] = item;
  return images;
}

/** Where the corners and edges lie among the blocks. An image under the symmetry shares the blocks of its original. */
export class Layout {
  /** By position, then by side. */
  readonly corners: Block[][];
  readonly edges: Block[][][];
  /** The places whose blocks are their own. */
  readonly ownCorners: Place[] = [];
  readonly ownEdges: Place[] = [];
  blocks = 0;

  constructor(
    readonly cell: Supercell,
    readonly dimensions: readonly number[],
    readonly group: readonly Symmetry[],
  ) {
    this.corners = this.everywhere(
      "corner",
      (place) => {
        this.ownCorners.push(place);
        return this.reserve(1)[0];
      },
      (block, symmetry) => (isMirror(symmetry) ? transposed(block) : block),
    );
    this.edges = this.everywhere(
      "edge",
      (place) => {
        this.ownEdges.push(place);
        return this.reserve(dimensions[place.side & 1]);
      },
      (blocks, symmetry, side) =>
        renamed(isMirror(symmetry) ? blocks.map(transposed) : blocks, symmetry.values[side & 1]),
    );
  }

  reserve(count: number): Block[] {
    this.blocks += count;
    return blocksFrom(this.blocks - count, count);
  }

  /** By position and side. It makes one item of each orbit of the group, and the others as images of that. */
  everywhere<Item>(
    lying: Lying,
    make: (place: Place) => Item,
    image: (item: Item, symmetry: Symmetry, side: number) => Item,
  ): Item[][] {
    const items = tabulate(areaOf(this.cell), (): Item[] => []);
    for (const [at, own] of items.entries()) {
      for (let side = 0; side < 4; side++) {
        if (side in own) continue;
        own[side] = make({ at, side });
        for (const symmetry of this.group) {
          // A mirror makes clockwise anticlockwise.
          const mirrors = isMirror(symmetry);
          const position = symmetry.positions[mirrors && lying === "cut" ? beside(this.cell, at, side + 1) : at];
          const other = (symmetry.sides[side] + Number(mirrors && lying === "corner")) & 3;
          items[position][other] ??= image(own[side], symmetry, side);
        }
      }
    }
    return items;
  }

  /** The far boundary alone, whose long legs have one value. */
  boundary({ boundary }: Start): Environment {
    const data = new Float64Array(this.blocks);
    for (const { at, side } of this.ownCorners) data[this.corners[at][side] >> 1] = 1;
    for (const { at, side } of this.ownEdges) {
      const length = Math.hypot(...boundary[at][side]);
      for (const [value, block] of this.edges[at][side].entries())
        data[block >> 1] = boundary[at][side][value] / length;
    }
    return { size: 1, data };
  }
}

/** With larger blocks, padded with zeros, or with smaller ones, which keep the values that weigh most. */
export function resized({ size: old, data }: Environment, size: number): Environment {
  const blocks = data.length / (old * old);
  const result = new Float64Array(blocks * size * size);
  const common = Math.min(size, old);
  for (let block = 0; block < blocks; block++) {
    for (let row = 0; row < common; row++) {
      const from = (block * old + row) * old;
      const to = (block * size + row) * size;
      for (let column = 0; column < common; column++) result[to + column] = data[from + column];
    }
  }
  return { size, data: result };
}

/** Copies blocks of an environment, as they are to be read, one after the other. */
export function gathered({ size, data }: Environment, blocks: readonly Block[]): Float64Array {
  const entries = size * size;
  const result = new Float64Array(blocks.length * entries);
  for (const [i, block] of blocks.entries()) {
    const from = (block >> 1) * entries;
    const [rowStep, columnStep] = block & 1 ? [1, size] : [size, 1];
    for (let row = 0, to = i * entries; row < size; row++)
      for (let column = 0; column < size; column++) result[to++] = data[from + row * rowStep + column * columnStep];
  }
  return result;
}
