// What an extra costs, as a multiple of the same job without it. Both are timed in one process, after a first call has compiled the code.
//
//   node examples/peers/compare-extras.js [walls] [bulk]

import { bulk, spectrum } from "polyrods";

const wanted = (name) => process.argv.length === 2 || process.argv.includes(name);

async function seconds(job, tries) {
  let best = Infinity;
  for (let i = 0; i < tries; i++) {
    const began = performance.now();
    await job();
    best = Math.min(best, (performance.now() - began) / 1000);
  }
  return best;
}

async function compare(title, plain, extra, tries) {
  const [without, within] = [await seconds(plain, tries), await seconds(extra, tries)];
  console.log(`${title}: ${within.toFixed(2)} s against ${without.toFixed(2)} s, ${(within / without).toFixed(1)} ×`);
}

const gas = {
  lattice: "square",
  parameters: { mu: 0, T: 0.3 },
  states: { vacancy: 1, atom: "exp(mu / T)" },
  pairs: [{ shell: 1, weights: { "atom atom": "exp(-1 / T)" } }],
};
const POINTS = [
  ["hard-squares", "z", 3],
  ["hard-squares", "z", 5],
  ["hard-hexagons", "z", 15],
  ["dimers", "z", 2],
  ["gas-3nn", "z", 20],
  [gas, "mu", 0.6],
];
for (const [model, vary, value] of wanted("bulk") ? POINTS : []) {
  const title = `${model === gas ? "a repelling gas" : model} at ${vary} = ${value}`;
  const plain = (more) => bulk({ model, set: { [vary]: value }, ...more });
  const coverage = 1 - (await plain()).points[0].occupancy.vacancy.value;
  await compare(`${title}, heat capacity`, plain, () => plain({ observe: "heat-capacity" }), 2);
  await compare(`${title}, by its coverage`, plain, () => bulk({ model, coverage, vary }), 2);
}

// The paper's rods between walls lie on rows, so their ring does too.
const rods = {
  lattice: "square",
  parameters: { zi: 2, ze: 1 },
  rods: [{ name: "rod", lengths: { 2: "ze^2" }, growth: "zi" }],
};
const STRIPS = [
  ["hard squares", "hard-squares", 30],
  ["the paper's rods", rods, 22],
];
for (const [title, model, width] of wanted("walls") ? STRIPS : []) {
  const solve = (more) => spectrum({ model, width, backend: "cpu", ...more });
  await solve({ width: 12, boundary: "open" });
  await compare(
    `${title} between walls at L = ${width}`,
    () => solve({ momentum: 0 }),
    () => solve({ boundary: "open" }),
    1,
  );
}
