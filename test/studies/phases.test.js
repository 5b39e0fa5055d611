// `phases`: its parts, and the cases that end early. Those that take their time are in slow/.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { superstructureOf } from "../../src/bulk/superstructure.ts";
import { loadModel } from "../../src/model/load.ts";
import { isPositive, mainParameter, sweepValues } from "../../src/model/sweep.ts";
import { phases } from "../../src/node/index.ts";
import { periodicityOf } from "../../src/studies/critical/period.ts";
import { boundariesOf } from "../../src/studies/phases/boundaries.ts";
import { close, range, rejects, scratch } from "../support/check.js";
import { polyrods } from "../support/command.js";
import { covers, REPELLING_GAS } from "../support/endless.js";
import { falsehoods, judgeOf, record } from "../support/phases.js";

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

test("cells get Wood's names, and their images the same", () => {
  const nameOf = (model, [columns, rows, shear]) =>
    superstructureOf(loadModel(model).geometry, { columns, rows, shear }, true).name;
  const square = {
    "p(1×1)": [1, 1, 0],
    "p(2×1)": [1, 2, 0],
    "c(2×2)": [2, 1, 1],
    "p(2×2)": [2, 2, 0],
    "c(4×2)": [4, 1, 2],
  };
  for (const [name, cell] of Object.entries(square)) assert.is(nameOf("hard-squares", cell), name);
  for (const shear of [2, 3]) assert.is(nameOf("hard-squares", [5, 1, shear]), "(√5×√5)R26.6°");
  assert.is(nameOf("hard-squares", [5, 1, 1]), null);
  assert.is(nameOf("hard-hexagons", [2, 2, 0]), "p(2×2)");
  for (const [area, name] of [
    [3, "(√3×√3)R30°"],
    [7, "(√7×√7)R19.1°"],
  ])
    assert.ok(
      range(0, area - 1).some((shear) => nameOf("hard-hexagons", [area, 1, shear]) === name),
      name,
    );
});

const K = Math.log(1 + Math.SQRT2) / 2;
const spins = (weight) => ({
  lattice: "square",
  parameters: { x: 1 },
  states: { u: 1, d: 1 },
  pairs: [{ shell: 1, weights: { "u u": weight, "d d": weight } }],
});
const half = Math.sqrt(Math.log(0.445 / K));

for (const [name, path, truth] of [
  [
    "a narrow phase",
    { model: spins("exp(0.89*exp(-(x-2)^2))"), vary: "x", tolerance: 1e-3 },
    {
      transitions: [2 - half, 2 + half].map((value) => ({ value, order: "continuous", class: "ising" })),
      kinds: ["disordered", "ordered", "disordered"],
    },
  ],
  [
    "a field that passes through 0",
    { model: "ising", set: { K: 0.6 }, vary: "h" },
    { transitions: [{ value: 0, order: "first" }], kinds: ["disordered", "disordered"] },
  ],
  ["a weak field", { model: "ising", set: { h: 1e-3 }, vary: "K" }, { transitions: [], kinds: ["disordered"] }],
])
  test(`every prefix of the evidence gives a true verdict, and the whole leaves nothing unknown: ${name}`, async () => {
    const evidence = await record(path, 1);
    const judge = judgeOf(path);
    for (let count = 0; count <= evidence.length; count++)
      assert.equal(falsehoods(judge(evidence.slice(0, count)), truth), [], `after ${count} records`);
    assert.equal(judge([]).phases, ["unknown"]);
    const { regions, transitions } = judge(evidence);
    assert.equal(
      [regions.map(({ kind }) => kind), transitions.map(({ order }) => order)],
      [truth.kinds, truth.transitions.map(({ order }) => order)],
    );
    // The same check finds fault with a transition elsewhere.
    assert.ok(falsehoods(judge(evidence), { transitions: [{ value: 0.3, order: "first" }] }).length);
  });

test("where the parameter changes nothing, there is no transition", async () => {
  const dimers = {
    lattice: "square",
    parameters: { z: 1 },
    particles: [{ name: "dimer", shape: ["##"], weight: "z" }],
    vacancy: 0,
  };
  for (const [model, kind] of [
    [{ lattice: "square", parameters: { z: 1 }, states: { a: "z" } }, "disordered"],
    [dimers, "critical"],
  ]) {
    const result = await phases({ model });
    assert.equal([result.transitions, result.phases], [[], [kind]]);
  }
});

