// Drives a plan in f64: the first stage piece by piece, then the tree below each of its partial vectors.

import { largest, range, tabulate } from "../../../common/range.js";
import { type ProductCost, planCost } from "../../../strip/cost.js";
import type { Program } from "../../../strip/program.js";
import {
  firstKinds,
  GROUP_SIZE,
  type PlanAction,
  type Sector,
  sectorTable,
  sectorTableSize,
} from "../../../strip/sector.js";
import type { PlannedStrip } from "../../../strip/strip.js";
import type { Operators } from "../../operator.js";
import { type Action, SECTOR_ZERO } from "../../operator.js";
import type { Fold } from "../fold.js";
import type { Machine } from "../machine.js";
import { type Tree, treeBytes, wordBytes } from "./tables.js";

const ELEMENT = 16;
const ORBITS_PER_TASK = 4096;
/** Elements of an unfolded block: it should stay in the first cache or two. */
const BLOCK = 3072;
/** First partial vectors beyond this size are made in several rounds, each of which unfolds again. */
const ROOT_BYTES = 2 ** 30;

/** The length of the pieces of each class of suffixes. It is odd in cache lines, so that runs do not evict each other. */
function pieceLengths({ plan }: PlannedStrip): number[] {
  return plan.heads.map(({ length }, own) =>
    Math.min(plan.stages[0].counts[own], 4 * (Math.floor(BLOCK / 4 / length) | 1)),
  );
}

/** In bytes. */
function workSizes(strip: PlannedStrip, rootBytes: number): { partials: number; stack: number; block: number } {
  const [first, ...later] = strip.plan.stages;
  const all = first.lengths.reduce((sum, length) => sum + length, 0);
  return {
    partials: ELEMENT * Math.max(largest(first.lengths), Math.min(all, rootBytes / ELEMENT)),
    stack: ELEMENT * later.reduce((sum, { lengths }) => sum + largest(lengths), 0),
    block: ELEMENT * largest(pieceLengths(strip).map((length, own) => length * strip.plan.heads[own].length)),
  };
}

export function planFoldBytes(strip: PlannedStrip, threads: number): number {
  const { partials, stack, block } = workSizes(strip, ROOT_BYTES);
  const code = strip.plan.stages
    .flatMap(({ programs }) => programs)
    .reduce((sum, { code, starts }) => sum + code.byteLength + starts.byteLength, 0);
  const work = code + partials + threads * (stack + block) + 3 * ELEMENT * strip.orbits;
  return treeBytes(strip) + Math.max(wordBytes(strip), work);
}

export class PlanFold implements Fold {
  readonly size: number;
  private readonly sizes: ReturnType<typeof workSizes>;
  private readonly weights: number;
  private readonly maps: number;
  private readonly outwardMaps: number;
  private readonly pieces: number;
  private readonly pieceCount: number;
  /** The records of the levels, for T and for its transpose. */
  private readonly levels: number[];
  private readonly partials: number;
  private readonly stacks: number;
  private readonly blocks: number;
  private readonly projected: number;
  private readonly spare: number;
  private readonly rounds: {
    first: number;
    end: number;
    firstPartial: number;
    firstChild: number;
    children: number;
  }[] = [];
  private readonly sectorTables = new Map<string, Float64Array>();
  private loaded: { weights?: Float64Array; sector?: Sector; action?: PlanAction } = {};

  constructor(
    readonly machine: Machine,
    private readonly strip: PlannedStrip,
    private readonly tree: Tree,
    rootBytes: number = ROOT_BYTES,
  ) {
    const { width, plan } = strip;
    this.size = tree.levels[tree.levels.length - 1].count;
    this.sizes = workSizes(strip, rootBytes);
    this.weights = machine.allocate(16 * plan.circuit.size);
    this.maps = machine.allocate(8 * sectorTableSize(width));
    this.outwardMaps = this.maps + 32 * (GROUP_SIZE + firstKinds(width)[width + 1]);
    const lengths = pieceLengths(strip);
    const pieces = plan.stages[0].counts.flatMap((count, own) => {
      const heads = [machine.holding(plan.heads[own]), plan.heads[own].length, ELEMENT * lengths[own]];
      const starts = range(0, Math.ceil(count / lengths[own]) - 1).map((piece) => piece * lengths[own]);
      return starts.flatMap((start) => [own, start, Math.min(lengths[own], count - start), ...heads]);
    });
    this.pieces = machine.holding(pieces);
    this.pieceCount = pieces.length / 6;
    this.levels = [0, 1].map((side) =>
      machine.holding(
        plan.stages.flatMap(({ programs, counts }, stage) => [
          tree.levels[stage].nodes,
          machine.holding(this.located(programs[side], stage ? counts.map(() => 1) : lengths)),
          ...[machine.holding(programs[side].starts), counts.length, Number(stage === plan.stages.length - 1)],
        ]),
      ),
    );
    this.partials = machine.allocate(this.sizes.partials);
    this.stacks = machine.allocate(machine.threads * this.sizes.stack);
    this.blocks = machine.allocate(machine.threads * this.sizes.block);
    this.projected = machine.allocate(ELEMENT * this.size);
    this.spare = machine.allocate(ELEMENT * this.size);

    const nodes = machine.u32(tree.levels[0].nodes, 4 * (tree.levels[0].count + 1));
    for (let first = 0, end = 1; first < tree.levels[0].count; first = end++) {
      const firstPartial = nodes[4 * first + 2];
      while (end < tree.levels[0].count && ELEMENT * ((nodes[4 * end + 6] - firstPartial) >>> 0) <= this.sizes.partials)
        end++;
      const firstChild = nodes[4 * first + 3];
      this.rounds.push({ first, end, firstPartial, firstChild, children: nodes[4 * end + 3] - firstChild });
    }
  }

