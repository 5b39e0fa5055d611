// The paper's search for a second transition: which way L/ξ moves with the width, all along a path.

import { InputError } from "../../common/errors.js";
import { logSpaced } from "../../common/range.js";
import { Engine, type Stamp } from "../../engine/engine.js";
import { LIMITS, shown } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import type { Located, Question } from "../../solve/question.js";
import { type Contrast, planScan, type Scanned, scanPath } from "../../studies/critical/scan-path.js";
import type { ScanSetting } from "../../studies/options/scan.js";
import { PHASES } from "../results.js";
import { RodQuestion } from "../solve/question.js";
import type { SpectrumPoint } from "../solve/result.js";
import { rodWidths } from "./critical.js";
import { isPaperSearch, type RodEngine, RodPath, rodPath } from "./path.js";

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

const SCANNED_WIDTHS = [8, 9];
/** Samples across a range that is given without values. */
const SAMPLES_BETWEEN = 41;

function sampleOf({ value, gaps, difference, error, phase }: Contrast<SpectrumPoint>): ScanSample {
  const isEven = difference !== null && gaps.some(({ answer }) => answer.lambda2Sector === "even");
  return { value, density: gaps[1].answer.density, difference, error, phase: isEven ? "dimer-like" : PHASES[phase] };
}

/** Gives the scan's points, and the function that solves them. */
export function plannedScan(
  question: Question<Located, SpectrumPoint>,
  { ze, values, widths: given = SCANNED_WIDTHS }: Pick<ScanSetting, "ze" | "values" | "widths">,
): [Located[], (engine: RodEngine) => Promise<Scan>] {
  const [widths, path] = [rodWidths(given), new RodPath(ze)];
  // The critical zi grows with ze, so the range must too.
  const last = Math.min(LIMITS.activity, Math.max(1e4, 100 * (ze ?? 0)));
  const plan = planScan(question, path, widths, values ?? logSpaced(0.01, last, 121));
  return [plan.points, async (engine) => ({ ze: ze ?? null, widths, ...(await scanPath(engine, plan, sampleOf)) })];
}

export async function scan(platform: Platform, { between, ...options }: ScanSetting): Promise<Scan & Stamp> {
  const path = rodPath(options);
  if (between && options.values) throw new InputError("give either values or between, but not both");
  if (between && !(between.length === 2 && Math.min(...between) > 0))
    throw new InputError(`between takes two activities above 0, not ${shown(between)}`);
  const values = between ? logSpaced(between[0], between[1], SAMPLES_BETWEEN) : options.values;
  const { widths = SCANNED_WIDTHS } = options;
  if (!isPaperSearch(options))
    return (await import("./general-search.js")).scan(platform, { ...options, widths, values }, path);
  const question = new RodQuestion(options);
  return Engine.use<Located, SpectrumPoint, Scan>(
    platform,
    options,
    question,
    ...plannedScan(question, { ...options, values }),
  );
}
