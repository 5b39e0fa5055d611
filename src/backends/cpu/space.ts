// Krylov vectors in f64, in the memory of a strip's machine.

import { tabulate } from "../../common/range.js";
import type { Recipe } from "../../linalg/space.js";
import { type Coefficients, LANES, projectionIndex } from "../../linalg/space.js";
import { noise } from "../../linalg/start.js";
import type { ProductCost } from "../../strip/cost.js";
import type { Sector } from "../../strip/sector.js";
import {
  type Action,
  type Operators,
  type Scaling,
  SECTOR_ZERO,
  type SpaceShape,
  type Strip,
  type TransferSpace,
} from "../operator.js";
import type { Fold } from "./fold.js";
import type { Machine } from "./machine.js";
import { type HostKept, HostVectors } from "./precise.js";

const CHUNK = 512 * 16;
/** Fewer bytes of vectors than this are gone through before a second thread has fetched its share of them. */
const FEWEST_SHARED = 2 ** 20;

/** Multiplies both lanes of each element by its factor. */
function scale(from: Float64Array, factors: Float64Array, to: Float64Array): void {
  for (let i = 0; i < from.length; i++) to[i] = factors[i >> 1] * from[i];
}

export class CpuSpace implements TransferSpace {
  readonly size: number;
  readonly batch: number;
  readonly slots: number;
  readonly epsilon = 2 ** -53;
  readonly owner = "host";
  readonly patience: number;
  readonly hasPartners: boolean;
  readonly precise: HostVectors;
  lanes = LANES;
  private readonly machine: Machine;
  /** Of one vector, padded with zeros to four elements. */
  private readonly bytes: number;
  private readonly stride: number;
  private readonly tasks: number;
  private readonly basis: number;
  private readonly partials: number;
  private readonly scalars: number;
  private readonly scratch: number;
  private readonly recorded: Float64Array;
  private readonly operators: Operators = { weights: [], sector: SECTOR_ZERO };
  private scaling: Scaling | undefined;

  constructor(
    private readonly fold: Fold,
    { kernel, states }: Strip,
    { batch, slots }: SpaceShape,
    private readonly leave: () => void,
  ) {
    const { machine } = fold;
    this.machine = machine;
    this.size = fold.size;
    this.batch = batch;
    this.slots = slots;
    this.patience = states > 10_000 ? 1 : 4;
    this.hasPartners = kernel === "rods";
    this.precise = new HostVectors(this, (...args) => this.act(...args));
    this.bytes = Math.ceil(this.size / 4) * 64;
    this.stride = batch * this.bytes;
    this.tasks = Math.ceil(this.bytes / CHUNK);
    // Only the padding of these gigabytes needs to be zero.
    this.basis = machine.heap.allocate(slots * this.stride, false);
    this.partials = machine.allocate(16 * slots * this.tasks);
    this.scalars = machine.allocate(16 * slots * slots);
    this.scratch = machine.allocate(machine.threads * slots * CHUNK);
    this.recorded = new Float64Array(2 * slots * slots * batch);
    for (let end = this.basis + this.bytes; end <= this.basis + slots * this.stride; end += this.bytes)
      machine.f64(end - 64, 8).fill(0);
  }

  private address(slot: number, problem: number): number {
    return this.basis + slot * this.stride + problem * this.bytes;
  }

  productCost(): ProductCost {
    return this.fold.cost(16, this.batch);
  }

  setWeights(weights: readonly Float64Array[]): void {
    this.operators.weights = weights;
  }

  setSector(sector: Sector): void {
    this.operators.sector = sector;
    this.lanes = sector.joined ? [0] : LANES;
  }

  setScaling(scaling: Scaling): void {
    this.scaling = scaling;
  }

  views(slot: number): Float64Array[] {
    return tabulate(this.batch, (problem) => this.machine.f64(this.address(slot, problem), 2 * this.size));
  }

