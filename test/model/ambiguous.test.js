// Input that can be read in two ways is refused, and what the message says to write gives each meaning.

import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { BUILT_IN } from "../../src/model/built-in.ts";
import { loadModel } from "../../src/model/load.ts";
import { bulk, collect, critical, phases, spectrum } from "../../src/node/index.ts";
import { followed, onPurpose } from "../support/advice.js";
import { close, fixture, rejects, scratch } from "../support/check.js";
import { CLI, start } from "../support/cli.js";
import { polyrods } from "../support/command.js";

const HIDDEN = fixture("models/hidden-parameter");
const solve = async (model, options) => (await spectrum({ model, width: 4, backend: "cpu", ...options })).points[0];
const spins = (...pairs) => ({ lattice: "square", states: { u: 1, d: 1.3 }, pairs });
const steps = (text) => text.split(" ").map((step) => step.split(",").map(Number));
const dimer = (name, shape, more) => ({ name, shape, weight: 2, ...more });
const SPARSE = { base: "square", cell: steps("2,0 0,2"), sites: { top: [[0, 0]] } };
const TYPED = { ...SPARSE, sites: { top: [[0, 0]], bridge: steps("1,0 0,1") } };

function samePoint(found, expected) {
  for (const field of ["freeEnergy", "entropy", "gap"]) close(found[field] ?? -1, expected[field] ?? -1, 1e-9, field);
  for (const [kind, share] of Object.entries(expected.occupancy)) close(found.occupancy[kind], share, 1e-9, kind);
}

const withWeight = (weight, parameters) => ({ ...HIDDEN, parameters, states: { vacancy: 1, atom: weight }, pairs: [] });
const CASES = [
  ...fixture("ambiguous"),
  { name: "2e1", written: HIDDEN, meant: JSON.parse(JSON.stringify(HIDDEN).replace("2e1", "2 * e1")) },
  { name: "2E+1", written: withWeight("2E+1", { E: 3 }), meant: withWeight(7, {}) },
  { name: "a tiny constant", written: withWeight("1 + 2e-30", { e: 20, E: 1 }), meant: withWeight(11, {}) },
  {
    name: "opposite offsets in two rules",
    written: spins({ offsets: [[1, 0]], weights: { "u u": 2 } }, { offsets: [[-1, 0]], weights: { "u u": 2 } }),
    meant: spins({ offsets: [[1, 0]], weights: { "u u": 2 } }),
  },
  {
    name: "one rule twice",
    written: spins({ shell: 1, weights: { "u u": 2 } }, { shell: 1, weights: { "u u": 2, "d d": 3 } }),
    meant: spins({ shell: 1, weights: { "u u": 2, "d d": 3 } }),
  },
  {
    name: "three of four neighbours",
    written: spins({ offsets: steps("1,0 0,1 -1,0"), symmetric: true, weights: { "u d": 2 } }),
    meant: spins({ shell: 1, symmetric: true, weights: { "u d": 2 } }),
  },
  {
    name: "monomers as rods",
    written: { lattice: "triangular", rods: [{ name: "p", lengths: { 1: 2 } }], contacts: { "p p": 0.5 } },
    meant: { lattice: "triangular", particles: [dimer("p", ["#"])], contacts: { "p p": 0.5 } },
  },
  {
    name: "a square as a thick rod",
    written: { lattice: "square", rods: [{ name: "p", thickness: 2, lengths: { 2: 2 } }] },
    meant: { lattice: "square", particles: [dimer("p", ["##", "##"])] },
  },
  {
    name: "offsets that count cells",
    written: { ...spins({ offsets: steps("1,0 0,1"), weights: { "u u": 2 } }), lattice: SPARSE },
    meant: spins({ shell: 1, weights: { "u u": 2 } }),
  },
  {
    name: "a shell between sites that cannot have the state",
    written: { lattice: TYPED, states: { e: 1, a: { top: 2 } }, pairs: [{ shell: 1, weights: { "a a": 0 } }] },
    meant: { lattice: TYPED, states: { e: 1, a: { top: 2 } }, pairs: [{ shell: 3, weights: { "a a": 0 } }] },
  },
];

for (const { name, written, meant } of CASES) {
  test(`${name}: refused, and the advice gives what was meant`, async () => {
    const path = join(scratch(), "model.json");
    writeFileSync(path, JSON.stringify(written));
    const { code, stdout, stderr } = await polyrods("spectrum -L 4 --model", [path]);
    assert.equal([code, stdout, stderr.trim().split("\n").length], [2, "", 1], stderr);
    samePoint(await solve(followed(written, stderr.trim(), 0)), await solve(meant));
  });
}

test("what never lies on the lattice, or never touches, is refused", async () => {
  await rejects(solve({ lattice: SPARSE, rods: [{ name: "p", lengths: { 2: 1 } }] }), "InputError", /never lies/);
  const apart = { lattice: SPARSE, particles: [dimer("p", ["#"])], contacts: { "p p": 2 } };
  await rejects(solve(apart), "InputError", /contacts never act/);
});

