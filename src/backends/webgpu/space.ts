// A Krylov basis on the device. Only Hessenberg columns and sums come back.

import combine from "../../../shaders/vectors/combine.wgsl";
import fill from "../../../shaders/vectors/fill.wgsl";
import orthonormalise from "../../../shaders/vectors/orthonormalise.wgsl";
import scale from "../../../shaders/vectors/scale.wgsl";
import total from "../../../shaders/vectors/total.wgsl";
import { tabulate } from "../../common/range.js";
import type { Recipe } from "../../linalg/space.js";
import { type Coefficients, LANES } from "../../linalg/space.js";
import type { ProductCost } from "../../strip/cost.js";
import type { Sector } from "../../strip/sector.js";
import {
  type Action,
  type Operators,
  type Precision,
  type Scaling,
  SECTOR_ZERO,
  type SpaceShape,
  type TransferSpace,
} from "../operator.js";
import type { Device } from "./device.js";
import { cover, ELEMENT_BYTES, GROUP, inBoth, type Kernel, kernel, TILE, tiledRanges, WIDE } from "./kernel.js";
import type { DeviceOperator, Product } from "./operator.js";
import {
  type Block,
  blankNumbers,
  blocksOf,
  firstTiles,
  MOVE,
  moveVectors,
  numbers,
  type Place,
  placeIn,
  REDUCE,
  readElements,
  tileSums,
} from "./place.js";
import { type DeviceKept, DeviceVectors, DOTS, MIX, type SlotSpace } from "./precise.js";
import { Workspace } from "./workspace.js";

const FILL = kernel("fill", 2, fill);
const SCALE = inBoth("scale", 2, scale).f64;
const ORTHONORMALISE = inBoth("orthonormalise", 24, total, orthonormalise);
/** By the most targets of each. A restart of the longest basis has 17. */
const COMBINE = [2, 9, 17].map((most) => ({
  most,
  kernels: inBoth(`combine ${most}`, most, `const TARGETS = ${most}u;`, combine),
}));
/**
 * A batch this large does not wait for others to share its reads, so the device works on one while the host judges
 * another.
 */
const LARGE_BATCH = 32;

/** With fewer tiles than this in a batch, a workgroup for each would leave most of a large card idle. */
const FILLING_TILES = 2048;

/** What every solve compiles, whatever its strip. */
export function vectorKernels(precision: Precision): Kernel[] {
  return [
    FILL,
    MOVE,
    MIX,
    DOTS,
    REDUCE.f64,
    REDUCE[precision],
    ORTHONORMALISE[precision],
    COMBINE[0].kernels[precision],
  ];
}

export class GpuSpace implements TransferSpace, SlotSpace {
  readonly batch: number;
  readonly slots: number;
  readonly epsilon: number;
  readonly size: number;
  readonly patience = 4;
  readonly hasPartners: boolean;
  readonly precise: DeviceVectors;
  readonly work: Workspace;
  lanes = LANES;
  private readonly precision: Precision;
  private readonly operators: Operators = { weights: [], sector: SECTOR_ZERO };
  private readonly product: Product;
  private readonly blocks: Block[];
  private readonly firstTiles: number[];
  private readonly recorded: GPUBuffer;
  private highestRecorded = 0;
  private scaling: Record<keyof Scaling, GPUBuffer> | undefined;

  constructor(
    readonly owner: Device,
    private readonly operator: DeviceOperator,
    { batch, slots, vectors, precision }: SpaceShape,
    /** Takes it when it is disposed of, as good as new. Without this, its buffers are destroyed. */
    private readonly recycle?: () => void,
  ) {
    const bytes = ELEMENT_BYTES[precision];
    this.size = operator.size;
    this.batch = batch;
    this.slots = slots;
    this.precision = precision;
    this.epsilon = precision === "f32" ? 2 ** -24 : 2 ** -53;
    this.hasPartners = operator.hasPartners;
    this.work = new Workspace(owner);
    this.product = operator.product(this.work, batch);
    this.precise = new DeviceVectors(this.work, this, vectors);
    this.blocks = blocksOf(
      this.work,
      tiledRanges(this.size, owner.bindingLimit / (bytes * batch * slots)),
      precision,
      batch * slots,
    );
    this.firstTiles = firstTiles(this.blocks);
    this.recorded = this.work.zeros(bytes * batch * slots * slots);
  }

  slot(slot: number): Place {
    return placeIn(this.blocks, this.precision, this.batch, slot);
  }

  act(action: Action, from: Place, to: Place): void {
    const { scaling, work, size } = this;
    if (!scaling) {
      this.product(action, this.operators, from, to);
      return;
    }
    const multiply = ({ views }: Place, factors: GPUBuffer): void => {
      for (const { buffer, first, length, offset } of views)
        work.run(SCALE, { vector: buffer, factors }, { length, offset, firstFactor: first }, cover(length));
    };
    const copy = placeIn([{ buffer: work.scratch("scaled", 16 * size), first: 0, length: size }], "f64", 1);
    moveVectors(work, from, copy);
    multiply(copy, action === "transposed" ? scaling.after : scaling.before);
    this.product(action, this.operators, copy, to);
    multiply(to, action === "transposed" ? scaling.before : scaling.after);
  }

  download(buffer: GPUBuffer, bytes: number): Promise<ArrayBuffer> {
    const data = this.owner.read(buffer, 0, bytes);
    if (this.batch >= LARGE_BATCH) this.owner.readbacks.send();
    return data;
  }

