// Bytes to text, for the encodings that spreadsheets and editors save.

import { closeSync, openSync, readSync } from "node:fs";
import { formatBytes } from "../common/bytes.js";
import { InputError, within } from "../common/errors.js";
import { codeOf, fileError } from "./files.js";

function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a mark, the zero halves of Latin letters and digits give it away.
  const head = bytes.subarray(0, 512);
  const zeros = (parity: number): number => head.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (zeros(1) > head.length / 4 && zeros(0) < head.length / 16) return "utf-16le";
  return zeros(0) > head.length / 4 && zeros(1) < head.length / 16 ? "utf-16be" : undefined;
}

/** Lines end in \n in the result. `complaint` is for bytes that are not text. */
export function decode(bytes: Uint8Array, complaint: string): string {
  let text: string;
  try {
    text = new TextDecoder(utf16Order(bytes) ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder("windows-1252").decode(bytes);
  }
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
