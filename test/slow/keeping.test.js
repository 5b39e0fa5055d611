// Nothing that a user made, or waited for, is lost.

import { execFile } from "node:child_process";
import { chmodSync, existsSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { saveFigure } from "../../src/node/index.ts";
import { scratch } from "../support/check.js";
import { CLI } from "../support/cli.js";

/** In the script, `polyrods` is the command. */
const shell = (folder, script) =>
  new Promise((resolve) =>
    execFile(
      "bash",
      ["-c", `polyrods() { "$0" "${CLI}" "$@"; }; ${script}`, process.execPath],
      { cwd: folder },
      (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }),
    ),
  );
const read = (...path) => readFileSync(join(...path), "utf8");

test("no output replaces an input, by whatever name", async () => {
  const folder = scratch();
  const model = read("examples/tee.json");
  writeFileSync(join(folder, "tee.json"), model);
  symlinkSync("tee.json", join(folder, "link.svg"));
  writeFileSync(join(folder, "points"), "L,r\n4,1\n");
  for (const command of [
    "sample -L 4 --model tee.json --out tee.json",
    "sample -L 4 --model tee --out ./tee.json",
    "models tee.json --plot link.svg",
    "sweep points --store s --plot points",
  ]) {
    const { code, stderr } = await shell(folder, `polyrods ${command}`);
    assert.equal([code, read(folder, "tee.json"), read(folder, "points")], [2, model, "L,r\n4,1\n"], command);
    assert.match(stderr, "would replace a file that this command reads");
  }
});

for (const [command, other] of [
  ["demo", "style.css"],
  ["paper -L 3..8 --line-widths 3..8 --ze 1", "table-1.csv"],
]) {
  test(`${command} --out replaces its own files, with their modes, and no others`, async () => {
    const folder = scratch();
    const run = async () => (await shell(folder, `polyrods ${command} --out .`)).code;
    writeFileSync(join(folder, "index.html"), "mine");
    assert.equal([await run(), read(folder, "index.html"), existsSync(join(folder, other))], [2, "mine", false]);
    rmSync(join(folder, "index.html"));
    assert.is(await run(), 0);
    chmodSync(join(folder, other), 0o640);
    rmSync(join(folder, ".polyrods.sha256"));
    assert.equal([await run(), statSync(join(folder, other)).mode & 0o777], [0, 0o640]);
    writeFileSync(join(folder, other), "mine");
    assert.equal([await run(), read(folder, other)], [2, "mine"]);
  });
}

test("output that a full disk cuts short is an error", async () => {
  for (const form of ["--csv", "--json"]) {
    const { code, stderr } = await shell(scratch(), `ulimit -f 8; polyrods spectrum -L 4 --r 1..2:100 ${form} > out`);
    assert.is(code, 1);
    assert.match(stderr, "cannot write the output");
  }
});

test("a closed or full stderr does not stop the work", async () => {
  const folder = scratch();
  const command = "polyrods critical -L 3..6 --json";
  const scripts = [
    `(sleep 0.1; ${command} 2>&1 >r.json) | true`,
    ...(existsSync("/dev/full") ? [`${command} 2>/dev/full >r.json`] : []),
  ];
  for (const script of scripts) {
    const { code } = await shell(folder, `set -o pipefail; ${script}`);
    assert.equal([code, JSON.parse(read(folder, "r.json")).crossings.length], [0, 3]);
  }
});

test("a point that fails keeps its row in the CSV, with the reason", async () => {
  const folder = scratch();
  const packed = { lattice: "square", parameters: { z: 1 }, rods: [{ name: "rod", lengths: { 7: "z" } }] };
  writeFileSync(join(folder, "rods.json"), JSON.stringify(packed));
  for (const [command, place, column, failed] of [
    ["bulk --model rods.json --set z=5,0 --effort 0.003", "parameters.z", "freeEnergy.value", "5"],
    ["spectrum -L 6 --r 0.01,0.6 --solver gb", "r", "freeEnergy", "0.01"],
    ["line --model ising -L 4,6 --vary K --between 0.3..0.6 --set h=1,0", "parameters.h", "critical.value", "1"],
  ]) {
    const { code, stdout } = await shell(folder, `polyrods ${command} --csv`);
    const [first, second] = parse(stdout, { columns: true });
    assert.equal([code, first[place], first[column], second.failure], [1, failed, "", ""], command);
    assert.ok(first.failure.length > 20);
  }
});

test("saveFigure takes a name with its ending", async () => {
  const folder = scratch();
  const figure = {
    title: "t",
    x: { label: "x" },
    y: { label: "y" },
    series: [{ name: "=a", points: [{ x: 1, y: -2 }] }],
  };
  await saveFigure(join(folder, "f.svg"), figure);
  assert.match(read(folder, "f.svg"), /^<svg/);
  assert.match(read(folder, "f.csv"), "\n'=a,1,-2,");
});

test.run();
