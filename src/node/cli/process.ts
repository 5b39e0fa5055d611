// The command as a process: its signals, and its output's errors.

import { fstatSync, writeFileSync } from "node:fs";
import { constants } from "node:os";
import { codeOf, fileError } from "../files.js";
import { run } from "./program.js";
import { terminal } from "./terminal.js";

/** After a signal, how long the work may take to wind down before the process ends without it. */
const GRACE_MILLISECONDS = 800;

const stop = new AbortController();

function onSignal(name: NodeJS.Signals): void {
  // Ctrl-C reaches a relaunched command twice: from the terminal, and through its parent.
  if (stop.signal.aborted) return;
  terminal.notice(`stopped by ${name}`);
  process.exitCode = 128 + constants.signals[name];
  stop.abort();
  // Without the handler the signal ends the process. Records appear whole or not at all.
  setTimeout(() => process.removeAllListeners(name).kill(process.pid, name), GRACE_MILLISECONDS).unref();
}

/**
 * A handler runs only between two turns of the event loop, and planning a strip may take seconds of one turn. So until
 * there is something to save, a signal is left to end the process at once.
 */
function catchSignals(): void {
  for (const name of ["SIGINT", "SIGTERM"] as const) if (process.listenerCount(name) === 0) process.on(name, onSignal);
}

// The first process of a container gets no signal that it does not catch.
if (process.pid === 1) catchSignals();

// A relaunched command ends with its parent, which may be gone already.
const orphaned = (): boolean => process.kill(process.pid, "SIGTERM");
if (process.connected === false) orphaned();
process.on("disconnect", orphaned).channel?.unref();

// Notices are not worth a result, so the work goes on if they cannot be written.
process.stderr.on("error", () => undefined);
process.stdout.on("error", (error) => {
  // A reader such as `head` may leave early.
  if (codeOf(error) === "EPIPE") return;
  terminal.notice(fileError("write", "the output", error).message);
  process.exitCode = 1;
});

/** Node's own stream writes to a file once, and does not look at how much of the text that took. */
function writeToFile(text: string): void {
  try {
    writeFileSync(process.stdout.fd, text);
  } catch (error) {
    throw fileError("write", "the output", error);
  }
}

const stdout = fstatSync(process.stdout.fd).isFile() ? { write: writeToFile } : process.stdout;
const code = await run(process.argv.slice(2), { stdout, stderr: process.stderr }, stop.signal, catchSignals);
if (code) process.exitCode = code;
