import { InputError } from "../../common/errors.js";
import { asModel } from "../../paper/options.js";
import { rodMatrices } from "../../paper/studies/matrix.js";
import { matrixViews } from "../../report/views.js";
import { MATRIX_OPTIONS } from "../../studies/options/matrix.js";
import { defineStudy } from "../study.js";

export const matrix = defineStudy({
  name: "matrix",
  summary: "the size of the transfer matrix, or the matrix itself",
  options: MATRIX_OPTIONS,
  ofModel: {
    async run(platform, options) {
      if (options.fullPacking)
        throw new InputError("--full-packing is for the paper's rods; a model is packed where its vacancy weighs 0");
      return (await import("../../studies/matrix.js")).matrix(platform, asModel(options));
    },
    views: matrixViews,
  },
  ofPaper: { run: async (_, options) => rodMatrices(options), views: matrixViews },
});
