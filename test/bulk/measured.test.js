// What an experiment measures on the endless lattice: responses, correlations, a fixed coverage, and the names of crystals.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { bulk, spectrum } from "../../src/node/index.ts";
import { onPurpose } from "../support/advice.js";
import { close, scratch } from "../support/check.js";
import { json, polyrods } from "../support/command.js";
import { covers, ISING, REPELLING_GAS } from "../support/endless.js";
import { bondAverage, heatCapacity, magnetisation } from "../support/onsager.js";

const ATTRACTING_GAS = { ...REPELLING_GAS, pairs: [{ shell: 1, weights: { "atom atom": "exp(1 / T)" } }] };

test("the Ising model has Onsager's heat capacity and neighbour correlation on both sides of its transition", async () => {
  const set = { K: [0.9, 1.1].map((share) => share * ISING.square[0]) };
  const { points } = await bulk({ model: "ising", set, observe: ["heat-capacity", "correlations"], response: "K" });
  for (const { parameters, correlations, response, waveVector, ...point } of points) {
    const { K } = parameters;
    covers(point.heatCapacity, heatCapacity(K), 1e-4, "C", 1e-9);
    covers(response.K.slope, 2 * bondAverage(K), 1e-7, "the energy");
    covers(response.K.curvature, heatCapacity(K) / K ** 2, 1e-4, "its slope", 1e-8);
    for (const axis of ["rows", "columns"]) {
      covers(correlations.up[axis][1], (bondAverage(K) - magnetisation(K) ** 2) / 4, 1e-6, axis);
      assert.is(waveVector[axis].value, 0);
    }
  }
  assert.is(points.length, 2);
});

test("responses and correlations of random models agree with wide strips", async () => {
  const between = (least, most) =>
    fc.integer({ min: Math.round(100 * least), max: Math.round(100 * most) }).map((n) => n / 100);
  const near = between(0.85, 1.15);
  const bonds = (offset) =>
    fc.record({ offsets: fc.constant([offset]), weights: fc.record({ "b b": near.map((w) => `${w} ^ (1 / T)`) }) });
  const gas = fc.record({
    lattice: fc.constantFrom("square", "triangular"),
    parameters: fc.record({ z: between(0.3, 3), T: between(0.8, 1.3) }),
    states: fc.constant({ a: 1, b: "z ^ (1 / T)" }),
    pairs: fc.tuple(bonds([1, 0]), bonds([0, 1]), bonds([-1, 1])),
  });
  const particle = (name, ...shapes) =>
    fc.record({
      name: fc.constant(name),
      shape: fc.constantFrom(...shapes),
      turns: fc.boolean(),
      weight: between(0.5, 1).map((w) => `(${w} * z) ^ (1 / T)`),
    });
  const mixture = fc.record({
    lattice: fc.constant("square"),
    parameters: fc.record({ z: between(0.01, 0.03), T: between(0.9, 1) }),
    particles: fc.tuple(particle("b", ["##"], ["#.", "##"]), particle("c", ["#"], ["#", "#"])),
  });
  const property = fc.asyncProperty(
    fc.oneof(gas, mixture),
    fc.constantFrom([1, 0], [2, 0], [0, 1], [0, 2]),
    async (drawn, offset) => {
      const model = onPurpose(JSON.parse(JSON.stringify(drawn)));
      const observe = ["heat-capacity", "correlations"];
      const [point] = (await bulk({ model, response: ["z", "T"], observe })).points;
      // The mean number of pairs at an offset, or of contacts, is the response to a weight g on them.
      const weights = { "b b": "g" };
      const probed = onPurpose({
        ...model,
        parameters: { ...model.parameters, g: 1 },
        ...(model.states ? { pairs: [...model.pairs, { offsets: [offset], weights }] } : { contacts: weights }),
      });
      const [widths, backend] = [model.states ? [9, 12] : [7, 9], "cpu"];
      const strips = await spectrum({ model, widths, momentum: 0, backend, response: ["z", "T"] });
      const pairs = await spectrum({
        model: probed,
        widths: widths.map((L) => L - 2),
        momentum: 0,
        backend,
        response: "g",
      });
      const agrees = (estimate, { points: [narrow, wide] }, of, label, unit = 1) => {
        const left = Math.abs(of(wide) - of(narrow));
        assert.ok(left < 1e-4 * unit, `${label} still moves by ${left}`);
        covers(estimate, of(wide), 1e-5 * unit, label, left + 1e-8 * unit);
      };
      for (const [name, x] of Object.entries(model.parameters))
        for (const [key, unit] of Object.entries({ slope: 1 / x, curvature: 1 / x ** 2, first: 1, second: 1 }))
          agrees(point.response[name][key], strips, ({ response }) => response[name][key], `${name}.${key}`, unit);
      agrees(point.heatCapacity, strips, ({ response: { T } }) => T.first + T.second, "C");
      const { rows, columns } = point.correlations.b;
      if (model.states) {
        const of = ({ response, occupancy }) => response.g.first - occupancy.b ** 2;
        return agrees((offset[0] ? rows : columns)[offset[0] + offset[1]], pairs, of, "the correlation");
      }
      // A particle of n cells has n − 1 bonds of its own.
      const cells = model.particles[0].shape.join("").replaceAll(".", "").length;
      agrees(
        { value: rows[1].value + columns[1].value, error: rows[1].error + columns[1].error },
        pairs,
        ({ response, occupancy: { b } }) => response.g.first + b * (1 - 1 / cells) - 2 * b * b,
        "the neighbours' correlation",
      );
    },
  );
  const numRuns = Number(process.env.BULK_DRAWS ?? 6);
  await fc.assert(property, { seed: 1944, numRuns, endOnFailure: true, includeErrorInReport: true });
});

