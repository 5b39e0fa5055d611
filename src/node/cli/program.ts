// The command: exit 0 on success, 2 for bad input or a job that cannot fit, 1 for a failed computation.

import { version } from "embedded:version";
import { constants } from "node:os";
import { Command, CommanderError } from "commander";
import { InputError, messageOf } from "../../errors.js";
import { codeOf, fileError } from "../files.js";
import { nodePlatform } from "../platform.js";
import { addClusterCommands } from "./cluster-commands.js";
import { addFileCommands } from "./file-commands.js";
import type { Context } from "./flags.js";
import { addMachineCommands } from "./machine-commands.js";
import { addModelCommands } from "./model-commands.js";
import { addRodCommands } from "./rods/commands.js";
import { checkedWords } from "./slips.js";
import { addSlurmCommand } from "./slurm-command.js";
import { terminal } from "./terminal.js";

/** After a signal, how long a device may take to finish its work before the process ends without it. */
const GRACE_MILLISECONDS = 2000;

const stop = new AbortController();

for (const name of ["SIGINT", "SIGTERM"] as const) {
  process.on(name, () => {
    // Ctrl-C reaches a relaunched command twice: from the terminal, and through its parent.
    if (stop.signal.aborted) return;
    terminal.notice(`stopped by ${name}`);
    process.exitCode = 128 + constants.signals[name];
    stop.abort();
    // Without the handler the signal ends the process. Records appear whole or not at all.
    setTimeout(() => process.removeAllListeners(name).kill(process.pid, name), GRACE_MILLISECONDS).unref();
  });
}

process.stdout.on("error", (error) => {
  // A reader such as `head` may leave early.
  if (codeOf(error) === "EPIPE") return;
  terminal.notice(fileError("write", "the output", error).message);
  process.exitCode = 1;
});

const context: Context = {
  platform: nodePlatform(),
  hooks: { signal: stop.signal, onProgress: terminal.progress, onNotice: terminal.notice },
};
const program = new Command("polyrods")
  .description("Hard particles and lattice gases on strips, by transfer matrix")
  .version(version)
  .exitOverride()
  .configureOutput({ outputError: (text) => terminal.notice(text.trim().replace("\n", " ")) });
for (const add of [
  addModelCommands,
  addRodCommands,
  addFileCommands,
  addClusterCommands,
  addSlurmCommand,
  addMachineCommands,
])
  add(program, context);

try {
  await program.parseAsync(checkedWords(program, process.argv.slice(2)), { from: "user" });
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (!stop.signal.aborted) {
    terminal.notice(`error: ${messageOf(error)}`);
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
