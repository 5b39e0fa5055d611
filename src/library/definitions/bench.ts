import { asModel, hasPaperSectors } from "../../paper/options.js";
import { rodSubject } from "../../paper/studies/self-test.js";
import { benchViews } from "../../report/bench-views.js";
import { type BenchResult, bench as timed } from "../../studies/bench.js";
import { BENCH_OPTIONS } from "../../studies/options/bench.js";
import { defineStudy } from "../study.js";

const chosen = ({ rows }: BenchResult): { widths: number[] } => ({
  widths: [...new Set(rows.map(({ width }) => width))],
});

export const bench = defineStudy({
  name: "bench",
  summary: "time products and solves, CPU beside GPU",
  options: BENCH_OPTIONS,
  ofModel: { run: (platform, options) => timed(platform, asModel(options)), chosen, views: benchViews },
  ofPaper: {
    run: (platform, options) =>
      hasPaperSectors(options) ? timed(platform, options, rodSubject(options)) : timed(platform, asModel(options)),
    chosen,
    views: benchViews,
  },
});
