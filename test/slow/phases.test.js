// `phases` with no hints, on models whose transitions are known. A tolerance or an effort keeps each short.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { phases } from "../../src/node/index.ts";
import { diagramCharts } from "../../src/report/phases-charts.ts";
import { range, scratch } from "../support/check.js";
import { CLI, start, until } from "../support/cli.js";
import { json, polyrods } from "../support/command.js";
import { covers, REPELLING_GAS } from "../support/endless.js";
import { falsehoods, judgeOf, record } from "../support/phases.js";

const kinds = ({ transitions }) => transitions.map(({ order, period }) => `${order} ${period}`);
const K = Math.log(1 + Math.SQRT2) / 2;
const DISORDER_FIRST = ["disordered", "ordered"];

/** A model of so many states on the square lattice, with the weight of each pair of neighbours. */
function spins(count, parameters, weightOf) {
  const states = range(0, count - 1);
  const weights = states.flatMap((i) => states.map((j) => [`s${i} s${j}`, weightOf(i, j)]));
  return {
    lattice: "square",
    parameters,
    states: Object.fromEntries(states.map((i) => [`s${i}`, 1])),
    pairs: [{ shell: 1, weights: Object.fromEntries(weights) }],
  };
}

/** Holds the verdict after each record against the truth, and gives the last. */
async function replayed(path, effort, truth) {
  const evidence = await record(path, effort);
  const judge = judgeOf(path);
  for (let count = 0; count <= evidence.length; count++)
    assert.equal(falsehoods(judge(evidence.slice(0, count)), truth), [], `after ${count} records`);
  return judge(evidence);
}

test("hard hexagons order with period 3, in the class of the 3-state Potts model", async () => {
  const result = await phases({ model: "hard-hexagons", tolerance: 1e-3 });
  assert.equal(
    [kinds(result), result.transitions[0].class, result.phases],
    [["continuous 3"], "potts3", ["disordered", "ordered, 3 × 3"]],
  );
  covers(result.transitions[0], (11 + 5 * Math.sqrt(5)) / 2, 1e-3, "z");
  covers(result.transitions[0].occupancy.particle, (5 - Math.sqrt(5)) / 10, 0.05, "ρ");
});

test("the repelling gas orders, and melts again, on a GPU as on the CPU", async () => {
  for (const backend of ["cpu", "gpu"]) {
    const result = await phases({ model: REPELLING_GAS, set: { T: 0.3 }, between: [0, 4], tolerance: 1e-3, backend });
    assert.equal([kinds(result), result.backend.kind], [["continuous 2", "continuous 2"], backend]);
    for (const [i, mu] of [0.4496695, 4 - 0.4496695].entries()) covers(result.transitions[i], mu, 1e-3, "μ");
  }
});

test("monomers and dimers have no transition", async () => {
  const { transitions, searched, phases: names } = await phases({ model: "dimers" });
  assert.equal([transitions, names], [[], ["disordered"]]);
  assert.ok(searched[0] < 1e-3 && searched[1] > 1e3);
});

test("the plus-shaped pentomino freezes at a first-order transition, with period 5", async () => {
  const model = JSON.parse(readFileSync("examples/plus.json", "utf8"));
  // Eisenberg and Baram give ln z = 3.6762(1), and twice their error is allowed.
  const known = { value: Math.exp(3.6762), doubt: 2e-4 * Math.exp(3.6762), order: "first" };
  const result = await replayed({ model, vary: "z", tolerance: 0.05 }, 1, {
    transitions: [known],
    kinds: DISORDER_FIRST,
  });
  assert.equal([kinds(result), result.regions[1].superstructure.name], [["first 5"], "(√5×√5)R26.6°"]);
  const [fluid, crystal] = result.transitions[0].coexisting.map(({ occupancy }) => occupancy.plus);
  covers(fluid, 0.806, 0.05, "fluid", 1e-3);
  covers(crystal, 0.957, 0.05, "crystal", 1e-3);
});

test("a crystal that is metastable below its transition draws no bar away from it", async () => {
  const particles = [{ name: "hexagon", shape: ["##.", "###", ".##"], weight: "z" }];
  const path = { model: { lattice: "triangular", parameters: { z: 1 }, particles }, vary: "z", between: [30, 200] };
  const truth = { transitions: [{ value: 86.8, doubt: 0.1, order: "first" }], kinds: DISORDER_FIRST };
  const { transitions } = await replayed(path, 0.4, truth);
  assert.equal(
    transitions.map(({ period }) => period),
    [7],
  );
});

test("a dense phase that neither method can tell is not called disordered", async () => {
  const particles = [{ name: "triangle", shape: ["#...", "##..", "###.", "####"], weight: "z" }];
  const result = await phases({ model: { lattice: "triangular", parameters: { z: 1 }, particles }, effort: 0.1 });
  assert.is(result.regions.at(-1).kind, "unknown");
  assert.match(result.warnings.join(), /unknown/);
});

test("the Baxter–Wu model has period 3, though one of its ordered states fits every width", async () => {
  const truth = { transitions: [{ value: K, order: "continuous", class: "potts4" }], kinds: DISORDER_FIRST };
  const result = await replayed({ model: "baxter-wu", vary: "K", tolerance: 1e-3 }, 1, truth);
  assert.equal(kinds(result), ["continuous 3"]);
  covers(result.transitions[0], K, 1e-3, "K");
});

