// The command: exit 0 on success, 2 for bad input or a job that cannot fit, 1 for a failed computation.

import { version } from "embedded:version";
import { Command, CommanderError } from "commander";
import { InputError, messageOf } from "../../common/errors.js";
import type { Progress } from "../../engine/options.js";
import { nodePlatform } from "../platform.js";
import { addFileCommands } from "./file-commands.js";
import { addMachineCommands } from "./machine-commands.js";
import { checkInputsAreKept } from "./output.js";
import { checkedWords } from "./slips.js";
import { addSlurmCommand } from "./slurm-command.js";
import { addStudyCommands } from "./study-commands.js";
import { type Streams, terminal } from "./terminal.js";

/** Runs one command at a time. Gives its exit code, unless `signal` has stopped it. */
export async function run(
  words: string[],
  streams: Streams,
  signal: AbortSignal,
  catchSignals: () => void = () => undefined,
): Promise<number | undefined> {
  terminal.attach(streams);
  const onProgress = (progress: Progress): void => {
    if (progress.fraction > 0) catchSignals();
    terminal.progress(progress);
  };
  const hooks = { signal, onProgress, onNotice: terminal.notice };
  const program = new Command("polyrods")
    .description("Hard particles and lattice gases on strips, by transfer matrix")
    .version(version)
    .exitOverride()
    .hook("preAction", (_, command) => checkInputsAreKept(command))
    .configureOutput({
      writeOut: (text) => streams.stdout.write(text),
      writeErr: (text) => streams.stderr.write(text),
      outputError: (text) => terminal.notice(text.trim().replace("\n", " ")),
    });
  const context = { platform: nodePlatform(), words, hooks, catchSignals };
  for (const add of [addStudyCommands, addFileCommands, addSlurmCommand, addMachineCommands]) add(program, context);
  try {
    await program.parseAsync(checkedWords(program, words), { from: "user" });
    return signal.aborted ? undefined : 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (signal.aborted) return undefined;
    terminal.notice(`error: ${messageOf(error)}`);
    return error instanceof InputError ? 2 : 1;
  }
}
