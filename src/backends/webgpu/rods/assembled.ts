// The rods' assembled matrix on the device, and its product in f32. segments.wgsl describes the layout.

import censusSource from "../../../../shaders/census.wgsl";
import assemble from "../../../../shaders/rods/assemble.wgsl";
import rings from "../../../../shaders/rods/rings.wgsl";
import layout from "../../../../shaders/rods/segments.wgsl";
import sparseRows from "../../../../shaders/rods/sparse-rows.wgsl";
import sparseSegments from "../../../../shaders/rods/sparse-segments.wgsl";
import { assembledBytes, ENTRY_CLASSES, entryWeights, type RodStrip } from "../../../strip/rods/strip.js";
import type { Operators } from "../../operator.js";
import { runningTotals } from "../census.js";
import { wrongly } from "../guard.js";
import { cover, GROUP, kernel, ranges } from "../kernel.js";
import { latest, type Product } from "../operator.js";
import type { Block } from "../place.js";
import type { Workspace } from "../workspace.js";
import { gatherable } from "./factored.js";
import type { RodTables } from "./tables.js";

export const SEGMENT = 64;
const ASSEMBLE = kernel("rod assemble", 200, censusSource, rings, layout, assemble);
/** For one point, and for four at once. */
const SEGMENTS = [1, 4].map((points) =>
  kernel(`rod segments ${points}`, 2 * SEGMENT * points, `const POINTS = ${points}u;`, layout, sparseSegments),
);
const ROWS = kernel("rod sparse rows", 1, sparseRows);
const LARGEST_BLOCK = 2 ** 24;

export interface SparseMatrix {
  segments: number;
  firstSegments: GPUBuffer;
  /** By ranges of segments. */
  blocks: Block[];
}

export function segmentBound(strip: RodStrip): number {
  return assembledBytes(strip) / (4 * SEGMENT) + strip.orbits + GROUP;
}

export async function assembleMatrix(
  strip: RodStrip,
  { census }: RodTables,
  tables: Workspace,
  temporary: Workspace,
): Promise<SparseMatrix> {
  const { width, orbits, assembled } = strip;
  const firstSegments = tables.zeros(4 * (orbits + 1));
  const uniform = { width, vacancies: !assembled?.fullPacking, rows: orbits };
  temporary.run(ASSEMBLE, { ...census, firstSegments }, { ...uniform, firstSegment: 0, segments: 0 }, cover(orbits));
  const total = await runningTotals(temporary, firstSegments, orbits);
  if (total < orbits || total > 2 * segmentBound(strip)) throw wrongly(`the matrix has ${total} segments`);
  const most = GROUP * Math.floor(Math.min(tables.device.bindingLimit, LARGEST_BLOCK) / (4 * SEGMENT * GROUP));
  const blocks = ranges(total, most).map(({ first, length }) => {
    const words = SEGMENT * GROUP * Math.ceil(length / GROUP);
    const buffer = tables.zeros(4 * words);
    const own = { ...uniform, firstSegment: first, segments: length };
    temporary.run(ASSEMBLE, { ...census, firstSegments, entries: buffer }, own, cover(words));
    return { buffer, first, length };
  });
  return { segments: total, firstSegments, blocks };
}

export function assembledProduct(
  { width, orbits }: RodStrip,
  matrix: SparseMatrix,
  work: Workspace,
  batch: number,
): Product {
  const partials = work.zeros(8 * matrix.segments * batch);
  const weightsOf = latest((points: Operators["weights"]) => {
    const table = new Float32Array(2 * ENTRY_CLASSES * batch);
    for (const [point, own] of points.entries()) table.set(entryWeights(width, own), 2 * ENTRY_CLASSES * point);
    return work.loaded("entries", table);
  });
  const [segmentSums, depth] = batch > 2 ? [SEGMENTS[1], Math.ceil(batch / 4)] : [SEGMENTS[0], batch];
  return (_action, operators, from, to) => {
    const weights = weightsOf(operators.weights);
    const [vector] = gatherable(work, from, undefined).views;
    const { segments, firstSegments } = matrix;
    const input = { allSegments: segments, batch, inputOffset: vector.offset, inputStride: vector.stride };
    for (const { buffer: entries, first, length } of matrix.blocks) {
      const uniform = { firstSegment: first, segments: length, ...input };
      work.run(segmentSums, { partials, input: vector.buffer, entries, weights }, uniform, cover(length, depth));
    }
    for (const { buffer: output, first, length, offset, stride } of to.views) {
      const uniform = { firstRow: first, rows: length, segments, outputOffset: offset, outputStride: stride };
      work.run(ROWS, { output, partials, firstSegments }, uniform, cover(length, batch), segments / orbits);
    }
  };
}