test("two transitions that lie close together are never given as one", async () => {
  const sign = (i, j, bit) => ((i ^ j) & bit ? -1 : 1);
  const model = spins(4, { K: 0.3 }, (i, j) => `exp((${sign(i, j, 1) + 1.05 * sign(i, j, 2)})*K)`);
  const transitions = [K / 1.05, K].map((value) => ({ value, order: "continuous" }));
  const result = await replayed({ model, vary: "K", tolerance: 0.01 }, 0.2, {
    transitions,
    kinds: ["disordered", "ordered", "ordered"],
  });
  assert.ok(result.transitions.length);
});

test("the 6-state clock model has a critical phase, between two Kosterlitz–Thouless points", async () => {
  const model = spins(6, { T: 1 }, (i, j) => `exp(cos(pi*${Math.min((i - j + 6) % 6, (j - i + 6) % 6)}/3)/T)`);
  // By Li and others.
  const transitions = [0.6901, 0.9127].map((value) => ({ value, doubt: 1e-3, order: "kosterlitz-thouless" }));
  const result = await replayed({ model, vary: "T", between: [0.4, 1.6] }, 0.3, {
    transitions,
    kinds: ["ordered", "critical", "disordered"],
  });
  assert.equal(kinds(result), ["kosterlitz-thouless 1", "kosterlitz-thouless 1"]);
});

test("rods that are longer than the strips are placed by their order parameter", async () => {
  const { transitions } = await phases({ ze: 0.01, between: [0.95, 1.02], tolerance: 3e-4 });
  assert.equal(
    transitions.map(({ order, method }) => [order, method]),
    [["continuous", "order parameter"]],
  );
  // An independent code finds them isotropic at 0.9805, and nematic at 0.9810.
  covers(transitions[0], 0.98075, 3e-4, "zi", 2.5e-4);
});

test("the Blume–Capel diagram has its tricritical point, and a region of coexistence", async () => {
  const diagram = await phases({ model: "blume-capel", set: { T: [0.4, 0.5, 1, 1.3] }, tolerance: 6e-3 });
  assert.equal(diagram.points.flatMap(kinds), ["first 1", "first 1", "continuous 1", "continuous 1"]);
  const [{ parameters, errors }] = diagram.tricritical;
  for (const [name, exact] of Object.entries({ T: 0.608578, D: 1.965815 }))
    covers({ value: parameters[name], error: errors[name] }, exact, 6e-3, name);
  const labelsOf = (own) => diagramCharts(own).map(({ labels }) => labels.map(({ text }) => text));
  assert.equal(labelsOf(diagram), [["ordered", "disordered"], ["coexistence"]]);
  // One path that lacks a density leaves nothing to shade.
  diagram.points[0].transitions[0].coexisting[0].occupancy = { up: null, zero: null, down: null };
  assert.equal(labelsOf(diagram)[1], []);
});

test("shards of a diagram leave only its critical end to solve", async () => {
  const store = scratch();
  const file = join(scratch(), "gas.json");
  writeFileSync(
    file,
    JSON.stringify({ ...REPELLING_GAS, pairs: [{ shell: 1, weights: { "atom atom": "exp(1/T)" } }] }),
  );
  const flags = `--model ${file} --vary mu --set T=0.4,0.5,0.7 --tolerance 1e-3`;
  const { stdout, stderr } = await polyrods("slurm phases --tasks 2", flags, ["--store", store]);
  assert.match(stdout, /phases --store.*--shard/s);
  assert.match(stderr, /prints the whole diagram/);
  const shards = [
    await json("phases --shard 1/2", flags, ["--store", store]),
    await json("phases --shard 2/2", flags, ["--store", store]),
  ];
  const corners = () => readdirSync(store, { recursive: true }).filter((name) => /L1.\w+\.json$/.test(name)).length;
  const stored = corners();
  const whole = await json("phases", flags, ["--store", store]);
  assert.ok(stored > 0 && corners() === stored);
  assert.equal(
    whole.points,
    shards.flatMap(({ points }) => points).sort((a, b) => a.parameters.T - b.parameters.T),
  );
  const [{ parameters, errors }] = whole.criticalEnds;
  for (const [name, exact] of Object.entries({ T: 1 / (4 * K), mu: -2 }))
    covers({ value: parameters[name], error: errors[name] }, exact, 1e-3, name);
});

test("a stopped run prints what it has, and a resumed one ends as an unbroken one does", async () => {
  const flags = ["phases", "--model", "potts-3", "--effort", "0.3", "--json"];
  const store = ["--store", scratch()];
  const run = start([CLI, ...flags, ...store]);
  await until(() => /so far/.test(run.output.stderr));
  run.child.kill();
  const stopped = JSON.parse((await run.done).stdout);
  assert.equal([stopped.cutShort, kinds(stopped)], [true, ["continuous 1"]]);
  const [resumed, unbroken] = [await json(flags.slice(0, -1), store), await json(flags.slice(0, -1))];
  assert.equal([resumed.cutShort, resumed.regions.length, kinds(resumed)], [false, 2, ["continuous 1"]]);
  const [a, b] = [resumed, unbroken].map(({ transitions }) => transitions[0]);
  covers(a, b.value, 1.01 * b.error, "K");
  assert.ok(a.error < stopped.transitions[0].error);
});

test.run();
