// Critical points of models.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { critical, line, scan, spectrum } from "../../src/node/index.ts";
import { BACKENDS, below, close, fixture, range, rejects, scratch } from "../support/check.js";
import { json, polyrods } from "../support/command.js";
import { REPELLING_GAS } from "../support/endless.js";
import { DOUBTFUL, TUNING } from "../support/solved.js";

const onCpu = ({ exact: _, ...options }, count = undefined) =>
  critical({ ...options, widths: options.widths.slice(0, count), backend: "cpu" });

for (const [i, { parameters, crossings, ...options }] of fixture("model-crossings").entries()) {
  test(`${options.model}: the reference crossings`, async () => {
    const result = await critical({ ...options, set: parameters, backend: i ? "cpu" : "gpu" });
    assert.is(result.crossings.length, crossings.length);
    for (const [j, value] of crossings.entries()) close(result.crossings[j].value / value, 1, 1e-9);
  });
}

test("a class sharpens the bar where it fits, and is set aside where it does not", async () => {
  const squares = TUNING["hard squares"];
  const [free, ising, potts] = await Promise.all(
    [undefined, "ising", "potts3"].map((name) => onCpu({ ...squares, class: name }, 9)),
  );
  assert.equal([free.classes, free.warnings, ising.class, potts.class], [["ising"], [], "ising", null]);
  close(ising.critical.value, squares.exact[0], ising.critical.error);
  below(ising.critical.error, free.critical.error / 20);
  assert.match(potts.warnings[0], /potts3 is not used/);
  assert.equal(potts.critical, free.critical);
});

test("the gap's sector is found, followed and reported", async () => {
  const result = await onCpu({ model: "hard-hexagons", widths: [12, 15, 18, 21] });
  assert.equal([result.followed, result.crossings.map(({ momentum }) => momentum)], [["1/3"], [5, 6, 7]]);
});

for (const [name, count, pattern] of [
  ["Potts 8", 3, /first order/],
  ["3NN gas", 3, /first order/],
  ["Potts 5", 3, /weakly first order/],
  ["2NN gas", 6, /drift without settling/],
  ["even hard hexagons", 6, /has period 3/],
]) {
  test(`${name}: a warning, and no bar on ν`, async () => {
    const { warnings, nu, classes } = await onCpu(DOUBTFUL[name], count);
    assert.match(warnings.join(), pattern);
    assert.equal([nu.error, classes], [null, []]);
  });
}

/** The keys of a store's records at one width. */
function solvesAt(store, width) {
  const [model] = readdirSync(join(store, "models"));
  const folder = join(store, "models", model, `L${width}`);
  return readdirSync(folder).map((name) => JSON.parse(JSON.parse(readFileSync(join(folder, name))).key)[0]);
}

test("a wide strip gets one full solve, and a search that is run again gets none", async () => {
  const options = { model: "hard-squares", widths: range(3, 12).map((i) => 2 * i), store: scratch(), backend: "cpu" };
  const first = await critical(options);
  const solves = () => [22, 24].map((width) => solvesAt(options.store, width).sort());
  assert.equal(solves(), [["gaps", "tracked gaps"], ["gaps"]]);
  assert.equal([await critical(options), solves()], [first, [["gaps", "tracked gaps"], ["gaps"]]]);
});

for (const backend of BACKENDS) {
  test(`${backend}: ν from the slopes is that from finite differences, along a parameter that passes 0`, async () => {
    const model = { ...TUNING.Ising.model, parameters: { K: 0 } };
    const { crossings } = await critical({ model, widths: [5, 6], between: [-0.1, 1.5], backend });
    const [{ value, nu, eta }] = crossings;
    const step = 1e-5;
    const { points } = await spectrum({
      model,
      widths: [5, 6],
      set: { K: [value - step, value, value + step] },
      backend: "cpu",
    });
    const x = points.map(({ scalingDimension }) => scalingDimension);
    for (const own of [x[1], x[4]]) close(2 * own, eta, 1e-11, "η");
    close(nu, Math.log(6 / 5) / Math.log((x[5] - x[3]) / (x[2] - x[0])), 1e-7, "ν");
  });
}

test("where the gap changes its sector between widths, every crossing is one of the true gaps", async () => {
  for (const options of [
    { model: "hard-hexagons", widths: [4, 6, 8, 10], between: [2, 30] },
    { model: "gas-2nn", widths: [4, 6, 8, 10] },
  ]) {
    const { crossings } = await critical({ ...options, backend: "cpu" });
    assert.ok(crossings.length > 1);
    for (const { widths, value, eta } of crossings)
      for (const point of (await spectrum({ model: options.model, widths, set: { z: value }, backend: "cpu" })).points)
        close(2 * point.scalingDimension, eta, 1e-9, `${options.model} at ${point.width}`);
  }
});

test("widths that never cross are an error that says so", () =>
  rejects(onCpu(DOUBTFUL["odd hard squares"], 3), "ConvergenceError", /has period 2, and fits only/));

