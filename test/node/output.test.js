import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { DOMParser } from "linkedom";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { scratch } from "../support/check.js";
import { json, polyrods } from "../support/command.js";

const folder = scratch();
const [table, store, report] = ["points.csv", "store", "report"].map((name) => join(folder, name));
writeFileSync(table, "L,r\n4,0.5\n4,0.6\n5,0.5\n");

const svgAt = (path) => new DOMParser().parseFromString(readFileSync(path, "utf8"), "image/svg+xml");
const wordsOf = (svg) => [...svg.querySelectorAll("text")].map((text) => text.textContent);

/** A command, the list in its JSON that the CSV holds, and columns that must be numbers. */
const TABLES = [
  [
    "spectrum -L 4,5 --r 0.5..0.7:3 --response r --observe nematic,lengths",
    "points",
    "r gapError response.r.second response.r.secondError orderParameter lengthDistribution.2",
  ],
  ["spectrum -L 4,6 --model trimers --set z=1..9:3:log", "points", "parameters.z occupancy.rod scalingDimension"],
  ["levels -L 6 --model hard-hexagons --count 4", "levels", "ratio error momentum"],
  ["critical -L 3..7", "crossings", "r error widths.0 critical.value critical.error nu.error"],
  ["critical -L 4..12:2 --model hard-squares", "crossings", "value error eta critical.value critical.error"],
  ["line -L 3..6 --ze 0.5..1:2", "points", "ze critical.value critical.error eta.error"],
  [
    "line -L 3..7 --model rods --vary zi --set ze=0.5..1:2 --momentum 0",
    "points",
    "parameters.ze critical.value critical.error",
  ],
  ["scan -L 4,5 --values 0.4..0.8:5", "samples", "value difference"],
  ["scan -L 4,6 --model hard-squares --between 2..6", "samples", "value difference error"],
  ["matrix -L 3..5", "rows", "states nonzeros"],
  [`sweep ${table} --store ${store}`, "points", "width r freeEnergy"],
  [`collect ${store}`, "points", "width r freeEnergy"],
  ["bench -L 4 --backend cpu --operator factored", undefined, "width secondsPerProduct"],
];

for (const [command, list, columns] of TABLES) {
  test(`${command.replaceAll(folder, "")} gives plain CSV and a figure`, async () => {
    const path = join(scratch(), "plot.svg");
    const { code, stdout, stderr } = await polyrods(command, "--csv --plot", [path]);
    assert.is(code, 0, stderr);
    const rows = parse(stdout, { columns: true });
    const whole = list && (await json(command));
    assert.is(rows.length, whole ? whole[list].length : 1);
    for (const column of columns.split(" ")) {
      for (const [i, row] of rows.entries()) {
        assert.match(row[column], /^-?\d[\d.]*(e[+-]\d+)?$/, column);
        const [own, shared] = [whole?.[list][i], whole].map((root) =>
          column.split(".").reduce((inner, key) => inner?.[key], root),
        );
        if (!column.startsWith("length") && whole) assert.is(Number(row[column]), own ?? shared, column);
      }
    }
    assert.not.match(readFileSync(path, "utf8"), /NaN|undefined|\$/);
    assert.ok(svgAt(path).querySelector('[aria-label="dot"] > *'));
  });
}

test("a point that fails is listed, the rest of its grid is printed, and the command exits 1", async () => {
  const command = "spectrum -L 6 --r 0.01,0.6 --solver gb";
  const { code, stdout, stderr } = await polyrods(command, "--json");
  const { points, failures } = JSON.parse(stdout);
  assert.equal(
    [code, points.map(({ r }) => r), failures.map(({ point }) => point)],
    [1, [0.6], [{ width: 6, r: 0.01 }]],
  );
  assert.match(stderr, /failed: L = 6, r = 0.01: .*1 of 2 points failed/s);
  assert.is(JSON.parse((await polyrods("spectrum -L 6 --r 0.01 --solver gb --json")).stdout || "null"), null);
});

test("a figure is well-formed XML whatever its kinds are called", async () => {
  const [model, path] = ["odd.json", "plot.svg"].map((name) => join(scratch(), name));
  const particles = [{ name: 'a<b>&"c', shape: ["##"], weight: "z" }];
  writeFileSync(model, JSON.stringify({ name: "R&D", lattice: "square", parameters: { z: 1 }, particles }));
  for (const command of ["spectrum -L 4 --set z=1..3:3 --plot", "levels -L 4 --plot", "sample -L 4 --out"]) {
    assert.is((await polyrods(command, [path], "--model", [model])).code, 0);
    const text = readFileSync(path, "utf8");
    const outsideTags = text.replace(/<\/?[\w-]+(\s+[\w:-]+="[^"<]*")*\s*\/?>/g, "");
    assert.not.match(outsideTags, /</);
    assert.not.match(text, /&(?!#\d+;)/);
    assert.ok(command.startsWith("levels") || text.includes("a&#60;b&#62;&#38;&#34;c"), command);
  }
});

test("critical draws each width's curve in a look of its own, and the extrapolation", async () => {
  const path = join(scratch(), "plot.svg");
  await polyrods("critical -L 3..8 --ze 1 --plot", [path]);
  const svg = svgAt(path);
  for (const words of ["L = 3", "L = 8", "1 / mean width"]) assert.ok(wordsOf(svg).includes(words), words);
  const markers = [...svg.querySelector("svg svg").querySelectorAll('[aria-label="dot"]')].map((group) =>
    group.querySelector("path, circle").getAttribute("d"),
  );
  assert.ok(new Set(markers.slice(0, 6)).size === 6, "in grey, the markers tell the widths apart");
  const [letter, index] = [...svg.querySelectorAll('[aria-label="x-axis label"] tspan')];
  assert.equal([letter.textContent, letter.getAttribute("font-style"), index.textContent], ["z", "italic", "i"]);
  assert.ok(Number(index.getAttribute("dy")) > 0);
});

test("a row of the critical table holds the estimates of the width that it names, up to the widest", async () => {
  const [{ stdout }, { estimates }] = [await polyrods("critical -L 3..6"), await json("critical -L 3..6")];
  for (const { width, meanRodLength, eta } of estimates)
    assert.match(stdout, new RegExp(`^${width} +${meanRodLength.toFixed(6)} +${eta.toFixed(6)} `, "m"));
});

test("the report owns up to Table I's misprint, and draws no line where it has computed none", async () => {
  const { code, stdout } = await polyrods("paper --ze 0.5..10:12 --line-widths 3..8 --backend cpu --csv --out", [
    report,
  ]);
  assert.is(code, 0);
  assert.ok(parse(stdout, { columns: true }).length > 4);
  const text = (name) => readFileSync(join(report, name), "utf8");
  const eleven = /<tr><td>11<.*?<\/tr>/.exec(text("index.html"))[0];
  assert.match(eleven, /0\.01134.*0\.01124/);
  assert.not.match(eleven, />equal</);
  const line = parse(text("figure-10-phase-diagram.csv")).filter(([series]) => series === "square lattice");
  assert.equal([line.length, Number(line[0][1])], [13, 0.5], "the twelve asked for, and the Ising point");
  const legend = wordsOf(svgAt(join(report, "figure-11-reentrance.svg"))).filter((words) =>
    /lattice|L =|fit|extrapol/.test(words),
  );
  assert.equal(legend, ["Bethe lattice"]);
});

test.run();
