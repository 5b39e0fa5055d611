import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { below, close, scratch } from "../support/check.js";
import { CLI, json, polyrods, start } from "../support/cli.js";
import { denseMatrix } from "../support/dense.js";

test("critical prints the crossings and the limits beside the paper's, and names its back end on stderr", async () => {
  const { code, stdout, stderr } = await polyrods("critical");
  assert.is(code, 0);
  assert.match(stdout, /11, 12 +0\.60062983619/);
  assert.match(stdout, /r_c +0\.600688\d+ ± 0\.000000\d+ .* 0\.6007\n/);
  assert.match(stderr, /running on/);
});

test("spectrum takes lists and ranges, and its JSON has the promised fields", async () => {
  const { points, backend, version } = await json("spectrum --widths 3,5..6 --r 0.5..0.7:3 --backend gpu");
  assert.equal(points.map(({ width, r }) => `${width} ${r}`).slice(0, 4), ["3 0.5", "3 0.6", "3 0.7", "5 0.5"]);
  const fields =
    "lambda1 lambda2 lambda2Sector freeEnergy correlationLength density internalDensity endpointDensity meanRodLength residual products";
  for (const field of fields.split(" ")) assert.ok(points[8][field], field);
  assert.equal([Object.keys(backend), backend.kind], [["kind", "name", "software"], "gpu"]);
  assert.is(version, JSON.parse(readFileSync("package.json", "utf8")).version);
});

test("line says why its bars are wide where the rods outgrow the strips", async () => {
  const { code, stdout, stderr } = await polyrods("line --ze 0.02,1 --widths 3..8 --backend cpu");
  assert.is(code, 0);
  assert.match(stdout, /^0\.02 +0\.9\d+ ± /m);
  assert.match(stderr, /warning: ze = 0.02: rods .* longer than the widest strip/);
});

test("scan claims nothing where its samples are unresolved", async () => {
  assert.match((await polyrods("scan --values 0.01,5 --backend cpu")).stdout, /Too few samples are resolved/);
});

const BAD = [
  ["spectrum --width 40 --r 1", /needs about .* fits is \d+/],
  ["spectrum --width 17 --r 1 --operator assembled", /assembled.* fits is \d+/],
  ["spectrum --width 4 --r 0..1:1000000000", /over the limit/],
  ["spectrum --width 4 --zi 0..1:2000 --ze 0..1:2000", /over the limit/],
  ["spectrum --width 4 --r -1", /r must be a number from 0/],
  ["spectrum --width 4 --r NaN", /--r takes a number/],
  ["spectrum --width 4 --r 0.5..0.7", /needs a count/],
  ["spectrum --width 4 --r 1 --zi 1", /not both/],
  ["spectrum --width 4 --zi 1", /both zi and ze/],
  ["spectrum --width 4 --r 1 --r 2", /given twice/],
  ["spectrum --width 1 --r 1", /at least 2/],
  ["spectrum --r 1", /width is needed/],
  ["spectrum --width 4 --r 1 --backend tpu", /auto, gpu, cpu/],
  ["spectrum --width 4 --r 1 --adapter nonesuch", /no adapter is named/],
  ["spectrum --width 4 --r 1 --store package.json", /package.json/],
  ["critical --widths 3,99999999999", /more memory than any machine/],
  ["critical --widths 8", /at least two/],
  ["critical --widths 12..3", /backwards/],
  ["critical --ze 0", /first order/],
  ["line", /--ze/],
  ["matrix --width 13 --r 1 --out T.mtx", /at most/],
  ["sweep none.csv --store none", /no such file/],
  ["collect test", /not a polyrods store/],
  ["sample --width 15 --r 1", /2 to 14/],
  ["critcal", /Did you mean critical/],
];

for (const [command, pattern] of BAD) {
  test(`${command} exits 2 with one message`, async () => {
    const { code, stdout, stderr } = await polyrods(command);
    const messages = stderr.split("\n").filter((line) => line && !line.startsWith("Warning:"));
    assert.equal([code, stdout, messages.length], [2, "", 1], stderr);
    assert.match(messages[0], pattern);
  });
}

test("a solve that does not converge exits 1 without a number", async () => {
  const { code, stdout, stderr } = await polyrods("spectrum --width 8 --zi 1 --ze 1e-4 --solver gb --backend cpu");
  assert.equal([code, stdout], [1, ""]);
  assert.match(stderr, /did not converge/);
});

