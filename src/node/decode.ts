// Bytes to text, for the encodings that spreadsheets and editors save.

import { closeSync, openSync, readSync } from "node:fs";
import { createRequire } from "node:module";
import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { formatBytes } from "../common/bytes.js";
import { InputError, within } from "../common/errors.js";
import { codeOf, fileError } from "./files.js";

/** Lines end in \n in the result. `complaint` is for bytes that are not text. */
export function decode(bytes: Uint8Array, complaint: string): string {
  // The detector is slow to load, and most commands read no file.
  const { detect } = createRequire(import.meta.url)("jschardet") as typeof import("jschardet");
  const text = legacyHookDecode(
    bytes,
    detect(bytes, { detectEncodings: ["utf-8", "windows-1252"] }).encoding ?? undefined,
  );
  if (text.includes("\0")) throw new InputError(complaint);
  // Old DOS tools end a file with Ctrl-Z, and joined files have a byte-order mark in the middle.
  return text.replace(/\r\n?/g, "\n").replaceAll("\x1a", "").replaceAll("\ufeff", "");
}

/** Nothing if there is no such file. No more than `limit` bytes are read, even of a pipe. */
export function readText(path: string, limit: number): string | undefined {
  const bytes = new Uint8Array(limit + 1);
  let [length, descriptor] = [0, -1];
  try {
    descriptor = openSync(path, "r");
    for (let got = 1; got > 0 && length <= limit; length += got)
      got = readSync(descriptor, bytes, length, bytes.length - length, null);
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw fileError("read", path, error);
  } finally {
    if (descriptor >= 0) closeSync(descriptor);
  }
  if (length > limit) throw new InputError(`${path} is over the limit of ${formatBytes(limit)}`);
  return within(path, () => decode(bytes.subarray(0, length), "this is not a text file"));
}
