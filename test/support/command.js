// Runs the command in the test's own process, which saves its start-up.

import { run } from "../../src/node/cli/program.ts";
import { jsonOf, split } from "./cli.js";

let last = Promise.resolve();

/** Commands take turns. */
export function polyrods(...words) {
  last = last.then(async () => {
    const output = { stdout: "", stderr: "" };
    const [stdout, stderr] = Object.keys(output).map((name) => ({ write: (text) => (output[name] += text) }));
    const code = await run(split(words), { stdout, stderr }, new AbortController().signal);
    return { code, ...output };
  });
  return last;
}

export const json = jsonOf(polyrods);
