// The forms that a command's result takes: text, JSON, CSV and a figure.

import { statSync } from "node:fs";
import { dirname, extname } from "node:path";
import { type Command, Option } from "commander";
import { ComputationError, InputError } from "../../common/errors.js";
import type { Provenance } from "../../library/study.js";
import type { Views } from "../../report/views.js";
import { writeWhole } from "../files.js";
import { terminal } from "./terminal.js";

export interface OutputFlags {
  json?: boolean;
  csv?: boolean;
  plot?: string;
}

/** Endings that promise a format. Any other is the user's own affair. */
const FORMATS =
  /^\.(svg|png|jpe?g|gif|webp|tiff?|pdf|e?ps|html?|tex|csv|tsv|xlsx?|jsonl?|ya?ml|np[yz]|mat|h5|hdf5?|nc|parquet|pkl|db|sqlite3?|mtx|gz|bz2|xz|zst|zip|tar)$/;

/** Checked before the work, which a slip must not waste. */
export function checkFileName(flag: string, path: string, format: string, ...endings: string[]): void {
  const ending = extname(path).toLowerCase();
  if (FORMATS.test(ending) && !endings.includes(ending))
    throw new InputError(`${flag} writes ${format} only: end its name in ${endings.join(" or ")}, not ${ending}`);
  if (path === "" || isFolder(path))
    throw new InputError(`cannot write ${path || '""'}: it is a folder, and ${flag} takes a file`);
  if (!isFolder(dirname(path))) throw new InputError(`cannot write ${path}: there is no such file or folder`);
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** Equal for all the names of one file. Nothing if there is none. */
function inodeOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}

/** Refuses to write over a command's model file or table, by whatever name. */
export function checkInputsAreKept(command: Command): void {
  const flags = command.opts<Record<string, string | undefined>>();
  const inputs = [flags.model ?? [], command.args].flat().map((path) => inodeOf(path) ?? inodeOf(`${path}.json`));
  for (const flag of ["out", "plot"]) {
    const inode = inodeOf(flags[flag] ?? "");
    if (inode && inputs.includes(inode))
      throw new InputError(
        `--${flag} ${flags[flag]} would replace a file that this command reads; choose another name`,
      );
  }
}

export function folderName(path: string, flag: string): string {
  if (FORMATS.test(extname(path).toLowerCase()) && !isFolder(path))
    throw new InputError(`${flag} makes a folder, and ${path} is named like a file`);
  return path;
}

export function plotFlag(help: string): Option {
  return new Option("--plot <file.svg>", help).argParser((path) => {
    checkFileName("--plot", path, "SVG", ".svg");
    return path;
  });
}

export function withJson(command: Command): Command {
  return command.option("--json", "print one JSON document, at full precision");
}

export function withCsv(command: Command): Command {
  return withJson(command).addOption(
    new Option("--csv", "print the main table as CSV, at full precision").conflicts("json"),
  );
}

export function withOutput(command: Command): Command {
  return withCsv(command).addOption(plotFlag("also draw the result"));
}

interface Presented {
  provenance: Provenance;
  points?: readonly unknown[];
  failures?: readonly { message: string }[];
}

/** The numbers come first, so that a figure that cannot be written does not lose them. */
export async function present<Result extends Presented>(
  { json, csv, plot }: OutputFlags,
  result: Result,
  views: Views,
): Promise<void> {
  terminal.print(json ? JSON.stringify(result, null, 2) : csv && views.csv ? views.csv() : views.text().join("\n\n"));
  if (plot !== undefined && views.charts) writeWhole(plot, (await import("../render.js")).chartsSvg(views.charts()));
  for (const warning of views.warnings ?? []) terminal.warn(warning);
  const { points = [], failures = [] } = result;
  if (failures.length === 0) return;
  for (const message of views.failures ?? failures.map((own) => own.message)) terminal.notice(`failed: ${message}`);
  throw new ComputationError(`${failures.length} of ${points.length + failures.length} points failed`);
}