test("an activity may start at 0, and the digits are the same on one thread and on two", async () => {
  const [fractions, afterRounds] = [[], []];
  const options = { model: "hard-squares", between: [0, 100], tolerance: 1e-3 };
  const one = await phases({
    ...options,
    threads: 1,
    onProgress: ({ fraction }) => fractions.push(fraction),
    onResult: () => afterRounds.push(fractions.at(-1)),
  });
  const [two] = await Promise.all([phases({ ...options, threads: 2 }), phases({ model: "ising", effort: 0.02 })]);
  assert.equal([two.transitions, two.regions], [one.transitions, one.regions]);
  const [{ ifClass, ...transition }] = one.transitions;
  covers(transition, 3.79625517391234, 1e-3, "z");
  covers(ifClass, 3.79625517391234, transition.error, "z in its class");
  assert.equal(
    one.regions.map(({ from, kind, superstructure }) => [from, kind, superstructure?.name]),
    [
      [0, "disordered", undefined],
      [transition.value, "ordered", "c(2×2)"],
    ],
  );
  assert.equal(
    fractions,
    fractions.toSorted((a, b) => a - b),
  );
  assert.ok(fractions.at(-1) === 1 && new Set(fractions).size > 20);
  const stalls = afterRounds.slice(1).filter((own, i) => own - afterRounds[i] < 0.02 * (1 - afterRounds[i]));
  assert.equal([afterRounds.length > 5, stalls], [true, []]);
});

test("a little effort leaves regions unknown, and says what more would do", async () => {
  const { stdout, stderr } = await polyrods("phases --model hard-squares --effort 0.005");
  assert.match(stdout, /one may lie where the phase is unknown.*--effort [\d.]+ would/s);
  assert.match(stderr, /warning: the phase is unknown for z from/);
});

test("a model that is too large for strips and for corners ends by itself, with nothing known", async () => {
  const result = await phases({ model: "test/fixtures/models/skew-cell.json", effort: 0.1 });
  assert.equal([result.transitions, result.phases, result.cutShort], [[], ["unknown"], false]);
});

test("nothing that judges or chooses reads a clock", () => {
  const folder = "src/studies/phases";
  const reads = readdirSync(folder).filter((name) =>
    /Clock|OutOfTime|performance\.|Date\./.test(readFileSync(join(folder, name), "utf8")),
  );
  assert.equal(reads.sort(), ["rounds.ts", "solvers.ts", "study.ts"]);
});

test("the command places a first-order transition with both its densities, and draws it", async () => {
  const plot = join(scratch(), "path.svg");
  const { code, stdout, stderr } = await polyrods(
    `phases --model blume-capel --set T=0.4 --tolerance 1e-8 --csv --plot ${plot}`,
  );
  assert.is(code, 0, stderr);
  assert.match(stderr, /so far, T = 0.4, D = 1.9968.*first order/s);
  const [row, ...others] = parse(stdout, { columns: true, cast: true });
  assert.equal([others, row.order, row.period, row.from, row.to], [[], "first", 1, "ordered", "disordered"]);
  covers(row, 1.99681357, 1e-7, "D", 1e-8);
  close(row["below.zero.value"], 0.01005, 1e-5);
  close(row["above.zero.value"], 0.98046, 1e-5);
  assert.match(readFileSync(plot, "utf8"), /first order, 1.9968/);
});

test("a jump between two phases of one symmetry is found, with Yang's order on either side", async () => {
  const { transitions } = await phases({ model: "ising", set: { K: 0.5 }, between: [-0.3, 0.5], tolerance: 1e-10 });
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
    [{ model: "hard-squares", effort: 0 }, /effort must be/],
    [{ model: "hard-squares", shard: { index: 1, count: 2 } }, /points of a diagram/],
  ])
    await rejects(phases(options), "InputError", pattern);
  await rejects(phases({ model: "hard-squares", seconds: 1e-6 }), "ConvergenceError", /allow more seconds/);
});

test("it stops when it is told to", async () => {
  const controller = new AbortController();
  const onTransition = () => controller.abort(new RangeError("enough"));
  await rejects(phases({ model: "hard-squares", signal: controller.signal, onTransition }), "RangeError", /enough/);
});

test.run();
