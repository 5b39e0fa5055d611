import type { Stamp } from "../../engine/engine.js";
import type { Platform } from "../../engine/platform.js";
import { asModel } from "../../paper/options.js";
import { levelsViews as paperViews } from "../../paper/report/views.js";
import { withActivities } from "../../paper/results.js";
import { levelsViews } from "../../report/views.js";
import { LEVELS_OPTIONS, type LevelsSetting } from "../../studies/options/levels.js";
import type { AnyLevels } from "../../studies/spectrum.js";
import { defineStudy } from "../study.js";

async function run(platform: Platform, options: LevelsSetting): Promise<AnyLevels & Stamp> {
  return (await import("../../studies/spectrum.js")).levels(platform, asModel(options));
}

export const levels = defineStudy({
  name: "levels",
  summary: "the leading levels, by momentum and mirror",
  options: LEVELS_OPTIONS,
  ofModel: { run, views: levelsViews },
  ofPaper: {
    async run(platform, options) {
      const result = await run(platform, options);
      return { ...result, levels: result.levels.map(withActivities), points: result.points.map(withActivities) };
    },
    views: paperViews,
  },
});
