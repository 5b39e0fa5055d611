// The endless lattice, against independent values and against wide strips.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { freeEnergyLimit, objection } from "../../src/bulk/strip-limit.ts";
import { bulk, spectrum } from "../../src/node/index.ts";
import { bulkCharts } from "../../src/report/bulk-charts.ts";
import { bulkViews } from "../../src/report/bulk-views.ts";
import { onPurpose } from "../support/advice.js";
import { close, fixture, range, scratch } from "../support/check.js";
import { json, polyrods } from "../support/cli.js";
import { covers, ISING, REPELLING_GAS } from "../support/endless.js";

const CELLS = { 2: [3, 3], 4: [2, 2] };

for (const [i, { model, set, doubt, occupancy = {}, ...expected }] of fixture("bulk").entries()) {
  test(`reference ${i + 1}, ${JSON.stringify(set)}, holds with no hints`, async () => {
    const [point] = (await bulk({ model, set })).points;
    covers(point.freeEnergy, expected.freeEnergy, 1e-9, "φ", doubt);
    covers(point.orderParameter, expected.orderParameter, 1e-7, "order", doubt);
    for (const [kind, share] of Object.entries(occupancy)) covers(point.occupancy[kind], share, 1e-7, kind, doubt);
    assert.equal([point.method, point.cell], ["corners", CELLS[i] ?? [1, 1]]);
    assert.ok(point.residual <= point.freeEnergy.error);
  });
}

test("random models with a short ξ agree with wide strips", async () => {
  const between = (least, most) =>
    fc.integer({ min: Math.round(100 * least), max: Math.round(100 * most) }).map((n) => n / 100);
  const near = between(0.85, 1.15);
  const gas = fc.record({
    lattice: fc.constantFrom("square", "triangular", "honeycomb", "kagome"),
    states: fc.record({ a: fc.constant(1), b: between(0.3, 3) }),
    pairs: fc.tuple(fc.record({ shell: fc.constant(1), weights: fc.record({ "b b": near, "a b": near }) })),
    clusters: fc.tuple(
      fc.record({
        shapes: fc.constant([
          [
            [0, 0],
            [1, 0],
            [0, 1],
          ],
        ]),
        weights: fc.record({ "b b b": near }),
      }),
    ),
  });
  const particle = fc.record({
    name: fc.constant("p"),
    shape: fc.constantFrom(["##"], ["#.", "##"]),
    weight: between(0.01, 0.04),
  });
  const objects = fc.record({
    lattice: fc.constant("square"),
    particles: fc.tuple(particle),
    contacts: fc.record({ "p p": near }),
  });
  const property = fc.asyncProperty(fc.oneof(gas, objects), async (drawn) => {
    const model = onPurpose(JSON.parse(JSON.stringify(drawn)));
    const [point] = (await bulk({ model })).points;
    const widths = model.states ? [12, 14] : [8, 10];
    const [narrow, wide] = (await spectrum({ model, widths, momentum: 0, backend: "cpu" })).points;
    const agrees = (estimate, of, label) => {
      const left = Math.abs(of(wide) - of(narrow));
      assert.ok(left < 1e-5, `${label} still moves by ${left}`);
      covers(estimate, of(wide), 1e-8, label, left + 1e-11);
    };
    agrees(point.freeEnergy, (strip) => strip.freeEnergy, "φ");
    agrees(point.entropy, (strip) => strip.entropy, "entropy");
    for (const kind of Object.keys(wide.occupancy))
      agrees(point.occupancy[kind], (strip) => strip.occupancy[kind], kind);
    assert.is(point.orderParameter.value, 0);
  });
  await fc.assert(property, { seed: 577, numRuns: 8, endOnFailure: true, includeErrorInReport: true });
});

test("a checkerboard on a cell of one site, whose φ settles too low, is not taken for a phase", async () => {
  const model = REPELLING_GAS;
  const set = { mu: [0.55, 0.6, 0.8, 3.3] };
  const { points } = await bulk({ model, set, tolerance: 1e-5, threads: 1 });
  const strips = await spectrum({ model, set, width: 14, momentum: 0, backend: "cpu" });
  for (const [i, { freeEnergy, orderParameter, cell }] of points.entries()) {
    // A strip of an ordered phase lies a little below the limit, and the mixture far below the strip.
    close(freeEnergy.value - strips.points[i].freeEnergy, 2.5e-4, 2.5e-4);
    assert.ok(orderParameter.value > 0.7);
    assert.equal(cell, [2, 2]);
  }
  assert.is(points.length, 4);
  const zigzag = range(4, 13).map((x) => ({ x, y: -1 + (x % 2) / x, noise: 0 }));
  assert.match(objection(zigzag, { freeEnergy: -1.07, error: 0, period: 1, length: Infinity }), /at width 12/);
});

test("corners that stop too early for the strips go on to a larger χ", async () => {
  const [point] = (await bulk({ model: "hard-hexagons", set: { z: 1000 }, tolerance: 1e-5 })).points;
  assert.equal([point.method, point.cell], ["corners", [3, 3]]);
  const [strip] = (await spectrum({ model: "hard-hexagons", set: { z: 1000 }, width: 18, momentum: 0 })).points;
  covers(point.freeEnergy, strip.freeEnergy, 1e-9, "φ", 1e-13);
});

