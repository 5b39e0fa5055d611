// A planned strip on the device.

import { largest } from "../../../common/range.js";
import { noise } from "../../../linalg/start.js";
import { largestRowSum } from "../../../strip/paths.js";
import {
  GROUP_SIZE,
  type PlanAction,
  type Sector,
  sectorOf,
  sectorTable,
  sectorTableSize,
} from "../../../strip/sector.js";
import type { PlannedStrip } from "../../../strip/strip.js";
import { planTraffic } from "../../../strip/traffic.js";
import { weigh } from "../../../strip/weights.js";
import { type Precision, SECTOR_ZERO } from "../../operator.js";
import type { Device } from "../device.js";
import type { DeviceBytes, DeviceOperator } from "../operator.js";
import type { Workspace } from "../workspace.js";
import { deviceProduct } from "./product.js";
import { type PlanTables, pieceWords, planTables, prefixCounts } from "./tables.js";

/**
 * Before the tree is made, its partial vectors can only be estimated: of the prefixes of j letters, about 2/j have a
 * node.
 */
export function planBytes(strip: PlannedStrip, batch: number, limit: number): DeviceBytes {
  const { states, orbits, plan, width } = strip;
  const prefixes = prefixCounts(strip);
  const levels = plan.stages.map(({ lengths, end }, stage) => {
    const all = lengths.reduce((sum, length) => sum + length);
    return stage ? (Math.min(orbits, (2 * prefixes[stage]) / end) * all) / lengths.length : all;
  });
  const partials = largest(levels.map((elements, stage) => elements + (levels[stage + 1] ?? 0)));
  const nodes = prefixes.reduce((sum, count) => sum + 16 * Math.min(count, orbits), 0);
  const perPoint = [plan.circuit.size, pieceWords(strip, limit), orbits];
  const code = plan.stages.flatMap(({ programs }) =>
    programs.flatMap(({ code, starts }) => [code.byteLength, starts.byteLength]),
  );
  const longest = largest(plan.stages.map(({ lengths }) => largest(lengths)));
  return {
    total: code.reduce(
      (sum, bytes) => sum + bytes,
      4.25 * states + nodes + 16 * batch * perPoint.reduce((sum, elements) => sum + elements, partials),
    ),
    whole: Math.max(
      16 * batch * Math.max(perPoint[0] / 2, perPoint[1], orbits, longest),
      states / 8 + 8,
      8 * sectorTableSize(width),
      ...code,
    ),
  };
}

async function unfolded(
  strip: PlannedStrip,
  device: Device,
  { size, kinds, spans, pieces }: PlanTables,
  vector: Float64Array,
): Promise<Float64Array> {
  const words = async (buffer: GPUBuffer, count: number): Promise<Uint32Array> =>
    new Uint32Array(await device.read(buffer, 0, 4 * count));
  const [kindOf, ...indices] = await Promise.all([
    words(kinds, size),
    ...pieces.map((piece) => words(piece.index, piece.words)),
  ]);
  const maps = sectorTable(strip, SECTOR_ZERO, "product");
  const amplitudes = new Float64Array(strip.states);
  for (const [i, { spans: own }] of pieces.entries()) {
    for (let span = own.first; span < own.first + own.count; span++) {
      const [, suffixes, place, base, length] = spans.words.subarray(5 * span);
      for (const [run, head] of strip.plan.heads[suffixes].entries()) {
        for (let along = 0; along < length; along++) {
          const orbit = indices[i][base + run * length + along] >>> 7;
          amplitudes[head + place + along] = maps[4 * (GROUP_SIZE + kindOf[orbit])] * vector[2 * orbit];
        }
      }
    }
  }
  return amplitudes;
}

export async function planOperator(
  strip: PlannedStrip,
  lasting: Workspace,
  temporary: Workspace,
): Promise<DeviceOperator> {
  const tables = await planTables(strip, lasting, temporary);
  const maps = new Map<string, GPUBuffer>();
  const mapsOf = (sector: Sector, action: PlanAction, precision: Precision): GPUBuffer => {
    const key = `${sector.momentum} ${sector.carriesHalf} ${action} ${precision}`;
    if (!maps.has(key)) {
      const table = sectorTable(strip, sector, action);
      maps.set(key, lasting.holding(precision === "f32" ? new Float32Array(table) : table));
    }
    return maps.get(key) as GPUBuffer;
  };
  const elements = tables.levels.map(({ cuts }) => cuts[cuts.length - 1].start);
  return {
    size: tables.size,
    hasPartners: false,
    traffic: (elementBytes) => planTraffic(strip, elements, elementBytes),
    product: (work, batch) => deviceProduct(strip, tables, mapsOf, work, batch),
    trial() {
      const weights = weigh(
        strip,
        Float64Array.from(strip.model.factors, (_, i) => 1 + noise(i)),
      ).weights();
      const known = [{ action: "bare" as const, orbit: tables.size - 1, value: largestRowSum(strip, weights) }];
      return { weights, sector: sectorOf(strip, 1), known };
    },
    unfolded: (vector) => unfolded(strip, lasting.device, tables, vector),
  };
}
