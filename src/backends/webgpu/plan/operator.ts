// A planned strip on the device.

import { largest } from "../../../common/range.js";
import { noise } from "../../../linalg/start.js";
import { planCost } from "../../../strip/cost.js";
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
import { weigh } from "../../../strip/weights.js";
import { type Precision, SECTOR_ZERO } from "../../operator.js";
import type { Device } from "../device.js";
import type { Kernel } from "../kernel.js";
import type { DeviceBytes, DeviceOperator } from "../operator.js";
import { DIVIDE } from "../precise.js";
import type { Workspace } from "../workspace.js";
import { compiledStages, FEWEST_GENERATED, type GeneratedStages, generatedStages } from "./generated.js";
import { deviceProduct, PRODUCT_KERNELS, type SectorMaps } from "./product.js";
import { type PlanTables, pieceWords, planTables, prefixCounts, SPAN_WORDS, TABLE_KERNELS } from "./tables.js";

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
      4.25 * states +
        (states >= FEWEST_GENERATED ? 1.5 : 1) * nodes +
        16 * batch * perPoint.reduce((sum, elements) => sum + elements, partials),
    ),
    whole: Math.max(16 * batch * Math.max(...perPoint, longest), states / 8 + 8, 8 * sectorTableSize(width), ...code),
  };
}

/** The most terms that one invocation of stage.wgsl goes through. */
export function longestLoop({ plan }: PlannedStrip): number {
  return largest(plan.stages.flatMap(({ programs }) => programs.map(({ longest }) => longest / 2)));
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
      const [, , suffixes, place, base, length] = spans.words.subarray(SPAN_WORDS * span);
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

/** Of a real sector's table, in the form of phase.wgsl. A shift by one column and the mirror settle all its signs. */
function signsOf(table: Float64Array): number {
  const [first, second] = [0, 1].map((lane) =>
    [1, 64].reduce((bits, bit) => (table[4 * bit + lane] < 0 ? bits + bit : bits), 0),
  );
  return first + 2 ** 8 * second;
}

/** What every solve on a planned strip compiles. */
export function planKernels(precision: Precision): Kernel[] {
  return [DIVIDE, ...TABLE_KERNELS, ...PRODUCT_KERNELS.flatMap((both) => [both.f64, both[precision]])];
}

/** `fewestGenerated` is the least number of states at which stages get kernels of their own. */
export async function planOperator(
  strip: PlannedStrip,
  lasting: Workspace,
  temporary: Workspace,
  fewestGenerated: number = FEWEST_GENERATED,
): Promise<DeviceOperator> {
  const tables = await planTables(strip, lasting, temporary);
  const known = new Map<string, SectorMaps>();
  const mapsOf = (sector: Sector, action: PlanAction, precision: Precision): SectorMaps => {
    const key = `${sector.momentum} ${sector.carriesHalf} ${action} ${precision}`;
    if (!known.has(key)) {
      const table = sectorTable(strip, sector, action);
      const maps = lasting.holding(precision === "f32" ? new Float32Array(table) : table);
      known.set(key, { maps, signs: signsOf(table) });
    }
    return known.get(key) as SectorMaps;
  };
  const generated = strip.states >= fewestGenerated ? generatedStages(strip, tables, lasting) : [[], []];
  /** For one point, and for several. */
  const compiled: GeneratedStages[] = [];
  const stagesFor = (batch: number): GeneratedStages => compiled[Number(batch > 1)];
  const levels = tables.levels.map(({ cuts }) => {
    const { node: count, start: elements } = cuts[cuts.length - 1];
    return { count, elements, branches: cuts.slice(0, -1).map(({ branch }) => branch) };
  });
  return {
    size: tables.size,
    hasPartners: false,
    async prepare(batch) {
      const least = generated[0].length ? Math.min(2, batch) : 1;
      compiled[Number(batch > 1)] ??= await compiledStages(lasting.device, generated, batch);
      compiled[least - 1] ??= stagesFor(batch);
      return least;
    },
    cost: (elementBytes, batch) => planCost(strip, levels, elementBytes, elementBytes > 8 || !stagesFor(batch)[0][0]),
    product: (work, batch) => deviceProduct(strip, tables, mapsOf, stagesFor(batch), work, batch),
    trials() {
      const weighing = weigh(
        strip,
        Float64Array.from(strip.model.factors, (_, i) => 1 + noise(i)),
      );
      const weights = weighing.weights();
      // If every arc grows at the rate 1 / L, T grows at the rate 1.
      const dual = weighing.dual(() => [1 / strip.width, 0]);
      const scale = largestRowSum(strip, weights);
      const known = [{ action: "bare" as const, orbit: tables.size - 1, value: scale }];
      // Real sectors take another way through the kernels.
      const { translations } = strip;
      const half = sectorOf(strip, translations % 2 ? 0 : translations / 2);
      return [
        { weights, scale, sector: sectorOf(strip, 1 % translations), known },
        { weights, scale, sector: half.joined ? SECTOR_ZERO : half, known: [], dual },
      ];
    },
    unfolded: (vector) => unfolded(strip, lasting.device, tables, vector),
  };
}
