// `phases`: its parts, and the cases that end early. Those that take their time are in slow/.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { loadModel } from "../../src/model/load.ts";
import { isPositive, mainParameter, sweepValues } from "../../src/model/sweep.ts";
import { phases } from "../../src/node/index.ts";
import { periodicityOf } from "../../src/studies/critical/widths.ts";
import { boundariesOf } from "../../src/studies/phases/branches.ts";
import { close, range, rejects, scratch } from "../support/check.js";
import { polyrods } from "../support/command.js";
import { covers, REPELLING_GAS } from "../support/endless.js";

test("the sweep of a parameter keeps to its sign where it must, and passes every change of the ground state", () => {
  const signs = [
    ["hard-squares", "z"],
    ["blume-capel", "T"],
    ["ising", "K"],
    ["rods", "ze"],
    ["ising", "h"],
    ["adsorption", "mu"],
  ];
  const positive = signs.map(([name, vary]) => isPositive(loadModel(name), loadModel(name).defaults, vary));
  assert.equal(positive, [true, true, true, true, false, false]);
  const values = sweepValues(loadModel(REPELLING_GAS), { mu: 0, T: 0.1 }, "mu");
  assert.ok(values[0] < -1 && values.at(-1) > 5 && values.every((value, i) => !(value <= values[i - 1])));
  assert.equal(
    ["dimers", "ising", "blume-capel"].map((name) => mainParameter(loadModel(name))),
    ["z", "K", "T"],
  );
});

test("the period is read off the widths whose free energy dips", () => {
  const periodOf = (tension) =>
    periodicityOf(new Map(range(3, 14).map((L) => [L, -1 - 0.3 / L ** 2 + tension(L) / L]))).period;
  for (const period of [1, 2, 3, 5, 7])
    assert.is(
      periodOf((L) => (L % period ? 0.5 : 0)),
      period,
    );
  assert.is(
    periodOf((L) => (L % 2 ? 0.8 : L % 4 ? 0.3 : 0)),
    4,
  );
  assert.is(
    periodOf((L) => (L % 3 ? Infinity : 0)),
    3,
  );
});

test("transitions are joined into lines by the phases that they part", () => {
  const path = (T, values, names) => ({
    parameters: { T },
    transitions: values.map((value) => ({ value })),
    phases: names.split(" "),
  });
  const paths = [
    path(2, [1.9, 2.1], "disordered ordered disordered"),
    path(3, [], "disordered"),
    path(1, [0, 2], "disordered ordered disordered"),
  ];
  const lines = boundariesOf(paths, "T").map((line) => line.map(({ transition }) => transition.value));
  assert.equal(lines, [
    [0, 1.9],
    [2, 2.1],
  ]);
});

test("the command places a first-order transition with both its densities, and draws it", async () => {
  const plot = join(scratch(), "path.svg");
  const { code, stdout, stderr } = await polyrods(
    `phases --model blume-capel --set T=0.4 --seconds 40 --csv --plot ${plot}`,
  );
  assert.is(code, 0, stderr);
  assert.match(stderr, /at most 40 s.*so far, T = 0.4, D = 1.9968.*first order/s);
  const [row, ...others] = parse(stdout, { columns: true, cast: true });
  assert.equal([others, row.order, row.period, row.from, row.to], [[], "first", 1, "ordered", "disordered"]);
  covers(row, 1.99681357, 1e-7, "D", 1e-8);
  close(row["below.zero.value"], 0.01005, 1e-5);
  close(row["above.zero.value"], 0.98046, 1e-5);
  assert.match(readFileSync(plot, "utf8"), /first order, 1.9968/);
});

test("a jump between two phases of one symmetry is found, with Yang's order on either side", async () => {
  const { transitions } = await phases({ model: "ising", set: { K: 0.5 }, between: [-0.3, 0.5], seconds: 40 });
  assert.equal(
    transitions.map(({ order }) => order),
    ["first"],
  );
  covers(transitions[0], 0, 1e-9, "h");
  const order = (1 - Math.sinh(1) ** -4) ** (1 / 8);
  for (const [side, { occupancy }] of transitions[0].coexisting.entries())
    covers(occupancy.up, (1 + (2 * side - 1) * order) / 2, 1e-6, "up");
});

test("a slip is named before any work, and too little time is an error", async () => {
  for (const [options, pattern] of [
    [{ model: "hard-squares", seconds: 0 }, /seconds must be/],
    [{ model: "hard-squares", tolerance: -1 }, /tolerance must be/],
    [{ model: "hard-squares", set: { z: 1 } }, /every parameter is set/],
    [{ model: "hard-squares", between: [-1, 1] }, /is negative/],
    [{ model: "hard-squares", vary: "y" }, /"y" is not a parameter/],
    [{ model: "adsorption", set: { T: [1, 2], V1: [1, 2] } }, /one parameter, not of T and V1/],
    [{ ze: 1, zi: 1 }, /either ze or zi/],
  ])
    await rejects(phases(options), "InputError", pattern);
  await rejects(phases({ model: "hard-squares", seconds: 1e-6 }), "ConvergenceError", /allow more seconds/);
});

test("it stops when it is told to", async () => {
  const controller = new AbortController();
  const onTransition = () => controller.abort(new RangeError("enough"));
  await rejects(
    phases({ model: "hard-squares", seconds: 30, signal: controller.signal, onTransition }),
    "RangeError",
    /enough/,
  );
});

test.run();
