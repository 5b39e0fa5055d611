import { asPhasesModel } from "../../paper/options.js";
import { phasesViews } from "../../report/phases-views.js";
import { PHASES_OPTIONS } from "../../studies/options/phases.js";
import { usualSeconds } from "../../studies/phases/budget.js";
import { defineStudy } from "../study.js";

export const phases = defineStudy({
  name: "phases",
  summary: "does it order? Every transition, with its order; or the phase diagram",
  options: PHASES_OPTIONS,
  ofModel: {
    run: async (platform, options) =>
      (await import("../../studies/phases/study.js")).phases(platform, asPhasesModel(options)),
    chosen: (result) => ({
      vary: result.vary,
      seconds: usualSeconds("points" in result ? result.points.length + result.failures.length : 1),
    }),
    views: phasesViews,
  },
});
