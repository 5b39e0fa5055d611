// The rods' own tables and products, in f64.

import type { ProductCost } from "../../../strip/cost.js";
import { assembledBytes, ENTRY_CLASSES, entryWeights, type RodStrip } from "../../../strip/rods/strip.js";
import { ODD_SIGNS, rodCost } from "../../../strip/rods/tree.js";
import type { Sector } from "../../../strip/sector.js";
import type { Operators } from "../../operator.js";
import { type Action, MOST_IN_A_BATCH } from "../../operator.js";
import type { Fold } from "../fold.js";
import type { Machine } from "../machine.js";
import { assemble, ROWS_PER_TASK, type SparseMatrix } from "./assembled.js";
import { FactoredProduct, factoredBytes, type Lanes } from "./factored.js";
import { type Orbits, orbitBytes } from "./orbits.js";

const ENTRY_TABLES = 16 * ENTRY_CLASSES * MOST_IN_A_BATCH;

export function rodFoldBytes(strip: RodStrip, threads: number): number {
  const { width, orbits, assembled } = strip;
  return (
    orbitBytes(width) +
    factoredBytes(width, threads) +
    32 * orbits +
    (assembled ? assembledBytes(strip) + ENTRY_TABLES : 0)
  );
}

export class RodFold implements Fold {
  readonly size: number;
  private readonly product: FactoredProduct;
  private readonly input: number;
  private readonly output: number;
  private readonly matrix: (SparseMatrix & { tables: number; loaded?: Operators["weights"] }) | undefined;

  constructor(
    readonly machine: Machine,
    private readonly strip: RodStrip,
    private readonly orbits: Orbits,
    rootBytes?: number,
  ) {
    const { assembled } = strip;
    this.size = orbits.count;
    this.product = new FactoredProduct(machine, orbits, rootBytes);
    this.input = machine.allocate(16 * orbits.count);
    this.output = machine.allocate(16 * orbits.count);
    this.matrix = assembled && {
      ...assemble(machine, orbits, assembled.fullPacking),
      tables: machine.allocate(ENTRY_TABLES),
    };
  }

  cost(elementBytes: number, batch: number): ProductCost {
    return rodCost(this.strip, this.orbits.levels, this.matrix?.entryCount, elementBytes, batch);
  }

  multiply({ weights }: Operators, _transposed: boolean, from: number, to: number, stride: number): void {
    const { machine, matrix, size } = this;
    if (!matrix) {
      for (const [problem, own] of weights.entries())
        this.factored(own, "plain", from + problem * stride, to + problem * stride);
      return;
    }
    for (const [problem, own] of weights === matrix.loaded ? [] : weights.entries()) {
      machine
        .f64(matrix.tables + 16 * ENTRY_CLASSES * problem, 2 * ENTRY_CLASSES)
        .set(entryWeights(this.orbits.width, own));
    }
    matrix.loaded = weights;
    const { starts, entries, tables } = matrix;
    machine.run(
      "multiplyRows",
      Math.ceil(size / ROWS_PER_TASK),
      ROWS_PER_TASK,
      size,
      starts,
      entries,
      tables,
      weights.length,
      stride,
      from,
      to,
    );
  }

  private factored(weights: Float64Array, lanes: Lanes, from: number, to: number): void {
    this.product.setWeights(weights, lanes);
    this.product.apply(from, to, lanes);
  }

  /** Precise products are always the factored ones, so they check the assembled matrix. */
  act(action: Action, weights: Float64Array, _sector: Sector, from: Float64Array, to: Float64Array): void {
    const { machine, orbits, size } = this;
    const [input, output] = [this.input, this.output].map((address) => machine.f64(address, 2 * size));
    const shapes = machine.u32(orbits.shapes, size);
    if (action === "product") {
      input.set(from);
      this.factored(weights, "plain", this.input, this.output);
      to.set(output);
    } else if (action === "evenSlope" || action === "oddSlope") {
      const lane = Number(action === "oddSlope");
      input.fill(0);
      for (let i = 0; i < from.length; i += 2) input[i] = from[i + lane];
      this.factored(weights, action, this.input, this.output);
      for (let i = 0; i < from.length; i += 2) to[i + lane] = output[i + 1];
    } else if (action === "partner") {
      const turns = machine.u32(orbits.turns, size);
      for (let orbit = 0; orbit < size; orbit++) {
        const link = turns[orbit];
        to[2 * orbit] = (shapes[orbit] & 255) * from[2 * (link >>> 4)];
        to[2 * orbit + 1] = (shapes[orbit] & 255) * ODD_SIGNS[link & 3] * from[2 * (link >>> 4) + 1];
      }
    } else if (action === "magnitude") {
      for (let i = 0; i < from.length; i += 2) to[i] = Math.abs(from[i]);
    } else {
      const [base, sign] = action === "bonds" ? [0, 1] : [orbits.width, -1];
      for (let i = 0; i < from.length; i++) to[i] = (base + sign * (shapes[i >> 1] >>> 8)) * from[i];
    }
  }
}
