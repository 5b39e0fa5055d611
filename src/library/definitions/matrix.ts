import { InputError } from "../../common/errors.js";
import type { Platform } from "../../engine/platform.js";
import { asModel } from "../../paper/options.js";
import { rodMatrices } from "../../paper/studies/matrix.js";
import { matrixViews } from "../../report/views.js";
import { MATRIX_OPTIONS, type MatrixSetting } from "../../studies/options/matrix.js";
import type { Matrices } from "../../studies/sparsity.js";
import { defineStudy } from "../study.js";

async function ofModel(platform: Platform, options: MatrixSetting): Promise<Matrices> {
  return (await import("../../studies/matrix.js")).matrix(platform, asModel(options));
}

export const matrix = defineStudy({
  name: "matrix",
  summary: "the size of the transfer matrix, or the matrix itself",
  options: MATRIX_OPTIONS,
  ofModel: {
    run(platform, options) {
      if (options.fullPacking)
        throw new InputError("--full-packing is for the paper's rods; a model is packed where its vacancy weighs 0");
      return ofModel(platform, options);
    },
    views: matrixViews,
  },
  ofPaper: {
    async run(platform, options) {
      const { boundary, fullPacking, r, zi, ze } = options;
      if (fullPacking && (zi ?? ze) !== undefined) throw new InputError("full packing takes --r, not --zi or --ze");
      return boundary === "open"
        ? ofModel(platform, { ...options, r: fullPacking ? (r ?? 1) : r })
        : rodMatrices(options);
    },
    views: matrixViews,
  },
});
