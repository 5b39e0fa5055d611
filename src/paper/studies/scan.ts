// The paper's search for a second transition: which way L/ξ moves with the width, all along a path.

import { logSpaced } from "../../common/range.js";
import { Engine, type Stamp } from "../../engine/engine.js";
import type { EngineOptions } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import type { Located, Question } from "../../solve/question.js";
import { type Contrast, planScan, type Scanned, scanPath } from "../../studies/critical/scan-path.js";
import { LARGEST_ACTIVITY } from "../points.js";
import { RodQuestion } from "../solve/question.js";
import type { SpectrumPoint } from "../solve/result.js";
import { rodWidths } from "./critical.js";
import { type RodEngine, RodPath } from "./path.js";

export interface ScanOptions extends EngineOptions {
  /** Two widths. The default is 8 and 9. */
  widths?: readonly number[] | undefined;
  /** Scans zi at this ze. Without it, scans r at full packing. */
  ze?: number | undefined;
  /** The values of r or zi. The default is 121 from 0.01 to 10,000 (or 100 ze, if more), evenly in the logarithm. */
  values?: readonly number[] | undefined;
}

/**
 * `difference` is the wider strip's L/ξ less the narrower one's. `isotropic`: L/ξ grows with L. `nematic`: it falls.
 * `dimer-like`: λ2 is mirror-even, so the longest correlations are not nematic ones, and their L/ξ swings with the parity
 * of L. `unresolved`: the strips cannot tell.
 */
interface ScanSample {
  value: number;
  density: number | null;
  difference: number | null;
  error: number | null;
  phase: "isotropic" | "nematic" | "dimer-like" | "unresolved";
}

export interface Scan extends Scanned<ScanSample> {
  ze: number | null;
  widths: number[];
}

const PHASES = { disordered: "isotropic", ordered: "nematic", unresolved: "unresolved" } as const;

function sampleOf({ value, gaps, difference, error, phase }: Contrast<SpectrumPoint>): ScanSample {
  const isEven = difference !== null && gaps.some(({ answer }) => answer.lambda2Sector === "even");
  return { value, density: gaps[1].answer.density, difference, error, phase: isEven ? "dimer-like" : PHASES[phase] };
}

/** Gives the scan's points, and the function that solves them. */
export function plannedScan(
  question: Question<Located, SpectrumPoint>,
  { ze, values, widths: given = [8, 9] }: ScanOptions,
): [Located[], (engine: RodEngine) => Promise<Scan>] {
  const [widths, path] = [rodWidths(given), new RodPath(ze)];
  // The critical zi grows with ze, so the range must too.
  const last = Math.min(LARGEST_ACTIVITY, Math.max(1e4, 100 * (ze ?? 0)));
  const plan = planScan(question, path, widths, values ?? logSpaced(0.01, last, 121));
  return [plan.points, async (engine) => ({ ze: ze ?? null, widths, ...(await scanPath(engine, plan, sampleOf)) })];
}

export async function scan(platform: Platform, options: ScanOptions = {}): Promise<Scan & Stamp> {
  const question = new RodQuestion(options);
  return Engine.use<Located, SpectrumPoint, Scan>(platform, options, question, ...plannedScan(question, options));
}
