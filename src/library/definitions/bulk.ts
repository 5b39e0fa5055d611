import { asBulkModel } from "../../paper/options.js";
import { bulkViews } from "../../report/bulk-views.js";
import { BULK_OPTIONS } from "../../studies/options/bulk.js";
import { defineStudy } from "../study.js";

export const bulk = defineStudy({
  name: "bulk",
  summary: "the endless lattice: free energy, occupancies, entropy and order, with error bars",
  options: BULK_OPTIONS,
  ofModel: {
    run: async (platform, options) =>
      (await import("../../studies/bulk/study.js")).bulk(platform, asBulkModel(options)),
    check: async (platform, options) =>
      (await import("../../studies/bulk/grid.js")).bulkGrid(platform, asBulkModel(options)),
    views: (result) => bulkViews(result),
  },
});
