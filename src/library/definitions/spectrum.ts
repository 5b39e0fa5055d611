import { asModel } from "../../paper/options.js";
import { spectrumViews as paperViews } from "../../paper/report/views.js";
import { spectrum as ofPaper } from "../../paper/studies/spectrum.js";
import { spectrumViews } from "../../report/views.js";
import { SPECTRUM_OPTIONS } from "../../studies/options/spectrum.js";
import { defineStudy } from "../study.js";

export const spectrum = defineStudy({
  name: "spectrum",
  summary: "free energy, correlation length and densities",
  options: SPECTRUM_OPTIONS,
  ofModel: {
    run: async (platform, options) => (await import("../../studies/spectrum.js")).spectrum(platform, asModel(options)),
    views: spectrumViews,
  },
  ofPaper: { run: ofPaper, views: paperViews },
});
