// The table of studies: the paper's names with every option of a model, and what a result says of its making.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  collect,
  critical,
  figureSvg,
  levels,
  line,
  readPoints,
  sample,
  scan,
  spectrum,
  sweep,
} from "../../src/node/index.ts";
import { close, range, rejects, scratch } from "../support/check.js";
import { json, polyrods } from "../support/command.js";

const CPU = { backend: "cpu" };

test("momentum 0 changes nothing about the paper's rods, and finds their stored point", async () => {
  const options = { ...CPU, width: 8, r: 0.6, store: scratch() };
  const plain = await spectrum(options);
  const zero = await spectrum({ ...options, momentum: 0 });
  assert.equal([zero.points, zero.work.solved, Object.keys(zero)], [plain.points, 0, Object.keys(plain)]);
});

test("a point of the paper's rods has a model's fields too, with the values of the built-in model", async () => {
  for (const activities of [{ r: 0.6 }, { r: 5 }, { zi: 2, ze: 0.7 }]) {
    const [own] = (await spectrum({ ...CPU, width: 6, ...activities })).points;
    const [model] = (await spectrum({ ...CPU, width: 6, model: "rods", set: own.parameters, momentum: 0 })).points;
    for (const name of ["states", "sectors", "momentum", "mirror", "phase"]) assert.is(own[name], model[name], name);
    close(own.scalingDimension, model.scalingDimension, 1e-10);
    close(own.occupancy.rod, model.occupancy.rod, 1e-9);
    const [even] = (await spectrum({ ...CPU, width: 6, ...activities, momentum: 0, mirror: "even" })).points;
    assert.equal(Object.keys(even).sort(), Object.keys(own).sort());
    assert.equal([even.meanRodLength, even.lambda2Sector], [own.meanRodLength, "even"]);
    const { ratio, phase } = (await levels({ ...CPU, width: 6, ...activities, momentum: 0, mirror: "even" })).levels[1];
    close(even.lambda2 / even.lambda1, ratio * Math.cos(phase), 1e-10);
  }
  const [row] = parse((await polyrods("levels -L 4 --r 0.6 --backend cpu --csv")).stdout, { columns: true });
  assert.is(row.r, "0.6");
});

test("the paper's paths take a class, a range and sectors", async () => {
  const options = { ...CPU, ze: 1, widths: range(3, 8) };
  const own = await critical(options);
  assert.equal((await critical({ ...options, class: "ising", vary: "zi" })).critical, own.critical);
  const ranged = await critical({ ...options, between: [2, 3] });
  const [odd] = (await line({ ...options, mirror: "odd" })).points;
  for (const other of [ranged, odd]) {
    assert.equal(
      Object.keys(own).filter((name) => !(name in ranged)),
      [],
    );
    close(other.crossings.at(-1).zi, own.crossings.at(-1).zi, 1e-9);
    for (const name of ["critical", "meanRodLength"])
      close(other[name].value, own[name].value, other[name].error, name);
  }
  await rejects(critical({ ...options, vary: "ze" }), "InputError", /zi varies, not ze/);
  const scanned = { ...CPU, between: [0.4, 0.8], widths: [5, 6] };
  for (const more of [{}, { mirror: "odd" }]) {
    const [{ from, to }] = (await scan({ ...scanned, ...more })).transitions;
    assert.ok(from < 0.6007 && to > 0.6007);
  }
  // Only one of two levels closes in the nematic phase, so their mean says nothing there.
  const { samples } = await scan({ ...scanned, levels: 2 });
  assert.not.ok(samples.some(({ value, phase }) => value < 0.59 && phase === "isotropic"));
});

test("a scan in sectors that are blind to the order calls nothing disordered", async () => {
  for (const options of [
    { mirror: "even", values: [0.1, 0.3, 1] },
    { model: "hard-squares", momentum: 0, values: [1, 8, 30] },
  ]) {
    const { samples, warnings } = await scan({ ...CPU, widths: [6, 8], ...options });
    assert.ok(samples.every(({ phase }) => phase === "unresolved"));
    assert.match(warnings.join(), /may miss the order/);
  }
});

test("where some pairs do not cross, each row keeps its own pair's numbers, and messages name r", async () => {
  const command = "critical -L 3..7 --mirror even --backend cpu";
  const { crossings, estimates } = await json(command);
  assert.ok(crossings.length < 4);
  const rows = parse((await polyrods(command, "--csv")).stdout, { columns: true });
  for (const [i, { widths, nu }] of crossings.entries()) {
    const { meanRodLength } = estimates.find(({ width }) => width === widths[0]);
    assert.equal([Number(rows[i].nu), Number(rows[i]["meanRodLength.0"])], [nu, meanRodLength]);
  }
  await rejects(
    critical({ ...CPU, widths: range(3, 6), between: [2, 3] }),
    "ConvergenceError",
    /for r from 2 to 3: there may be no/,
  );
});