test("plain files are read", () => {
  const plain = [
    { lattice: "square", particles: [dimer("a", ["##"]), dimer("b", ["##"])] },
    { lattice: "square", particles: [dimer("S", [".##", "##."]), dimer("Z", ["##.", ".##"])] },
    { lattice: "square", particles: [dimer("a", ["#.", ".#"])] },
    { lattice: "triangular", particles: [{ name: "a", cells: steps("0,0 2,0"), weight: 1 }] },
    { lattice: "square", rods: [{ name: "a", lengths: { 1: 0, 2: 1 } }] },
    spins({ shell: 1, weights: { "u u": 2 } }, { shell: 1, weights: { "u u": 3, "d d": 2 } }),
    spins({ shell: 1, weights: { "u d": 2 } }, { shell: 1, weights: { "d u": 2 } }),
    spins({ shell: 1, weights: { "u d": 0, "d u": 0 } }),
    spins({ shell: 1, weights: { "u d": 2, "d u": 1 } }),
    spins({ offsets: steps("1,0 -1,0 0,1 0,-1"), weights: { "u u": 0, "u d": 2 } }),
    withWeight("2e1 * 1e-3 * eps * e2", { eps: 1, e2: 1, E: 2 }),
  ];
  for (const model of [...BUILT_IN, ...plain]) assert.ok(loadModel(model).kinds.length);
});

test("rods that count by placements grow from their whole weight, and the endless lattice counts them once", async () => {
  const rods = (family) => ({ lattice: "honeycomb", rods: [{ name: "p", ...family }] });
  const [once, each] = [
    await solve(rods({ lengths: { 1: 0.6 }, growth: 0.5, count: "placements" }), { observe: "lengths" }),
    await solve(rods({ lengths: { 1: 0.2, 2: 0.15, 3: 0.15 }, growth: 0.5, count: "directions" }), {
      observe: "lengths",
    }),
  ];
  close(once.freeEnergy, each.freeEnergy, 1e-12);
  close(once.lengthDistribution[2].share, each.lengthDistribution[2].share, 1e-9);
  const [point] = (await bulk({ model: rods({ lengths: { 1: 1 }, count: "placements" }) })).points;
  close(point.entropy.value, Math.LN2, 1e-10);
});

test("a parameter that no weight uses is neither set nor varied", async () => {
  const model = withWeight("z", { z: 1, T: 2 });
  for (const call of [
    () => solve(model, { set: { T: 2 } }),
    () => solve(model, { response: "T" }),
    () => spectrum({ model, points: [{ width: 4, parameters: { T: 3 } }] }),
    () => critical({ model, vary: "T" }),
    () => phases({ model, vary: "T" }),
    () => bulk({ model, set: { T: [1, 2] } }),
  ])
    await rejects(call(), "InputError", /no weight of the model uses T/);
  const point = await solve(model);
  assert.equal((await spectrum({ model, points: [point] })).points, [point]);
});

test("a built-in name is refused beside a different file of that name, and only there", async () => {
  const folder = scratch();
  const run = (model) => start([CLI, "spectrum", "-L", "4", "--json", "--model", model], {}, folder).done;
  const freeEnergy = async (model) => JSON.parse((await run(model)).stdout).points[0].freeEnergy;
  const { stdout: file } = await polyrods("models ising");
  const expected = (await solve("ising")).freeEnergy;
  for (const text of ["", file, (await run("ising")).stdout]) {
    writeFileSync(join(folder, "ising.json"), text);
    assert.is(await freeEnergy("ising"), expected);
  }
  writeFileSync(join(folder, "ising.json"), file.replace("0.4", "0.3"));
  const { code, stderr } = await run("ising");
  const [ofFile, ofBuiltIn] = Array.from(stderr.matchAll(/--model ([^;\s]+)/g), ([, name]) => name);
  assert.equal(
    [code, await freeEnergy(ofFile), await freeEnergy(ofBuiltIn)],
    [2, (await solve("ising", { set: { K: 0.3 } })).freeEnergy, expected],
  );
});

test("a released store of ambiguous models opens whole, and serves each file once it says the same on purpose", async () => {
  const store = scratch();
  cpSync("test/fixtures/store-v1-ambiguous", store, { recursive: true });
  for (const name of readdirSync(join(store, "models")))
    assert.is((await collect(store, { model: join(store, "models", name, "model.json") })).points.length, 1);
  const files = [...fixture("ambiguous").map(({ written }) => written), HIDDEN].map(onPurpose);
  for (const model of [...files, "rectangles", "honeycomb-rods"]) {
    const { points, work } = await spectrum({ model, width: 4, store, backend: "cpu" });
    assert.equal([work.solved, (await collect(store, { model })).points], [0, points]);
    samePoint(points[0], await solve(model));
  }
  assert.is(readdirSync(join(store, "models")).length, 12);
  assert.type((await bulk({ model: files[1], store, tolerance: 1e-4 })).points[0].residual, "number");
  for (const meant of new Set(fixture("ambiguous").map((own) => JSON.stringify(own.meant))))
    assert.is((await spectrum({ model: JSON.parse(meant), width: 4, store, backend: "cpu" })).work.solved, 1);
});

test("a store's copy that was edited lends its records to no model", async () => {
  const store = scratch();
  const [model, other] = [2, 3].map((weight) => spins({ shell: 1, weights: { "u u": weight } }));
  await solve(model, { store });
  const copy = join(store, "models", readdirSync(join(store, "models"))[0], "model.json");
  writeFileSync(copy, readFileSync(copy, "utf8").replace('"u u": 2', '"u u": 3'));
  samePoint(await solve(other, { store }), await solve(other));
});

test.run();