  /** The code in bytes and addresses. Sources lie `strides` elements apart, by class. */
  private located({ code, starts }: Program, strides: readonly number[]): Uint32Array {
    const result = code.slice();
    for (let group = 0, at = 0; at < code.length; group++) {
      const stride = ELEMENT * strides[group % strides.length];
      while (at < starts[group + 1]) {
        result[at++] *= ELEMENT;
        result[at++] *= ELEMENT;
        for (let terms = code[at++]; terms > 0; terms--, at += 2) {
          result[at] *= stride;
          result[at + 1] = this.weights + 8 * code[at + 1];
        }
      }
    }
    return result;
  }

  cost(elementBytes: number): ProductCost {
    const levels = this.tree.levels.map(({ nodes, count, elements }) => {
      const words = this.machine.u32(nodes, 4 * count);
      return { count, elements, branches: tabulate(count, (node) => words[4 * node]) };
    });
    // The expanded input stays in the cache, a block at a time.
    return planCost(this.strip, levels, elementBytes, false);
  }

  private load(action: PlanAction, weights: Float64Array, sector: Sector): void {
    const { machine, loaded } = this;
    if (weights !== loaded.weights) machine.f64(this.weights, weights.length).set(weights);
    if (sector !== loaded.sector || action !== loaded.action) {
      const key = `${sector.momentum} ${sector.carriesHalf} ${action}`;
      const table = this.sectorTables.get(key) ?? sectorTable(this.strip, sector, action);
      this.sectorTables.set(key, table);
      machine.f64(this.maps, table.length).set(table);
    }
    this.loaded = { weights, sector, action };
  }

  /** From the projected vector, through all stages. */
  private runStages(action: PlanAction, { joined }: Sector, to: number): void {
    const { machine, tree, sizes, maps, projected, pieces, blocks, stacks } = this;
    const level = this.levels[Number(action === "transposed")];
    const slopes = action === "slope" ? 8 * this.strip.plan.circuit.size : 0;
    for (const { first, end, firstPartial, firstChild, children } of this.rounds) {
      const partials = tree.levels.length === 1 ? to + ELEMENT * first : this.partials;
      const input = [tree.index, maps, projected, blocks, sizes.block];
      machine.run(
        "rootRows",
        this.pieceCount,
        pieces,
        level,
        first,
        end - first,
        ...input,
        partials,
        Number(!joined),
        slopes,
      );
      if (tree.levels.length > 1)
        machine.run(
          "finishTree",
          children,
          level + 20,
          firstChild,
          partials,
          firstPartial,
          stacks,
          sizes.stack,
          to,
          slopes,
        );
    }
  }

  private product(action: PlanAction, weights: Float64Array, sector: Sector, from: number, to: number): void {
    const { machine, tree, maps, projected, size } = this;
    this.load(action, weights, sector);
    const leaves = tree.levels[tree.levels.length - 1].nodes;
    const tasks = Math.ceil(size / ORBITS_PER_TASK);
    machine.run("mapOrbits", tasks, ORBITS_PER_TASK, size, leaves, maps + 32 * GROUP_SIZE, from, projected);
    if (action === "reversed")
      machine.run("followLinks", tasks, ORBITS_PER_TASK, size, tree.turned, maps, projected, to);
    else this.runStages(action, sector, to);
    machine.run("mapOrbits", tasks, ORBITS_PER_TASK, size, leaves, this.outwardMaps, to, to);
  }

  multiply({ weights, sector }: Operators, transposed: boolean, from: number, to: number, stride: number): void {
    for (const [problem, own] of weights.entries()) {
      this.product(transposed ? "transposed" : "product", own, sector, from + problem * stride, to + problem * stride);
    }
  }

  act(action: Action, weights: Float64Array, sector: Sector, from: Float64Array, to: Float64Array): void {
    const spare = this.machine.f64(this.spare, from.length);
    spare.set(from);
    this.product(action as PlanAction, weights, sector, this.spare, this.spare);
    to.set(spare);
  }

  unfolded(vector: Float64Array): Float64Array {
    const { machine, tree, size } = this;
    const index = machine.u32(tree.index, this.strip.states);
    const leaves = machine.u32(tree.levels[tree.levels.length - 1].nodes, 4 * size);
    const maps = sectorTable(this.strip, SECTOR_ZERO, "product");
    return Float64Array.from(
      index,
      (link) => maps[4 * (GROUP_SIZE + leaves[4 * (link >>> 7) + 3])] * vector[2 * (link >>> 7)],
    );
  }
}