  fill(slot: number, recipes: readonly Recipe[]): void {
    for (const [problem, vector] of this.views(slot).entries()) {
      const { mean, amount, offset, first, warm } = recipes[problem];
      const kept = (warm as HostKept | undefined)?.part;
      for (let i = 0; i < vector.length; i++)
        vector[i] = (kept ? kept[i] : i >= 2 * first ? mean[i & 1] : 0) + amount * noise(offset + i);
    }
  }

  async read(slot: number): Promise<Float64Array> {
    return this.views(slot)[0].slice();
  }

  async unfold(vector: Float64Array): Promise<Float64Array | undefined> {
    return this.fold.unfolded?.(vector);
  }

  private act(action: Action, problem: number, from: Float64Array, to: Float64Array): void {
    const { scaling, operators } = this;
    const isTransposed = action === "transposed";
    if (scaling) scale(from, isTransposed ? scaling.after : scaling.before, to);
    this.fold.act(action, operators.weights[problem], operators.sector, scaling ? to : from, to);
    if (scaling) scale(to, isTransposed ? scaling.before : scaling.after, to);
  }

  apply(from: number, to: number, transposed: boolean = false): void {
    if (this.scaling) this.act(transposed ? "transposed" : "product", 0, this.views(from)[0], this.views(to)[0]);
    else this.fold.multiply(this.operators, transposed, this.address(from, 0), this.address(to, 0), this.bytes);
  }

  /** Optionally mixes `slot` by the scalars, then optionally leaves its products in them. */
  private project(slot: number, problem: number, mix: boolean, dots: boolean): void {
    const { machine, tasks, scalars, partials } = this;
    const basis = this.address(0, problem);
    const args = [CHUNK, this.bytes, basis, this.stride, slot, mix ? scalars : 0, dots ? partials : 0];
    if (this.bytes * slot < FEWEST_SHARED) machine.runAlone("project", tasks, ...args);
    else machine.run("project", tasks, ...args);
    if (dots) machine.kernels.sumPartials(partials, tasks, slot + 1, scalars, Number(this.operators.sector.joined));
  }

  /** Classical Gram–Schmidt, twice. The second round is small, so Pythagoras gives the final length. */
  orthonormalise(slot: number): void {
    const scalars = this.machine.f64(this.scalars, 2 * (slot + 1));
    const own = 2 * slot;
    for (let problem = 0; problem < this.batch; problem++) {
      const column = this.recorded.subarray(projectionIndex(this, slot, problem, 0, 0));
      this.project(slot, problem, false, true);
      column.set(scalars);
      for (let i = 0; i < own; i++) scalars[i] = -scalars[i];
      scalars.fill(1, own);
      this.project(slot, problem, true, true);
      for (const lane of LANES) {
        const before = scalars[own + lane];
        let after = before;
        for (let i = lane; i < own; i += 2) after -= scalars[i] ** 2;
        // If the second round takes much away too, the first left nothing but rounding.
        const length = after <= before / 2 || after < 1e-280 ? 0 : Math.sqrt(after);
        const scale = length === 0 ? 0 : 1 / length;
        for (let i = lane; i < own; i += 2) {
          column[i] += scalars[i];
          scalars[i] *= -scale;
        }
        column[own + lane] = length;
        scalars[own + lane] = scale;
      }
      this.project(slot, problem, true, false);
    }
  }

  async projections(): Promise<ArrayLike<number>> {
    return this.recorded;
  }

  async dots(slot: number): Promise<Float64Array[]> {
    return this.operators.weights.map((_, problem) => {
      this.project(slot, problem, false, true);
      return this.machine.f64(this.scalars, 2 * (slot + 1)).slice();
    });
  }

  combine(first: number, sources: number, targets: number, coefficients: Coefficients): void {
    const { machine, bytes, stride, scalars } = this;
    for (const [problem, mix] of coefficients.entries()) {
      if (!mix) continue;
      machine.f64(scalars, mix.length).set(mix);
      const basis = this.address(first, problem);
      machine.run("combine", this.tasks, CHUNK, bytes, basis, stride, sources, targets, scalars, this.scratch);
    }
  }

  async finish(): Promise<void> {
    // Every call above has finished by the time it returns.
  }

  dispose(): void {
    this.machine.heap.release(this.basis);
    this.leave();
  }
}
