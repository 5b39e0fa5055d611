// What a solve leaves out to save products, held against solves that leave out nothing.

import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { levels, spectrum } from "../../src/node/index.ts";
import { below, close, IS_THOROUGH } from "../support/check.js";

const cpu = { backend: "cpu" };
const pointOf = async (options) => (await spectrum({ ...cpu, ...options })).points[0];

/** Two uncoupled Ising models in one, so that every level has a partner. They differ as the couplings do. */
function twoLayers(first, second) {
  const spins = ["++", "+-", "-+", "--"];
  const bond = (a, b) => Math.exp((a[0] === b[0] ? first : -first) + (a[1] === b[1] ? second : -second));
  const weights = Object.fromEntries(spins.flatMap((a) => spins.map((b) => [`${a} ${b}`, bond(a, b)])));
  return {
    lattice: "square",
    states: Object.fromEntries(spins.map((name) => [name, 1])),
    pairs: [{ shell: 1, weights }],
  };
}

test("the gap is that of the upper of two levels, however close they lie", async () => {
  const single = (K) => pointOf({ model: "ising", width: 6, set: { K } });
  for (const split of [0, 1e-12, 1e-10, 1e-8, 1e-6, 1e-3]) {
    const exact = await single(0.3 + split);
    for (const model of [twoLayers(0.3, 0.3 + split), twoLayers(0.3 + split, 0.3)])
      close((await pointOf({ model, width: 6 })).gap, exact.gap, 1e-13, `split by ${split}`);
  }
});

test("a copy of λ1 is still found", async () => {
  const ordered = await pointOf({ model: "ising", width: 12, set: { K: 2 }, momentum: 0 });
  below(ordered.gap, 1e-14);
});

test("the spectrum of a degenerate model takes fewer products than the list of its two levels", async () => {
  const options = { model: "potts-3", width: 9, momentum: 0, ...cpu };
  const [point, list] = [await pointOf(options), await levels({ ...options, count: 2 })];
  close(Math.exp(-point.gap), list.levels[1].ratio, 1e-14);
  below(point.products, 0.85 * list.points[0].products);
});

test("a half turn gives the left vectors, for states of any reach and for rods, on both back ends", async () => {
  // A solve for the left vectors would pass each of these bounds.
  for (const [options, most] of [
    [{ model: "hard-squares", width: 22, set: { z: 3.8 } }, 45],
    [{ model: "gas-3nn", width: 17 }, 90],
    [{ model: "rods", width: 10 }, 35],
    [{ model: "triangular-rods", width: 10 }, 35],
  ]) {
    const point = await pointOf({ ...options, momentum: 0 });
    below(point.products, most, options.model);
    if (!IS_THOROUGH && options.model !== "rods") continue;
    const other = await pointOf({ ...options, momentum: 0, backend: "gpu" });
    for (const [kind, share] of Object.entries(point.occupancy))
      close(other.occupancy[kind], share, 1e-10, options.model);
  }
});

test("random gases on strips that are wide enough for every short cut agree with their own derivatives", async () => {
  const weight = fc.oneof(fc.constant(0), fc.double({ min: 0.3, max: 3, noNaN: true }));
  const gases = fc.record({
    lattice: fc.constantFrom("square", "triangular"),
    first: weight,
    second: weight,
    skew: weight,
  });
  for (const { lattice, first, second, skew } of fc.sample(gases, { seed: 31, numRuns: 8, unbiased: true })) {
    const pairs = [
      { shell: 1, weights: { "atom atom": first } },
      { offsets: [[1, 1]], weights: { "atom atom": second } },
      { offsets: [[2, 1]], weights: { "vacancy atom": skew || 1.5 }, symmetric: false },
    ];
    const model = {
      lattice,
      parameters: { z: 1.3 },
      states: { vacancy: 1, atom: "z" },
      pairs: skew ? pairs : pairs.slice(0, 2),
    };
    const options = { model, width: first ? 15 : 21, momentum: 0 };
    const step = 1e-4;
    const { points } = await spectrum({
      ...cpu,
      ...options,
      set: { z: [-1, 0, 1].map((n) => 1.3 * Math.exp(n * step)) },
    });
    assert.ok(points[1].states > 20_000);
    close(
      points[1].occupancy.atom,
      (points[0].freeEnergy - points[2].freeEnergy) / (2 * step),
      1e-8,
      JSON.stringify(model),
    );
    const list = await levels({ ...cpu, ...options, count: 2 });
    close(Math.exp(-points[1].gap), list.levels[1].ratio, 1e-13);
  }
});

test.run();
