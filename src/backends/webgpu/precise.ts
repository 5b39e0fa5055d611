// The f64 vectors that carry a solve's results, beside the f32 ones ("slots") that its Krylov search uses. WGSL has no
// f64, so shaders/arithmetic/double.wgsl makes it of integers.
//
// They are pooled in pages. A page holds several vectors, in one buffer for each range of elements that fits a binding.

import divide from "../../../shaders/vectors/divide.wgsl";
import dots from "../../../shaders/vectors/dots.wgsl";
import mix from "../../../shaders/vectors/mix.wgsl";
import total from "../../../shaders/vectors/total.wgsl";
import { tabulate } from "../../common/range.js";
import { type SmallVector, zeroVector } from "../../linalg/small-vectors.js";
import type { Coefficients, Kept, Pair, Precise, Vector } from "../../linalg/space.js";
import type { Action } from "../operator.js";
import { cover, inBoth, MOST_GROUPS, type Range, ranges, tiledRanges } from "./kernel.js";
import { type Block, blocksOf, firstTiles, moveVectors, type Place, placeIn, pointOf, tileSums } from "./place.js";
import type { Workspace } from "./workspace.js";

export const MIX = inBoth("mix", 4, mix).f64;
export const DIVIDE = inBoth("divide", 8, divide).f64;
export const DOTS = inBoth("dots", 32, total, dots).f64;
/** Whether dots.wgsl sums a b, |a b| or (a b)². */
const SUMMED = { plain: 0, absolute: 1, squared: 2 };
/** Small vectors share a page, so that one dispatch sees many of them. */
const PAGE_BYTES = 2 ** 26;

interface DeviceVector extends Vector {
  page: Block[];
  index: number;
  place: Place;
}

/** A vector kept as the start of a later solve, for which f32 is enough. */
export interface DeviceKept extends Kept {
  buffer: GPUBuffer;
}

/** What precise vectors need of their space. */
export interface SlotSpace {
  readonly size: number;
  readonly batch: number;
  readonly lanes: readonly number[];
  slot(slot: number): Place;
  act(action: Action, from: Place, to: Place): void;
  /** Copies a buffer to the host, in one readback with whatever else is waiting. */
  download(buffer: GPUBuffer, bytes: number): Promise<ArrayBuffer>;
}

function onDevice(vector: Vector): DeviceVector {
  return vector as DeviceVector;
}

/** The numbers of the items, in runs that share a key. */
function runsBy<Item>(items: readonly Item[], key: (item: Item) => number): number[][] {
  const runs = new Map<number, number[]>();
  for (const [i, item] of items.entries()) {
    if (!runs.get(key(item))?.push(i)) runs.set(key(item), [i]);
  }
  return [...runs.values()];
}

export class DeviceVectors implements Precise<Action> {
  private readonly cuts: Range[];
  private readonly perPage: number;
  private readonly pages: Block[][] = [];
  private readonly all: DeviceVector[] = [];
  private spare: DeviceVector[] = [];

  /** About `expected` vectors will be in use at once. */
  constructor(
    private readonly work: Workspace,
    private readonly space: SlotSpace,
    expected: number,
  ) {
    const { bindingLimit } = work.device;
    this.cuts = tiledRanges(space.size, bindingLimit / (16 * space.batch));
    const fitting = Math.floor(Math.min(bindingLimit, PAGE_BYTES) / (16 * space.batch * space.size));
    this.perPage = Math.max(1, Math.min(fitting, 2 * expected));
  }

  /** It may hold anything. */
  private blank(): DeviceVector {
    const { batch } = this.space;
    if (this.spare.length === 0) {
      const page = blocksOf(this.work, this.cuts, "f64", this.perPage * batch);
      this.pages.push(page);
      for (let index = this.perPage - 1; index >= 0; index--)
        this.spare.push({ kind: "vector", page, index, place: placeIn(page, "f64", batch, index) });
      this.all.unshift(...this.spare);
    }
    return this.spare.pop() as DeviceVector;
  }

  placeOf(vector: Vector): Place {
    return onDevice(vector).place;
  }

  take(slot: number): Vector {
    const vector = this.blank();
    moveVectors(this.work, this.space.slot(slot), vector.place);
    return vector;
  }

  put(vector: Vector, slot: number): void {
    moveVectors(this.work, onDevice(vector).place, this.space.slot(slot));
  }

  /** The results of problems that are not active are undefined. */
  apply(action: Action, vector: Vector, active?: readonly boolean[]): Vector {
    const result = this.blank();
    if (active?.includes(true) ?? true) this.space.act(action, onDevice(vector).place, result.place);
    return result;
  }

