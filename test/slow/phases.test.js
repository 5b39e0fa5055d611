// `phases` with no hints, on models whose transitions are known. Each has far more time than it needs, and a tolerance ends it.

import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { phases } from "../../src/node/index.ts";
import { diagramCharts } from "../../src/report/phases-charts.ts";
import { covers, REPELLING_GAS } from "../support/endless.js";

const kinds = ({ transitions }) => transitions.map(({ order, period }) => `${order} ${period}`);

test("hard hexagons order with period 3, in the class of the 3-state Potts model", async () => {
  const result = await phases({ model: "hard-hexagons", tolerance: 1e-2 });
  assert.equal(
    [kinds(result), result.transitions[0].class, result.phases],
    [["continuous 3"], "potts3", ["disordered", "ordered, 3 × 3"]],
  );
  covers(result.transitions[0], (11 + 5 * Math.sqrt(5)) / 2, 1e-2, "z");
  covers(result.transitions[0].occupancy.particle, (5 - Math.sqrt(5)) / 10, 0.05, "ρ");
});

test("the repelling gas orders, and melts again", async () => {
  const result = await phases({ model: REPELLING_GAS, set: { T: 0.3 }, tolerance: 1e-3 });
  assert.equal(kinds(result), ["continuous 2", "continuous 2"]);
  for (const [i, mu] of [0.4496695, 4 - 0.4496695].entries()) covers(result.transitions[i], mu, 1e-3, "μ");
});

test("monomers and dimers have no transition", async () => {
  const { transitions, searched } = await phases({ model: "dimers", seconds: 25 });
  assert.equal(transitions, []);
  assert.ok(searched[0] < 1e-3 && searched[1] > 1e3);
});

test("the plus-shaped pentomino freezes at a first-order transition, with period 5", async () => {
  const model = JSON.parse(readFileSync("examples/plus.json", "utf8"));
  const result = await phases({ model, seconds: 120, tolerance: 0.05 });
  assert.equal(kinds(result), ["first 5"]);
  // Eisenberg and Baram give ln z = 3.6762(1), and twice their error is allowed.
  covers(result.transitions[0], Math.exp(3.6762), 0.05, "z", 2e-4 * Math.exp(3.6762));
  const [fluid, crystal] = result.transitions[0].coexisting.map(({ occupancy }) => occupancy.plus);
  covers(fluid, 0.806, 0.05, "fluid", 1e-3);
  covers(crystal, 0.957, 0.05, "crystal", 1e-3);
});

test("so does the same gas as states on sites, whose crystal melts at the smallest χ", async () => {
  const result = await phases({ model: "gas-3nn", between: [20, 80], seconds: 150, tolerance: 0.3 });
  assert.equal(kinds(result), ["first 5"]);
  covers(result.transitions[0], Math.exp(3.6762), 0.3, "z", 2e-4 * Math.exp(3.6762));
});

test("a range that ends near the transition still gets the crystal's period", async () => {
  const particles = [{ name: "hexagon", shape: ["##.", "###", ".##"], weight: "z" }];
  const model = { lattice: "triangular", parameters: { z: 1 }, particles };
  const { curves, transitions } = await phases({ model, between: [60, 120], seconds: 40, tolerance: 10 });
  assert.ok(curves.length && curves.every(({ width }) => width % 7 === 0));
  // The crystal is metastable below the transition, which lies near z = 86.5. That must not draw a bar away from it.
  assert.equal([...new Set(transitions.map(({ period }) => period))], [7]);
  for (const { value, error } of transitions) covers({ value, error: error ?? 30 }, 86.5, Infinity, "z", 1);
});

test("a dense phase that neither method can tell is not called disordered", async () => {
  const particles = [{ name: "triangle", shape: ["#...", "##..", "###.", "####"], weight: "z" }];
  const result = await phases({ model: { lattice: "triangular", parameters: { z: 1 }, particles }, seconds: 30 });
  assert.not.equal(result.phases, ["disordered"]);
  assert.ok(result.warnings.length);
});

test("the Baxter–Wu model has period 3, though one of its ordered states fits every width", async () => {
  const result = await phases({ model: "baxter-wu", seconds: 40, tolerance: 1e-3 });
  assert.equal(kinds(result), ["continuous 3"]);
  covers(result.transitions[0], Math.log(1 + Math.SQRT2) / 2, 1e-3, "K");
});

test("rods that are longer than the strips are placed by their order parameter", async () => {
  const { transitions } = await phases({ ze: 0.01, between: [0.95, 1.02], seconds: 160, tolerance: 3e-4 });
  assert.equal(
    transitions.map(({ order, method }) => [order, method]),
    [["continuous", "order parameter"]],
  );
  // An independent code finds them isotropic at 0.9805, and nematic at 0.9810.
  covers(transitions[0], 0.98075, 3e-4, "zi", 2.5e-4);
});

test("the Blume–Capel diagram has its tricritical point, and a region of coexistence", async () => {
  const diagram = await phases({ model: "blume-capel", set: { T: [0.4, 0.5, 1, 1.3] }, seconds: 200, tolerance: 6e-3 });
  assert.equal(diagram.points.flatMap(kinds), ["first 1", "first 1", "continuous 1", "continuous 1"]);
  const [{ parameters, errors }] = diagram.tricritical;
  for (const [name, exact] of Object.entries({ T: 0.608578, D: 1.965815 }))
    covers({ value: parameters[name], error: errors[name] }, exact, 6e-3, name);
  const [plane, densities] = diagramCharts(diagram);
  assert.equal(
    [plane, densities].map(({ labels }) => labels.map(({ text }) => text)),
    [["ordered", "disordered"], ["coexistence"]],
  );
});

test.run();
