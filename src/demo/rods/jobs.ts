// The workers' jobs about the paper's rods.

import type { Stamp } from "../../engine/engine.js";
import type { EngineOptions } from "../../engine/options.js";

import { range } from "../../range.js";
import { betheFullPacking } from "../../rods/bethe.js";
import type { SpectrumPoint } from "../../rods/solve/result.js";
import { type CriticalPoint, critical, criticalCost, criticalPoint } from "../../rods/studies/critical.js";
import { PathSolver } from "../../rods/studies/crossing.js";
import { useRods, widthCost } from "../../rods/studies/engine.js";
import { line } from "../../rods/studies/line.js";
import { pathAt } from "../../rods/studies/path.js";
import { type Sample, type SampleOptions, sample } from "../../rods/studies/sample.js";
import { type BenchResult, bench } from "../../studies/bench.js";
import { ProgressMeter } from "../../studies/progress.js";
import { solveAll } from "../../studies/solve-all.js";

import type { JobContext } from "../jobs.js";

/** The critical line, and r_c, well enough to draw them. */
export interface PhaseBoundary {
  line: { ze: number; zi: number }[];
  r: number;
}

const CURVE_RATIOS = range(0, 10).map((i) => (55 + i) / 100);
const BOUNDARY_ZE = [0.03, 0.07, 0.12, 0.2, 0.3, 0.45, 0.7, 1, 1.5, 2.2, 3, 6, 15];

export const ROD_JOBS = {
  sample: (options: SampleOptions, { platform, hooks }: JobContext): Promise<Sample> =>
    sample(platform, { ...options, ...hooks }),

  async boundary(_: null, { platform }: JobContext): Promise<PhaseBoundary> {
    const options = { backend: "cpu", widths: range(3, 8) } as const;
    const { points } = await line(platform, { ...options, ze: BOUNDARY_ZE });
    return {
      line: points.map(({ ze, critical }) => ({ ze, zi: critical.value })),
      r: (await critical(platform, options)).critical.value,
    };
  },

  /** Sends each width's curve first. */
  critical(
    { widest, backend }: { widest: number; backend: EngineOptions["backend"] },
    context: JobContext<SpectrumPoint[]>,
  ): Promise<CriticalPoint & Stamp> {
    const widths = range(3, widest);
    const curveCost = (width: number): number => CURVE_RATIOS.length * widthCost(width);
    const progress = new ProgressMeter(
      widths.reduce((sum, width) => sum + curveCost(width), criticalCost(widths)),
      context.hooks.onProgress,
    );
    return useRods(
      context.platform,
      { backend, onNotice: context.hooks.onNotice },
      [{ width: widest, fullPacking: true }],
      async (engine) => {
        for (const width of widths) {
          progress.add(0, `curve of width ${width}`);
          context.send(
            await solveAll(
              engine,
              CURVE_RATIOS.map((r) => ({ width, r })),
            ),
          );
          progress.add(curveCost(width), `curve of width ${width}`);
        }
        return criticalPoint(new PathSolver(engine, pathAt(undefined)), widths, betheFullPacking().r, progress);
      },
    );
  },

  race: (widths: number[], { platform, hooks }: JobContext): Promise<BenchResult> =>
    bench(platform, { widths, operator: "factored", ...hooks }),
};
