// The studies, for the library and the command alike. Without a model they answer in the paper's terms.

import type { Platform } from "../engine/platform.js";
import { asBulkModel, asModel, asPhasesModel, isAboutModel } from "../paper/options.js";
import { critical, line, lineSetting } from "../paper/studies/critical.js";
import { paper } from "../paper/studies/paper.js";
import { sample } from "../paper/studies/sample.js";
import { scan } from "../paper/studies/scan.js";
import { rodSubject } from "../paper/studies/self-test.js";
import { spectrum, sweep } from "../paper/studies/spectrum.js";
import { type BenchOptions, bench } from "../studies/bench.js";

type Study<Result> = (platform: Platform, options: never) => Result | Promise<Result>;

/** What reads model files is loaded only when one is given, so that the other commands start sooner. */
function study<OfModel, OfPaper = never>(
  load: () => Promise<Study<OfModel>>,
  ofPaper?: Study<OfPaper>,
  takesActivities: boolean = true,
): (platform: Platform, options: object) => Promise<OfModel | OfPaper> {
  return async (platform, options) =>
    ofPaper && !isAboutModel(options)
      ? ofPaper(platform, options as never)
      : (await load())(platform, asModel(options, takesActivities) as never);
}

const atPoints = (): Promise<typeof import("../studies/spectrum.js")> => import("../studies/spectrum.js");
const onPaths = (): Promise<typeof import("../studies/critical/studies.js")> =>
  import("../studies/critical/studies.js");

const inBulk = (): Promise<typeof import("../studies/bulk/study.js")> => import("../studies/bulk/study.js");

export const STUDIES = {
  spectrum: study(async () => (await atPoints()).spectrum, spectrum),
  levels: study(async () => (await atPoints()).levels),
  sweep: study(async () => (await atPoints()).sweep, sweep),
  matrix: study(async () => (await import("../studies/matrix.js")).matrix),
  sample: study(async () => (await import("../studies/sample.js")).sample, sample),
  critical: study(async () => (await onPaths()).critical, critical, false),
  line: study(async () => (await onPaths()).line, line, false),
  scan: study(async () => (await import("../studies/critical/scan.js")).scan, scan, false),
  /** Only checks a line's options. */
  checkLine: study(async () => (await onPaths()).lineSetting, lineSetting, false),
  bulk: async (platform: Platform, options: object) => (await inBulk()).bulk(platform, asBulkModel(options)),
  phases: async (platform: Platform, options: object) =>
    (await import("../studies/phases/study.js")).phases(platform, asPhasesModel(options)),
  checkBulk: async (platform: Platform, options: object) =>
    (await inBulk()).bulkSetting(platform, asBulkModel(options)),
  bench: study(
    async () => bench,
    (platform, options: BenchOptions) => bench(platform, options, rodSubject(options)),
  ),
  paper,
};
