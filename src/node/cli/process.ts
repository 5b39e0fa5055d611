// The command as a process: its signals, and its output's errors.

import { constants } from "node:os";
import { codeOf, fileError } from "../files.js";
import { run } from "./program.js";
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

void run(process.argv.slice(2), process, stop.signal).then((code) => {
  if (code) process.exitCode = code;
});
