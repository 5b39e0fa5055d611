// A folder with a page and its files, as the demo and the paper's report are. It may hold the user's own files too, and
// those are never replaced. A hidden list of checksums tells which are which.

import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../common/errors.js";
import { fileError, makeFolder, writeWhole } from "./files.js";

const CHECKSUMS = ".polyrods.sha256";
const PAGE = "index.html";

function read(path: string): Buffer | undefined {
  try {
    return existsSync(path) ? readFileSync(path) : undefined;
  } catch (error) {
    throw fileError("read", path, error);
  }
}

/** A line as `sha256sum` prints it. */
function checksumLine(name: string, content: Buffer | string): string {
  return `${createHash("sha256").update(content).digest("hex")}  ${name}`;
}

/**
 * Makes the folder, unless one of these files is in it and is not as polyrods wrote it. A folder may lack the list, as after
 * `cp site/* there`. It then counts as polyrods' own if its page has the `title`. Gives the lines of the files that are there.
 */
export function claimSite(directory: string, title: string, names: readonly string[]): string[] {
  makeFolder(directory);
  const listed = read(join(directory, CHECKSUMS))?.toString().split("\n");
  const hasOwnPage = read(join(directory, PAGE))?.includes(`<title>${title}</title>`);
  return names.flatMap((name) => {
    const content = read(join(directory, name));
    if (!content) return [];
    const line = checksumLine(name, content);
    if (listed ? listed.includes(line) : hasOwnPage) return line;
    throw new InputError(
      `${join(directory, name)} would be replaced, and it is not as polyrods wrote it; move it, or choose another folder`,
    );
  });
}

export function writeSite(directory: string, title: string, files: ReadonlyMap<string, string>): void {
  const present = claimSite(directory, title, [...files.keys()]);
  const path = join(directory, CHECKSUMS);
  const others = (read(path)?.toString().split("\n") ?? []).filter((line) => line && !files.has(line.split("  ")[1]));
  const fresh = Array.from(files, ([name, text]) => checksumLine(name, text));
  const list = (lines: readonly string[]): void => writeWhole(path, `${[...others, ...lines].join("\n")}\n`);
  // A run that is cut short leaves some files old and some new, and the next must know both.
  list([...present, ...fresh]);
  for (const [name, text] of files) writeWhole(join(directory, name), text);
  list(fresh);
}
