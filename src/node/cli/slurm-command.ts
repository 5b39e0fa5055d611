// slurm: a sweep, a line or a grid of the endless lattice as a job array.

import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../common/errors.js";
import { checkOptions, LIMITS } from "../../engine/options.js";
import { STUDIES } from "../../library/studies.js";
import { number } from "../../library/values.js";
import { PATH_OPTIONS } from "../../paper/options.js";
import type { ModelOptions } from "../../studies/inquiry.js";
import { type SlurmJob, shellQuote, slurmScript } from "../slurm.js";
import { readPoints } from "../table/read.js";
import { withEffort } from "./bulk-command.js";
import { TABLE } from "./cluster-commands.js";
import {
  type Context,
  type EngineFlags,
  flag,
  folderFlag,
  valueList,
  widthsFlag,
  withActivities,
  withMethod,
  withPath,
} from "./flags.js";
import { terminal } from "./terminal.js";

type SlurmFlags = EngineFlags &
  ModelOptions &
  Omit<SlurmJob, "program" | "words" | "gpus"> & { store: string; command?: string; gpus?: string | true };

const LINE_OPTIONS = ["ze", "widths", "class", ...PATH_OPTIONS];
const BULK_OPTIONS = ["r", "zi", "tolerance", "seconds"];
/** Slurm's default MaxArraySize is 1001, and indices stay below it. */
const LARGEST_INDEX = 1000;

/** Flags that are added from now on are kept as they were typed, so that a task reads them as this command did. */
function typedFlags(command: Command, add: (command: Command) => Command): Map<string, string[]> {
  const first = command.options.length;
  const typed = new Map<string, string[]>();
  for (const option of add(command).options.slice(first)) {
    command.on(`option:${option.name()}`, (text?: string) => {
      const words = [String(option.long), ...(text === undefined ? [] : [text])];
      typed.set(option.attributeName(), [...(typed.get(option.attributeName()) ?? []), ...words]);
    });
  }
  return typed;
}

/** A slip is caught here, and not after hours in the queue. Gives the first words of a task's command. */
async function checkedWork(work: string, flags: SlurmFlags, { platform }: Context): Promise<string[]> {
  checkOptions(flags);
  const ofLine = LINE_OPTIONS.find((name) => name in flags);
  const ofBulk = BULK_OPTIONS.find((name) => name in flags);
  if (work === "bulk" && (ofBulk || "set" in flags || !existsSync(work))) {
    const stray = [...LINE_OPTIONS, "momentum", "mirror", "operator", "solver"].find(
      (name) => name !== "ze" && name in flags,
    );
    if (stray) throw new InputError(`--${stray} is not a flag of bulk`);
    if (flags.gpus !== undefined)
      throw new InputError(
        "the corners of bulk run on the CPU, so its tasks would hold GPUs that they hardly use; ask for --cpus instead",
      );
    await STUDIES.checkBulk(platform, flags);
    return ["bulk"];
  }
  if (ofBulk) throw new InputError(`--${ofBulk} is for the endless lattice, as in polyrods slurm bulk --${ofBulk} …`);
  if (work !== "line" || (existsSync(work) && !ofLine)) {
    if (ofLine)
      throw new InputError(
        `--${ofLine} is for a line, as in polyrods slurm line --${ofLine} …; a table has its own points`,
      );
    await readPoints(work, flags);
    return ["sweep", resolve(work)];
  }
  await STUDIES.checkLine(platform, flags);
  return ["line"];
}

export function addSlurmCommand(program: Command, context: Context): void {
  const command = program
    .command("slurm")
    .description("print an sbatch job array that sweeps a table, finds a critical line, or solves the endless lattice")
    .argument("<table|line|bulk>", `${TABLE}; or the word line or bulk, with that command's flags`)
    .addOption(folderFlag("--store", "on a file system that all nodes share").makeOptionMandatory())
    .addOption(flag("--tasks <count>", "shards in the array", number).makeOptionMandatory())
    .option("--gpu, --gpus [count]", "GPUs per task, as in 1 or a100:1; a task that finds none fails")
    .option("--partition <name>", "Slurm partition")
    .option("--account <name>", "Slurm account")
    .option("--time <limit>", "per task, as in 12:00:00")
    .option("--mem, --memory <size>", "per task, as in 16G")
    .addOption(flag("--cpus <count>", "cores per task, and so its threads", number))
    .option("--command <path>", "the polyrods program on the nodes (default: this one)");
  const typed = typedFlags(command, (own) =>
    withEffort(withActivities(withMethod(withPath(own)), valueList)).addOption(widthsFlag("of a line")),
  );
  command.action(async (work: string, flags: SlurmFlags) => {
    const { model, gpus, cpus, tasks, backend } = flags;
    const start = [...(await checkedWork(work, flags, context)), "--store", resolve(flags.store)];
    if (typeof model === "string" && !(await import("../../model/load.js")).builtInNamed(model))
      typed.set("model", ["--model", resolve(model)]);
    const gathering = [
      ...start,
      ...["model", "set", "momentum", "mirror", ...LINE_OPTIONS, ...BULK_OPTIONS].flatMap(
        (name) => typed.get(name) ?? [],
      ),
    ];
    if (cpus !== undefined && !typed.has("threads"))
      typed.set("threads", ["--threads", `${Math.min(cpus, LIMITS.threads)}`]);
    if (gpus !== undefined && backend !== "cpu") typed.set("requireHardware", ["--require-hardware"]);
    terminal.print(
      slurmScript({
        ...flags,
        gpus: gpus === true ? "1" : gpus,
        program: flags.command ? [flags.command] : [process.execPath, resolve(process.argv[1])],
        words: [...start, ...[...typed.values()].flat()],
      }),
    );
    if (gpus !== undefined && backend === "cpu")
      terminal.warn("with --backend cpu each task holds a GPU that it never uses");
    if (tasks > LARGEST_INDEX)
      terminal.warn(
        `Slurm's default MaxArraySize allows ${LARGEST_INDEX} tasks, and sbatch may refuse ${tasks}; see scontrol show config | grep MaxArraySize`,
      );
    if (start[0] !== "sweep")
      terminal.notice(
        `when the array has run, this prints the whole ${start[0] === "line" ? "line" : "grid"}: polyrods ${gathering.map(shellQuote).join(" ")} --csv`,
      );
  });
}
