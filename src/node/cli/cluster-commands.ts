// sweep, collect and slurm.

import { resolve } from "node:path";
import type { Command } from "commander";
import { checkOptions } from "../../engine/options.js";
import { ComputationError } from "../../errors.js";
import { isAboutModel, type ModelOptions } from "../../studies/inquiry.js";
import { modelSweep, type Shard, sweep } from "../../studies/sweep.js";
import { number } from "../../values.js";
import { collect } from "../collect.js";
import { type SlurmJob, slurmScript } from "../slurm.js";
import { readPoints } from "../table/read.js";
import {
  type Context,
  type EngineFlags,
  flag,
  folderFlag,
  modelFlag,
  shardFlag,
  withMethod,
  withSectors,
} from "./flags.js";
import { type OutputFlags, present, withOutput } from "./output.js";
import { modelViews, rodViews } from "./point-views.js";
import { terminal } from "./terminal.js";

const TABLE = "a table with a column for the width (or L), and one for each activity or parameter";

type SweepFlags = EngineFlags & ModelOptions & { model?: string };
type SlurmFlags = SweepFlags & Omit<SlurmJob, "program" | "table" | "flags"> & { command?: string };

async function sweepFlags(flags: SweepFlags): Promise<string[]> {
  const { backend, adapter, threads, bindingLimit, operator, solver, momentum, mirror, set = {} } = flags;
  const isFile =
    flags.model !== undefined &&
    !(await import("../../model/built-in.js")).BUILT_IN.some(({ name }) => name === flags.model);
  const model = isFile ? resolve(String(flags.model)) : flags.model;
  const given = [
    ...Object.entries({
      backend,
      adapter,
      threads,
      "binding-limit": bindingLimit,
      operator,
      solver,
      model,
      momentum,
      mirror,
    }),
    ...Object.entries(set).map(([name, values]) => ["set", `${name}=${values}`]),
  ];
  return given.flatMap(([name, value]) => (value === undefined ? [] : [`--${name}`, String(value)]));
}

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

  const slurmCommand = program
    .command("slurm")
    .description("print an sbatch job array that sweeps a table")
    .argument("<table>", TABLE)
    .addOption(folderFlag("--store", "on a file system that all nodes share").makeOptionMandatory())
    .addOption(flag("--tasks <count>", "shards in the array", number).makeOptionMandatory())
    .option("--gpu, --gpus [count]", "GPUs per task, as in 1 or a100:1")
    .option("--partition <name>", "Slurm partition")
    .option("--account <name>", "Slurm account")
    .option("--time <limit>", "per task, as in 12:00:00")
    .option("--mem, --memory <size>", "per task, as in 16G")
    .addOption(flag("--cpus <count>", "cores per task", number))
    .option("--command <path>", "the polyrods program on the nodes (default: this one)");
  withMethod(withSectors(slurmCommand)).action(
    async (table: string, flags: Omit<SlurmFlags, "gpus"> & { gpus?: string | true }) => {
      checkOptions(flags);
      await readPoints(table, flags);
      const script = slurmScript({
        ...flags,
        gpus: flags.gpus === true ? "1" : flags.gpus,
        program: flags.command ? [flags.command] : [process.execPath, resolve(process.argv[1])],
        table: resolve(table),
        store: resolve(flags.store),
        flags: await sweepFlags(flags),
      });
      terminal.print(script);
    },
  );
}
