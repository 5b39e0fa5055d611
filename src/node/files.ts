// Writing files so that a reader, or a crash, finds the old content or the new, and never a part.

import {
  closeSync,
  existsSync,
  fchmodSync,
  fstatSync,
  fsyncSync,
  linkSync,
  lstatSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { ComputationError, InputError, messageOf } from "../common/errors.js";

const CAUSES: Record<string, string> = {
  EACCES: "permission is denied",
  EDQUOT: "the disk quota is used up",
  EEXIST: "a file is in the way",
  EFBIG: "the file has reached the largest size allowed",
  EISDIR: "it is a folder",
  ENOENT: "there is no such file or folder",
  ENOSPC: "the disk is full",
  ENOTDIR: "a part of the path is not a folder",
  EROFS: "the file system is read-only",
};

export function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException | undefined)?.code ?? "";
}

/** A bad path is the user's to mend; a disk that fills up is a failure of the run. */
export function fileError(action: string, path: string, error: unknown): Error {
  const code = codeOf(error);
  const message = `cannot ${action} ${path}: ${CAUSES[code] ?? messageOf(error)}`;
  return code in CAUSES && !["ENOSPC", "EDQUOT", "EFBIG"].includes(code)
    ? new InputError(message)
    : new ComputationError(message);
}

export function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw fileError("make the folder", path, error);
  }
}

export class PendingFile {
  private readonly temporary: string;
  private descriptor: number | undefined;

  constructor(private readonly path: string) {
    // A rename would replace a link or a device such as /dev/stdout, so those are written in place.
    const old = this.guarded(() => lstatSync(path, { throwIfNoEntry: false }));
    this.temporary =
      old?.isFile() === false ? path : join(dirname(path), `.${basename(path)}.${crypto.randomUUID()}.tmp`);
    this.descriptor = this.guarded(() => openSync(this.temporary, "w"));
    // Only a mode that differs is set, since some file systems have none and refuse the call.
    const descriptor = this.descriptor;
    if (old?.isFile() && old.mode !== fstatSync(descriptor).mode) this.guarded(() => fchmodSync(descriptor, old.mode));
  }

  private guarded<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      this.discard();
      throw fileError("write", this.path, error);
    }
  }

  append(text: string): void {
    this.guarded(() => writeFileSync(Number(this.descriptor), text));
  }

  /** `durable` waits for the disk, so that the file also outlives a power cut. */
  commit(durable: boolean = false, place: (from: string, to: string) => void = renameSync): void {
    this.guarded(() => {
      const descriptor = Number(this.descriptor);
      if (durable) fsyncSync(descriptor);
      this.descriptor = undefined;
      closeSync(descriptor);
      if (this.temporary !== this.path) place(this.temporary, this.path);
    });
  }

  discard(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
    try {
      if (this.temporary && this.temporary !== this.path) rmSync(this.temporary, { force: true });
    } catch {
      // The error that led here is the one to report, and a stray temporary file harms nothing.
    }
  }
}

export function writeWhole(path: string, text: string, durable: boolean = false): void {
  const file = new PendingFile(path);
  file.append(text);
  file.commit(durable);
}

/** Of several processes that write the file at once, the first wins, and its readers never see it replaced. */
export function writeOnce(path: string, text: string): void {
  if (existsSync(path)) return;
  const file = new PendingFile(path);
  file.append(text);
  file.commit(true, (from, to) => {
    try {
      linkSync(from, to);
    } catch {
      // Either another process was first, or the file system has no hard links.
      if (!existsSync(to)) renameSync(from, to);
    }
  });
  file.discard();
}
