// The paper's rods on the device.

import { ENTRY_CLASSES, packed, type RodStrip } from "../../../strip/rods/strip.js";
import { levelShapes, rodCost } from "../../../strip/rods/tree.js";
import { type Precision, SECTOR_ZERO } from "../../operator.js";
import { type Kernel, TILE } from "../kernel.js";
import type { DeviceBytes, DeviceOperator, Trial } from "../operator.js";
import type { Workspace } from "../workspace.js";
import { assembledProduct, assembleMatrix, SEGMENT, segmentBound } from "./assembled.js";
import { factoredKernels, factoredProduct } from "./factored.js";
import { INDEX_RUNS, nodeRoom, rodTables, TABLE_KERNELS } from "./tables.js";

export function rodBytes(strip: RodStrip, batch: number): DeviceBytes {
  const { width, orbits, assembled } = strip;
  const shapes = levelShapes(width);
  const nodes = shapes.reduce((sum, _, depth) => sum + 8 * nodeRoom(orbits, depth), 0);
  const segments = assembled ? segmentBound(strip) : 0;
  // The two largest levels have 7 rows, and 26 that are a seventh as long, and blocks fill their buffers unevenly.
  // A lone precise vector may be in two halves.
  const vector = 16 * (batch > 1 ? batch * orbits : Math.min(orbits, TILE * Math.ceil(orbits / 2 / TILE)));
  return {
    total:
      (4 * INDEX_RUNS + 16 * batch * 15) * shapes[0].long +
      nodes +
      (8 + 16 * batch) * orbits +
      (4 * SEGMENT + 8 * batch) * segments,
    whole: Math.max(vector, 48 * batch * (width + 1), assembled ? 8 * batch * Math.max(ENTRY_CLASSES, segments) : 0),
  };
}

function trialOf({ width, orbits, assembled }: RodStrip): Trial {
  const [z0, zi, ze] = [assembled?.fullPacking ? 0 : 0.9, 1.1, 0.7];
  // The last orbit is the ring 1010…10, each of whose sites comes from 00 or 01. The rings that lead to the empty one
  // are the closed walks of [[z0 + ze, ze], [z0, ze]], whose states are a site's second edge.
  const half = z0 / 2 + ze;
  const root = Math.sqrt(half * half - ze * ze);
  const last = orbits - 1;
  return {
    weights: packed({ z0, zi, ze }),
    sector: SECTOR_ZERO,
    scale: 0,
    known: [
      { action: "partner", orbit: last, value: 2 },
      { action: "partner", orbit: last, lane: 1, value: -2 },
      { action: "bonds", orbit: last, value: width },
      { action: "holes", orbit: 0, value: width },
      { action: "evenSlope", orbit: last, value: width * (zi + ze) ** (width - 1) },
      { action: "product", orbit: last, value: (zi + ze) ** width },
      { action: "product", orbit: last, lane: 1, value: (zi + ze) ** width - ze ** width },
      { action: "product", orbit: 0, value: (half + root) ** width + (half - root) ** width },
    ],
  };
}

/** What every solve on the paper's rods compiles. */
export function rodKernels({ width, assembled }: RodStrip, precision: Precision): Kernel[] {
  const fast = precision === "f32" && !assembled ? levelShapes(width).map(({ sites }) => sites) : [];
  return [...TABLE_KERNELS, ...factoredKernels(fast)];
}

export async function rodOperator(strip: RodStrip, lasting: Workspace, temporary: Workspace): Promise<DeviceOperator> {
  const tables = await rodTables(strip, lasting, temporary);
  const matrix = strip.assembled && (await assembleMatrix(strip, tables, lasting, temporary));
  return {
    size: strip.orbits,
    hasPartners: true,
    cost: (elementBytes, batch) =>
      rodCost(strip, tables.levels, matrix && SEGMENT * matrix.segments, elementBytes, batch),
    product(work, batch) {
      // Precise products are always the factored ones, so they check the assembled matrix.
      const f64 = factoredProduct(strip, tables, work, batch);
      const products = { f64, f32: matrix ? assembledProduct(strip, matrix, work, batch) : f64 };
      return (action, operators, from, to) => products[from.precision](action, operators, from, to);
    },
    trials: () => [trialOf(strip)],
  };
}
