// Critical points of models.

import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { critical, line, scan, spectrum } from "../../src/node/index.ts";
import { below, close, fixture, rejects, scratch } from "../support/check.js";
import { start } from "../support/cli.js";
import { json, polyrods } from "../support/command.js";
import { DOUBTFUL, HELD_OUT, TUNING } from "../support/solved.js";

const QUANTITIES = ["critical", "centralCharge", "eta", "nu"];
/** On the few widths of these tests. All other quantities must have a bar. */
const WITHOUT_BARS = {
  "Potts 4": ["eta", "nu"],
  "triangular Potts 4": ["eta", "nu"],
  "Ashkin–Teller 0.1": ["eta", "nu"],
  "Ashkin–Teller 0.2": ["eta", "nu"],
  "packed rods": ["eta"],
  "anisotropic Ising": ["centralCharge", "eta"],
  "triangular Potts 3": ["nu"],
  "honeycomb Potts 3": ["nu"],
};
const onCpu = ({ exact: _, ...options }, count = undefined) =>
  critical({ ...options, widths: options.widths.slice(0, count), backend: "cpu" });

for (const [i, { parameters, crossings, ...options }] of fixture("model-crossings").entries()) {
  test(`${options.model}: the reference crossings`, async () => {
    const result = await critical({ ...options, set: parameters, backend: i ? "cpu" : "gpu" });
    assert.is(result.crossings.length, crossings.length);
    for (const [j, value] of crossings.entries()) close(result.crossings[j].value / value, 1, 1e-9);
  });
}

for (const [name, solved] of Object.entries({ ...TUNING, ...HELD_OUT })) {
  test(`${name}: every bar covers the known value, from a bracket that the search finds`, async () => {
    const result = await onCpu(solved, /Potts 4|Teller/.test(name) ? 5 : 6);
    below(result.critical.error, 0.1 * solved.exact[0], `the bar (${result.warnings})`);
    const bare = QUANTITIES.filter((quantity) => result[quantity].error === null);
    assert.equal(bare, WITHOUT_BARS[name] ?? []);
    assert.ok(bare.length === 0 || result.warnings.length > 0);
    for (const [i, quantity] of QUANTITIES.entries())
      if (!bare.includes(quantity)) close(result[quantity].value, solved.exact[i], result[quantity].error, quantity);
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
  ["even hard hexagons", 6, /may not fit the ordered phase/],
]) {
  test(`${name}: a warning, and no bar on ν`, async () => {
    const { warnings, nu, classes } = await onCpu(DOUBTFUL[name], count);
    assert.match(warnings.join(), pattern);
    assert.equal([nu.error, classes], [null, []]);
  });
}

test("widths that never cross are an error that says so", () =>
  rejects(onCpu(DOUBTFUL["odd hard squares"], 3), "ConvergenceError", /may not fit the ordered phase/));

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
  assert.match((await polyrods(`scan ${flags} 6,8`)).stdout, /cross between 3.7/);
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
    { rods: [{ name: "dimer", lengths: { 2: 0.5 } }] },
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

for (const script of readdirSync("examples/open-problems").filter((name) => /^\d/.test(name))) {
  test(`${script} runs at tiny widths, and makes its figure and CSV`, async () => {
    const out = scratch();
    const { code, stdout, stderr } = await start([`examples/open-problems/${script}`, "--wider=-9", "--out", out]).done;
    assert.is(code, 0, stderr);
    assert.not.match(stdout, /NaN|undefined/);
    const figures = readdirSync(out).filter((name) => name.endsWith(".svg"));
    assert.ok(figures.length && figures.every((name) => existsSync(join(out, name.replace("svg", "csv")))));
  });
}

test.run();