test("the wave number is that of a chain with competing neighbours, and a half for a repelling gas", async () => {
  const [first, second] = [0.5, -0.4];
  const spins = (offset, K) => ({
    offsets: [offset],
    symmetric: true,
    weights: { "u u": Math.exp(K), "d d": Math.exp(K), "u d": Math.exp(-K) },
  });
  const chains = { lattice: "square", states: { u: 1, d: 1 }, pairs: [spins([1, 0], first), spins([2, 0], second)] };
  const [{ waveVector }] = (await bulk({ model: onPurpose(chains), observe: "correlations" })).points;
  // The spin's two eigenvalues have the sum 2 e^K₂ sinh K₁ and the product −2 sinh 2K₂.
  const cosine = (Math.exp(second) * Math.sinh(first)) / Math.sqrt(-2 * Math.sinh(2 * second));
  close(waveVector.rows.value, Math.acos(cosine) / (2 * Math.PI), 1e-9);
  const [gas] = (await bulk({ model: REPELLING_GAS, set: { mu: 2, T: 1 }, observe: "correlations" })).points;
  covers(gas.waveVector.columns, 0.5, 1e-3, "the gas");
});

test("the attracting gas is half full at its exact μ, and below T_c the lever rule mixes Yang's densities", async () => {
  const { points } = await bulk({ model: ATTRACTING_GAS, set: { T: [0.4, 0.5, 0.8] }, coverage: [0.25, 0.5] });
  assert.is(points.length, 6);
  for (const { parameters, sought, occupancy, coexisting } of points) {
    covers(occupancy.atom, sought.coverage, 1e-6, "the coverage", 1e-8);
    assert.is(parameters.mu, sought.value);
    const gap = magnetisation(1 / (4 * parameters.T));
    if (gap || sought.coverage === 0.5) covers(sought, -2, 1e-7, "μ");
    assert.is(coexisting?.length, gap ? 2 : undefined);
    for (const [i, { occupancy, share }] of (coexisting ?? []).entries()) {
      const side = 2 * i - 1;
      covers(occupancy.atom, (1 + side * gap) / 2, 1e-6, "a phase's density");
      covers(share, 0.5 + (side * (sought.coverage - 0.5)) / gap, 1e-5, "its share");
    }
  }
});

test("a coverage that is out of reach, or that no parameter is named for, is refused with the cause", async () => {
  const file = join(scratch(), "gas.json");
  writeFileSync(file, JSON.stringify(ATTRACTING_GAS));
  for (const [words, cause] of [
    [["--model hard-squares --coverage 0.6"], /0.6 cannot be reached.* between 0 and 0.5/],
    [["--model hard-squares --coverage 1.2"], /coverage/],
    [["--model hard-squares --coverage 0.2 --set z=1"], /--vary z, which must not be set/],
    [["--coverage 0.2 --model", [file]], /--vary/],
    [["--model ising --coverage 0.5 --vary h"], /"vacancy" or "empty"/],
    [["--model hard-squares --vary z"], /coverage/],
  ]) {
    const { code, stdout, stderr } = await polyrods("bulk", ...words);
    assert.equal([code, stdout], [2, ""]);
    assert.match(stderr, cause);
  }
});

test("crystals have their Wood's names, and an order even where they cover all sites alike", async () => {
  const triangularGas = {
    lattice: "triangular",
    states: { vacancy: 1, atom: 30 },
    pairs: [1, 2].map((shell) => ({ shell, weights: { "atom atom": 0 } })),
  };
  const plus = { lattice: "square", particles: [{ name: "plus", shape: [".#.", "###", ".#."], weight: 200 }] };
  for (const [options, name, area] of [
    [{ model: "hard-squares", set: { z: 10 } }, "c(2×2)", 2],
    [{ model: "hard-hexagons", set: { z: 30 } }, "(√3×√3)R30°", 3],
    [{ model: triangularGas }, "p(2×2)", 4],
    [{ model: plus }, "(√5×√5)R26.6°", 5],
  ]) {
    const [{ superstructure, crystalOrder, basis }] = (await bulk({ ...options, tolerance: 1e-5 })).points;
    const [[a, b], [c, d]] = superstructure.vectors;
    assert.equal([superstructure.name, Math.abs(a * d - b * c), basis.sites.length], [name, area, area]);
    assert.ok(crystalOrder.value > 0.8 && crystalOrder.value < 1, `${name} has the order ${crystalOrder.value}`);
  }
  const [fluid] = (await bulk({ model: "hard-squares", set: { z: 1 } })).points;
  assert.equal([fluid.crystalOrder.value, fluid.basis], [0, null]);
});

test("the command stores what it measured, keeps it apart from a plain point, and draws it", async () => {
  const [store, plot] = ["store", "squares.svg"].map((name) => join(scratch(), name));
  const plain = ["bulk --model hard-squares --tolerance 1e-6 --store", [store]];
  const flags = [...plain, "--coverage 0.2,0.45 --response z --observe heat-capacity,correlations"];
  assert.is((await json(...plain, "--coverage 0.2")).points[0].heatCapacity, undefined);
  const { points } = await json(...flags);
  for (const { parameters, response, heatCapacity } of points)
    close(heatCapacity.value, response.z.second.value * Math.log(parameters.z) ** 2, 1e-4);
  assert.equal((await json(...flags)).points, points);
  const { stdout } = await polyrods(...flags, "--csv --plot", [plot]);
  assert.is(Number(parse(stdout, { columns: true })[1]["heatCapacity.value"]), points[1].heatCapacity.value);
  assert.match(readFileSync(plot, "utf8"), /heat capacity.*correlation of.*c\(2×2\)/s);
});

test.run();
