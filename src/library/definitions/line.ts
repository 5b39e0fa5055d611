import { asModel } from "../../paper/options.js";
import { lineViews as paperViews } from "../../paper/report/views.js";
import { lineSetting, line as ofPaper } from "../../paper/studies/critical.js";
import { lineViews } from "../../report/views.js";
import { LINE_OPTIONS } from "../../studies/options/line.js";
import { defineStudy } from "../study.js";

const load = (): Promise<typeof import("../../studies/critical/studies.js")> =>
  import("../../studies/critical/studies.js");

export const line = defineStudy({
  name: "line",
  summary: "the critical line, with densities and exponents along it",
  options: LINE_OPTIONS,
  ofModel: {
    run: async (platform, options) => (await load()).line(platform, asModel(options, false)),
    check: async (platform, options) => (await load()).lineSetting(platform, asModel(options, false)),
    chosen: ({ points }) => ({ widths: points.at(0)?.widths, vary: points.at(0)?.vary }),
    views: lineViews,
  },
  ofPaper: {
    run: ofPaper,
    check: lineSetting,
    chosen: ({ points }) => ({ widths: points.at(0)?.widths }),
    views: paperViews,
  },
});