test("the widths follow the period, by default and where some of those given do not fit it", async () => {
  const hexagons = await critical({ model: "hard-hexagons", between: [5, 20], backend: "cpu" });
  assert.equal(hexagons.widths.slice(0, 3), [3, 6, 9]);
  close(hexagons.critical.value, (11 + 5 * Math.sqrt(5)) / 2, hexagons.critical.error);
  const squares = await critical({ model: "hard-squares", widths: range(4, 12), backend: "cpu" });
  assert.equal([squares.widths, squares.classes], [[4, 6, 8, 10, 12], ["ising"]]);
  assert.match(squares.warnings[0], /period 2.*only 4, 6, 8, 10, 12 are used/);
  const { samples, warnings } = await scan({
    model: "hard-squares",
    widths: [8, 9],
    values: [0.1, 50],
    backend: "cpu",
  });
  assert.equal(
    samples.map(({ phase }) => phase),
    ["disordered", "unresolved"],
  );
  assert.match(warnings[0], /period 2/);
});

test("a value without a bar is neither printed nor drawn as a limit", async () => {
  const plot = join(scratch(), "crossings.svg");
  const { stdout } = await polyrods(`critical --model hard-squares -L 4,6,8 --backend cpu --plot ${plot}`);
  assert.match(stdout, /critical z +– \(last crossing 3.817\)\nc +–\n/);
  assert.not.match(readFileSync(plot, "utf8"), /limit/);
});

test("crossings that turn round, or are about to, name no class and give the exponents no bars", async () => {
  for (const [vary, set] of [
    ["T", { D: 1.95 }],
    ["D", { T: 0.62 }],
  ]) {
    const { classes, centralCharge, eta, nu } = await critical({
      model: "blume-capel",
      vary,
      set,
      widths: range(3, 7),
      backend: "cpu",
    });
    assert.equal([classes, centralCharge.error, eta.error, nu.error], [[], null, null, null]);
  }
});

test("a c that levels off near 1 is no sign of a first-order transition", async () => {
  const bonds = (shell, J) => ({ shell, symmetric: true, weights: { "u d": `exp(${-2 * J} / T)` } });
  const model = { lattice: "square", parameters: { T: 2 }, states: { u: 1, d: 1 }, pairs: [bonds(1, 1), bonds(2, -1)] };
  const { warnings, critical: point } = await critical({ model, widths: [4, 6, 8, 10, 12], backend: "cpu" });
  assert.not.match(warnings.join(), /looks first order/);
  close(point.value, 2.082, point.error);
});

test("a second transition is not passed over in silence", async () => {
  const { warnings } = await critical({ model: REPELLING_GAS, vary: "mu", widths: [4, 6, 8], backend: "cpu" });
  assert.match(warnings.join(), /also cross between mu = [23][.\d]* and 3.*phases/);
});

test("a line has a point for each value that is set, and a scan brackets the same crossing", async () => {
  const options = { model: "rectangles", vary: "zi", between: [1, 6], widths: [6, 8], backend: "cpu" };
  const { points, failures } = await line({ ...options, set: { ze: [1, 50] } });
  assert.equal(
    [points.map(({ parameters }) => parameters.ze), failures.map(({ parameters }) => parameters.ze)],
    [[1], [50]],
  );
  const { transitions, samples } = await scan(options);
  assert.equal([transitions.length, samples[0].phase, samples.at(-1).phase], [1, "disordered", "ordered"]);
  assert.ok(transitions[0].from < points[0].crossings[0].value && points[0].crossings[0].value < transitions[0].to);
});

test("the commands print tables and JSON, and name a slip", async () => {
  const flags = "--model hard-squares --vary z --between 3..5 --backend cpu --widths";
  close((await json(`critical ${flags} 6,8`)).crossings[0].value, 3.8165887708531265, 1e-9);
  assert.match(
    (await polyrods(`critical ${flags} 4,6,8,10,12`)).stdout,
    /critical z +3.79\d+ ± .*within the bars: ising/s,
  );
  assert.match((await polyrods(`scan ${flags} 6,8`)).stdout, /A transition lies between 3.[67]/);
  assert.match((await polyrods(`line ${flags} 6,8`)).stdout, /critical z/);
  for (const [words, pattern] of [
    ["critical --model rectangles", /which parameter to vary/],
    ["critical --model hard-squares --vary y", /"y" is not a parameter/],
    ["critical --model hard-squares --between 3", /two values/],
    ["critical --model rectangles --vary zi --set ze=1,2", /line takes several/],
    ["critical --model rectangles --vary zi --ze 1", /--set ze=/],
  ]) {
    const { code, stderr } = await polyrods(words);
    assert.is(code, 2);
    assert.match(stderr, pattern);
  }
});

test("dimers on the honeycomb lattice have their exact entropy", async () => {
  // A dimer lies on two of the three zigzags. The strips approach 0.1615329736 as π c h / 6C with c = 1.
  for (const part of [
    { rods: [{ name: "dimer", lengths: { 2: 0.5 }, count: "directions" }] },
    { particles: [{ name: "dimer", shape: ["##"], weight: 1 }] },
  ]) {
    const { points } = await spectrum({
      model: { lattice: "honeycomb", vacancy: 0, ...part },
      widths: [9, 15],
      momentum: 0,
      backend: "cpu",
    });
    for (const { width, freeEnergy } of points)
      close(-freeEnergy - (Math.PI * Math.sqrt(3)) / (24 * width ** 2), 0.1615329736, 1 / width ** 4);
  }
});

test.run();
