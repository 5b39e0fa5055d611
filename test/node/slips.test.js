import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import * as library from "../../src/node/index.ts";
import { integers, values } from "../../src/studies/options/values.ts";
import { below, close, range, rejects, scratch } from "../support/check.js";
import { CLI, start } from "../support/cli.js";
import { json, polyrods } from "../support/command.js";

test("values take fractions and logarithmic ranges, and widths take steps", () => {
  const read = (text) => values(text, "--r", assert.unreachable);
  assert.equal(read("3/5,1/4..3/4:3"), [0.6, 0.25, 0.5, 0.75]);
  assert.equal(read("0.01..100:5:log"), [0.01, 0.1, 1, 10, 100]);
  assert.equal(read("1,2,5"), [1, 2, 5]);
  assert.equal(integers("3,4..12:4", "--widths"), [3, 4, 8, 12]);
  for (const text of ["1...3:3", "0,5..0,7:3", "0..1:3:log", "1..2:0.1", "1/0", "1e-999", "", "0x10"])
    assert.throws(() => read(text), /--r/, text);
  for (const text of ["4..11:2", "4..8:0", "4...8", "4.5"])
    assert.throws(() => integers(text, "--widths"), /--widths/, text);
});

test("-L, a fraction and a stepped range reach the solver, and a list that may be a decimal is spelt out", async () => {
  const { points } = await json("spectrum -L 4..8:2 --r 3/5");
  assert.equal(
    points.map(({ width, r }) => [width, r]),
    [
      [4, 0.6],
      [6, 0.6],
      [8, 0.6],
    ],
  );
  assert.match((await polyrods("spectrum -L 4 --r 1,5")).stderr, /two values 1 and 5/);
  const { code, stdout, stderr } = await polyrods("spectrum -L 4 --zi 0,2 --ze 0,1 --json");
  assert.equal([code, JSON.parse(stdout).points.length], [0, 4]);
  assert.match(stderr, /--zi 0,2 is read as the two values 0 and 2/);
  assert.equal(
    values("1,10", "--set z", () => undefined),
    [1, 10],
  );
  const warnings = [];
  assert.equal([values("0,5,0,6", "--r", (warning) => warnings.push(warning)), warnings.length], [[0, 5, 0, 6], 1]);
});

const SLIPS = [
  ["spectrum -L 4 --zi 1...3:3 --ze 1", /three dots/],
  ["critical --model hard-squares --between 3...5", /three dots/],
  ["spectrum -L 4 --r 0,5..0,7:3", /decimal comma/],
  ["spectrum -L 4 --r 0,05", /For a decimal, write 0\.05; for a list, write 0,5/],
  ["spectrum -L 4 --model dimers --set z=1,000", /write 1\.000, or 1000 for a whole number/],
  ["slurm bulk --model ising --tasks 2 --gpus 1 --store s", /corners of bulk run on the CPU/],
  ["critical --ze 0,6", /takes a point, as in 0\.6/],
  ["spectrum -L 4 --r 0.5:0.1:0.7", /0\.5\.\.0\.7:3/],
  ["spectrum -L 4 --r 0.5 0.6", /join a flag's values with commas/],
  ["spectrum -L 4 --r 1 --store --json", /--store needs a value/],
  ["paper --out --json", /--out needs a value/],
  ["paper --out report.pdf", /makes a folder/],
  ["matrix -L 4 --r 1 --out T.npz", /Matrix Market/],
  ["sample -L 4 --r 1 --out s.png", /SVG or JSON/],
  ["spectrum -L 4 --r 1 --plot p.pdf", /SVG only/],
  ["spectrum -L 4 --r 1 --csv --json", /cannot be used with/],
  ["spectrum -L 4 --r 1 --csv out.csv", /--csv > out\.csv/],
  ["spectrum -L 4 --mu 1", /--set mu=VALUE/],
  ["spectrum -L 4 --r 1 --gpu", /--backend gpu/],
  ["scan --r 0.6", /--values/],
  ["critical --zi 2 --ze 1", /either ze or zi/],
];

for (const [command, pattern] of SLIPS) {
  test(`${command} is refused with a pointer, and writes nothing`, async () => {
    const folder = scratch();
    const { code, stdout, stderr } = await start([CLI, ...command.split(" ")], {}, folder).done;
    assert.equal([code, stdout, stderr.trim().split("\n").length, readdirSync(folder)], [2, "", 1, []], stderr);
    assert.match(stderr, pattern);
  });
}

test("a sample goes to a .json file as JSON", async () => {
  const path = join(scratch(), "s.json");
  const { rods } = await json("sample -L 4 --r 1 --out", [path]);
  assert.ok(rods.length && existsSync(path));
  assert.equal(JSON.parse(readFileSync(path, "utf8")).rods, rods);
});

test("the library refuses arguments that it would have to ignore", async () => {
  const { spectrum, levels, matrix, critical, line, scan, paper, sweep, sample, bench } = library;
  for (const study of [spectrum, levels, matrix, critical, line, scan, paper, sweep, sample, bench]) {
    await rejects(study(1), "InputError", /one object/);
    await rejects(study([3, 4]), "InputError", /one object/);
    await rejects(study({}, { ze: 1 }), "InputError", /one object/);
  }
  const points = [{ width: 4, r: 1 }];
  await rejects(library.spectrum({ points, r: [2, 3] }), "InputError", /either points or r/);
  await rejects(
    library.levels({ model: "trimers", points: [{ width: 4 }], width: 6 }),
    "InputError",
    /either points or width/,
  );
  await rejects(
    library.spectrum({ model: "trimers", points: [{ width: 4, z: 2 }] }),
    "InputError",
    /parameters go inside/,
  );
});

test("one more width never widens a bar", async () => {
  for (const [options, run, extra] of [
    [{}, range(3, 8), 10],
    [{ ze: 1 }, range(3, 8), 11],
    [{ model: "hard-squares" }, [4, 6, 8, 10, 12], 16],
  ]) {
    const [less, more] = [
      await library.critical({ ...options, widths: run }),
      await library.critical({ ...options, widths: [...run, extra] }),
    ];
    for (const name of ["critical", "centralCharge", "eta", "nu"])
      assert.ok(
        more[name].error > 0 && more[name].error <= 1.001 * less[name].error,
        `${name}: ${more[name].error} against ${less[name].error}`,
      );
  }
});

test("at the Ising point's zi, the critical ze is the exact one", async () => {
  const zi = 1 + Math.SQRT2;
  const { vary, critical, crossings } = await json(`critical --zi ${zi}`);
  assert.equal([vary, crossings[0].ze], ["ze", crossings[0].value]);
  below(critical.error, 1e-5);
  close(critical.value, Math.sqrt(zi / 2), critical.error);
});

test("a run that ends up on the CPU lets no word of Dawn's through", async () => {
  const script = `import { spectrum } from "./dist/node.js";
    await spectrum({ width: 12, r: Array.from({ length: 100 }, (_, i) => 1 + i / 100), onNotice: console.log });`;
  const [inLibrary, inCommand] = [
    await start(["--input-type=module", "--eval", script]).done,
    await polyrods("spectrum -L 12 --r 1..2:100"),
  ];
  assert.match(inLibrary.stdout, /is software.*running on the CPU/);
  assert.is(inLibrary.stderr, "");
  assert.match(inCommand.stderr, /is software/);
  assert.not.match(inCommand.stderr, /Warning/);
});

test.run();
