// The product of a plan on the device. strip/plan.ts explains plans, and docs/development.md follows one through.
//
// The input, which has one amplitude for each orbit, is projected on its sector and expanded to every state. Then each
// stage makes the partial vectors of the prefix tree's nodes at one depth from their parents'. Those at the last depth are
// single amplitudes, one for each orbit, and are projected again.
//
// A stage runs as a kernel of its own where one has been generated, which is in f32 only. The first then reads the folded
// input through the index, and nothing is expanded. Any other stage runs stage.wgsl, which decodes its sums.
//
// A stage is one dispatch, unless its partial vectors pass the size of a buffer. They are then cut into blocks of nodes.

import mapOrbits from "../../../../shaders/plan/map-orbits.wgsl";
import phase from "../../../../shaders/plan/phase.wgsl";
import span from "../../../../shaders/plan/span.wgsl";
import stage from "../../../../shaders/plan/stage.wgsl";
import unfold from "../../../../shaders/plan/unfold.wgsl";
import { largest } from "../../../common/range.js";
import { firstKinds, GROUP_SIZE, type PlanAction, type Sector } from "../../../strip/sector.js";
import type { PlannedStrip } from "../../../strip/strip.js";
import type { Precision } from "../../operator.js";
import { cover, ELEMENT_BYTES, inBoth, overlap, type Range, WIDE } from "../kernel.js";
import { latest, levelBuffers, mostElements, type Product } from "../operator.js";
import { blankNumbers, type View } from "../place.js";
import type { Workspace } from "../workspace.js";
import type { DeviceStage, GeneratedStages } from "./generated.js";
import { BUNDLE, type Cut, type PlanTables, type Spans } from "./tables.js";

const PROJECT = inBoth("map orbits", 3, mapOrbits);
const UNFOLD = inBoth("unfold", 3, phase, unfold);
const STAGE = inBoth("stage", 1, span, stage);

export const PRODUCT_KERNELS = [PROJECT, UNFOLD, STAGE];

/** Room for the wider of the two precisions. */
const BYTES = ELEMENT_BYTES.f64;

/**
 * The partial vectors of one depth lie end to end. For each problem of the batch, `buffer` has `elements` of them from
 * `start` on.
 */
interface Partials {
  buffer: GPUBuffer;
  start: number;
  elements: number;
}

/** The table of strip/sector.ts on the device, and the `signs` of phase.wgsl. */
export interface SectorMaps {
  maps: GPUBuffer;
  signs: number;
}

/** Each block is from one cut to another, and has at most `most` elements unless no cut lies between. */
function blocksOf(cuts: readonly Cut[], most: number): [Cut, Cut][] {
  const blocks: [Cut, Cut][] = [];
  for (let from = 0, to = 1; to < cuts.length; from = to++) {
    while (to + 1 < cuts.length && elementsOf([cuts[from], cuts[to + 1]]) <= most) to++;
    blocks.push([cuts[from], cuts[to]]);
  }
  return blocks;
}

/** The device counts elements modulo 2³². A block has fewer, so the difference is exact. */
function elementsOf([from, to]: [Cut, Cut]): number {
  return (to.start - from.start) >>> 0;
}

/** Those of some `parents` that may have one of these `children`, as closely as the cuts of their level tell. */
function parentsOf(cuts: readonly Cut[], parents: Range, children: Range): Range {
  const end = children.first + children.length;
  const { node: first } = cuts.findLast(({ child }) => child <= children.first) as Cut;
  const { node: last } = cuts.find(({ child }) => child >= end) as Cut;
  return overlap(parents, { first, length: last - first }) as Range;
}