test("matrix counts, and exports the matrix of the model's definition", async () => {
  const [{ states, nonzeros }] = (await json("matrix --width 12 --full-packing")).rows;
  assert.equal([states, nonzeros], [103682, 81161954]);
  assert.is((await json("matrix --width 3 --zi 0 --ze 1")).rows[0].nonzeros, 95);
  const path = join(scratch(), "T.mtx");
  await json("matrix --width 4 --zi 2 --ze 0.5 --out", [path]);
  const [size, ...entries] = readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .filter((line) => !line.startsWith("%"))
    .map((line) => line.split(" ").map(Number));
  const { T } = denseMatrix({ width: 4, zi: 2, ze: 0.5 });
  assert.equal(size, [47, 47, entries.length]);
  for (const [row, column, weight] of entries) T.set(row - 1, column - 1, T.get(row - 1, column - 1) - weight);
  assert.is(T.norm(), 0);
});

test("paper writes a page that stands alone, and every figure as SVG and CSV", async () => {
  const out = scratch();
  const { rounded, scans } = await json("paper --backend cpu --out", [out]);
  assert.is(rounded.r, 0.6007);
  close(rounded.meanRodLength, 4.3978, 1e-4);
  assert.equal(
    scans.map(({ transitions }) => transitions.length),
    [1, 1, 1, 1, 1],
  );
  const html = readFileSync(join(out, "index.html"), "utf8");
  const { document } = parseHTML(html);
  assert.is(document.querySelectorAll("figure > svg").length, 15);
  assert.is(document.querySelectorAll("[src], [href]").length, 0);
  assert.is(html.match(/<td>equal</g).length, 9);
  assert.match(html, /Monte Carlo/);
  const figures = readdirSync(out).filter((name) => name.endsWith(".svg"));
  assert.is(figures.length, 15);
  for (const name of figures) {
    assert.not.match(readFileSync(join(out, name), "utf8"), /NaN|undefined/);
    assert.ok(readFileSync(join(out, name.replace(".svg", ".csv")), "utf8").split("\n").length > 4);
  }
});

test("bench gives a checked row for each back end and operator, and a plot", async () => {
  const svg = join(scratch(), "bench.svg");
  const { rows } = await json("bench --widths 6 --batch 2 --plot", [svg]);
  const cases = ["cpu factored f64", "cpu assembled f64", "gpu factored f32", "gpu assembled f32"];
  assert.equal(
    rows.map((row) => `${row.backend} ${row.operator} ${row.precision}`),
    cases,
  );
  for (const row of rows) assert.ok(row.secondsPerProduct > 0 && row.bandwidthShare > 0 && row.secondsPerSolve > 0);
  for (const row of rows) below(row.isingError, 1e-12);
  for (const [i, gpu] of rows.slice(2).entries()) {
    assert.is(gpu.solveSpeedup, rows[i].secondsPerSolve / gpu.secondsPerSolve);
    assert.is(gpu.productSpeedup, rows[i].secondsPerProduct / gpu.secondsPerProduct);
    below(gpu.difference, 1e-13);
  }
  assert.match(readFileSync(svg, "utf8"), /milliseconds per product[\s\S]*milliseconds per solve/);
});

test("doctor gives a model's widest strip, and the next is refused", async () => {
  const env = { SLURM_MEM_PER_NODE: "260" };
  const run = (...args) => start([CLI, ...args, "--model", "dimers", "--set", "z0=0", "--backend", "cpu"], env).done;
  const { model, cpu } = JSON.parse((await run("doctor", "--json")).stdout);
  assert.is(model, "dimers");
  assert.match((await run("spectrum", "-L", `${cpu.widest.factored + 1}`)).stderr, /needs .* of memory/);
  assert.is((await run("spectrum", "--momentum", "0", "-L", `${cpu.widest.factored}`)).code, 0);
});

test("sample writes an SVG", async () => {
  assert.match(
    (await polyrods("sample --width 6 --r 0.6 --seed 2 --backend cpu")).stdout,
    /^<svg[\s\S]*seed 2[\s\S]*<path stroke/,
  );
});

const EXAMPLES = {
  "critical-point.js": /r_c = 0\.600688/,
  "critical-line.js": /^0\.5,1\.483/m,
  "ising-check.js": /agrees to \d(\.\d)?e-1[3-9]/,
  "sample.js": /^<svg/,
};

test("the examples run, and exit by themselves", async () => {
  assert.equal(
    readdirSync("examples")
      .filter((name) => name.endsWith(".js"))
      .sort(),
    Object.keys(EXAMPLES).sort(),
  );
  for (const [name, pattern] of Object.entries(EXAMPLES)) {
    const { code, stdout, stderr } = await start([`examples/${name}`]).done;
    assert.is(code, 0, stderr);
    assert.match(stdout, pattern);
  }
});

test.run();
