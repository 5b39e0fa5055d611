// The flags that commands share, and what a command is given to run with.

import { type Command, Option } from "commander";
import { InputError } from "../../common/errors.js";
import { CHOICES, type EngineOptions } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { ends, integers, number, values } from "../../library/values.js";
import { CLASSES } from "../../scaling/classes.js";
import type { ModelOptions } from "../../studies/inquiry.js";
import type { Shard } from "../../studies/shard.js";
import { folderName, type OutputFlags, withOutput } from "./output.js";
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

export type EngineFlags = Omit<EngineOptions, keyof Context["hooks"]> & OutputFlags;

/** A flag that is given twice is refused, since either value might be the one that was meant. */
export function flag<Value>(flags: string, help: string, parse: (text: string, flag: string) => Value): Option {
  const option = new Option(flags, help);
  return option.argParser((text: string, previous: Value | undefined) => {
    if (previous !== undefined) throw new InputError(`${option.long} is given twice`);
    return parse(text, String(option.long));
  });
}

export function widthsFlag(help: string): Option {
  return flag("--width, --widths <list>", `or -L; ${help}`, integers);
}

export function valueList(text: string, name: string): number[] {
  return values(text, name, terminal.notice);
}

function shard(text: string, name: string): Shard {
  const match = /^(\d+)\/(\d+)$/.exec(text);
  if (!match) throw new InputError(`${name} takes a shard and their number, as in 2/8, not "${text}"`);
  return { index: Number(match[1]), count: Number(match[2]) };
}

export function shardFlag(): Option {
  return flag("--shard <i/n>", "solve only this share of the work, as in 2/8", shard);
}

export function folderFlag(name: string, help: string): Option {
  return new Option(`${name} <folder>`, help).argParser((path) => folderName(path, name));
}

export function withDevice(command: Command): Command {
  return command
    .addOption(
      new Option(
        "--backend <kind>",
        "auto (the default) takes a hardware GPU for a job that is large enough to repay it",
      ).choices(CHOICES.backend),
    )
    .option("--adapter <name>", "the WebGPU adapter with this in its name")
    .option("--require-hardware", "run on a hardware GPU, or fail before any work")
    .addOption(flag("--threads <count>", "CPU threads for wide strips (default: one per core)", number))
    .addOption(flag("--binding-limit <bytes>", "split GPU buffers above this size", number));
}

export function withMethod(command: Command): Command {
  return withDevice(command)
    .addOption(
      new Option("--operator <form>", "the form of the transfer matrix (default: factored)").choices(CHOICES.operator),
    )
    .addOption(
      new Option("--solver <name>", "gb is the paper's Gubernatis–Booth method (default: krylov)").choices(
        CHOICES.solver,
      ),
    );
}

export function withEngine(command: Command): Command {
  return withOutput(
    withMethod(command).addOption(folderFlag("--store", "keep solved points here, and use those it holds")),
  );
}

function assignment(text: string, previous: ModelOptions["set"] = {}): NonNullable<ModelOptions["set"]> {
  const [, name, given] = /^\s*([^=\s]+)\s*=(.*)$/s.exec(text) ?? [];
  if (name === undefined)
    throw new InputError(`--set takes a name and its values, as in z=3.8 or z=1..5:9, not "${text}"`);
  if (given.includes("="))
    throw new InputError(`--set ${text} sets more than one parameter; part them with a blank, as in --set T=0.5 mu=1`);
  if (Object.hasOwn(previous, name)) throw new InputError(`--set gives ${name} twice`);
  return { ...previous, [name]: valueList(given, `--set ${name}`) };
}

export function modelFlag(): Option {
  return flag("--model <name|file>", "a built-in model or a model file (default: the paper's rods)", (text) => text);
}

export function withModel(command: Command): Command {
  return command
    .addOption(modelFlag())
    .addOption(
      new Option("--set <name=values>", "parameters of the model, as in T=0.5 mu=1; may be repeated").argParser(
        assignment,
      ),
    );
}

export function withSectors(command: Command): Command {
  return withModel(command)
    .addOption(
      flag("--momentum <list>", "only these sectors, in turns, as in 0,1/2 (default: all)", (text) => text.split(",")),
    )
    .addOption(new Option("--mirror <parity>", "only levels of this parity").choices(["even", "odd"]));
}

export function withPath(command: Command): Command {
  withSectors(command)
    .addOption(flag("--vary <name>", "the model's parameter that varies", String))
    .addOption(flag("--between <a..b>", "its range (default: search from its default value)", ends))
    .addOption(flag("--levels <count>", "use the mean X of this many leading gaps (default: 1)", number));
  if (command.name() === "scan") return command;
  return command.addOption(
    flag("--class <name>", `fit with this class's known corrections: ${Object.keys(CLASSES).join(", ")}`, String),
  );
}

/** `parse` says whether a flag takes one value or many. */
export function withActivities<Value>(command: Command, parse: (text: string, flag: string) => Value): Command {
  return command
    .addOption(flag("--r <value>", "the paper's rods: ze / zi at full packing", parse))
    .addOption(flag("--zi <value>", "activity of a rod's internal monomers", parse))
    .addOption(flag("--ze <value>", "activity of a rod's endpoints", parse));
}
