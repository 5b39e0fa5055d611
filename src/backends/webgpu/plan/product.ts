// A planned product on the device, breadth first: a dispatch for each stage, or several where its rows are cut in blocks.

import mapOrbits from "../../../../shaders/plan/map-orbits.wgsl";
import span from "../../../../shaders/plan/span.wgsl";
import stage from "../../../../shaders/plan/stage.wgsl";
import unfold from "../../../../shaders/plan/unfold.wgsl";
import { largest } from "../../../common/range.js";
import { firstKinds, GROUP_SIZE, type PlanAction, type Sector } from "../../../strip/sector.js";
import type { PlannedStrip } from "../../../strip/strip.js";
import type { Precision } from "../../operator.js";
import { cover, inBoth, overlap, type Range } from "../kernel.js";
import { latest, levelBuffers, mostRowElements, type Product } from "../operator.js";
import { blankNumbers } from "../place.js";
import type { Workspace } from "../workspace.js";
import type { Cut, PlanTables, Spans } from "./tables.js";

const MAP_ORBITS = inBoth("map orbits", 3, mapOrbits);
const UNFOLD = inBoth("unfold", 3, unfold);
const STAGE = inBoth("stage", 1, span, stage);

/** Rows in a buffer: it starts with `row`, and has `elements` for each point. */
interface Rows {
  buffer: GPUBuffer;
  row: number;
  elements: number;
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

/** Rows are counted modulo 2³². */
function elementsOf([from, to]: [Cut, Cut]): number {
  return (to.row - from.row) >>> 0;
}

export function deviceProduct(
  { width, plan }: PlannedStrip,
  { size, kinds, spans, pieces, levels }: PlanTables,
  mapsOf: (sector: Sector, action: PlanAction, precision: Precision) => GPUBuffer,
  work: Workspace,
  batch: number,
): Product {
  const most = mostRowElements(work.device.bindingLimit, batch);
  const cuts = levels.map((level, depth) => blocksOf(level.cuts, depth < levels.length - 1 ? most : Infinity));
  const buffers = levelBuffers(
    work,
    cuts.map((blocks) => blocks.map((block) => 16 * batch * elementsOf(block))),
  );
  const blocks = cuts.map((level, depth) =>
    level.map(([from, to], i) => ({
      rows: { buffer: buffers[depth][i], row: from.row, elements: elementsOf([from, to]) },
      nodes: { first: from.node, length: to.node - from.node },
      children: { first: from.child, length: to.child - from.child },
    })),
  );
  const [{ rows: leaves }] = blocks[levels.length - 1];
  const projected = work.zeros(16 * batch * size);
  const longest = largest(pieces.map(({ words }) => words));
  const unfolded = { buffer: work.zeros(16 * batch * longest), row: 0, elements: longest };
  const terms = plan.stages.map(({ programs, counts }) =>
    programs.map(({ work: madds }) => largest(madds) / counts.reduce((sum, count) => sum + count)),
  );
  const loader = (precision: Precision): ((weights: readonly Float64Array[]) => GPUBuffer) =>
    latest((weights) => {
      const table = blankNumbers(batch * plan.circuit.size, precision);
      for (const [point, own] of weights.entries()) table.set(own, point * plan.circuit.size);
      return work.loaded(`weights ${precision}`, table);
    });
  const weightsIn = { f32: loader("f32"), f64: loader("f64") };
  const outward = GROUP_SIZE + firstKinds(width)[width + 1];

  return (action, operators, from, to) => {
    const { precision } = from;
    const side = Number(action === "transposed");
    const maps = mapsOf(operators.sector, action as PlanAction, precision);
    const weights = weightsIn[precision](operators.weights);
    const run = (depth: number, nodes: Range, own: Spans, input: Rows, output: Rows): void => {
      const bound = [
        output.buffer,
        input.buffer,
        levels[depth].nodes,
        spans.buffer,
        ...levels[depth].programs[side],
        weights,
      ];
      const uniform = [
        ...[nodes.first, nodes.length, own.suffixes, own.first, own.count, plan.stages[depth].counts.length],
        ...[input.row, output.row, input.elements, output.elements, plan.circuit.size],
      ];
      work.run(STAGE[precision], bound, uniform, cover(nodes.length * own.suffixes, batch), 8 + 3 * terms[depth][side]);
    };

    for (const { buffer, first, length, offset, stride } of from.views) {
      work.run(
        MAP_ORBITS[precision],
        [projected, buffer, kinds, maps],
        [first, length, offset, stride, first, size, GROUP_SIZE],
        cover(length, batch),
      );
    }
    for (const piece of pieces) {
      work.run(
        UNFOLD[precision],
        [unfolded.buffer, projected, piece.index, maps],
        [piece.words, size, longest],
        cover(piece.words, batch),
      );
      for (const { nodes, rows } of blocks[0]) run(0, nodes, piece.spans, unfolded, rows);
    }
    for (let depth = 1; depth < levels.length; depth++) {
      for (const parents of blocks[depth - 1]) {
        for (const block of blocks[depth]) {
          const nodes = overlap(parents.children, block.nodes);
          if (nodes) run(depth, nodes, levels[depth].spans, parents.rows, block.rows);
        }
      }
    }
    for (const { buffer, first, length, offset, stride } of to.views) {
      work.run(
        MAP_ORBITS[precision],
        [buffer, leaves.buffer, kinds, maps],
        [first, length, first, size, offset, stride, outward],
        cover(length, batch),
      );
    }
  };
}
