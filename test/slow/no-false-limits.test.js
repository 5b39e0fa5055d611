// Every number that is named as a limit holds within its bar, or is not given.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { critical, levels, scan, spectrum } from "../../src/node/index.ts";
import { below, close, range, scratch } from "../support/check.js";
import { json, polyrods } from "../support/command.js";
import { rodsInField, yang } from "../support/solved.js";

const CPU = { backend: "cpu" };
const NONE = { value: null, error: null };
const rowsOf = async (...words) => parse((await polyrods(...words, "--backend cpu --csv")).stdout, { columns: true });
const phasesOf = ({ samples }) => new Set(samples.map(({ phase }) => phase));

function holdsOne({ transitions }, exact) {
  assert.is(transitions.length, 1);
  assert.ok(transitions[0].from < exact && exact < transitions[0].to, JSON.stringify(transitions));
}

test("a limit without a bar has no value, in JSON and CSV, and the reason is in both", async () => {
  const dimers = await critical({ ...CPU, model: "dimers", vary: "z", widths: [4, 6, 8, 10, 12] });
  assert.equal([dimers.critical, dimers.centralCharge, dimers.eta, dimers.nu], [NONE, NONE, NONE, NONE]);
  assert.ok(dimers.crossings.at(-1).value > 0 && dimers.warnings.length > 0);
  for (const row of await rowsOf("critical --model gas-2nn")) {
    assert.equal([row["critical.value"], row["centralCharge.value"]], ["", ""]);
    assert.not.equal(row.warnings, "");
  }
  const [rods] = await rowsOf("line --ze 1 -L 3,4");
  assert.equal([rods["critical.value"], rods["meanRodLength.value"]], ["", ""]);
  assert.match(rods.warnings, /four widths/);
  assert.match((await polyrods("critical -L 3,4 --backend cpu")).stdout, /r_c +– \(last crossing 0\.60/);
});

test("each interval of a scan holds the transition, though two strips cross beside it", async () => {
  holdsOne(await json("scan --values 0.59..0.61:201 --backend cpu"), 0.6006884962);
  holdsOne(await scan({ ...CPU, model: "hard-hexagons", between: [11, 11.3] }), (11 + 5 * Math.sqrt(5)) / 2);
  holdsOne(await scan({ ...CPU, model: "hard-squares", between: [1, 10] }), 3.79625517391234);
});

test("a scan finds no order where X falls with the width in a critical phase or a field", async () => {
  const scans = [
    await scan({ ...CPU, model: "dimers", vary: "z", between: [1, 1e6], widths: [8, 10] }),
    ...(await Promise.all(
      [0.0003, 0.003, 0.03].map((h) => scan({ ...CPU, model: rodsInField(h), between: [0.01, 10], widths: [6, 7] })),
    )),
    await scan({ ...CPU, model: "ising", vary: "K", set: { h: 0.001 }, between: [0.2, 0.8], widths: [7, 8] }),
  ];
  assert.is((await scan({ ...CPU, model: rodsInField(0), between: [0.01, 10], widths: [6, 7] })).transitions.length, 1);
  for (const own of scans) {
    assert.equal(own.transitions, []);
    assert.not.ok(phasesOf(own).has("ordered"));
    assert.ok(phasesOf(own).has("disordered"));
  }
});

test("with no range, the widths fit the nearest order and not the most marked one", async () => {
  const result = await critical({ ...CPU, model: "test/fixtures/models/skipped-crossing.json" });
  close(result.critical.value, 2.3430378, result.critical.error);
  below(result.critical.error, 0.01);
});

test("a class is fitted only where the bars tell it from the others", async () => {
  const vertex = await critical({
    ...CPU,
    model: "test/fixtures/models/eight-vertex.json",
    class: "ising",
    widths: [4, 6, 8, 10, 12],
  });
  assert.is(vertex.class, null);
  if (vertex.critical.error !== null) close(vertex.critical.value, 0.9575459, vertex.critical.error);
  // At the tricritical point, and in the first-order part of the line.
  for (const T of [0.60858, 0.45]) {
    const options = { ...CPU, model: "blume-capel", vary: "D", set: { T }, between: [1.9, 2.05], widths: range(3, 8) };
    assert.is((await critical({ ...options, class: "ising" })).class, null, `T = ${T}`);
  }
});

test("the default widths give bars for a model of three states", async () => {
  const result = await critical({ ...CPU, model: "potts-3" });
  const exact = { critical: Math.log1p(Math.sqrt(3)), centralCharge: 4 / 5, eta: 4 / 15, nu: 5 / 6 };
  for (const [name, value] of Object.entries(exact)) close(result[name].value, value, result[name].error, name);
});

test("the order parameter of a strip has a bar that reaches the endless lattice's", async () => {
  const at = async (width, zi, ze) => (await spectrum({ ...CPU, width, zi, ze, observe: "nematic" })).points[0];
  const isotropic = await at(10, 0.95, 0.02);
  close(isotropic.orderParameter, 0, isotropic.orderParameterError);
  const nematic = await at(12, 2.88, 1.2);
  close(nematic.orderParameter, yang(2.88), nematic.orderParameterError);
  below(nematic.orderParameterError, 0.02);
  // Rods far longer than the width look ordered on a strip, whichever phase they are in.
  const long = await at(6, 0.99, 0.001);
  assert.equal([long.orderParameter, long.orderParameterError], [null, null]);
});

test("a sector that is empty, or has no more states, is said to be so", async () => {
  const odd = { ...CPU, model: "hard-squares", width: 4, momentum: 0, mirror: "odd" };
  assert.match((await levels(odd)).warnings[0], /only 0 of 10 .* the sector k = 0, odd has no states/);
  assert.match((await spectrum(odd)).warnings[0], /has no states/);
  assert.match((await rowsOf("levels --model hard-squares -L 4 --momentum 0 --mirror odd"))[0].warnings, /no states/);
  // Every level of these is far above rounding, so each sector must be counted out exactly.
  for (const [model, width] of [
    ["ising", 4],
    ["ising", 5],
    ["ising", 6],
    ["potts-3", 4],
  ]) {
    for (const sector of [{}, { mirror: "even" }, { momentum: 0, mirror: "odd" }, { momentum: `2/${width}` }]) {
      const { warnings } = await levels({ ...CPU, model, width, set: { K: 0.8 }, count: 100, ...sector });
      assert.match(warnings[0], /has no (more )?states/, JSON.stringify([model, width, sector]));
    }
  }
  // At K = 0 all other levels are 0.
  const [free] = (await levels({ ...CPU, model: "ising", width: 4, set: { K: 0 } })).warnings;
  assert.match(free, /rounding cannot tell it from 0/);
});

test("a matrix whose entries underflow is not written", async () => {
  const file = join(scratch(), "T.mtx");
  for (const flags of ["--zi 1e-80 --ze 1e-70", "--zi 1 --ze 1e-52", "--model hard-squares --set z=1e-105"]) {
    const { code, stderr } = await polyrods("matrix -L 6", flags, "--out", [file]);
    assert.equal([code, existsSync(file)], [2, false], flags);
    assert.match(stderr, /beyond the range of f64/);
  }
});

test.run();