test("strips object to a φ that they do not tend to, and to one that another period undercuts", () => {
  const terms = (dip) => range(4, 12).map((x) => ({ x, y: -0.5 - Math.exp(-x) - (x % 5 ? 0 : dip), noise: 1e-15 }));
  const claim = { freeEnergy: -0.5, error: 1e-12, period: 1, length: 0.5 };
  assert.is(objection(terms(0), claim), undefined);
  assert.match(objection(terms(0), { ...claim, freeEnergy: -0.501 }), "at width 12");
  assert.match(objection(terms(0.01), claim), "at width 10");
});

test("at coexistence both phases are given, and the point's own bars cover them", async () => {
  const model = { ...REPELLING_GAS, pairs: [{ shell: 1, weights: { "atom atom": "exp(1 / T)" } }] };
  const result = await bulk({ model, set: { T: [0.25, 0.5, 0.7], mu: [-2, -1.999] } });
  const [both, liquid] = [-2, -1.999].map((mu) => result.points.filter(({ parameters }) => parameters.mu === mu));
  for (const { parameters, coexisting, occupancy } of both.slice(0, 2)) {
    // Yang's magnetisation, at the coupling 1 / 4T.
    const { order } = ISING.square[1](1 / (4 * parameters.T));
    assert.is(coexisting.length, 2);
    for (const [i, density] of [(1 - order) / 2, (1 + order) / 2].entries()) {
      covers(coexisting[i].occupancy.atom, density, 1e-8, "a phase's density");
      covers(occupancy.atom, density, 0.5, "the point's density");
    }
  }
  assert.equal(
    [both[2], ...liquid].map(({ coexisting }) => coexisting),
    [null, null, null, null],
  );
  assert.match(bulkViews(result).text().join("\n"), /T = 0.25, these 2 phases cannot be told apart by φ/);
  // Two magnetisations that a symmetry exchanges are one phase, and the first state is the one that prevails.
  const [magnet] = (await bulk({ model: "ising", set: { K: 0.46 } })).points;
  assert.equal([magnet.coexisting, magnet.occupancy.up.value > 0.9], [null, true]);
});

test("independent chains have the correlation length of one chain", async () => {
  const model = { lattice: "square", particles: [{ name: "dimer", shape: ["##"], turns: false, weight: 30 }] };
  const [point] = (await bulk({ model })).points;
  assert.equal([point.method, point.reach], ["corners", 1]);
  covers(point.freeEnergy, -Math.log(6), 1e-12, "φ");
  covers(point.correlationLength, 1 / Math.log(6 / 5), 2, "ξ");
});

test("the limit of strips covers Onsager's, at the critical point and just off it", () => {
  const strip = (K, width) => {
    const product = Math.cosh(2 * K) / Math.tanh(2 * K);
    const energies = range(0, width - 1).map((k) => Math.acosh(product - Math.cos((Math.PI * (2 * k + 1)) / width)));
    return -(Math.log(2 * Math.sinh(2 * K)) + energies.reduce((sum, energy) => sum + energy) / width) / 2;
  };
  for (const distance of [0, 1e-5, -1e-4, 3e-4, -7e-4, 1.5e-3, 3e-3, -6e-3, 0.02]) {
    const K = ISING.square[0] + distance;
    for (const widest of [12, 16, 20, 24]) {
      const terms = range(3, widest).map((x) => ({ x, y: strip(K, x), noise: 3e-15 }));
      covers(
        freeEnergyLimit(terms),
        strip(K, 100_000),
        distance ? 5e-3 : 2e-5,
        `${distance} off, up to ${widest}`,
        1e-10,
      );
    }
  }
});

test("a curve breaks at a jump, even a small one, and not at a steep continuous transition", async () => {
  const breaks = async (model, set) => {
    const result = await bulk({ model, set, tolerance: 1e-5, jumps: true });
    return bulkCharts(result, ["order", "free-energy"]).map(({ series }) =>
      series[0].points.filter(({ y }) => Number.isNaN(y)).map(({ x }) => x),
    );
  };
  assert.equal(await breaks("blume-capel", { T: 0.4, D: [1.98, 1.99, 2, 2.01] }), [[1.995], []]);
  assert.equal(await breaks("gas-3nn", { z: [30, 50] }), [[40], []]);
  assert.equal(await breaks("ising", { K: [0.3, 0.36, 0.42, 0.48, 0.54] }), [[], []]);
});

test("the command takes the paper's flags, shares out its points, stores them, and draws them", async () => {
  const [store, plot] = ["store", "rods.svg"].map((name) => join(scratch(), name));
  const flags = ["bulk --zi 1,2.8,3 --ze 1 --tolerance 1e-6 --store", [store]];
  const shards = [await json(...flags, "--shard 1/2"), await json(...flags, "--shard 2/2")].flatMap(
    ({ points }) => points,
  );
  const { points } = await json(...flags);
  assert.equal(
    points,
    shards.toSorted((a, b) => a.parameters.zi - b.parameters.zi),
  );
  covers(points[2].orderParameter, fixture("bulk")[7].orderParameter, 1e-6, "order", 5e-9);
  const { stdout } = await polyrods(...flags, "--csv --panels entropy,order --plot", [plot]);
  assert.is(Number(parse(stdout, { columns: true })[1]["entropy.value"]), points[1].entropy.value);
  assert.match(readFileSync(plot, "utf8"), /entropy per site.*order parameter/s);
  const script = await polyrods("slurm bulk --model ising --set K=0.3..0.5:9 --effort 5 --tasks 3 --store", [store]);
  assert.match(script.stdout, /bulk --store .* --model ising --set K=0.3..0.5:9 --effort 5 --shard/);
});

test.run();
