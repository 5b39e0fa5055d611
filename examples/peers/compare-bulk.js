// Times an isotherm of hard squares beside corner_peer.py at χ = 24, after checking that both find the same φ.
// Each program is started once, for all points, and has one thread.
//
//   node examples/peers/compare-bulk.js        needs Python 3 with NumPy and SciPy

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const [cli, peer] = ["../../dist/cli.js", "corner_peer.py"].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);
const output = (program, ...args) =>
  execFileSync(program, args, {
    env: { ...process.env, OPENBLAS_NUM_THREADS: "1" },
    encoding: "utf8",
    stdio: ["ignore", "pipe", "ignore"],
  });

const folder = mkdtempSync(join(tmpdir(), "peers-"));
const file = join(folder, "model.json");
const pairs = [
  {
    offsets: [
      [1, 0],
      [0, 1],
    ],
    weights: { "particle particle": 0 },
  },
];
writeFileSync(
  file,
  JSON.stringify({ lattice: "square", parameters: { z: 1 }, states: { vacancy: 1, particle: "z" }, pairs }),
);

const began = performance.now();
const { points } = JSON.parse(
  output(process.execPath, cli, "bulk", "--model", file, "--set", "z=4.2..6.4:12", "--threads", "1", "--json"),
);
const middle = performance.now();
const activities = points.map(({ parameters }) => parameters.z);
const lines = output("python3", peer, file, "24", "0,1/1,0", `z=${activities}`).trim().split("\n");
for (const [i, { parameters, freeEnergy }] of points.entries()) {
  const miss = JSON.parse(lines[i]).freeEnergy - freeEnergy.value;
  if (!(Math.abs(miss) < 1e-10)) throw new Error(`z = ${parameters.z}: φ differs by ${miss}`);
}
const [ours, theirs] = [middle - began, performance.now() - middle].map((milliseconds) => milliseconds / 1000);
rmSync(folder, { recursive: true });
console.log(
  `${points.length} points: ${ours.toFixed(2)} s against ${theirs.toFixed(1)} s, ${(theirs / ours).toFixed(1)} ×`,
);
