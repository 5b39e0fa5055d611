import { asModel } from "../../paper/options.js";
import { criticalViews as paperViews } from "../../paper/report/views.js";
import { critical as ofPaper } from "../../paper/studies/critical.js";
import { criticalViews } from "../../report/views.js";
import { CRITICAL_OPTIONS } from "../../studies/options/critical.js";
import { defineStudy } from "../study.js";

export const critical = defineStudy({
  name: "critical",
  summary: "the critical point and its exponents",
  options: CRITICAL_OPTIONS,
  ofModel: {
    run: async (platform, options) =>
      (await import("../../studies/critical/studies.js")).critical(platform, asModel(options, false)),
    chosen: ({ widths, vary }) => ({ widths, vary }),
    views: criticalViews,
  },
  ofPaper: { run: ofPaper, chosen: ({ widths }) => ({ widths }), views: paperViews },
});