test("a CSV of the paper's rods reads back as a table, of theirs or of the built-in model's", async () => {
  const table = join(scratch(), "result.csv");
  for (const [flags, point, parameters] of [
    ["--r 0.6", { r: 0.6 }, { z0: 0, zi: 1, ze: 0.6 }],
    ["--zi 2 --ze 3", { zi: 2, ze: 3 }, { z0: 1, zi: 2, ze: 3 }],
  ]) {
    writeFileSync(table, (await polyrods("spectrum -L 4 --backend cpu --csv", flags)).stdout);
    assert.equal(await readPoints(table), [{ width: 4, ...point }]);
    assert.equal(await readPoints(table, { model: "rods" }), [{ width: 4, parameters }]);
  }
});

test("collect gives the sector that was swept", async () => {
  const store = scratch();
  const { points } = await sweep({ ...CPU, store, momentum: "1/2", points: [{ width: 6, r: 0.6 }] });
  const [zero, half] = (await collect(store)).points;
  assert.equal([zero.sectors, half], ["k = 0", points[0]]);
});

test("the paper's solver goes with a response", async () => {
  const [point] = (await json("spectrum -L 6 --r 0.6 --solver gb --response r --backend cpu")).points;
  close(point.response.r.first, point.endpointDensity, 1e-9);
});

test("the shards of a sweep observe, and collect gives all that they stored", async () => {
  for (const [about, points, response] of [
    [{}, range(5, 7).map((width) => ({ width, r: 0.4 })), "r"],
    [{ model: "trimers" }, range(5, 7).map((width) => ({ width, parameters: { z: 2 } })), "z"],
  ]) {
    const options = { ...CPU, ...about, points, response, observe: ["nematic", "lengths"], store: scratch() };
    for (const index of range(1, 4)) await sweep({ ...options, shard: { index, count: 4 } });
    const whole = await sweep(options);
    assert.equal([whole.work.solved, whole.points.length], [0, 3]);
    assert.ok(whole.points.every((point) => point.response[response].first > 0 && point.lengthDistribution));
    assert.equal((await collect(options.store, about)).points, whole.points);
  }
  const table = join(scratch(), "points.csv");
  writeFileSync(table, "L,r\n5,0.6\n");
  const slurm = (flags) => polyrods("slurm --tasks 2", [table, "--store", scratch()], flags);
  assert.match((await slurm("--observe nematic --response r")).stdout, "--observe nematic --response r");
  assert.match((await slurm("--observe nematc")).stderr, /did you mean "nematic"/);
});

test("every JSON document has its provenance, which makes the result again", async () => {
  const file = join(scratch(), "gas.json");
  writeFileSync(file, (await polyrods("models hard-squares")).stdout);
  const model = JSON.parse(readFileSync(file, "utf8"));
  for (const [command, expected] of [
    ["critical -L 3..6", null],
    ["sample -L 4 --r 1 --rows 4", null],
    [`levels -L 4 --model ${file}`, model],
    [`scan --between 2..6 -L 4,6 --model ${file}`, model],
  ]) {
    const { provenance, ...result } = await json(command, "--backend cpu");
    assert.equal([provenance.model, provenance.options.operator], [expected, "factored"]);
    const { provenance: again, ...same } = await { critical, levels, sample, scan }[result.study]({
      ...provenance.options,
      model: provenance.model,
    });
    assert.equal([JSON.parse(JSON.stringify(same)), again], [result, provenance]);
  }
  for (const command of ["models", "matrix -L 4", "doctor --backend cpu"])
    assert.match((await json(command)).provenance.build, /^\d+\.\d+\.\d+\+[0-9a-f]{12}$/);
});

test("a saved result gives the command's figure", async () => {
  const path = join(scratch(), "figure.svg");
  // The plotting library numbers its clipping paths through the whole process.
  const unnumbered = (svg) => svg.replace(/clip-\d+/g, "clip");
  for (const command of ["critical -L 3..6", "spectrum --model ising -L 4,6 --set K=0.2..0.6:3"])
    assert.is(
      unnumbered(await figureSvg(await json(command, "--backend cpu --plot", [path]))),
      unnumbered(readFileSync(path, "utf8")),
    );
  await rejects(figureSvg({}), "InputError", /takes the result of a study/);
});

test.run();
