// sweep and collect.

import type { Command } from "commander";
import { STUDIES } from "../../library/studies.js";
import * as ofPaper from "../../paper/report/views.js";
import * as ofModel from "../../report/views.js";
import type { ModelOptions } from "../../studies/inquiry.js";
import { collect } from "../collect.js";
import { readPoints } from "../table/read.js";
import { type Context, type EngineFlags, folderFlag, modelFlag, shardFlag, withMethod, withSectors } from "./flags.js";
import { type OutputFlags, present, withOutput } from "./output.js";
import { terminal } from "./terminal.js";

export const TABLE = "a table with a column for the width (or L), and one for each activity or parameter";

export function addClusterCommands(program: Command, { platform, hooks }: Context): void {
  const sweepCommand = program
    .command("sweep")
    .description("solve a table of points into a store")
    .argument("<table>", TABLE)
    .addOption(folderFlag("--store", "keep solved points here, and skip those it holds").makeOptionMandatory())
    .addOption(shardFlag());
  withOutput(withMethod(withSectors(sweepCommand))).action(async (table: string, flags: EngineFlags & ModelOptions) => {
    const result = await STUDIES.sweep(platform, { ...flags, ...hooks, points: await readPoints(table, flags) });
    const { points, work } = result;
    terminal.notice(`${work.solved} solved, ${points.length - work.solved} already in the store`);
    await present(flags, result, "model" in result ? ofModel.spectrumViews(result) : ofPaper.spectrumViews(result));
  });

  const collectCommand = program
    .command("collect")
    .description("print a store's points as CSV")
    .argument("<store>", "its folder")
    .addOption(modelFlag());
  withOutput(collectCommand).action(async (store: string, { model, ...flags }: OutputFlags & { model?: string }) => {
    if (model === undefined) {
      const result = await collect(store, hooks);
      await present({ ...flags, csv: true }, result, ofPaper.spectrumViews(result));
    } else {
      const result = await collect(store, { ...hooks, model });
      await present({ ...flags, csv: true }, result, ofModel.spectrumViews(result));
    }
  });
}
