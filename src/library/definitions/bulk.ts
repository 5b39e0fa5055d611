import { asBulkModel } from "../../paper/options.js";
import { bulkViews } from "../../report/bulk-views.js";
import { BULK_OPTIONS } from "../../studies/options/bulk.js";
import { defineStudy } from "../study.js";

const load = (): Promise<typeof import("../../studies/bulk/study.js")> => import("../../studies/bulk/study.js");

export const bulk = defineStudy({
  name: "bulk",
  summary: "the endless lattice: free energy, occupancies, entropy and order, with error bars",
  options: BULK_OPTIONS,
  ofModel: {
    run: async (platform, options) => (await load()).bulk(platform, asBulkModel(options)),
    check: async (platform, options) => (await load()).bulkGrid(platform, asBulkModel(options)),
    views: (result) => bulkViews(result),
  },
});
