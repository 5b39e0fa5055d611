import { asModel } from "../../paper/options.js";
import { spectrumViews as paperViews } from "../../paper/report/views.js";
import { sweep as ofPaper } from "../../paper/studies/spectrum.js";
import { spectrumViews } from "../../report/views.js";
import { checkObservations } from "../../studies/observe.js";
import { SWEEP_OPTIONS } from "../../studies/options/sweep.js";
import { defineStudy } from "../study.js";

export const sweep = defineStudy({
  name: "sweep",
  summary: "solve a table of points into a store",
  options: SWEEP_OPTIONS,
  ofModel: {
    run: async (platform, options) => (await import("../../studies/spectrum.js")).sweep(platform, asModel(options)),
    check: (platform, options) => checkObservations(platform, asModel(options)),
    views: spectrumViews,
  },
  ofPaper: {
    run: ofPaper,
    check: (platform, options) => checkObservations(platform, asModel(options)),
    views: paperViews,
  },
});
