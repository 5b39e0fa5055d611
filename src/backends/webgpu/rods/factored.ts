// The rods' factored product on the device, breadth first, and their other actions.

import actions from "../../../../shaders/rods/actions.wgsl";
import emptyRow from "../../../../shaders/rods/empty-row.wgsl";
import gather from "../../../../shaders/rods/gather.wgsl";
import level from "../../../../shaders/rods/level.wgsl";
import precise from "../../../../shaders/rods/precise.wgsl";
import rows from "../../../../shaders/rods/rows.wgsl";
import sites from "../../../../shaders/rods/sites.wgsl";
import total from "../../../../shaders/vectors/total.wgsl";
import type { RodStrip } from "../../../strip/rods/strip.js";
import type { Action, Operators, Precision } from "../../operator.js";
import { cover, ELEMENT_BYTES, inBoth, type Kernel, tiledRanges, type Uniform } from "../kernel.js";
import { latest, type Product } from "../operator.js";
import { addTiles, firstTiles, moveVectors, type Place, placeIn } from "../place.js";
import type { Workspace } from "../workspace.js";
import { leafTarget, narrowed, rowBlocks, type Source, stepsOf } from "./rows.js";
import type { RodTables } from "./tables.js";
import { emptyRowPowers, siteWeights } from "./weights.js";

/** At the root and below it, by sites less one. */
const FAST = Object.entries({ gather, rows }).map(([name, input]) =>
  [1, 2].map((count) => inBoth(`rod ${name} ${count}`, 30, `const SITES = ${count}u;`, level, sites, input).f32),
);
const PRECISE = inBoth("rod level", 40, level, precise).f64;
const EMPTY_ROW = inBoth("rod empty row", 48, total, emptyRow);
const ACTIONS = inBoth("rod actions", 2, actions).f64;
/** In the order of precise.wgsl, and of actions.wgsl. */
const LANES: readonly Action[] = ["product", "evenSlope", "oddSlope"];
const BY_ORBIT: readonly Action[] = ["partner", "bonds", "holes", "magnitude"];

/** `fast` has the number of sites of each level that runs in f32. */
export function factoredKernels(fast: readonly number[]): Kernel[] {
  const single = fast.flatMap((sites, depth) => [FAST[Math.min(1, depth)][sites - 1], EMPTY_ROW.f32]);
  return [PRECISE, EMPTY_ROW.f64, ACTIONS, ...single];
}

/**
 * A vector as a gather can read it: in one buffer, or in f64 in two, and not in one that is written meanwhile.
 */
export function gatherable(work: Workspace, from: Place, written: Place | undefined): Place {
  const { precision, batch, views } = from;
  const collides = written?.views.some(({ buffer }) => views.some((view) => view.buffer === buffer));
  if (!collides && views.length <= (precision === "f64" && batch === 1 ? 2 : 1)) return from;
  const size = views.reduce((sum, { length }) => sum + length, 0);
  const most = work.device.bindingLimit / (ELEMENT_BYTES[precision] * batch);
  const blocks = (size <= most ? [{ first: 0, length: size }] : tiledRanges(size, most)).map((cut, i) => ({
    buffer: work.scratch(`gathered ${i}`, ELEMENT_BYTES[precision] * batch * cut.length),
    ...cut,
  }));
  const to = placeIn(blocks, precision, batch);
  moveVectors(work, from, to);
  return to;
}

/** Where a kernel finds such a vector. */
function gathered({ views: [vector, rest = vector] }: Place): Uniform {
  return { inputOffset: vector.offset, inputStride: vector.stride, split: vector.length, restOffset: rest.offset };
}

export function factoredProduct(
  { width }: RodStrip,
  { shapes, index, levels }: RodTables,
  work: Workspace,
  batch: number,
): Product {
  const blocks = rowBlocks(work, levels, batch);
  const pieces = index.map(
    (piece): Source => ({
      buffer: piece.buffer,
      rows: { first: 0, length: 1 },
      firstChain: piece.first,
      ...narrowed(levels[0], piece),
    }),
  );
  const sources = [pieces, ...blocks];
  const last = levels.length - 1;
  const inner = blocks.map((targets, depth) => stepsOf(levels[depth], sources[depth], targets));
  const loader = (precision: Precision): ((points: Operators["weights"]) => GPUBuffer[]) =>
    latest((points) => [
      work.loaded(`sites ${precision}`, siteWeights(points, precision)),
      work.loaded(`powers ${precision}`, emptyRowPowers(width, points, precision)),
    ]);
  const weightsIn = { f32: loader("f32"), f64: loader("f64") };

  function sumEmptyRow(powers: GPUBuffer, lanes: number, { precision, views }: Place, to: Place): void {
    const firsts = firstTiles(views);
    const tiles = firsts[views.length];
    // A lone tile is the sum itself.
    const output =
      tiles === 1 ? to.views[0] : { buffer: work.scratch("empty row", 16 * batch * tiles), offset: 0, stride: tiles };
    for (const [i, { buffer, first, length, offset, stride }] of views.entries()) {
      const inPlace = buffer === output.buffer;
      const uniform = {
        ...{ firstOrbit: first, orbits: length, inputOffset: offset, inputStride: stride, inPlace },
        ...{ outputOffset: output.offset + firsts[i], outputStride: output.stride },
        ...{ firstPower: lanes * (width + 1), powerStride: 3 * (width + 1) },
      };
      const buffers = { output: output.buffer, input: inPlace ? undefined : buffer, shapes, powers };
      work.run(EMPTY_ROW[precision], buffers, uniform, [firsts[i + 1] - firsts[i], 1, batch]);
    }
    if (tiles > 1) addTiles(work, output.buffer, tiles, { precision, batch, views: [{ ...to.views[0], length: 1 }] });
  }

  function multiply(lanes: number, points: Operators["weights"], from: Place, to: Place): void {
    const { precision } = from;
    const [weights, powers] = weightsIn[precision](points);
    const [vector, rest = vector] = from.views;
    sumEmptyRow(powers, lanes, from, to);
    for (const [depth, steps] of [...inner, stepsOf(levels[last], sources[last], to.views.map(leafTarget))].entries()) {
      const { nodes, sites: count } = levels[depth];
      const kernel = precision === "f64" ? PRECISE : FAST[Math.min(1, depth)][count - 1];
      const shared = { isRoot: depth === 0, lanes, ...(depth ? { split: 0, restOffset: 0 } : gathered(from)) };
      for (const { source, target, uniform, threads } of steps) {
        // The root reads the folded vector, through a piece of the index.
        const input = depth
          ? { input: source.buffer }
          : { input: vector.buffer, rest: rest.buffer, index: source.buffer };
        work.run(
          kernel,
          { output: target.buffer, nodes, weights, ...input },
          { ...uniform, ...shared },
          cover(threads, batch),
        );
      }
    }
  }

  return (action, { weights }, given, to) => {
    const byOrbit = BY_ORBIT.indexOf(action);
    const from = gatherable(work, given, byOrbit >= 0 || last === 0 ? to : undefined);
    const [vector, rest = vector] = from.views;
    if (byOrbit < 0) multiply(LANES.indexOf(action), weights, from, to);
    for (const { buffer, first, length, offset, stride } of byOrbit < 0 ? [] : to.views) {
      const uniform = {
        action: byOrbit,
        width,
        firstOrbit: first,
        orbits: length,
        outputOffset: offset,
        outputStride: stride,
      };
      const buffers = { output: buffer, input: vector.buffer, rest: rest.buffer, shapes };
      work.run(ACTIONS, buffers, { ...uniform, ...gathered(from) }, cover(length, batch));
    }
  };
}
