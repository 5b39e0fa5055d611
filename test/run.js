// Runs every bundled test file in a process of its own, on a software adapter, and counts the tests.
// Words on the command line narrow it to the files whose path holds one of them. Those in slow/ run only with --slow.

import { spawn } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { softwareEnvironment } from "./support/software-gpu.js";

const MINUTES_PER_FILE = process.env.THOROUGH ? 30 : 8;
/** These start first, so that no core is left idle at the end. */
const LONGEST = /^slow.(bulk|demo|guard|phases|splitting)|^node.cli/;
const words = process.argv.slice(2).filter((word) => !word.startsWith("--"));
const isChosen = (name) =>
  words.length
    ? words.some((word) => name.includes(word))
    : name.startsWith("slow") === process.argv.includes("--slow");
const files = readdirSync(".build/test", { recursive: true })
  .filter((name) => name.endsWith(".test.js") && isChosen(name))
  .sort()
  .sort((a, b) => Number(LONGEST.test(b)) - Number(LONGEST.test(a)));
const env = { ...process.env, ...softwareEnvironment(), NO_COLOR: "1" };
let [passed, failed] = [0, 0];

async function run(file) {
  const began = performance.now();
  const options = { env, stdio: ["ignore", "pipe", "pipe"], timeout: MINUTES_PER_FILE * 60_000 };
  const child = spawn(process.execPath, [`.build/test/${file}`], options);
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (data) => (output += data));
  const code = await new Promise((resolve) => child.on("close", resolve));
  const [total, good] = ["Total", "Passed"].map((label) =>
    Number(new RegExp(`${label}:\\s+(\\d+)`).exec(output)?.[1] ?? 0),
  );
  // A file that crashes, hangs or runs nothing counts as one failure.
  const bad = total - good || Number(code !== 0 || total === 0);
  passed += good;
  failed += bad;
  console.log(
    `${bad ? "FAIL" : "ok  "} ${file}: ${good} of ${total} in ${((performance.now() - began) / 1000).toFixed(1)} s`,
  );
  if (bad) console.log(output);
}

const queue = files.values();
const lanes = Array.from({ length: Math.min(4, availableParallelism()) }, async () => {
  for (const file of queue) await run(file);
});
await Promise.all(lanes);
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed || !passed ? 1 : 0;
