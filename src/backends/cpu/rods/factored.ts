// Drives the factored product in f64: gather and three sites, then the tree below each root row.

import { range } from "../../../common/range.js";
import { noise } from "../../../linalg/start.js";
import { chainCount } from "../../../strip/rods/counting.js";
import { childCount, levelShapes, ODD_SIGNS } from "../../../strip/rods/tree.js";
import type { Machine } from "../machine.js";
import type { Orbits } from "./orbits.js";

const ELEMENT = 16;
const GATHER_CHUNK = 192 * ELEMENT;
const SPREAD_CHUNK = 2048 * ELEMENT;
const ORBITS_PER_TASK = 2048;
/** The root has at most this many children. */
const ROOT_ROWS = 7;
/** Root rows beyond this size are made in several rounds, each of which gathers again. */
const ROOT_BYTES = 2 ** 31;
/** Of the second level that is done breadth first. */
const SPREAD_BYTES = 2 ** 26;

/** Plain lanes are the two sectors. Otherwise lane 0 holds a vector of one sector, and lane 1 receives its ∂/∂ze. */
export type Lanes = "plain" | "evenSlope" | "oddSlope";

/** What each sign of a link puts on the two lanes. */
const SIGNS: Record<Lanes, number[]> = {
  plain: ODD_SIGNS.flatMap((sign) => [1, sign]),
  evenSlope: ODD_SIGNS.flatMap(() => [1, 0]),
  oddSlope: ODD_SIGNS.flatMap((sign) => [sign, 0]),
};

/** A narrower strip's folded vector fits a usual cache. */
const SORTED = { fromWidth: 19, sites: 7 };

interface Layout {
  rootRows: number;
  /** Bytes for the root rows, then for each level that the threads do breadth first. */
  buffers: number[];
  stackBytes: number;
}

function layout(width: number, threads: number, rootBytes: number): Layout {
  const rowBytes = levelShapes(width).map(({ long }) => long * ELEMENT);
  const rootRows = Math.max(1, Math.min(ROOT_ROWS, Math.floor(rootBytes / rowBytes[0])));
  const buffers = [rootRows * rowBytes[0]];
  if (threads > 1 && rowBytes.length > 3)
    buffers.push(
      chainCount(4) * rowBytes[1],
      Math.min(chainCount(8) * rowBytes[2], Math.max(SPREAD_BYTES, chainCount(4) * rowBytes[2])),
    );
  const stackBytes = rowBytes.slice(buffers.length).reduce((sum, bytes) => sum + chainCount(4) * bytes, 0);
  return { rootRows, buffers, stackBytes };
}

/**
 * The order of the gather's chunks. Rings that are translations of each other read the same orbit, and have the same words
 * in them at shifted places. So chunks are sorted by the word of least hash in their common sites, as genome indices sort
 * reads by minimisers, and an orbit is mostly still in the cache when it is read again.
 */
function gatherOrder(width: number): number[] {
  const [{ long }] = levelShapes(width);
  const chunks = range(0, Math.ceil((long * ELEMENT) / GATHER_CHUNK) - 1);
  if (width < SORTED.fromWidth) return chunks;
  const word = SORTED.sites;
  // The last twelve edges of a chain vary within its chunk.
  const weights = range(12, 2 * width - 7)
    .map(chainCount)
    .reverse();
  const keys = chunks.map((chunk) => {
    let [left, bits, least] = [((chunk + 0.5) * GATHER_CHUNK) / ELEMENT, 0, Infinity];
    for (const [edge, weight] of weights.entries()) {
      bits = (2 * bits + Number(left >= weight)) % 4 ** word;
      if (left >= weight) left -= weight;
      if (edge % 2 && edge >= 2 * word - 1) least = Math.min(least, noise(bits));
    }
    return least;
  });
  return chunks.sort((a, b) => keys[a] - keys[b]);
}

export function factoredBytes(width: number, threads: number): number {
  const { buffers, stackBytes } = layout(width, threads, ROOT_BYTES);
  return buffers.reduce((sum, bytes) => sum + bytes, threads * (stackBytes + 8 * GATHER_CHUNK));
}