  mix(sources: readonly Vector[], coefficients: Coefficients): Vector {
    const { work, pages } = this;
    const { batch } = this.space;
    const result = this.blank();
    const used = [...sources.keys()].filter((s) => coefficients.some((row) => row && (row[2 * s] || row[2 * s + 1])));
    // A mix of nothing is one term of weight 0.
    const terms = used.length ? used : [0];
    const runs = runsBy(terms, (s) => pages.indexOf(onDevice(sources[s]).page));
    const order = runs.flat().map((i) => terms[i]);
    // First 16 bytes for each source, with its index in its page. Then [problem][source][lane] of the coefficients.
    const table = new Float64Array(2 * (1 + batch) * order.length);
    const indices = new Uint32Array(table.buffer);
    for (const [i, s] of order.entries()) {
      indices[4 * i] = onDevice(sources[s]).index;
      for (let problem = 0, at = 2 * (order.length + i); problem < batch; problem++, at += 2 * order.length) {
        table[at] = coefficients[problem]?.[2 * s] ?? 0;
        table[at + 1] = coefficients[problem]?.[2 * s + 1] ?? 0;
      }
    }
    const loaded = work.loaded("mix", table);
    let first = 0;
    for (const { length: count } of runs) {
      const { page } = onDevice(sources[order[first]]);
      const isOwn = page === result.page;
      for (const [part, { buffer, length }] of result.page.entries()) {
        const uniform = { length, result: result.index, sources: order.length, first, end: first + count, isOwn };
        const other = isOwn ? undefined : page[part].buffer;
        work.run(MIX, { own: buffer, other, table: loaded }, uniform, cover(length, batch), count);
      }
      first += count;
    }
    return result;
  }

  scaled(vector: Vector, by: Vector, power: 1 | -1): Vector {
    const { batch } = this.space;
    const result = onDevice(this.mix([vector], Array(batch).fill([1, 1])));
    const { page, index } = onDevice(by);
    const isOwn = page === result.page;
    for (const [part, { buffer, length }] of result.page.entries()) {
      const uniform = { length, result: result.index, by: index, divides: power < 0, isOwn };
      this.work.run(
        DIVIDE,
        { own: buffer, other: isOwn ? undefined : page[part].buffer },
        uniform,
        cover(length, batch),
      );
    }
    return result;
  }

  async dots(pairs: readonly Pair[]): Promise<SmallVector[]> {
    const { batch, lanes } = this.space;
    const tiles = firstTiles(this.cuts)[this.cuts.length];
    const most = Math.min(MOST_GROUPS, Math.min(this.work.device.bindingLimit, PAGE_BYTES) / (16 * batch * tiles));
    const sums = tabulate(batch, () => zeroVector(2 * pairs.length));
    const reads = ranges(pairs.length, most).map(async ({ first, length }) => {
      const data = new Float64Array(await this.someDots(pairs.slice(first, first + length)));
      // Where an element's two numbers are one complex amplitude and not two lanes, each gets the sum of both.
      for (const [problem, row] of sums.entries()) {
        for (let i = 0, at = 2 * problem * length; i < 2 * length; i++)
          row[2 * first + i] = data[at + i] + (lanes.length === 1 ? data[at + (i ^ 1)] : 0);
      }
    });
    await Promise.all(reads);
    return sums;
  }

  private someDots(pairs: readonly Pair[]): Promise<ArrayBuffer> {
    const { work, pages, cuts, space } = this;
    const firsts = firstTiles(cuts);
    const tiles = firsts[cuts.length];
    const runs = runsBy(
      pairs,
      ([a, b]) => pages.indexOf(onDevice(a).page) * pages.length + pages.indexOf(onDevice(b).page),
    );
    const table = new Uint32Array(4 * pairs.length);
    for (const [at, i] of runs.flat().entries()) {
      const [a, b, summed = "plain"] = pairs[i];
      table.set([onDevice(a).index, onDevice(b).index, SUMMED[summed], i], 4 * at);
    }
    const loaded = work.loaded("pairs", table);
    // A workgroup sums one tile of elements, and a second pass sums the tiles.
    const partials = work.scratch("partials", 16 * space.batch * pairs.length * tiles);
    let first = 0;
    for (const run of runs) {
      const [a, b] = pairs[run[0]];
      for (const [part, { length }] of cuts.entries()) {
        const buffers = {
          partials,
          left: onDevice(a).page[part].buffer,
          right: onDevice(b).page[part].buffer,
          pairs: loaded,
        };
        const uniform = { length, firstPair: first, pairs: pairs.length, firstTile: firsts[part], tiles };
        work.run(DOTS, buffers, uniform, [firsts[part + 1] - firsts[part], run.length, space.batch]);
      }
      first += run.length;
    }
    return space.download(
      tileSums(work, partials, tiles, pairs.length, space.batch, "f64"),
      16 * space.batch * pairs.length,
    );
  }

  free(vectors: readonly Vector[]): void {
    for (const vector of vectors) if (!this.spare.includes(onDevice(vector))) this.spare.push(onDevice(vector));
  }

  /** They are then handed out in the same order as at first, which keeps a mix's terms in that order too. */
  freeAll(): void {
    this.spare = [...this.all];
  }

  /** The buffer goes with its device, or when nothing holds it any more. */
  keep(vector: Vector, problem: number, old: Kept | undefined): Kept {
    const { device } = this.work;
    const { size: length } = this.space;
    const kept: DeviceKept =
      old?.owner === device ? (old as DeviceKept) : { owner: device, buffer: device.buffer(8 * length) };
    moveVectors(
      this.work,
      pointOf(onDevice(vector).place, problem),
      placeIn([{ buffer: kept.buffer, first: 0, length }], "f32", 1),
    );
    return kept;
  }
}
