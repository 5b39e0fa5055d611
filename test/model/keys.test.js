// The keys for contacts, clusters and cells: their limits, their slips, and what they are understood to say.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DOMParser } from "linkedom";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseExpression } from "../../src/model/expression.ts";
import { loadModel } from "../../src/model/load.ts";
import { factorValues } from "../../src/model/model.ts";
import { critical, piecesSvg, sample, saveFigure, spectrum } from "../../src/node/index.ts";
import { close, rejects, scratch } from "../support/check.js";
import { json, polyrods } from "../support/command.js";

const folder = scratch();
const solve = async (model, options) => (await spectrum({ model, width: 4, backend: "cpu", ...options })).points[0];
const spins = (rule, more) => ({ lattice: "square", states: { u: 1, d: 1 }, pairs: [rule], ...more });
const drawn = (shape, lattice = "square") => ({ lattice, particles: [{ name: "p", shape, weight: 2 }] });
const LIEB = {
  base: "square",
  cell: [
    [2, 0],
    [0, 2],
  ],
  sites: {
    top: [[0, 0]],
    bridge: [
      [1, 0],
      [0, 1],
    ],
  },
};
const SQUARE = [
  [1, 0],
  [0, 1],
];
const TRIANGLE = [
  [0, 0],
  [1, 0],
  [0, 1],
];

function saved(name, model) {
  writeFileSync(join(folder, name), JSON.stringify(model));
  return join(folder, name);
}

for (const [model, message] of [
  [{ ...drawn(["##"]), contacts: { "p q": 2 } }, /contacts: "q" is not a kind/],
  [{ ...drawn(["##"]), contacts: { "p vacancy": 2, "vacancy p": 3 } }, /different weights, and they are one contact/],
  [{ ...drawn(["##"]), clusters: [] }, /clusters weigh states/],
  [spins({ shell: 1, weights: {} }, { contacts: {} }), /contacts are between particles and rods/],
  [spins({ shell: 1, offsets: SQUARE, weights: {} }), /either offsets or a shell/],
  [spins({ shell: 21, weights: {} }), /shell must be a whole number from 1 to 20/],
  [spins({ shell: 1, symmetric: true, weights: { "u d": 2, "d u": 3 } }), /the rule is symmetric/],
  [
    spins({ shell: 1, weights: {} }, { clusters: [{ shapes: [TRIANGLE], weights: { "u u": 2 } }] }),
    /a key is 3 states/,
  ],
  [
    spins({ shell: 1, weights: {} }, { clusters: [{ shapes: [TRIANGLE, SQUARE], weights: {} }] }),
    /give it a rule of its own/,
  ],
  [
    {
      lattice: {
        ...LIEB,
        cell: [
          [2, 0],
          [4, 0],
        ],
      },
      states: { a: 1 },
    },
    /along one line/,
  ],
  [
    {
      lattice: {
        ...LIEB,
        cell: [
          [8, 1],
          [-1, 8],
        ],
      },
      states: { a: 1 },
    },
    /holds 65 points, and the limit is 64/,
  ],
  [
    {
      lattice: {
        ...LIEB,
        sites: {
          top: [
            [0, 0],
            [2, 2],
          ],
        },
      },
      states: { a: 1 },
    },
    /one point of the cell/,
  ],
  [{ lattice: { ...LIEB, basis: 1 }, states: { a: 1 } }, /lattice has the unknown key "basis"/],
  [{ lattice: LIEB, strip: "diagonal", states: { a: 1 } }, /no diagonal strip/],
  [{ lattice: LIEB, states: { a: { tip: 1 } } }, /"tip" is not a type of site; did you mean "top"/],
  [{ lattice: LIEB, states: { a: { top: 1 } } }, /no state has a weight on the sites of type "bridge"/],
  [
    { lattice: "kagome", states: Object.fromEntries([..."abcdefghijklmnopq"].map((name) => [name, 1])) },
    /4913 ways, and the limit is 4096/,
  ],
  [{ lattice: "square", parameters: { z: 1 }, states: { a: "1/2z" } }, /can be read in two ways/],
]) {
  test(`refused with ${message}`, () => rejects(solve(model), "InputError", message));
}

test("formulas have constants, functions and products, with their derivatives", () => {
  const at = (text, x, names = ["x"]) =>
    parseExpression(text, names).evaluate(new Map([[names[0], x]]), names[0], false);
  close(at("2x + 3(x + 1) + Ln(e^x) + 2e-1 + cos(pi)", 2)[0], 14.2, 1e-14);
  assert.is(at("e^2", 3, ["e"])[0], 9);
  assert.is(at("2pi", 3, ["pi"])[0], 6);
  const h = 1e-4;
  for (const name of [
    "abs",
    "sin",
    "cos",
    "tan",
    "arcsin",
    "acos",
    "atan",
    "SINH",
    "cosh",
    "tanh",
    "coth",
    "asinh",
    "arcosh",
    "atanh",
  ]) {
    const [below, own, above] = [-h, 0, h].map((step) => at(`${name}(x)`, (name === "arcosh" ? 1.6 : 0.6) + step));
    close(own[1], (above[0] - below[0]) / (2 * h), 1e-6, name);
    close(own[2], (above[1] - below[1]) / (2 * h), 1e-5, name);
  }
});

test("shapes and lattices may be written in the usual ways", async () => {
  const expected = await solve(drawn(["###", ".#."]));
  for (const shape of [
    ["XXX", " X "],
    ["OOO", ".O."],
    ["XXX", "OXO"],
    ["111", "010"],
    [
      [1, 1, 1],
      [0, 1, 0],
    ],
    "\n###\r\n.#.\n",
  ])
    assert.equal(await solve(drawn(shape, "Square")), expected);
});

