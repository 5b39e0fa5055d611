// How the rows of the rods' tree are cut into blocks that fit a binding, and which block feeds which.
//
// A block has a range of rows, and of each of their runs a range of chains. So it is all that a dispatch needs to read.

import { type LevelShape, runRanges } from "../../../strip/rods/tree.js";
import { overlap, type Range, ranges, type Uniform } from "../kernel.js";
import { levelBuffers, mostElements } from "../operator.js";
import type { View } from "../place.js";
import type { Workspace } from "../workspace.js";
import type { DeviceLevel } from "./tables.js";

/** Of one level's input. Its `long` and `short` are those of its own chains. */
export interface Source extends LevelShape {
  buffer: GPUBuffer;
  rows: Range;
  firstChain: number;
}

/** Of one level's output. */
export interface Target {
  buffer: GPUBuffer;
  rows: Range;
  rowLength: number;
  /** From one point to the next. */
  stride: number;
  /** The parts of a row that it holds, and where those of its first row lie. */
  parts: (Range & { at: number })[];
}

/** What one dispatch does. `uniform` has the fields of level.wgsl that no product changes. */
export interface Step {
  source: Source;
  target: Target;
  uniform: Uniform;
  threads: number;
}

function rowLengthOf(shape: LevelShape): number {
  return runRanges(shape).reduce((sum, { length }) => sum + length, 0);
}

export function narrowed({ sites, short }: LevelShape, chains: Range): LevelShape {
  return { sites, long: chains.length, short: Math.max(0, Math.min(chains.length, short - chains.first)) };
}

/** The root's children stay together, so that the costly gather makes them all at once. */
function cutsOf(level: DeviceLevel, belowRoot: boolean, most: number): { rows: Range; chains: Range }[] {
  const rowLength = rowLengthOf(level);
  const whole = belowRoot ? level.rows * rowLength <= most : rowLength <= most;
  const rows = ranges(level.rows, whole ? most / rowLength : most / 64);
  const chains = ranges(level.long, whole ? level.long : most / (8 * rows[0].length));
  return rows.flatMap((own) => chains.map((range) => ({ rows: own, chains: range })));
}

/** The blocks of every level but the root. */
export function rowBlocks(work: Workspace, levels: readonly DeviceLevel[], batch: number): (Source & Target)[][] {
  const most = mostElements(work.device.bindingLimit, batch);
  const blocks = levels.slice(1).map((level, above) =>
    cutsOf(level, above === 0, most).map(({ rows, chains }) => {
      const shape = narrowed(level, chains);
      const rowLength = rowLengthOf(shape);
      const own = runRanges(shape);
      const parts =
        chains.length === level.long
          ? [{ first: 0, length: rowLength, at: 0 }]
          : runRanges(level).map(({ first }, run) => ({
              first: first + chains.first,
              length: own[run].length,
              at: own[run].first,
            }));
      return { rows, firstChain: chains.first, rowLength, stride: rows.length * rowLength, parts, ...shape };
    }),
  );
  const buffers = levelBuffers(
    work,
    blocks.map((level) => level.map(({ stride }) => 16 * batch * stride)),
  );
  return blocks.map((level, above) => level.map((block, i) => ({ buffer: buffers[above][i], ...block })));
}

/** The leaves follow the empty ring in a folded vector. */
export function leafTarget({ buffer, first, length, offset, stride }: View): Target {
  const skipped = Number(first === 0);
  return {
    buffer,
    rows: { first: first + skipped - 1, length: length - skipped },
    rowLength: 1,
    stride,
    parts: [{ first: 0, length: 1, at: offset + skipped }],
  };
}

/** Rows among which are the parents of all these children. */
function parentsOf({ rows, sample: { step, words } }: DeviceLevel, children: Range): Range {
  const count = Math.ceil(rows / step);
  const after = (child: number): number => {
    let [low, high] = [0, count];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (words[2 * middle] <= child) low = middle + 1;
      else high = middle;
    }
    return low * step;
  };
  const first = after(children.first) - step;
  return { first, length: after(children.first + children.length - 1) - first };
}

export function stepsOf(level: DeviceLevel, sources: readonly Source[], targets: readonly Target[]): Step[] {
  const steps: Step[] = [];
  for (const target of targets) {
    const parents = parentsOf(level, target.rows);
    for (const source of sources) {
      const rows = overlap(source.rows, parents);
      for (const part of rows ? target.parts : []) {
        const chains = overlap(part, { first: source.firstChain, length: source.long });
        if (!rows || !chains) continue;
        const uniform = {
          ...{ firstNode: rows.first, rows: rows.length, long: source.long, short: source.short, sites: level.sites },
          ...{ start: chains.first - source.firstChain, length: chains.length },
          ...{ firstChild: target.rows.first, children: target.rows.length, childStride: target.rowLength },
          ...{ outputOffset: part.at + chains.first - part.first, outputStride: target.stride },
          inputOffset: (rows.first - source.rows.first) * rowLengthOf(source),
          inputStride: source.rows.length * rowLengthOf(source),
        };
        steps.push({ source, target, uniform, threads: rows.length * chains.length });
      }
    }
  }
  return steps;
}
