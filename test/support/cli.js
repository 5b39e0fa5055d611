import { spawn } from "node:child_process";
import { resolve } from "node:path";
import * as assert from "uvu/assert";

export const CLI = resolve("dist/cli.js");

/** Starts Node. `done` gives the exit code and the output. */
export function start(args, env = {}, cwd = undefined) {
  const child = spawn(process.execPath, args, {
    env: { ...process.env, ...env },
    cwd,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].setEncoding("utf8").on("data", (data) => (output[name] += data));
  const done = new Promise((finish) => child.on("close", (code, signal) => finish({ code, signal, ...output })));
  return { child, output, done };
}

/** A string is split at its spaces; anything in an array is passed as it is. */
export function polyrods(...words) {
  return start([CLI, ...words.flatMap((word) => (Array.isArray(word) ? word : word.split(" ")))]).done;
}

export async function json(...words) {
  const { code, stdout, stderr } = await polyrods(...words, "--json");
  assert.is(code, 0, stderr);
  return JSON.parse(stdout);
}

export async function until(condition) {
  for (const deadline = Date.now() + 60_000; !condition(); await new Promise((wake) => setTimeout(wake, 5))) {
    assert.ok(Date.now() < deadline, `waited in vain for ${condition}`);
  }
}
