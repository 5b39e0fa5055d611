import { asPhasesModel } from "../../paper/options.js";
import { phasesViews } from "../../report/phases-views.js";
import { PHASES_OPTIONS } from "../../studies/options/phases.js";
import { defineStudy } from "../study.js";

const load = (): Promise<typeof import("../../studies/phases/study.js")> => import("../../studies/phases/study.js");

export const phases = defineStudy({
  name: "phases",
  summary: "does it order? Every transition, with its order; or the phase diagram",
  options: PHASES_OPTIONS,
  ofModel: {
    run: async (platform, options) => (await load()).phases(platform, asPhasesModel(options)),
    check: async (platform, options) => (await load()).phasesSetting(platform, asPhasesModel(options)),
    chosen: ({ vary }) => ({ vary }),
    views: phasesViews,
  },
});