export class FactoredProduct {
  private readonly layout: Layout;
  private readonly buffers: number[];
  private readonly stacks: number;
  private readonly blocks: number;
  private readonly levels: number;
  private readonly weights: number;
  private readonly powers: number;
  private readonly partials: number;
  private readonly order: number;
  private loaded: { weights: Float64Array; lanes: Lanes } | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly orbits: Orbits,
    rootBytes: number = ROOT_BYTES,
  ) {
    const { width, levels, nodes, count } = orbits;
    this.layout = layout(width, machine.threads, rootBytes);
    this.buffers = this.layout.buffers.map((bytes) => machine.allocate(bytes));
    this.stacks = machine.allocate(machine.threads * this.layout.stackBytes);
    this.blocks = machine.allocate(machine.threads * 8 * GATHER_CHUNK);
    this.order = machine.holding(gatherOrder(width));
    this.weights = machine.allocate(7 * ELEMENT);
    this.powers = machine.allocate((width + 1) * ELEMENT);
    this.partials = machine.allocate(Math.ceil(count / ORBITS_PER_TASK) * ELEMENT);
    this.levels = machine.allocate(16 * levels.length);
    machine
      .u32(this.levels, 4 * levels.length)
      .set(
        levels.flatMap((level) => [nodes + 4 * level.offset, level.long * ELEMENT, level.short * ELEMENT, level.sites]),
      );
  }

  setWeights(weights: Float64Array, lanes: Lanes): void {
    const { width } = this.orbits;
    if (weights === this.loaded?.weights && lanes === this.loaded.lanes) return;
    this.loaded = { weights, lanes };
    const [z0, zi, ze] = weights;
    this.machine.f64(this.weights, 14).set([z0, z0, zi, zi, ze, ze].concat(SIGNS[lanes]));
    const powers = this.machine.f64(this.powers, 2 * (width + 1)).fill(0);
    for (let bonds = 0; lanes !== "oddSlope" && bonds <= width; bonds++) {
      const empty = z0 ** (width - bonds);
      powers[2 * bonds] = empty * ze ** bonds;
      if (lanes === "evenSlope" && bonds > 0) powers[2 * bonds + 1] = empty * bonds * ze ** (bonds - 1);
    }
  }

  apply(from: number, to: number, lanes: Lanes): void {
    const { machine, weights, blocks, partials } = this;
    const { levels, index, count, shapes } = this.orbits;
    const dual = Number(lanes !== "plain");
    const leaves = to + ELEMENT;
    const rowBytes = levels[0].long * ELEMENT;
    const isLeaf = levels.length === 1;
    let pending = this.node(0, 0) & 255;
    for (let first = 0; pending; first += this.layout.rootRows) {
      let rest = pending;
      for (let taken = 0; taken < this.layout.rootRows; taken++) rest &= rest - 1;
      const mask = pending ^ rest;
      const rows = isLeaf ? leaves + first * ELEMENT : this.buffers[0];
      const tasks = Math.ceil(rowBytes / GATHER_CHUNK);
      machine.run(
        "gatherRows",
        tasks,
        GATHER_CHUNK,
        dual,
        weights,
        this.levels,
        index,
        from,
        blocks,
        rows,
        mask,
        this.order,
      );
      for (let row = 0; !isLeaf && row < childCount(mask); row++) {
        this.descend(1, first + row, 1, rows + row * rowBytes, leaves, dual);
      }
      pending = rest;
    }
    const tasks = Math.ceil(count / ORBITS_PER_TASK);
    machine.run("emptyRow", tasks, ORBITS_PER_TASK, count, shapes, this.powers, from, partials);
    machine.kernels.sumPartials(partials, tasks, 1, to, 0);
  }

  private node(depth: number, row: number): number {
    return this.machine.u32(this.orbits.nodes + 4 * (this.orbits.levels[depth].offset + row), 1)[0];
  }

  private descend(depth: number, first: number, rows: number, from: number, leaves: number, dual: number): void {
    const { machine, weights, stacks } = this;
    const { levels } = this.orbits;
    const level = this.levels + 16 * depth;
    if (depth === this.buffers.length) {
      const rowBytes = levels[depth - 1].long * ELEMENT;
      machine.run(
        "finishRows",
        rows,
        dual,
        weights,
        level,
        first,
        from,
        rowBytes,
        stacks,
        this.layout.stackBytes,
        leaves,
      );
      return;
    }
    const to = this.buffers[depth];
    const rowBytes = levels[depth].long * ELEMENT;
    const childAfter = (row: number): number => (this.node(depth, row) >>> 8) + childCount(this.node(depth, row));
    // As many rows at a time as have room for their children.
    for (let begin = first, end = first + 1; begin < first + rows; begin = end++) {
      const child = this.node(depth, begin) >>> 8;
      while (end < first + rows && (childAfter(end) - child) * rowBytes <= this.layout.buffers[depth]) end++;
      const source = from + (begin - first) * levels[depth - 1].long * ELEMENT;
      machine.run(
        "spreadRows",
        (end - begin) * Math.ceil(rowBytes / SPREAD_CHUNK),
        SPREAD_CHUNK,
        dual,
        weights,
        level,
        begin,
        source,
        to,
      );
      this.descend(depth + 1, child, childAfter(end - 1) - child, to, leaves, dual);
    }
  }
}
