// The workers' jobs about a model.

import { Exhausted } from "../../common/budget.js";
import { ConvergenceError } from "../../common/errors.js";
import { Engine, type Stamp } from "../../engine/engine.js";
import type { EngineOptions } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import type { OptionsOf } from "../../library/api.js";
import { loadModel } from "../../model/load.js";
import { type ModelSpectrumPoint, SpectrumQuestion } from "../../solve/answers.js";
import type { QuestionOptions } from "../../solve/model-question.js";
import type { BenchResult, BenchRow } from "../../studies/bench.js";
import type { BulkPoint } from "../../studies/bulk/point.js";
import type { BulkResult } from "../../studies/bulk/study.js";
import { widthsFitting } from "../../studies/critical/widths.js";
import { LEVELS_OPTIONS } from "../../studies/options/levels.js";
import { checked, type Options, type WithDefaults } from "../../studies/options/option.js";
import { SAMPLE_OPTIONS } from "../../studies/options/sample.js";
import { SPECTRUM_OPTIONS } from "../../studies/options/spectrum.js";
import type { PhasesResult } from "../../studies/phases/result.js";
import { Degenerate, sample as drawn, type ModelSample } from "../../studies/sample.js";
import { type AnyLevels, levels, spectrum } from "../../studies/spectrum.js";
import type { JobContext } from "../job-context.js";
import type { Asked } from "../subject.js";
import { type Cost, plansOf, survey } from "./survey.js";

type Given = Asked & Pick<EngineOptions, "backend">;

/** A sample, or else the reason why the point has none. */
export type Glimpse = Stamp & { point: ModelSpectrumPoint; sample: ModelSample | string };

const LEVELS_SHOWN = 6;
/** What each job allows itself: about a second for a sample, and a few for the others. */
const BOUNDS = {
  sample: { states: 20_000, work: 7e5, fillings: 120_000 },
  curves: { states: 20_000, work: 7e5, fillings: Infinity },
  study: { states: 100_000, work: 1e7, fillings: Infinity },
};
const MOST_CURVES = 4;
/** A cylinder's length over its circumference. */
const SLENDERNESS = 1.5;

/** A slider asks about one model again and again, so its plans are kept. The library has no option for that. */
function withPlans<Declared extends Options, Own extends Asked>(
  declared: Declared,
  options: Own,
): WithDefaults<Declared> & QuestionOptions {
  return { ...checked(declared, [options]), plans: plansOf(options) };
}

async function glimpse(
  platform: Platform,
  options: Given & JobContext["hooks"] & { width: number },
  seed: number,
): Promise<Glimpse> {
  const { spacing } = loadModel(options.model).geometry;
  const rows = Math.max(12, Math.round((SLENDERNESS * options.width * spacing.column) / spacing.row));
  try {
    const sample = await drawn(platform, withPlans(SAMPLE_OPTIONS, { ...options, rows, seed }));
    return { ...sample, sample };
  } catch (error) {
    if (!(error instanceof Degenerate)) throw error;
    const { points, ...stamp } = await spectrum(platform, withPlans(SPECTRUM_OPTIONS, options));
    return {
      ...stamp,
      point: points[0],
      sample:
        "The order is so perfect that the strip keeps to one of its phases for ever, so there is no single equilibrium to sample.",
    };
  }
}

/** Evenly spaced widths that end at `widest`, or at the widest within the bound. */
async function series(platform: Platform, asked: Asked, bound: Cost, widest: number | ""): Promise<number[]> {
  const found = await survey(platform, asked, bound);
  if (found.strips.length < 2 && bound !== BOUNDS.study)
    return (await series(platform, asked, BOUNDS.study, widest)).slice(0, 2);
  const last = widest || found.strips[found.strips.length - 1].width;
  const step = found.period === 1 && last > 14 ? 2 : found.period;
  return widthsFitting(step, Math.min(last, found.strips[0].width), last);
}

export const MODEL_JOBS = {
  /** Sends the sample before it finds the levels. */
  async explore(
    { width, seed, ...given }: Given & { width: number | ""; seed: number },
    { platform, hooks, send }: JobContext<Glimpse>,
  ): Promise<AnyLevels> {
    const widths = width ? [width] : (await survey(platform, given, BOUNDS.sample)).strips.map((strip) => strip.width);
    for (;;) {
      const options = { ...given, ...hooks, width: Number(widths.pop()) };
      try {
        send(await glimpse(platform, options, seed));
        return await levels(platform, withPlans(LEVELS_OPTIONS, { ...options, count: LEVELS_SHOWN }));
      } catch (error) {
        if (!(error instanceof Exhausted) || widths.length === 0) throw error;
      }
    }
  },

  /** Sends each point. One that does not converge leaves a gap. */
  async curves(
    { vary, values, ...given }: Asked & { vary: string; values: number[] },
    { platform, hooks, send }: JobContext<ModelSpectrumPoint>,
  ): Promise<number[]> {
    const asked = { ...given, set: { ...given.set, [vary]: values[values.length - 1] } };
    const all = await series(platform, asked, BOUNDS.curves, "");
    const stride = all.length >= 2 * MOST_CURVES ? 2 : 1;
    const widths = all.filter((_, i) => (all.length - 1 - i) % stride === 0).slice(-MOST_CURVES);
    const points = widths.flatMap((width) =>
      values.map((value) => ({ width, parameters: { ...given.set, [vary]: value } })),
    );
    await Engine.use(
      platform,
      { backend: "cpu" },
      new SpectrumQuestion(loadModel(given.model), { plans: plansOf(asked) }),
      [],
      async (engine) => {
        for (const [i, point] of points.entries()) {
          hooks.onProgress({ label: `curve of width ${point.width}`, fraction: i / points.length });
          await engine.solve(point).then(send, (error) => {
            if (!(error instanceof ConvergenceError)) throw error;
          });
        }
        return {};
      },
    );
    return widths;
  },

  /** Sends the result so far, after each round of work. */
  phases(options: OptionsOf<"phases">, { studies, hooks, send }: JobContext<PhasesResult>): Promise<PhasesResult> {
    const onResult = (result: unknown): void => send(result as PhasesResult);
    return studies.phases({ ...options, ...hooks, onResult }) as Promise<PhasesResult>;
  },

  /** Sends each point. */
  endless(options: OptionsOf<"bulk">, { studies, hooks, send }: JobContext<BulkPoint>): Promise<BulkResult> {
    return studies.bulk({ ...options, ...hooks, backend: "cpu", jumps: true, onPoint: send });
  },

  /** Sends each row. */
  async modelRace(
    { widest, ...asked }: Asked & { widest: number | "" },
    { platform, studies, hooks, send }: JobContext<BenchRow>,
  ): Promise<BenchResult> {
    const widths = (await series(platform, asked, BOUNDS.study, widest)).slice(-MOST_CURVES);
    return studies.bench({ ...asked, ...hooks, widths, momentum: 0, operator: "factored", onRow: send });
  },
};