export function deviceProduct(
  { width, plan }: PlannedStrip,
  { size, kinds, turned, spans, pieces, levels }: PlanTables,
  mapsOf: (sector: Sector, action: PlanAction, precision: Precision) => SectorMaps,
  generated: GeneratedStages,
  work: Workspace,
  batch: number,
): Product {
  const most = mostElements(work.device.bindingLimit, batch);
  // The last depth is one folded vector, which is known to fit a buffer.
  const bounds = levels.map((level, depth) => blocksOf(level.cuts, depth < levels.length - 1 ? most : Infinity));
  const buffers = levelBuffers(
    work,
    bounds.map((blocks) => blocks.map((block) => BYTES * batch * elementsOf(block))),
  );
  const blocks = bounds.map((level, depth) =>
    level.map(([from, to], i) => ({
      partials: { buffer: buffers[depth][i], start: from.start, elements: elementsOf([from, to]) },
      nodes: { first: from.node, length: to.node - from.node },
      children: { first: from.child, length: to.child - from.child },
    })),
  );
  const [{ partials: leaves }] = blocks[levels.length - 1];
  const projected = work.zeros(BYTES * batch * size);
  const longest = largest(pieces.map(({ words }) => words));
  const unfolded = { buffer: work.zeros(BYTES * batch * longest), start: 0, elements: longest };
  // Multiply-adds for each invocation, per stage, for T and for its transpose. They tell the device how long a dispatch
  // takes.
  const terms = plan.stages.map(({ programs, counts }) =>
    programs.map(({ work: madds }) => largest(madds) / counts.reduce((sum, count) => sum + count)),
  );
  const loader = (precision: Precision): ((weights: readonly Float64Array[]) => GPUBuffer) =>
    latest((weights) => {
      const table = blankNumbers(batch * weights[0].length, precision);
      for (const [point, own] of weights.entries()) table.set(own, point * own.length);
      return work.loaded(`weights ${precision}`, table);
    });
  const weightsIn = { f32: loader("f32"), f64: loader("f64") };
  // A generated kernel has a table of just the weights that it reads.
  const ownWeights = new Map<DeviceStage, (weights: readonly Float64Array[]) => GPUBuffer>();
  const weightsOf = (own: DeviceStage, weights: readonly Float64Array[]): GPUBuffer => {
    const name = `stage weights ${ownWeights.size}`;
    const load = (points: readonly Float64Array[]): GPUBuffer => {
      const { length } = own.weights;
      const table = new Float32Array(Math.max(1, batch * length));
      for (const [point, all] of points.entries())
        for (let i = 0; i < length; i++) table[point * length + i] = all[own.weights[i]];
      return work.loaded(name, table);
    };
    const loaded = ownWeights.get(own) ?? latest(load);
    ownWeights.set(own, loaded);
    return loaded(weights);
  };
  // A sector's 2 × 2 maps: one for each symmetry operation, then one for each kind of orbit (by its own symmetry) on the
  // way in, and again on the way out.
  const inward = GROUP_SIZE;
  const outward = inward + firstKinds(width)[width + 1];

  return (action, operators, from, to) => {
    const { precision } = from;
    const isReal = !operators.sector.joined;
    const side = Number(action === "transposed");
    const { maps, signs } = mapsOf(operators.sector, action as PlanAction, precision);
    const generatedAt = (depth: number): DeviceStage | undefined =>
      precision === "f32" ? generated[side][depth] : undefined;
    const runGenerated = (
      own: DeviceStage,
      parents: Range,
      part: Spans,
      input: Partials,
      output: Partials,
      index?: GPUBuffer,
    ): void => {
      const buffers = { output: output.buffer, input: input.buffer, spans: spans.buffer, index, maps };
      const uniform = {
        ...{ firstParent: parents.first, parents: parents.length },
        ...{ suffixes: part.suffixes, firstSpan: part.first, spans: part.count, signs },
        ...{ inputStart: input.start, inputStride: input.elements },
        ...{ outputStart: output.start, outputStride: output.elements },
      };
      work.run(
        own.kernel(batch, isReal),
        { ...buffers, ...own.buffers, weights: weightsOf(own, operators.weights) },
        uniform,
        cover(parents.length * part.suffixes, batch),
      );
    };
    const runStage = (depth: number, nodes: Range, own: Spans, input: Partials, output: Partials): void => {
      const { programs, nodes: tree } = levels[depth];
      const weights = weightsIn[precision](operators.weights);
      const buffers = { output: output.buffer, input: input.buffer, nodes: tree, spans: spans.buffer, weights };
      const uniform = {
        ...{ firstNode: nodes.first, nodes: nodes.length, classes: plan.stages[depth].counts.length },
        ...{ bundles: own.bundles, firstSpan: own.first, spans: own.count },
        ...{ inputStart: input.start, inputStride: input.elements, weightStride: operators.weights[0].length },
        slopes: action === "slope" ? plan.circuit.size : 0,
        ...{ outputStart: output.start, outputStride: output.elements },
      };
      const parts = BUNDLE / WIDE[precision];
      const groups = cover(nodes.length * own.bundles * parts, batch);
      work.run(
        STAGE[precision],
        { ...buffers, ...programs[side] },
        uniform,
        groups,
        8 + (2 + WIDE[precision]) * terms[depth][side],
      );
    };
    const project = (input: View, output: View, firstMap: number): void => {
      const uniform = {
        ...{ firstOrbit: input.first, orbits: input.length, firstMap },
        ...{
          inputOffset: input.offset,
          inputStride: input.stride,
          outputOffset: output.offset,
          outputStride: output.stride,
        },
      };
      work.run(
        PROJECT[precision],
        { output: output.buffer, input: input.buffer, kinds, maps },
        uniform,
        cover(input.length, batch),
      );
    };
    /** The same orbits, in a buffer that holds whole vectors. */
    const within = (buffer: GPUBuffer, view: View): View => ({ ...view, buffer, offset: view.first, stride: size });

    for (const view of from.views) project(view, within(projected, view), inward);
    if (action === "reversed") {
      const buffers = { output: leaves.buffer, input: projected, index: turned, maps };
      const uniform = { words: size, inputStride: size, outputStride: size, isReal, signs };
      work.run(UNFOLD[precision], buffers, uniform, cover(size, batch));
      for (const view of to.views) project(within(leaves.buffer, view), view, outward);
      return;
    }
    // The expanded input is made a piece at a time. Each has its own suffixes, so they write to different places.
    const atRoot = generatedAt(0);
    for (const { index, words, spans: own } of pieces) {
      if (atRoot) {
        const input = { buffer: projected, start: 0, elements: size };
        for (const { partials } of blocks[0])
          runGenerated(atRoot, { first: 0, length: 1 }, own, input, partials, index);
        continue;
      }
      const uniform = { words, inputStride: size, outputStride: longest, isReal, signs };
      work.run(
        UNFOLD[precision],
        { output: unfolded.buffer, input: projected, index, maps },
        uniform,
        cover(words, batch),
      );
      for (const { nodes, partials } of blocks[0]) runStage(0, nodes, own, unfolded, partials);
    }
    for (let depth = 1; depth < levels.length; depth++) {
      const own = generatedAt(depth);
      for (const parents of blocks[depth - 1]) {
        for (const block of blocks[depth]) {
          const nodes = overlap(parents.children, block.nodes);
          if (!nodes) continue;
          const where = [levels[depth].spans, parents.partials, block.partials] as const;
          if (own) runGenerated(own, parentsOf(levels[depth - 1].cuts, parents.nodes, nodes), ...where);
          else runStage(depth, nodes, ...where);
        }
      }
    }
    for (const view of to.views) project(within(leaves.buffer, view), view, outward);
  };
}
