// Makes the rods' prefix tree and index on the device.

import censusSource from "../../../../shaders/census.wgsl";
import link from "../../../../shaders/rods/link.wgsl";
import orbits from "../../../../shaders/rods/orbits.wgsl";
import rings from "../../../../shaders/rods/rings.wgsl";
import tree from "../../../../shaders/rods/tree.wgsl";
import { tabulate } from "../../../common/range.js";
import { chainCount } from "../../../strip/rods/counting.js";
import type { RodStrip } from "../../../strip/rods/strip.js";
import { type LevelShape, levelShapes, runRanges } from "../../../strip/rods/tree.js";
import { type NodeSample, runningTotals, sampleNodes } from "../census.js";
import { wrongly } from "../guard.js";
import { cover, kernel, ranges } from "../kernel.js";
import type { Block } from "../place.js";
import type { Workspace } from "../workspace.js";

const ORBITS = kernel("rod orbits", 2000, censusSource, rings, orbits);
const TREE = kernel("rod tree", 8, tree);
const LINK = kernel("rod link", 100, censusSource, rings, link);
export const TABLE_KERNELS = [ORBITS, TREE, LINK];
/** Eight runs below the pair 00, five below 01. */
export const INDEX_RUNS = 13;
const LARGEST_PIECE = 2 ** 26;

export interface DeviceLevel extends LevelShape {
  /** Rows that come in. */
  rows: number;
  nodes: GPUBuffer;
  sample: NodeSample;
}

export interface RodTables {
  shapes: GPUBuffer;
  /** Each piece has a range of the chains of every run. */
  index: Block[];
  levels: DeviceLevel[];
  /** Masks, counts and rings, which last only as long as the temporary. */
  census: Record<"masks" | "counts" | "rings", GPUBuffer>;
}

/** Where each of the index's runs lies among the rings whose top edge is empty. Of one site, runs 3 to 7 are missing. */
function indexRuns(root: LevelShape): { first: number; length: number }[] {
  const runs = runRanges(root);
  const below00 = runs.reduce((sum, { length }) => sum + length, 0);
  const below01 = runs
    .slice(0, root.sites === 2 ? 5 : 2)
    .map(({ first, length }) => ({ first: below00 + first, length }));
  return tabulate(INDEX_RUNS, (run) => (run < 8 ? runs[run] : below01[run - 8]) ?? { first: 0, length: 0 });
}

export function nodeRoom(orbits: number, depth: number): number {
  return Math.min(orbits - 1, chainCount(4 * depth));
}

async function growTree(
  { width, orbits: size }: RodStrip,
  tables: Workspace,
  temporary: Workspace,
  list: GPUBuffer,
): Promise<DeviceLevel[]> {
  const leaves = size - 1;
  const befores = tabulate(2, () => temporary.zeros(4 * size));
  const shapes = levelShapes(width);
  const grown = shapes.map(({ sites }, depth) => {
    const room = nodeRoom(size, depth);
    const nodes = tables.zeros(8 * room);
    const buffers = { before: befores[depth % 2], nodes, parentsBefore: befores[1 - (depth % 2)], rings: list };
    const uniform = { leaves, left: width - 1 - 2 * depth - sites, sites, isRoot: depth === 0 };
    temporary.run(TREE, buffers, { ...uniform, writes: false }, cover(size));
    const children = runningTotals(temporary, buffers.before, leaves);
    temporary.run(TREE, buffers, { ...uniform, writes: true }, cover(size));
    return Promise.all([nodes, children, sampleNodes(temporary, nodes, room, "f32")]);
  });
  return (await Promise.all(grown)).map(([nodes, children, sample], depth, all) => {
    const isLast = depth === shapes.length - 1;
    if (isLast ? children !== leaves : children === 0 || children > nodeRoom(size, depth + 1))
      throw wrongly(`a level of the tree has ${children} nodes`);
    return { rows: all[depth - 1]?.[1] ?? 1, nodes, sample, ...shapes[depth] };
  });
}

/** What lasts goes in `tables`, and the rest in `temporary`. */
export async function rodTables(strip: RodStrip, tables: Workspace, temporary: Workspace): Promise<RodTables> {
  const { width, orbits: size } = strip;
  const candidates = chainCount(2 * width - 3);
  const entries = Math.ceil(candidates / 32);
  const [masks, counts] = tabulate(2, () => temporary.zeros(4 * (entries + 1)));
  const [list, shapes] = [temporary.zeros(8 * size), tables.zeros(8 * size)];
  const census = { masks, counts, rings: list };
  temporary.run(ORBITS, { ...census, shapes }, { candidates, width, lists: false }, cover(entries));
  const found = runningTotals(temporary, counts, entries);
  temporary.run(ORBITS, { ...census, shapes }, { candidates, width, lists: true }, cover(entries));

  const [root] = levelShapes(width);
  const most = Math.min(tables.device.bindingLimit, LARGEST_PIECE) / (4 * INDEX_RUNS);
  const index = ranges(root.long, most).map(({ first, length }) => {
    const buffer = tables.zeros(4 * INDEX_RUNS * length);
    // An array in a uniform starts on a multiple of four words, hence the two zeros.
    const starts = indexRuns(root).map((run) => run.first + first);
    temporary.run(
      LINK,
      { ...census, index: buffer },
      { width, chains: length, starts: [0, 0, ...starts] },
      cover(length, INDEX_RUNS),
    );
    return { buffer, first, length };
  });
  const [listed, levels] = await Promise.all([found, growTree(strip, tables, temporary, list)]);
  if (listed !== size - 1) throw wrongly(`width ${width} has ${size} orbits, but ${listed + 1} were listed`);
  return { shapes, index, levels, census };
}
