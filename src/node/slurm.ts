// A job array that runs one shard of a sweep, or of a line, in each task.

import { join } from "shlex";
import { InputError } from "../common/errors.js";
import { checkInteger } from "../engine/options.js";
import { MOST_SHARDS } from "../studies/shard.js";

export interface SlurmJob {
  /** The words that start polyrods on a node. */
  program: readonly string[];
  /** The command of a task, without its shard. */
  words: readonly string[];
  tasks: number;
  /** A count, or type:count. */
  gpus?: string | undefined;
  partition?: string | undefined;
  account?: string | undefined;
  time?: string | undefined;
  memory?: string | undefined;
  cpus?: number | undefined;
}

const NAME = /^[\w.,-]+$/;

/** Values are held to Slurm's own forms, so a slip is caught here and not after hours in the queue. */
function directive(flag: string, value: string | undefined, form: RegExp, example: string): string[] {
  if (value === undefined) return [];
  if (!form.test(value))
    throw new InputError(`"${value}" is not what Slurm takes for ${flag}; it looks like ${example}`);
  return [`#SBATCH ${flag}${flag.endsWith(":") ? "" : "="}${value}`];
}

export function slurmScript(job: SlurmJob): string {
  checkInteger("the number of tasks", job.tasks, 1, MOST_SHARDS);
  if (job.cpus !== undefined) checkInteger("the number of CPUs", job.cpus, 1, 4096);
  const command = join([...job.program, ...job.words]);
  return [
    "#!/bin/bash",
    "#SBATCH --job-name=polyrods",
    `#SBATCH --array=1-${job.tasks}`,
    "#SBATCH --ntasks=1",
    "#SBATCH --requeue",
    "#SBATCH --open-mode=append",
    "#SBATCH --output=polyrods-%A_%a.log",
    ...directive("--cpus-per-task", job.cpus?.toString(), /^\d+$/, "4"),
    ...directive("--gres=gpu:", job.gpus, /^([\w.-]+:)?[1-9]\d*$/, "1 or a100:1"),
    ...directive("--partition", job.partition, NAME, "gpu"),
    ...directive("--account", job.account, NAME, "physics"),
    ...directive("--time", job.time, /^(\d+-)?\d+(:\d{1,2}){0,2}$/, "90, 12:00:00 or 2-00:00:00"),
    ...directive("--mem", job.memory, /^\d+([KMGT]B?)?$/i, "16G"),
    "",
    "# A task that is requeued, or run again by hand, finds its finished points in the store and goes on from there.",
    "set -euo pipefail",
    `exec ${command} --shard "$SLURM_ARRAY_TASK_ID/${job.tasks}"`,
    "",
  ].join("\n");
}