  productCost(): ProductCost {
    return this.operator.cost(ELEMENT_BYTES[this.precision], this.batch);
  }

  setWeights(weights: readonly Float64Array[]): void {
    this.operators.weights = weights;
  }

  setSector(sector: Sector): void {
    this.operators.sector = sector;
    this.lanes = sector.joined ? [0] : LANES;
  }

  setScaling({ before, after }: Scaling): void {
    this.scaling = { before: this.work.loaded("before", before), after: this.work.loaded("after", after) };
  }

  read(slot: number): Promise<Float64Array> {
    return readElements(this.work, this.slot(slot), { first: 0, length: this.size });
  }

  async unfold(vector: Float64Array): Promise<Float64Array | undefined> {
    return this.operator.unfolded?.(vector);
  }

  fill(slot: number, recipes: readonly Recipe[]): void {
    const { work, size, batch } = this;
    const buffer = work.scratch("start", 8 * batch * size);
    const table = new Float32Array(6 * batch);
    const words = new Uint32Array(table.buffer);
    for (const [point, { mean, amount, offset, first, warm }] of recipes.entries()) {
      table.set([...mean, amount], 6 * point);
      words.set([offset, first, Number(Boolean(warm))], 6 * point + 3);
      if (warm) this.owner.copy((warm as DeviceKept).buffer, 0, buffer, 8 * point * size, 8 * size);
    }
    work.run(FILL, { vector: buffer, recipes: work.loaded("recipes", table) }, { size }, cover(size, batch));
    moveVectors(work, placeIn([{ buffer, first: 0, length: size }], "f32", batch), this.slot(slot));
  }

  apply(from: number, to: number, transposed: boolean = false): void {
    this.act(transposed ? "transposed" : "product", this.slot(from), this.slot(to));
  }

  /** The steps of orthonormalise.wgsl up to `finalStep`. Returns the last sums, as [point][other slot]. */
  private gramSchmidt(slot: number, finalStep: number): GPUBuffer {
    const { work, batch, precision, slots, firstTiles } = this;
    const tiles = firstTiles[this.blocks.length];
    const partials = work.scratch("partials", ELEMENT_BYTES[precision] * batch * slots * tiles);
    const sums = work.scratch("sums", ELEMENT_BYTES[precision] * batch * slots);
    const { joined } = this.operators.sector;
    // Steps that share a dispatch share the cache too. One that has its own can give a tile to several workgroups.
    const isSpread = tiles > 1 && tiles * batch < FILLING_TILES;
    for (let firstStep = 0; firstStep <= finalStep; ) {
      const lastStep = tiles === 1 ? finalStep : firstStep === 1 && !isSpread ? 2 : firstStep;
      const shares = isSpread ? Math.ceil((firstStep % 2 ? TILE / GROUP : slot + 1) / WIDE[precision]) : 1;
      for (const [i, { buffer, length }] of this.blocks.entries()) {
        const uniform = { length, slot, slots, firstStep, lastStep, firstTile: firstTiles[i], tiles, joined };
        const buffers = { basis: buffer, partials, sums, projections: this.recorded };
        const scale = ((lastStep - firstStep + 1) * (slot + 2)) / shares;
        work.run(
          ORTHONORMALISE[precision],
          buffers,
          uniform,
          [firstTiles[i + 1] - firstTiles[i], shares, batch],
          scale,
        );
      }
      if (lastStep % 2 === 0) tileSums(work, partials, tiles, slot + 1, batch, precision);
      firstStep = lastStep + 1;
    }
    return sums;
  }

  orthonormalise(slot: number): void {
    this.highestRecorded = Math.max(this.highestRecorded, slot);
    this.gramSchmidt(slot, 3);
  }

  async projections(): Promise<ArrayLike<number>> {
    const bytes = (this.recorded.size / this.slots) * (this.highestRecorded + 1);
    return numbers(await this.download(this.recorded, bytes), this.precision);
  }

  async dots(slot: number): Promise<ArrayLike<number>[]> {
    const { precision, batch } = this;
    const sums = numbers(
      await this.download(this.gramSchmidt(slot, 0), ELEMENT_BYTES[precision] * batch * (slot + 1)),
      precision,
    );
    return tabulate(batch, (point) => sums.subarray(2 * point * (slot + 1)));
  }

  combine(first: number, sources: number, targets: number, coefficients: Coefficients): void {
    const { work, precision, batch } = this;
    const stride = 2 * (1 + sources * targets);
    const table = blankNumbers(stride * batch, precision);
    for (const [point, mix] of coefficients.entries()) {
      if (!mix) continue;
      table[stride * point] = 1;
      table.set(mix, stride * point + 2);
    }
    const loaded = work.loaded("coefficients", table);
    const { kernels } = COMBINE.filter(({ most }) => targets <= most)[0];
    for (const { buffer, length } of this.blocks)
      work.run(
        kernels[precision],
        { basis: buffer, coefficients: loaded },
        { length, sources, targets, first },
        cover(length, batch),
        sources,
      );
  }

  finish(): Promise<void> {
    return this.owner.finish();
  }

  dispose(): void {
    this.precise.freeAll();
    this.setSector(SECTOR_ZERO);
    this.scaling = undefined;
    this.highestRecorded = 0;
    if (this.recycle) this.recycle();
    else this.work.destroy();
  }
}
