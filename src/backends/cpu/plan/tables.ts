// The prefix tree and the index of a planned strip. kernels/tree.ts describes what they hold.

import type { Checkpoint } from "../../../linalg/space.js";
import { firstKinds } from "../../../strip/sector.js";
import type { PlannedStrip } from "../../../strip/strip.js";
import { mirrorTables, type WordMirror } from "../../../tensor/mirror.js";
import type { Machine } from "../machine.js";

export interface Tree {
  /** Per stage: the address of its nodes, their number, and the length of all their partial vectors. */
  levels: { nodes: number; count: number; elements: number }[];
  index: number;
  /** A link for each orbit, where the strip has a half turn. */
  turned: number;
}

const ORBITS_PER_TASK = 512;
const WORDS = 13;
const SCRATCH_BYTES = 2048;

export function treeBytes({ states, orbits }: PlannedStrip): number {
  return 4 * states + 38 * orbits;
}

/** The orbits' words, which are needed only while the index is made. */
export function wordBytes({ orbits, width }: PlannedStrip): number {
  return 2 * orbits * width;
}

export async function buildTree(machine: Machine, strip: PlannedStrip, checkpoint: Checkpoint): Promise<Tree> {
  const { width, translations, mirror, halfTurn, plan, transducer, states } = strip;
  const { stages } = plan;
  const tables = (...lists: ArrayLike<number>[]): number[] => lists.map((list) => machine.holding(list));
  const wordMap = (map: WordMirror | undefined): number[] => [
    map?.slides.length ?? 0,
    ...tables(...mirrorTables(map, width)),
  ];
  const records = machine.holding(stages.flatMap(({ end, firstBranch }) => [end, firstBranch, 0, 0, 0]));
  const setup = machine.holding([
    ...[width, transducer.letters.length, ...tables(plan.walk, plan.onward, plan.ranks)],
    ...[...wordMap(mirror), ...tables(firstKinds(width))],
    ...[stages.length, machine.holding(stages.flatMap(({ lengths }) => lengths)), records],
    ...[0, machine.allocate(machine.threads * SCRATCH_BYTES), machine.allocate(2 * strip.orbits)],
    ...wordMap(halfTurn),
    translations,
  ]);

  machine.kernels.growTree(setup);
  const levels = stages.map((_, stage) => {
    const [count, elements] = machine.u32(records + 20 * stage + 8, 2);
    const nodes = machine.allocate(16 * (count + 1));
    machine.u32(records + 20 * stage + 8, 3).set([0, 0, nodes]);
    return { nodes, count, elements };
  });
  for (const [stage, { nodes, count, elements }] of levels.entries()) {
    machine.u32(nodes + 16 * count, 4).set([0, 0, elements, levels[stage + 1]?.count ?? 0]);
  }
  const orbits = levels[levels.length - 1].count;
  const index = machine.allocate(4 * states);
  const turned = machine.allocate(halfTurn ? 4 * orbits : 0);
  const words = machine.allocate(2 * orbits * width);
  machine.u32(setup + 4 * WORDS, 1)[0] = words;
  await checkpoint();
  machine.kernels.growTree(setup);
  await checkpoint();
  const tasks = Math.ceil(orbits / ORBITS_PER_TASK);
  machine.run("linkWords", tasks, ORBITS_PER_TASK, setup, orbits, index);
  if (halfTurn) machine.run("linkTurned", tasks, ORBITS_PER_TASK, setup, orbits, index, turned);
  machine.heap.release(words);
  return { levels, index, turned };
}
