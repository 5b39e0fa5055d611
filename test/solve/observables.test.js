import { Matrix } from "ml-matrix";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { collect, critical, spectrum } from "../../src/node/index.ts";
import { BACKENDS, below, close, range, rejects, scratch } from "../support/check.js";
import { perron, weighedMatrix } from "../support/dense.js";

const STEP = 0.01;

/** f′(0) and f″(0) from seven values, which is exact to the sixth order. */
function differences(values) {
  const weighted = (weights) => weights.reduce((sum, weight, i) => sum + weight * values[i], 0);
  return [
    weighted([-1, 9, -45, 0, 45, -9, 1]) / (60 * STEP),
    weighted([2, -27, 270, -490, 270, -27, 2]) / (180 * STEP ** 2),
  ];
}
const STEPS = range(-3, 3).map((i) => i * STEP);
const ofDense = (sites, matrixAt) => differences(STEPS.map((h) => Math.log(perron(matrixAt(h)).lambda1) / sites));
const near = (actual, expected, what) => close(actual, expected, 2e-8 * Math.abs(expected) + 1e-10, what);
const one = async (options) => (await spectrum(options)).points[0];

function rodMatrix(width, weights, field = 0, only = undefined) {
  return weighedMatrix(width, (kind, edges, site) => {
    if (only && site === 0 && edges !== only) return 0;
    return weights[kind] * (kind ? Math.exp(edges[0] === "1" || edges[3] === "1" ? field : -field) : 1);
  });
}

for (const backend of BACKENDS) {
  test(`${backend}: the response, susceptibility and lengths of the paper's rods are those of the dense matrix`, async () => {
    const width = 4;
    const given = [{ zi: 1.7, ze: 0.8 }, { zi: 0.02, ze: 0.05 }, { r: 0.6 }];
    const { points } = await spectrum({
      backend,
      points: given.map((own) => ({ width, ...own })),
      response: ["zi", "ze"],
      observe: ["nematic", "lengths"],
    });
    for (const point of points) {
      const weights = "r" in point ? [0, 1, point.r] : [1, point.zi, point.ze];
      for (const [name, kind] of [
        ["zi", 1],
        ["ze", 2],
      ]) {
        const [first, second] = ofDense(width, (h) =>
          rodMatrix(width, weights.with(kind, weights[kind] * Math.exp(h))),
        );
        near(point.response[name].first, first, `first by ${name}`);
        near(point.response[name].second, second, `second by ${name}`);
      }
      const unit = point.density > 0.5 ? 0.05 : 1;
      near(point.nematicSusceptibility, ofDense(width, (h) => rodMatrix(width, weights, unit * h))[1] / unit ** 2, "χ");
      // One x rod is followed down the first column.
      const { lambda1, projector } = perron(rodMatrix(width, weights));
      const [start, inside, end] = ["0001", "1001", "1000"].map((edges) =>
        rodMatrix(width, weights, 0, edges).div(lambda1),
      );
      let carried = start.mmul(projector);
      for (const { length, share } of point.lengthDistribution.slice(0, 5)) {
        near(share, (4 * end.mmul(carried).trace()) / point.endpointDensity, `share of length ${length}`);
        carried = inside.mmul(carried);
      }
      assert.is(point.lengthDistribution[0].length, 2);
      close(
        point.lengthDistribution.reduce((sum, { length, share }) => sum + length * share, 0),
        point.meanRodLength,
        1e-7,
      );
    }
  });

  test(`${backend}: the response to a parameter inside formulas is that of the dense matrix`, async () => {
    const width = 5;
    const [site, bond] = [(T) => Math.exp(-0.3 / T) * Math.sqrt(1 + T), (T) => 2 ** (1 / T) / Math.log(2 + T ** 2)];
    const model = {
      lattice: "square",
      parameters: { T: 0.9 },
      states: { a: 1, b: "exp(-0.3/T) * sqrt(1 + T)" },
      pairs: [
        {
          offsets: [
            [1, 0],
            [0, 1],
          ],
          weights: { "b b": "2^(1/T) / log(2 + T^2)" },
        },
      ],
    };
    const bits = (n) => n.toString(2).replaceAll("0", "").length;
    const rows = range(0, 2 ** width - 1);
    const [first, second] = ofDense(width, (h) => {
      const T = 0.9 * Math.exp(h);
      return new Matrix(
        rows.map((a) =>
          rows.map((b) => site(T) ** bits(a) * bond(T) ** (bits(a & b) + bits(a & ((a >> 1) | (a << (width - 1)))))),
        ),
      );
    });
    const { response } = await one({ backend, model, width, response: "T" });
    near(response.T.first, first);
    near(response.T.second, second);
  });
}

