// Drives a plan in f64: the first stage piece by piece, then the tree below each of its partial vectors.

import { largest, tabulate } from "../../../common/range.js";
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
import { ELEMENT, pieceLengths, type Round, roundsOf } from "./rounds.js";
import { type Tree, treeBytes, wordBytes } from "./tables.js";
import { hasUniformRow, rowTimes } from "./uniform-row.js";

const ORBITS_PER_TASK = 4096;
/** First partial vectors beyond this size are made in several rounds, each of which unfolds again. */
const ROOT_BYTES = 2 ** 30;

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
  const work = code + partials + threads * (stack + block) + 4 * ELEMENT * strip.orbits;
  return treeBytes(strip) + Math.max(wordBytes(strip), work);
}

export class PlanFold implements Fold {
  readonly size: number;
  private readonly sizes: ReturnType<typeof workSizes>;
  private readonly weights: number;
  private readonly maps: number;
  private readonly outwardMaps: number;
  /** The records of the levels, for T and for its transpose. */
  private readonly levels: number[];
  private readonly partials: number;
  private readonly stacks: number;
  private readonly blocks: number;
  private readonly projected: number;
  private readonly spare: number;
  /** For T and for its transpose. */
  private readonly rounds: Round[][];
  /** For T without its uniform row, if it has one. */
  private readonly shortRounds: Round[] | undefined;
  /** That row, by the weights, for the kind of sector 0 that was last in force. */
  private readonly rows = new WeakMap<Float64Array, { sector: Sector; row: Float64Array }>();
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
    const roundsFrom = (node: number, side: number): Round[] =>
      roundsOf(machine, strip, tree, this.sizes.partials, side, node);
    this.rounds = [roundsFrom(0, 0), roundsFrom(0, 1)];
    this.shortRounds = hasUniformRow(machine, strip, tree) ? roundsFrom(1, 0) : undefined;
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
  private runStages(action: PlanAction, { joined }: Sector, to: number, rounds?: Round[]): void {
    const { machine, tree, sizes, maps, projected, blocks, stacks } = this;
    const side = Number(action === "transposed");
    const level = this.levels[side];
    const slopes = action === "slope" ? 8 * this.strip.plan.circuit.size : 0;
    for (const { first, end, firstPartial, firstChild, children, pieces, pieceCount } of rounds ?? this.rounds[side]) {
      const partials = tree.levels.length === 1 ? to + ELEMENT * first : this.partials;
      const input = [tree.index, maps, projected, blocks, sizes.block];
      machine.run(
        "rootRows",
        pieceCount,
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

  private product(
    action: PlanAction,
    weights: Float64Array,
    sector: Sector,
    from: number,
    to: number,
    rounds?: Round[],
  ): void {
    const { machine, tree, maps, projected, size } = this;
    this.load(action, weights, sector);
    const leaves = tree.levels[tree.levels.length - 1].nodes;
    const tasks = Math.ceil(size / ORBITS_PER_TASK);
    machine.run("mapOrbits", tasks, ORBITS_PER_TASK, size, leaves, maps + 32 * GROUP_SIZE, from, projected);
    if (action === "reversed")
      machine.run("followLinks", tasks, ORBITS_PER_TASK, size, tree.turned, maps, projected, to);
    else this.runStages(action, sector, to, rounds);
    machine.run("mapOrbits", tasks, ORBITS_PER_TASK, size, leaves, this.outwardMaps, to, to);
  }

  private uniformRow(weights: Float64Array, sector: Sector): Float64Array {
    const known = this.rows.get(weights);
    if (known && known.sector.carriesHalf === sector.carriesHalf) return known.row;
    const row = new Float64Array(2 * this.size).fill(1, 0, 2);
    this.act("transposed", weights, sector, row, row);
    this.rows.set(weights, { sector, row });
    return row;
  }

  /** A word of one letter has no amplitude at any other momentum than 0. */
  private shortProduct(weights: Float64Array, sector: Sector, from: number, to: number): void {
    const { machine, size, shortRounds } = this;
    const first = sector.momentum ? [0, 0] : rowTimes(this.uniformRow(weights, sector), machine.f64(from, 2 * size));
    this.product("product", weights, sector, from, to, shortRounds);
    machine.f64(to, 2).set(first);
  }

  multiply({ weights, sector }: Operators, transposed: boolean, from: number, to: number, stride: number): void {
    for (const [problem, own] of weights.entries()) {
      const [source, target] = [from + problem * stride, to + problem * stride];
      if (this.shortRounds && !transposed) this.shortProduct(own, sector, source, target);
      else this.product(transposed ? "transposed" : "product", own, sector, source, target);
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
