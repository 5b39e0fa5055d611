// Model files as people write them, through the real command.

import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { levels, spectrum } from "../../src/node/index.ts";
import { close, rejects, scratch } from "../support/check.js";
import { json, polyrods } from "../support/command.js";

const folder = scratch();
const particle = {
  name: "té",
  cells: [
    [0, 1],
    [1, 1],
    [2, 1],
    [1, 0],
  ],
  weight: "z^2",
};
const MODEL = { lattice: "square", parameters: { z: 1.5 }, particles: [particle] };
const CLEAN = JSON.stringify(MODEL, null, 2);
const solve = async (model, options) => (await spectrum({ model, width: 5, backend: "cpu", ...options })).points[0];
const changed = (change) => ({ ...MODEL, particles: [{ ...particle, ...change }] });

function saved(content) {
  const path = join(folder, "model.json");
  writeFileSync(path, content);
  return path;
}

const SAME = {
  "a byte-order mark": `\ufeff${CLEAN}`,
  "UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
  "big-endian UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le").swap16(),
  "a default in quotes": CLEAN.replace("1.5", '"1.5"'),
  "blanks round the lattice": CLEAN.replace('"square"', '" Square "'),
  "Windows-1252": Buffer.from(CLEAN, "latin1"),
  CRLF: CLEAN.replaceAll("\n", "\r\n"),
  comments: `// a T\n${CLEAN.replace('"square",', '"square", /* rows */')}`,
  "trailing commas": CLEAN.replace('"z^2"', '"z^2",').replace(/\n}$/, ",\n}"),
  "** for ^": CLEAN.replace("^", "**"),
  "a drawn particle": JSON.stringify(changed({ cells: undefined, shape: ["###", ".#."] })),
};
for (const [what, content] of Object.entries(SAME)) {
  test(`a file with ${what} reads as a clean one`, async () =>
    assert.equal(await solve(saved(content)), await solve(MODEL)));
}

const BAD = [
  [{ ...MODEL, particle: [] }, /unknown key "particle"; did you mean "particles"/],
  [changed({ weight: "zz" }), /"zz"/],
  [
    changed({
      cells: [
        [0, 0],
        [1, 0],
        [0, 0],
      ],
    }),
    /cell \[0, 0\] twice/,
  ],
  [changed({ weight: "-z^2" }), /is negative: it comes to -2.25/],
  [changed({ weight: "1 / (z - 1.5)" }), /not finite/],
  [changed({ weight: "process.exit(7)" }), /particles\[0\].weight/],
  [
    changed({
      cells: [
        [0, 0],
        [40, 0],
      ],
    }),
    /spans 41 sites, and the limit is 16/,
  ],
  [changed({ cells: undefined, shape: ["#x"] }), /has "x"/],
  [
    { ...MODEL, vacancy: 0, particles: [{ name: "square", shape: ["##", "##"], weight: 1 }] },
    /no configuration at width 5/,
  ],
  [
    { lattice: "square", states: { a: 1 }, pairs: [{ offsets: [[1, 0]], weights: { "a b": 2 } }] },
    /"b" is not a state/,
  ],
  [CLEAN.replace('"lattice"', '"lattice": "square", "lattice"'), /"lattice".* twice/],
  [CLEAN.slice(0, -4), /line \d+/],
  ["[".repeat(10_000), /nest/],
  [" ".repeat(1_000_001), /limit/],
];
for (const [content, pattern] of BAD) {
  test(`exit 2 with ${pattern}`, async () => {
    const path = saved(typeof content === "string" ? content : JSON.stringify(content));
    const { code, stdout, stderr } = await polyrods("spectrum --width 5 --backend cpu --model", [path]);
    assert.equal([code, stdout, stderr.trim().split("\n").length], [2, "", 1], stderr);
    assert.match(stderr, pattern);
  });
}

test("slips in names and sectors are named, and so are models and widths too large", async () => {
  await rejects(solve("hard-sqares"), "InputError", /did you mean "hard-squares"/);
  await rejects(solve("hard-squares", { set: { Z: 2 } }), "InputError", /"Z" is not a parameter/);
  await rejects(solve("hard-squares", { momentum: "1/2" }), "InputError", /width 5 has no momentum 1\/2/);
  await rejects(
    solve(
      changed({
        cells: [
          [0, 0],
          [1, 0],
          [1, 1],
          [2, 1],
        ],
      }),
      { mirror: "odd" },
    ),
    "InputError",
    /no mirror/,
  );
  await rejects(solve("hard-squares", { width: 60 }), "InputError", /states at width 60/);
  await rejects(
    solve(
      changed({
        cells: [
          [0, 0],
          [15, 3],
          [7, 15],
        ],
      }),
    ),
    "InputError",
    /too intricate/,
  );
});

test("φ stays right where λ1 overflows or underflows", async () => {
  const dense = await solve("hard-squares", { width: 8, set: { z: 1e300 } });
  assert.is(dense.lambda1, null);
  close(dense.freeEnergy, -Math.log(1e300) / 2, 1e-11);
  const [plain, tiny] = await Promise.all([1, 1e-200].map((w) => solve({ ...changed({ weight: 0 }), vacancy: w })));
  close(tiny.freeEnergy - plain.freeEnergy, -Math.log(1e-200), 1e-11);
});

test("a Jordan block is listed at its mean, with an error that covers its splitting", async () => {
  const model = { lattice: "triangular", vacancy: 3, particles: [{ name: "a", shape: ["#.", "##"], weight: 0.8 }] };
  const [, , first, second] = (await levels({ model, width: 3, count: 4, backend: "cpu" })).levels;
  assert.equal([first.momentum, second.momentum], [1, 1]);
  close(first.ratio, second.ratio, 1e-12);
  assert.ok(first.error > 1e-12 && first.error < 1e-6);
});

test("names stay text in SVG, CSV and scripts", async () => {
  const name = `<a href="x">'$(id),`;
  const path = join(folder, "a'$(id).json");
  writeFileSync(path, JSON.stringify({ ...changed({ name }), name }));
  const { stdout: svg } = await polyrods("sample --width 5 --backend cpu --model", [path]);
  assert.ok(svg.includes("&#60;a href") && !svg.includes("<a href"));
  const [store, table] = ["store", "points.csv"].map((file) => join(folder, file));
  writeFileSync(table, "width,z\n4,1\n");
  await json("sweep --backend cpu", [table, "--model", path, "--store", store]);
  assert.match((await polyrods("collect", [store, "--model", path])).stdout, `"occupancy.<a href=""x"">'$(id),"`);
  const script = await polyrods("slurm --tasks 2 --command echo", [table, "--model", path, "--store", store]);
  const env = { ...process.env, SLURM_ARRAY_TASK_ID: "1" };
  assert.match(execFileSync("bash", { input: script.stdout, env, encoding: "utf8" }), `--model ${path} `);
});

test("the schema in the docs is the one that checks files, and every built-in prints as a file that reads", async () => {
  assert.equal(JSON.parse(readFileSync("docs/model.schema.json", "utf8")), await json("models --schema"));
  const { models } = await json("models");
  assert.is(models.filter(({ description }) => description).length, 22);
  assert.equal(await solve(saved((await polyrods("models rectangles")).stdout)), await solve("rectangles"));
});

test.run();
