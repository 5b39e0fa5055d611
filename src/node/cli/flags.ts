// A command's flags, made from the options that its study declares, and what a command is given to run with.

import { type Command, Option as Flag } from "commander";
import { InputError } from "../../common/errors.js";
import type { EngineOptions } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { FOLDER } from "../../studies/options/kinds.js";
import type { Option, Options } from "../../studies/options/option.js";
import { folderName } from "./output.js";
import { terminal } from "./terminal.js";

export interface Context {
  platform: Platform;
  /** The words that were typed. */
  words: readonly string[];
  /** The signal and the callbacks, to pass on to a study. */
  hooks: Pick<EngineOptions, "onProgress" | "onNotice"> & { signal: AbortSignal };
  /** From then on SIGINT and SIGTERM abort the signal, and no longer end the process at once. The first progress does it too. */
  catchSignals(): void;
}

function flagOf(name: string, declared: Option): Flag {
  const { placeholder = "", help, parse, isRepeatable } = declared;
  const names = declared.flag ?? `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  const flag = new Flag(
    `${names} ${placeholder}`.trim(),
    "default" in declared ? `${help} (default: ${declared.default})` : help,
  );
  if (!parse) return flag;
  return flag.argParser((text, previous) => {
    const long = String(flag.long);
    // Either value might be the one that was meant.
    if (previous !== undefined && !isRepeatable) throw new InputError(`${long} is given twice`);
    return placeholder === FOLDER.placeholder ? folderName(text, long) : parse(text, long, terminal.notice, previous);
  });
}

export function addFlags(command: Command, options: Options, mandatory: readonly string[] = []): Command {
  for (const [name, declared] of Object.entries(options))
    if (declared.help !== undefined)
      command.addOption(flagOf(name, declared).makeOptionMandatory(mandatory.includes(name)));
  return command;
}

/** Those of a command's flags that are among these options. */
export function flagsAmong(options: Options, flags: object): object {
  return Object.fromEntries(Object.entries(flags).filter(([name]) => Object.hasOwn(options, name)));
}
