// Times `spectrum` beside frontier_peer.py, after checking that both find the same two levels. Each time is the median of
// three whole processes. A program's start is the time of the same command on a strip of width 5.
//
//   node examples/peers/compare.js [MODEL:WIDTH ...]        needs Python 3 with NumPy and SciPy

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const [cli, peer] = ["../../dist/cli.js", "frontier_peer.py"].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);
const given = process.argv.slice(2);
const cases = given.length ? given : ["squares-and-dimers:14", "gas-3nn:20", "triangular-rods:13", "rectangles:16"];
const NARROW = "5";
const RUNS = 3;
const QUIET = { encoding: "utf8", stdio: ["ignore", "pipe", "ignore"] };

function timed(program, ...args) {
  const results = Array.from({ length: RUNS }, () => {
    const began = performance.now();
    const output = execFileSync(program, args, QUIET);
    return { output: JSON.parse(output), seconds: (performance.now() - began) / 1000 };
  });
  return results.sort((a, b) => a.seconds - b.seconds)[RUNS >> 1];
}

const folder = mkdtempSync(join(tmpdir(), "peers-"));
const file = join(folder, "model.json");
const ours = (width) =>
  timed(process.execPath, cli, "spectrum", "--model", file, "-L", width, "--backend", "cpu", "--json");
const theirs = (width) => timed("python3", peer, file, width);
const shown = ([own, other]) => `${own.toFixed(2)} s against ${other.toFixed(1)} s, ${(other / own).toFixed(0)} ×`;

const times = cases.map((each) => {
  const [model, width] = each.split(":");
  writeFileSync(file, execFileSync(process.execPath, [cli, "models", model], QUIET));
  const runs = [ours, theirs].map((program) => ({ ...program(width), start: program(NARROW).seconds }));
  const [{ lambda1, gap }] = runs[0].output.points;
  const [first, second] = runs[1].output.moduli;
  const miss = Math.max(Math.abs(first - lambda1), Math.abs(second - lambda1 * Math.exp(-gap))) / lambda1;
  if (!(miss < 1e-10)) throw new Error(`${each}: the levels differ by ${miss}`);
  const whole = runs.map(({ seconds }) => seconds);
  const net = runs.map(({ seconds, start }) => seconds - start);
  console.log(`${each}: ${shown(whole)}; without their starts, ${shown(net)}`);
  return { whole, net };
});
rmSync(folder, { recursive: true });
const mean = (kind) =>
  (times.reduce((all, own) => (all * own[kind][1]) / own[kind][0], 1) ** (1 / times.length)).toFixed(0);
console.log(`geometric mean: ${mean("whole")} ×; without their starts, ${mean("net")} ×`);
