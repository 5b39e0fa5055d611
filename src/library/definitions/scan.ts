import { asModel } from "../../paper/options.js";
import { scanViews as paperViews } from "../../paper/report/views.js";
import { scan as ofPaper } from "../../paper/studies/scan.js";
import { scanViews } from "../../report/views.js";
import { SCAN_OPTIONS } from "../../studies/options/scan.js";
import { defineStudy } from "../study.js";

export const scan = defineStudy({
  name: "scan",
  summary: "search a whole path for transitions",
  options: SCAN_OPTIONS,
  ofModel: {
    run: async (platform, options) =>
      (await import("../../studies/critical/scan.js")).scan(platform, asModel(options, false)),
    chosen: ({ widths, vary }) => ({ widths, vary }),
    views: scanViews,
  },
  ofPaper: { run: ofPaper, chosen: ({ widths }) => ({ widths }), views: paperViews },
});
