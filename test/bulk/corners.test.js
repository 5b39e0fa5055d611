// The parts of the corners that a result cannot show: tensors, symmetries, and the check between walls.

import { test } from "uvu";
import * as assert from "uvu/assert";
import { Heap } from "../../src/backends/cpu/heap.ts";
import { Machine } from "../../src/backends/cpu/machine.ts";
import { Bench } from "../../src/bulk/bench.ts";
import { Corners } from "../../src/bulk/corners.ts";
import { METHODS } from "../../src/bulk/methods.ts";
import { likelyPatterns } from "../../src/bulk/patterns.ts";
import { WalledStrips } from "../../src/bulk/residual.ts";
import { freeStart, patternStart } from "../../src/bulk/starts.ts";
import { automorphisms } from "../../src/bulk/tensor/automorphisms.ts";
import { siteTensors } from "../../src/bulk/tensor/site-tensor.ts";
import { Trial } from "../../src/bulk/trial.ts";
import { loadModel } from "../../src/model/load.ts";
import { factorValues } from "../../src/model/model.ts";
import { below, close, fixture } from "../support/check.js";
import { packed } from "../support/endless.js";

const bench = new Bench(new Machine(new Heap("own")), () => undefined);
const [FULL, HALF] = METHODS;
const hardCase = (name) => fixture("hard-bulk").find((own) => own.name === name);

function tensorsOf(file, set = {}) {
  const model = loadModel(file);
  return siteTensors(model, factorValues(model, { ...model.defaults, ...set }));
}

/** Gives the trial, and each fixed point that it has had. */
async function follow(
  tensor,
  start,
  method,
  { symmetries = automorphisms(tensor), until = (trial) => trial.ending } = {},
) {
  const trial = new Trial(new Corners(tensor, symmetries, start, method), new WalledStrips(tensor), 1e-7);
  const seen = new Set();
  while (!until(trial)) {
    await trial.advance(bench, 1e9);
    if (trial.last) seen.add(trial.last);
  }
  return { trial, seen: [...seen] };
}

test("every tensor of a model gives one phase, with and without its symmetries", async () => {
  const tee = { lattice: "square", particles: [{ name: "tee", shape: ["###", ".#."], weight: 0.1 }] };
  for (const [tensors, forms, orders] of [
    [tensorsOf("hard-squares", { z: 8 }), ["transducer", "windows"], [2, 4]],
    [tensorsOf("gas-3nn", { z: 2 }), ["transducer", "windows"], [1, 4]],
    [tensorsOf(tee), ["transducer", "cut particles"], [1, 4]],
  ]) {
    const trials = [];
    for (const tensor of tensors) {
      const checkerboard = (await likelyPatterns(tensor, bench)).find(({ entries }) => entries.length === 2);
      const start = checkerboard ? patternStart(tensor, checkerboard) : freeStart(tensor);
      for (const options of [{}, { symmetries: [] }]) trials.push((await follow(tensor, start, HALF, options)).trial);
    }
    assert.equal(
      tensors.map(({ form }) => form),
      forms,
    );
    assert.equal(
      trials.map(({ corners }) => corners.layout.group.length),
      [orders[0], 1, orders[1], 1],
    );
    for (const { last, ending } of trials) {
      const expected = trials[1].last.quantities;
      assert.is(ending, "met");
      close(last.quantities.freeEnergy, expected.freeEnergy, 1e-9);
      for (const name of ["meanLog", "order", "asymmetry"]) close(last.quantities[name], expected[name], 3e-7, name);
    }
  }
});

test("corners that converge to the Bethe approximation are refuted by a residual of about their error", async () => {
  const { model, freeEnergy } = hardCase("third neighbours only");
  for (const tensor of tensorsOf(model)) {
    const { trial, seen } = await follow(tensor, freeStart(tensor), FULL);
    const { quantities, residual, chi, drift } = seen.at(-1);
    assert.equal([trial.ending, trial.isSound, chi], ["stalled", false, 1]);
    below(drift.freeEnergy, 1e-13);
    close(residual.value / (quantities.freeEnergy - freeEnergy), 0.85, 0.15);
  }
});

test("packed trimers rest on a plateau in χ, which only strips as wide as a trimer show", async () => {
  const [tensor] = tensorsOf(packed("square", ["###"]));
  const { trial } = await follow(tensor, freeStart(tensor), HALF, { until: ({ series }) => series.length === 3 });
  const [, second, third] = trial.series.map(({ quantities }) => quantities.freeEnergy);
  const error = third - hardCase("packed trimers").freeEnergy;
  below(10 * Math.abs(third - second), error);
  below(error, trial.bars.freeEnergy);
});

test("entries that a symmetry forbids become 0, and do not linger as subnormal numbers", async () => {
  const tensor = tensorsOf("gas-2nn", { z: 90 }).find(({ form }) => form === "windows");
  const { seen } = await follow(tensor, freeStart(tensor), FULL, { until: ({ ending, work }) => ending || work > 1e9 });
  const entries = seen.flatMap(({ environment }) => [...environment.data]);
  assert.ok(entries.includes(0));
  assert.is(entries.filter((entry) => entry && Math.abs(entry) < 1e-300).length, 0);
});

test.run();
