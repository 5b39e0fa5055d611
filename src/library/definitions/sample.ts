import { asModel } from "../../paper/options.js";
import { rodsSvg } from "../../paper/report/sample-svg.js";
import { sample as ofPaper } from "../../paper/studies/sample.js";
import { piecesSvg } from "../../report/pieces-svg.js";
import { SAMPLE_OPTIONS } from "../../studies/options/sample.js";
import { defineStudy } from "../study.js";

export const sample = defineStudy({
  name: "sample",
  summary: "an equilibrium configuration, as SVG",
  options: SAMPLE_OPTIONS,
  ofModel: {
    run: async (platform, options) => (await import("../../studies/sample.js")).sample(platform, asModel(options)),
    views: (result) => ({ text: () => [piecesSvg(result)] }),
  },
  ofPaper: { run: ofPaper, views: (result) => ({ text: () => [rodsSvg(result)] }) },
});
