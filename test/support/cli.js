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
export function split(words) {
  return words.flatMap((word) => (Array.isArray(word) ? word : word.split(" ")));
}

/** Runs the built command as a process of its own. */
export function polyrods(...words) {
  return start([CLI, ...split(words)]).done;
}

/** Makes a function that runs a command, which must succeed, and gives its JSON. */
export function jsonOf(command) {
  return async (...words) => {
    const { code, stdout, stderr } = await command(...words, "--json");
    assert.is(code, 0, stderr);
    return JSON.parse(stdout);
  };
}

export const json = jsonOf(polyrods);

export async function until(condition) {
  for (const deadline = Date.now() + 60_000; !condition(); await new Promise((wake) => setTimeout(wake, 5))) {
    assert.ok(Date.now() < deadline, `waited in vain for ${condition}`);
  }
}
