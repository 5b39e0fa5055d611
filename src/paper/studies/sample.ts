// A sample of the built-in rods, in the paper's terms.

import { InputError } from "../../common/errors.js";
import type { Stamp } from "../../engine/engine.js";
import { checkInteger, LIMITS } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import type { SampleSetting } from "../../studies/options/sample.js";
import type { Piece } from "../../studies/sample.js";
import { RODS_MODEL } from "../options.js";
import { checkPoint, gridPoints } from "../points.js";
import type { RodPoint } from "../results.js";
import { siteWeights } from "../weights.js";
import { spectrum } from "./spectrum.js";

/**
 * Site `column` of `row` lies at column + row / 2 around the strip, modulo its width. From one row to the next an x rod
 * keeps its column, and so moves half a site forward; a y rod loses one, and moves half a site back. Between walls the sites lie
 * in plain rows: an x rod stays in its row, and a y rod in its column.
 */
export interface Rod {
  direction: "x" | "y";
  /** Its first site. */
  row: number;
  column: number;
  /** Its sites within the sampled rows. */
  length: number;
  /** Whether it goes on before the first row, and after the last. */
  entersBefore: boolean;
  leavesAfter: boolean;
}

export interface Sample {
  point: RodPoint;
  rows: number;
  seed: number;
  rods: Rod[];
}

/** A wider strip has more states than a sample may. */
const WIDEST_SAMPLED = 14;

/**
 * The piece is from a sample with one more row at either end. On the ring, the model counts its columns the other way round, and
 * its first direction is the paper's y.
 */
function rodOf({ cells, orientation }: Piece, { width, boundary }: Sample["point"], rows: number): Rod[] {
  const [first, ...others] = cells.filter(([, line]) => line > 0 && line <= rows);
  if (!first) return [];
  const hasWalls = boundary === "open";
  return [
    {
      direction: (orientation === 0) === hasWalls ? "x" : "y",
      row: first[1] - 1,
      column: hasWalls ? first[0] : (width - first[0]) % width,
      length: 1 + others.length,
      entersBefore: cells[0][1] === 0,
      leavesAfter: cells[cells.length - 1][1] > rows,
    },
  ];
}

export async function sample(platform: Platform, options: SampleSetting): Promise<Sample & Stamp> {
  const { rows, seed } = options;
  const [point, ...others] = gridPoints(options);
  if (others.length) throw new InputError("a sample takes one width and one value of each activity");
  checkPoint(point, options.boundary);
  const hasWalls = options.boundary === "open";
  if (!hasWalls) checkInteger("a sample's width", point.width, LIMITS.narrowest, WIDEST_SAMPLED);
  const weights = siteWeights(point);
  if (weights.ze === 0)
    throw new InputError("without endpoints there is no single equilibrium to sample: r or ze must be above 0");
  const { sample: ofModel } = await import("../../studies/sample.js");
  const { rows: _rows, seed: _seed, ...shared } = options;
  const same = { model: RODS_MODEL, set: { ...weights }, operator: undefined, solver: undefined };
  const drawn = await ofModel(platform, { ...options, ...same, momentum: hasWalls ? undefined : 0, rows: rows + 2 });
  const quiet = { ...shared, onNotice: undefined, onProgress: undefined };
  const [solved] = (await spectrum(platform, quiet)).points;
  const { backend, version } = drawn;
  return {
    point: solved,
    rows,
    seed,
    rods: drawn.pieces.flatMap((piece) => rodOf(piece, solved, rows)),
    backend,
    version,
  };
}
