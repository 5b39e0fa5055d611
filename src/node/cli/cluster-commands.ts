// sweep and collect.

import type { Command } from "commander";

import { ComputationError } from "../../errors.js";
import { isAboutModel, type ModelOptions } from "../../studies/inquiry.js";
import type { Shard } from "../../studies/shard.js";
import { modelSweep, sweep } from "../../studies/sweep.js";

import { collect } from "../collect.js";

import { readPoints } from "../table/read.js";
import { type Context, type EngineFlags, folderFlag, modelFlag, shardFlag, withMethod, withSectors } from "./flags.js";
import { type OutputFlags, present, withOutput } from "./output.js";
import { modelViews, rodViews } from "./point-views.js";
import { terminal } from "./terminal.js";

export const TABLE = "a table with a column for the width (or L), and one for each activity or parameter";

type SweepFlags = EngineFlags & ModelOptions & { model?: string };

export function addClusterCommands(program: Command, { platform, hooks }: Context): void {
  const sweepCommand = program
    .command("sweep")
    .description("solve a table of points into a store")
    .argument("<table>", TABLE)
    .addOption(folderFlag("--store", "keep solved points here, and skip those it holds").makeOptionMandatory())
    .addOption(shardFlag());
  withOutput(withMethod(withSectors(sweepCommand))).action(
    async (table: string, flags: SweepFlags & { shard?: Shard }) => {
      const options = { ...flags, ...hooks };
      const result = isAboutModel(flags)
        ? await modelSweep(platform, { ...options, points: await readPoints(table, flags) })
        : await sweep(platform, { ...options, points: await readPoints(table) });
      const { points, work, failures } = result;
      await present(flags, result, "model" in result ? modelViews(result.points) : rodViews(result.points));
      terminal.notice(`${work.solved} solved, ${points.length - work.solved} already in the store`);
      for (const { message } of failures) terminal.notice(`failed: ${message}`);
      if (failures.length)
        throw new ComputationError(`${failures.length} of ${points.length + failures.length} points failed`);
    },
  );

  const collectCommand = program
    .command("collect")
    .description("print a store's points as CSV")
    .argument("<store>", "its folder")
    .addOption(modelFlag());
  withOutput(collectCommand).action(async (store: string, { model, ...flags }: OutputFlags & { model?: string }) => {
    if (model === undefined) {
      const result = await collect(store, hooks);
      await present({ ...flags, csv: true }, result, rodViews(result.points));
    } else {
      const result = await collect(store, { ...hooks, model });
      await present({ ...flags, csv: true }, result, modelViews(result.points));
    }
  });
}
