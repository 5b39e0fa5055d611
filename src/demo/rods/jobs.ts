// The workers' jobs about the paper's rods.

import { range } from "../../common/range.js";
import type { Stamp } from "../../engine/engine.js";
import type { EngineOptions, Progress } from "../../engine/options.js";
import type { OptionsOf } from "../../library/api.js";
import type { SpectrumPoint } from "../../paper/solve/result.js";
import type { CriticalPoint } from "../../paper/studies/critical.js";
import type { Sample } from "../../paper/studies/sample.js";
import type { BenchResult, BenchRow } from "../../studies/bench.js";
import { bestPlace } from "../../studies/critical/run.js";
import type { JobContext } from "../job-context.js";

/** The critical line, and r_c, well enough to draw them. */
export interface PhaseBoundary {
  line: { ze: number; zi: number }[];
  r: number;
}

const CURVE_RATIOS = range(0, 10).map((i) => (55 + i) / 100);
/** Of the work, from one width to the next. */
const GROWTH = 2.6;
const BOUNDARY_ZE = [0.03, 0.07, 0.12, 0.2, 0.3, 0.45, 0.7, 1, 1.5, 2.2, 3, 6, 15];

export const ROD_JOBS = {
  sample: (options: Omit<OptionsOf<"sample">, "model" | "set">, { studies, hooks }: JobContext): Promise<Sample> =>
    studies.sample({ ...options, ...hooks }),

  async boundary(_: null, { studies }: JobContext): Promise<PhaseBoundary> {
    const options = { backend: "cpu", widths: range(3, 8) } as const;
    const { points } = await studies.line({ ...options, ze: BOUNDARY_ZE });
    return {
      line: points.map((point) => ({ ze: point.ze, zi: bestPlace(point) })),
      r: bestPlace(await studies.critical(options)),
    };
  },

  /** Sends each width's curve first. */
  async critical(
    { widest, backend }: { widest: number; backend: EngineOptions["backend"] },
    { studies, hooks, send }: JobContext<SpectrumPoint[]>,
  ): Promise<CriticalPoint & Stamp> {
    const widths = range(3, widest);
    for (const width of widths) {
      hooks.onProgress({ label: `curve of width ${width}`, fraction: 0.75 * GROWTH ** (width - widest - 1) });
      send((await studies.spectrum({ backend, width, r: CURVE_RATIOS })).points);
    }
    const onProgress = ({ label, fraction }: Progress): void =>
      hooks.onProgress({ label, fraction: 0.75 + fraction / 4 });
    return studies.critical({ ...hooks, backend, widths, onProgress });
  },

  /** Sends each row. */
  race: (widths: number[], { studies, hooks, send }: JobContext<BenchRow>): Promise<BenchResult> =>
    studies.bench({ widths, operator: "factored", onRow: send, ...hooks }),
};