const FAMILIES = [
  ["square", 5, { lengths: { 1: 0.2, 3: 0.9 }, growth: 0.6 }],
  ["square", 6, { thickness: 2, lengths: { 2: 0.7, 3: 1.1, 4: 0.5 } }],
  ["triangular", 4, { lengths: { 2: 0.4, 3: 0.9 }, growth: 0.5 }],
  ["honeycomb", 3, { lengths: { 1: 0.1, 2: 0.5, 3: 0.8 }, growth: 0.6 }],
];
for (const [lattice, width, family] of FAMILIES) {
  test(`${lattice} lattice, ${JSON.stringify(family)}: each length is as common as its own activity says`, async () => {
    const longest = Math.max(...Object.keys(family.lengths));
    const lengths = range(1, longest + 1).map(
      (k) => family.lengths[k] ?? (k > longest ? family.lengths[longest] * (family.growth ?? 0) : 0),
    );
    const names = lengths.map((_, i) => `z${i + 1}`);
    // The activity of the last length stands for all from there on.
    const spelled = { ...family, name: "rod", lengths: Object.fromEntries(names.map((name, i) => [i + 1, name])) };
    const parameters = Object.fromEntries(names.map((name, i) => [name, lengths[i]]));
    const { response } = await one({
      model: { lattice, parameters, rods: [{ ...spelled, count: "directions" }] },
      width,
      response: names,
    });
    const total = names.reduce((sum, name) => sum + response[name].first, 0);
    const point = await one({
      model: { lattice, rods: [{ name: "rod", count: "directions", ...family }] },
      width,
      observe: "lengths",
    });
    for (const length of range(1, longest))
      close(
        point.lengthDistribution.find((own) => own.length === length)?.share ?? 0,
        response[`z${length}`].first / total,
        1e-10,
        `length ${length}`,
      );
    close(
      point.lengthDistribution.reduce((sum, { share }) => sum + share, 0),
      1,
      2e-10,
    );
  });
}

test("the susceptibility of trimers is the response of three kinds of particle to a field", async () => {
  const particles = [
    [1, 0, "z*f^3"],
    [0, 1, "z/f^3"],
    [-1, 1, "z"],
  ].map(([a, b, weight], i) => ({ name: `p${i}`, turns: false, weight, cells: [0, 1, 2].map((n) => [n * a, n * b]) }));
  for (const [lattice, directions] of [
    ["square", 2],
    ["triangular", 3],
  ]) {
    const shared = { lattice, parameters: { z: 1.5, f: 1 } };
    const { response } = await one({
      model: { ...shared, particles: particles.slice(0, directions) },
      width: 5,
      response: "f",
    });
    const rods = await one({
      model: { ...shared, rods: [{ name: "rod", lengths: { 3: "z" } }] },
      width: 5,
      observe: "nematic",
    });
    near(rods.nematicSusceptibility, response.f.second, lattice);
  }
});

test("at the critical point χ grows as L^(7/4), and the order parameter falls as L^(−1/8)", async () => {
  const r = (await critical({ widths: range(3, 10) })).critical.value;
  const [a, b] = (await spectrum({ r, widths: [10, 11], observe: "nematic" })).points;
  const exponent = (name) => Math.log(b[name] / a[name]) / Math.log(11 / 10);
  close(exponent("nematicSusceptibility"), 7 / 4, 0.002);
  close(exponent("orderParameter"), -1 / 8, 0.001);
});

test("the order parameter tends to 0 in the isotropic phase, and to |ρx − ρy| in the nematic one", async () => {
  const [isotropic, nematic] = (await spectrum({ width: 10, r: [3, 0.3], observe: "nematic" })).points;
  below(isotropic.orderParameter, 1e-2);
  // A weak field picks one of the two phases.
  const { lambda1 } = perron(rodMatrix(5, [0, 1, 0.3], 0.01));
  const order = Math.log(perron(rodMatrix(5, [0, 1, 0.3], 0.0101)).lambda1 / lambda1) / (5 * 0.0001);
  close(nematic.orderParameter, order, 3e-3);
});

test("a degenerate λ1 has a response only where its phases share it, and a weight that leaves 0 has none", async () => {
  const potts = async (K, more) => one({ model: "potts-3", width: 6, set: { K }, ...more });
  const values = await Promise.all(STEPS.map(async (h) => -(await potts(4 * Math.exp(h))).freeEnergy));
  const [first, second] = differences(values);
  const { response } = await potts(4, { response: "K" });
  near(response.K.first, first);
  near(response.K.second, second);
  const pairs = [
    {
      offsets: [
        [1, 0],
        [0, 1],
      ],
      weights: { "a b": 1e-4, "b a": 1e-4 },
    },
  ];
  const model = { lattice: "square", parameters: { z: 1 }, states: { a: 1, b: "z", c: "z - 1" }, pairs };
  assert.is((await one({ model, width: 6, response: "z" })).response.z.first, null);
  assert.is(
    (await one({ model: { ...model, states: { a: 1, b: "z" } }, width: 6, response: "z" })).response.z.first,
    null,
  );
});

test("a store keeps observations apart from spectra, and slips are named", async () => {
  const options = { model: "trimers", width: 4, response: "z", observe: "lengths", store: scratch() };
  const [first, again] = [await spectrum(options), await spectrum(options)];
  assert.equal([again.points, again.work.solved], [first.points, 0]);
  assert.is((await collect(options.store, { model: "trimers" })).points.length, 1);
  await rejects(spectrum({ ...options, response: "zz" }), "InputError", /"zz" is not a parameter/);
  await rejects(spectrum({ ...options, observe: "length" }), "InputError", /did you mean "lengths"/);
  await rejects(spectrum({ model: "hard-squares", width: 4, observe: "nematic" }), "InputError", /has none/);
  await rejects(spectrum({ width: 4, zi: 1, ze: 1, response: "r" }), "InputError", /"r" is not a parameter/);
});

test.run();
