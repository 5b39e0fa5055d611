// Times whole `spectrum` commands beside frontier_peer.py, after checking that both find the same two levels.
// Each time is the median of three whole processes, with their start.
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

function timed(runs, program, ...args) {
  const results = Array.from({ length: runs }, () => {
    const began = performance.now();
    const output = execFileSync(program, args, { encoding: "utf8", stdio: ["ignore", "pipe", "ignore"] });
    return { output: JSON.parse(output), seconds: (performance.now() - began) / 1000 };
  });
  return results.sort((a, b) => a.seconds - b.seconds)[runs >> 1];
}

const folder = mkdtempSync(join(tmpdir(), "peers-"));
const file = join(folder, "model.json");
const ratios = cases.map((each) => {
  const [model, width] = each.split(":");
  writeFileSync(file, execFileSync(process.execPath, [cli, "models", model]));
  const ours = timed(
    3,
    process.execPath,
    cli,
    "spectrum",
    "--model",
    file,
    "--width",
    width,
    "--backend",
    "cpu",
    "--json",
  );
  const theirs = timed(3, "python3", peer, file, width);
  const [{ lambda1, gap }] = ours.output.points;
  const [first, second] = theirs.output.moduli;
  const miss = Math.max(Math.abs(first - lambda1), Math.abs(second - lambda1 * Math.exp(-gap))) / lambda1;
  if (!(miss < 1e-10)) throw new Error(`${each}: the levels differ by ${miss}`);
  const ratio = theirs.seconds / ours.seconds;
  console.log(`${each}: ${ours.seconds.toFixed(2)} s against ${theirs.seconds.toFixed(1)} s, ${ratio.toFixed(0)} ×`);
  return ratio;
});
rmSync(folder, { recursive: true });
console.log(`geometric mean: ${(ratios.reduce((a, b) => a * b) ** (1 / ratios.length)).toFixed(0)} ×`);
