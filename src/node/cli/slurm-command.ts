// slurm: a sweep, a line, a grid of the endless lattice or a phase diagram as a job array. It takes the flags of those studies,
// and hands them on as they were typed, so that a task reads them as this command did.

import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Command } from "commander";
import { join } from "shlex";
import { InputError } from "../../common/errors.js";
import { LIMITS } from "../../engine/options.js";
import { STUDIES } from "../../library/studies.js";
import type { ModelOptions } from "../../studies/inquiry.js";
import { ANY_NUMBER, FOLDER } from "../../studies/options/kinds.js";
import { type Options, option } from "../../studies/options/option.js";
import { DEVICE, METHOD } from "../../studies/options/shared.js";
import { type SlurmJob, slurmScript } from "../slurm.js";
import { readPoints } from "../table/read.js";
import { addFlags, type Context } from "./flags.js";
import { studyCall, TABLE } from "./study-commands.js";
import { terminal } from "./terminal.js";

type SlurmFlags = ModelOptions &
  Omit<SlurmJob, "program" | "words" | "gpus"> & {
    store: string;
    backend?: string;
    command?: string;
    gpus?: string | true;
  };

/** What a task may run, and how one asks for that. */
const WORK = {
  sweep: { name: "a table", example: "points.csv" },
  line: { name: "a line", example: "line" },
  bulk: { name: "the endless lattice", example: "bulk" },
  phases: { name: "a phase diagram", example: "phases" },
};
type Work = keyof typeof WORK;
const WHOLE = { line: "line", bulk: "grid", phases: "diagram" };

/** Slurm's default MaxArraySize is 1001, and indices stay below it. */
const LARGEST_INDEX = 1000;

const ARRAY_OPTIONS = {
  store: option(FOLDER, "on a file system that all nodes share"),
  tasks: option(ANY_NUMBER, "shards in the array"),
  cpus: option(ANY_NUMBER, "cores per task, and so its threads"),
};

/** The options of a study that have flags, but for those that the array sets. */
function forwarded(work: Work): Options {
  const options: Options = STUDIES[work].options;
  return Object.fromEntries(
    Object.entries(options).filter(([name, { help }]) => help !== undefined && name !== "store" && name !== "shard"),
  );
}

/** A table may be named like a study. Then the flags tell which is meant. */
function workOf(word: string, typed: readonly string[]): Work {
  if (word !== "line" && word !== "bulk" && word !== "phases") return "sweep";
  const fitsTable = typed.every((name) => name in forwarded("sweep") && !(word !== "line" && name === "set"));
  return existsSync(word) && fitsTable ? "sweep" : word;
}

/** A slip is caught here, and not after hours in the queue. */
async function checkWork(
  work: Work,
  word: string,
  typed: readonly string[],
  flags: SlurmFlags,
  context: Context,
): Promise<void> {
  const stray = typed.find((name) => !(name in forwarded(work)));
  if (stray) {
    const { name, example } = WORK[(Object.keys(WORK) as Work[]).find((other) => stray in forwarded(other)) as Work];
    throw new InputError(
      `--${stray} is for ${name}, as in polyrods slurm ${example} --${stray} …; it is not a flag of ${work}`,
    );
  }
  if (work === "bulk" && flags.gpus !== undefined)
    throw new InputError(
      "the corners of bulk run on the CPU, so its tasks would hold GPUs that they hardly use; ask for --cpus instead",
    );
  const shard = work === "phases" ? { shard: { index: 1, count: 2 } } : {};
  await studyCall(work, context, flags, work === "sweep" ? { points: await readPoints(word, flags) } : shard).check();
}

export function addSlurmCommand(program: Command, context: Context): void {
  const command = program
    .command("slurm")
    .description(
      "print an sbatch job array that sweeps a table, finds a critical line, solves the endless lattice or draws a phase diagram",
    )
    .argument("<table|line|bulk|phases>", `${TABLE}; or the word line, bulk or phases, with that command's flags`);
  addFlags(command, ARRAY_OPTIONS, ["store", "tasks"])
    .option("--gpus [count]", "GPUs per task, as in 1 or a100:1; a task that finds none fails")
    .option("--partition <name>", "Slurm partition")
    .option("--account <name>", "Slurm account")
    .option("--time <limit>", "per task, as in 12:00:00")
    .option("--memory <size>", "per task, as in 16G")
    .option("--command <path>", "the polyrods program on the nodes (default: this one)");
  const first = command.options.length;
  const typed = new Map<string, string[]>();
  addFlags(command, { ...forwarded("phases"), ...forwarded("bulk"), ...forwarded("line"), ...forwarded("sweep") });
  for (const flag of command.options.slice(first)) {
    command.on(`option:${flag.name()}`, (text?: string) => {
      const words = [String(flag.long), ...(text === undefined ? [] : [text])];
      typed.set(flag.attributeName(), [...(typed.get(flag.attributeName()) ?? []), ...words]);
    });
  }
  command.action(async (word: string, flags: SlurmFlags) => {
    const { model, gpus, cpus, tasks, backend } = flags;
    const work = workOf(word, [...typed.keys()]);
    await checkWork(work, word, [...typed.keys()], flags, context);
    const start = [work, ...(work === "sweep" ? [resolve(word)] : []), "--store", resolve(flags.store)];
    if (typeof model === "string" && !(await import("../../model/load.js")).builtInNamed(model))
      typed.set("model", ["--model", resolve(model)]);
    const gathering = [
      ...start,
      ...[...typed].flatMap(([name, words]) => (name in DEVICE || name in METHOD ? [] : words)),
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
    if (work !== "sweep")
      terminal.notice(
        `when the array has run, this prints the whole ${WHOLE[work]}: polyrods ${join(gathering)} ${work === "phases" ? "--plot diagram.svg" : "--csv"}`,
      );
  });
}
