// A sample of the built-in rods, in the paper's terms.

import { InputError } from "../../common/errors.js";
import { Engine, type Stamp } from "../../engine/engine.js";
import { checkInteger, LIMITS } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import type { SampleSetting } from "../../studies/options/sample.js";
import type { Piece } from "../../studies/sample.js";
import { RODS_MODEL } from "../options.js";
import { checkPoint, gridPoints } from "../points.js";
import { RodQuestion } from "../solve/question.js";
import type { SpectrumPoint } from "../solve/result.js";
import { siteWeights } from "../weights.js";

/**
 * Site `column` of `row` lies at column + row / 2 around the strip, modulo its width. From one row to the next an x rod
 * keeps its column, and so moves half a site forward; a y rod loses one, and moves half a site back.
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
  point: SpectrumPoint;
  rows: number;
  seed: number;
  rods: Rod[];
}

/** A wider strip has more states than a sample may. */
const WIDEST_SAMPLED = 14;

/** The piece is from a sample with one more row at either end. The model counts its columns the other way round. */
function rodOf({ cells }: Piece, width: number, rows: number): Rod[] {
  const [first, ...others] = cells.filter(([, line]) => line > 0 && line <= rows);
  if (!first) return [];
  const direction = cells[0][0] === cells[1][0] ? "x" : "y";
  const [entersBefore, leavesAfter] = [cells[0][1] === 0, cells[cells.length - 1][1] > rows];
  return [
    {
      direction,
      row: first[1] - 1,
      column: (width - first[0]) % width,
      length: 1 + others.length,
      entersBefore,
      leavesAfter,
    },
  ];
}

export async function sample(platform: Platform, options: SampleSetting): Promise<Sample & Stamp> {
  const { rows, seed } = options;
  const [point, ...others] = gridPoints(options);
  if (others.length) throw new InputError("a sample takes one width and one value of each activity");
  checkPoint(point);
  const { width } = point;
  checkInteger("a sample's width", width, LIMITS.narrowest, WIDEST_SAMPLED);
  const weights = siteWeights(point);
  if (weights.ze === 0)
    throw new InputError("without endpoints there is no single equilibrium to sample: r or ze must be above 0");
  const quiet = { ...options, store: undefined, onNotice: undefined };
  const solved = await Engine.use(platform, quiet, new RodQuestion(options), [point], async (engine) => ({
    point: await engine.solve(point),
  }));
  const { sample: ofModel } = await import("../../studies/sample.js");
  const same = { model: RODS_MODEL, set: { ...weights }, momentum: 0, operator: undefined, solver: undefined };
  const { pieces, backend } = await ofModel(platform, { ...options, ...same, rows: rows + 2 });
  return { ...solved, rows, seed, rods: pieces.flatMap((piece) => rodOf(piece, width, rows)), backend };
}
