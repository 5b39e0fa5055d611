// The tables that fold a strip's states into orbits.  They live in a machine's memory.

import type { Checkpoint } from "../../../linalg/space.js";
import { chainCount, orbitCount } from "../../../strip/rods/counting.js";
import { levelShapes, type TreeLevel } from "../../../strip/rods/tree.js";
import type { Machine } from "../machine.js";

/** Fields other than the counts are addresses; kernels/orbits.ts describes what they hold. */
export interface Orbits {
  width: number;
  count: number;
  rings: number;
  ranks: number;
  index: number;
  shapes: number;
  turns: number;
  nodes: number;

  levels: TreeLevel[];
}

const ORBITS_PER_TASK = 4096;

export function orbitBytes(width: number): number {
  return 4 * chainCount(2 * width - 1) + 24 * orbitCount(width) + 2 ** 15;
}

export async function buildOrbits(machine: Machine, width: number, checkpoint: Checkpoint): Promise<Orbits> {
  const { kernels } = machine;
  const count = orbitCount(width);
  const ranks = machine.allocate(4 * 4096);
  const rings = machine.allocate(8 * count);
  const index = machine.allocate(4 * chainCount(2 * width - 1));
  const shapes = machine.allocate(4 * count);
  const turns = machine.allocate(4 * count);
  // The last level has fewer nodes than leaves, and each level above at most half as many again.
  const nodes = machine.allocate(8 * count);

  kernels.fillRankTable(ranks);
  const listed = kernels.listOrbits(width, rings);
  if (listed !== count) throw new Error(`width ${width} has ${count} orbits, but ${listed} were listed`);
  await checkpoint();
  const tasks = Math.ceil(count / ORBITS_PER_TASK);
  machine.run("indexOrbits", tasks, ORBITS_PER_TASK, width, count, rings, ranks, index, shapes);
  await checkpoint();
  kernels.turnOrbits(width, count, rings, ranks, index, turns);

  // The tree is built from its leaves, which are all representatives but the empty ring.
  const prefixes = machine.allocate(8 * count);
  const levels: TreeLevel[] = [];
  let nodeCount = 0;
  for (const shape of levelShapes(width).reverse()) {
    const [children, total] = levels.length ? [prefixes, levels[0].rows] : [rings + 8, count - 1];
    const rows = kernels.treeLevel(children, total, shape.sites, ranks, prefixes, nodes + 4 * nodeCount);
    levels.unshift({ ...shape, rows, offset: nodeCount });
    nodeCount += rows;
  }
  machine.heap.release(prefixes);
  return { width, count, rings, ranks, index, shapes, turns, nodes, levels };
}