test("flags may be written in the usual ways, and slips are pointed out", async () => {
  const path = saved("gas.json", { lattice: "square", parameters: { T: 1, mu: 0 }, states: { a: 1, b: "e^(mu/T)" } });
  const { points } = await json("spectrum --set T=0.5 mu=1 -L 4-6 --backend cpu --model", [
    path.replace(/\.json$/, ""),
  ]);
  assert.equal(
    points.map(({ width }) => width),
    [4, 5, 6],
  );
  close(points[0].freeEnergy, -Math.log1p(Math.exp(2)), 1e-13);
  assert.match((await polyrods("critical plus.json")).stderr, "--model plus.json");
  assert.match((await polyrods("spectrum --model ising -L 12 --momentum 3")).stderr, /k = 3 at width 12 is 3\/12/);
  assert.match((await polyrods("critical --model hard-squares -L 6..16:2 --class Ising")).stdout, /ising/i);
  await rejects(
    saveFigure(join(folder, "f"), {
      title: "t",
      x: { label: "x" },
      y: { label: "y" },
      series: [{ name: "a", points: [[1, 2]] }],
    }),
    "InputError",
    /points \{x, y\}/,
  );
});

test("mirrors and rotations are found on lattices with a cell", () => {
  const found = (source) => {
    const model = loadModel(source);
    return [Boolean(model.rules.mirror), model.isIsotropic(factorValues(model, model.defaults))];
  };
  const gas = (sites, weight) => ({
    lattice: { ...LIEB, sites },
    states: { a: 1, b: weight },
    pairs: [{ shell: 1, weights: { "b b": 0 } }],
  });
  for (const source of [
    "kagome-ising",
    "baxter-wu",
    "attracting-dimers",
    gas(LIEB.sites, { top: 2, bridge: 3 }),
    drawn(["##"], "kagome"),
  ])
    assert.equal(found(source), [true, true]);
  assert.equal(found(gas({ top: [[0, 0]], x: [[1, 0]], y: [[0, 1]] }, { top: 2, x: 3, y: 4 })), [true, false]);
  assert.equal(
    found(spins({ shell: 1, weights: {} }, { clusters: [{ shapes: [TRIANGLE], weights: { "u u u": 2 } }] })),
    [false, false],
  );
});

for (const backend of ["cpu", "gpu"]) {
  test(`entropy, slope and curvature agree with differences of φ, on the ${backend}`, async () => {
    const h = 1e-3;
    const [below, point, above] = (
      await spectrum({ model: "attracting-dimers", width: 4, backend, set: { mu: [-h, 0, h] }, response: "mu,T" })
    ).points;
    const { mu, T } = point.response;
    assert.is(mu.first, 0);
    close(mu.slope, point.occupancy.dimer / 2, 1e-9);
    close(mu.curvature, (2 * point.freeEnergy - below.freeEnergy - above.freeEnergy) / h ** 2, 1e-6);
    close(above.response.mu.slope, above.occupancy.dimer / 2, 1e-9);
    // Every weight is a power 1/T, so the entropy is ∂(−T φ)/∂T.
    close(point.entropy, T.slope - point.freeEnergy, 1e-9);
  });
}

test("the entropy of free spins is ln 2, and that of the paper's rods is their model's", async () => {
  close((await solve("ising", { set: { K: 0 } })).entropy, Math.LN2, 1e-12);
  const [own] = (await spectrum({ width: 5, zi: 1.3, ze: 0.6, backend: "cpu" })).points;
  close(own.entropy, (await solve("rods", { width: 5, set: { zi: 1.3, ze: 0.6 } })).entropy, 1e-9);
});

test("the kagome Ising and Baxter–Wu models have their exact critical points", async () => {
  const covers = ({ value, error }, exact, most) =>
    assert.ok(Math.abs(value - exact) <= error && error < most, `${value} ± ${error}`);
  const kagome = await critical({ model: "kagome-ising", widths: [3, 4, 5, 6, 7, 8, 9, 10], backend: "cpu" });
  covers(kagome.critical, Math.log(3 + 2 * Math.sqrt(3)) / 4, 1e-5);
  covers(kagome.centralCharge, 0.5, 1e-3);
  const { critical: point } = await critical({ model: "baxter-wu", widths: [3, 6, 9, 12, 15], backend: "cpu" });
  covers(point, Math.log(1 + Math.SQRT2) / 2, 1e-3);
});

test("models says and draws what it understood, and still prints the file", async () => {
  const [model, plot] = [{ ...drawn(["###", ".#."]), contacts: { "p p": 2 } }, join(folder, "tee.svg")];
  const { stdout, stderr } = await polyrods("models", [saved("tee.json", model), "--plot", plot]);
  assert.equal(JSON.parse(stdout), model);
  for (const words of ["4 sites, 4 orientations", '"p p" 2', "the strip's mirror; a quarter turn"])
    assert.match(stderr, words);
  assert.is(
    new DOMParser().parseFromString(readFileSync(plot, "utf8"), "image/svg+xml").querySelectorAll("g").length,
    4,
  );
});

test("a sample of one kind shows its order, its parameters and its periodic edges", async () => {
  const picture = async (model, width, set) => piecesSvg(await sample({ model, width, set, rows: 12, backend: "cpu" }));
  const hexagons = await picture("hard-hexagons", 9, { z: 30 });
  for (const words of ["sublattice 3", "z = 30", "periodic"]) assert.match(hexagons.replace(/<title>.*/, ""), words);
  assert.not.match(hexagons, "sublattice 4");
  assert.match(await picture("dimers", 6, { z: 3 }), "dimer, orientation 2");
  assert.match(await picture(drawn(["###", "###", "###"]), 6, {}), "l0.5 0.5");
});

test.run();
