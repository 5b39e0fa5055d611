// Where a batch of folded vectors lies on the device, and what is done to it regardless of what it is.

import move from "../../../shaders/vectors/move.wgsl";
import reduce from "../../../shaders/vectors/reduce.wgsl";
import total from "../../../shaders/vectors/total.wgsl";
import type { Precision } from "../operator.js";
import { cover, ELEMENT_BYTES, inBoth, overlap, type Range, TILE } from "./kernel.js";
import type { Workspace } from "./workspace.js";

/** A range of elements. Those of point p start at offset + p · stride. */
export interface View extends Range {
  buffer: GPUBuffer;
  offset: number;
  stride: number;
}

/** Its views cover the elements in order. There are several where one buffer would pass the binding limit. */
export interface Place {
  precision: Precision;
  batch: number;
  views: readonly View[];
}

/** A buffer of [vector][point][element], for one range of elements. */
export interface Block extends Range {
  buffer: GPUBuffer;
}

export const MOVE = inBoth("move", 1, move).f64;
export const REDUCE = inBoth("reduce", 16, total, reduce);

export function blocksOf(work: Workspace, cuts: readonly Range[], precision: Precision, vectors: number): Block[] {
  return cuts.map(({ first, length }) => ({
    first,
    length,
    buffer: work.zeros(ELEMENT_BYTES[precision] * vectors * length),
  }));
}

export function placeIn(blocks: readonly Block[], precision: Precision, batch: number, vector: number = 0): Place {
  const views = blocks.map(({ buffer, first, length }) => ({
    buffer,
    first,
    length,
    offset: vector * batch * length,
    stride: length,
  }));
  return { precision, batch, views };
}

export function pointOf({ precision, views }: Place, point: number): Place {
  return { precision, batch: 1, views: views.map((view) => ({ ...view, offset: view.offset + point * view.stride })) };
}

/** The two must not share a buffer. */
export function moveVectors(work: Workspace, from: Place, to: Place): void {
  for (const source of from.views) {
    for (const target of to.views) {
      const part = overlap(source, target);
      if (!part) continue;
      const uniform = {
        length: part.length,
        inputOffset: source.offset + part.first - source.first,
        inputStride: source.stride,
        inputIsDouble: from.precision === "f64",
        outputOffset: target.offset + part.first - target.first,
        outputStride: target.stride,
        outputIsDouble: to.precision === "f64",
      };
      work.run(MOVE, { output: target.buffer, input: source.buffer }, uniform, cover(part.length, to.batch));
    }
  }
}

export function numbers(data: ArrayBuffer, precision: Precision): Float32Array | Float64Array {
  return precision === "f32" ? new Float32Array(data) : new Float64Array(data);
}

export function blankNumbers(length: number, precision: Precision): Float32Array | Float64Array {
  return precision === "f32" ? new Float32Array(length) : new Float64Array(length);
}

/** Some elements of the first point. */
export async function readElements(work: Workspace, { precision, views }: Place, wanted: Range): Promise<Float64Array> {
  const result = new Float64Array(2 * wanted.length);
  const bytes = ELEMENT_BYTES[precision];
  const reads = views.map(async (view) => {
    const part = overlap(view, wanted);
    if (!part) return;
    const data = await work.device.read(
      view.buffer,
      bytes * (view.offset + part.first - view.first),
      bytes * part.length,
    );
    result.set(numbers(data, precision), 2 * (part.first - wanted.first));
  });
  await Promise.all(reads);
  return result;
}

/** The number of the first tile of each range, and at the end that of all tiles. */
export function firstTiles(cuts: readonly Range[]): number[] {
  const firsts = [0];
  for (const [i, { length }] of cuts.entries()) firsts.push(firsts[i] + Math.ceil(length / TILE));
  return firsts;
}

/** Adds up `partials`, which are [point][sum][tile], into as many elements as the view has. */
export function addTiles(
  work: Workspace,
  partials: GPUBuffer,
  tiles: number,
  { precision, batch, views: [to] }: Place,
): void {
  const uniform = { tiles, outputOffset: to.offset, outputStride: to.stride };
  work.run(REDUCE[precision], { output: to.buffer, partials }, uniform, [to.length, 1, batch]);
}

/** The same into scratch, as [point][sum]. */
export function tileSums(
  work: Workspace,
  partials: GPUBuffer,
  tiles: number,
  sums: number,
  batch: number,
  precision: Precision,
): GPUBuffer {
  if (tiles === 1) return partials;
  const buffer = work.scratch("sums", ELEMENT_BYTES[precision] * batch * sums);
  addTiles(work, partials, tiles, placeIn([{ buffer, first: 0, length: sums }], precision, batch));
  return buffer;
}
