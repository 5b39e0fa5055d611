// The paper's critical line at small ze, where rods are longer than any strip is wide. Rods of one length k order at
// ρ k → 4.80. Does ρ ⟨k⟩ reach that, so that the two lines cross?

import { bulk, phases } from "polyrods";
import { isBrief, save, saveValues, shown } from "./common.js";

const ONE_LENGTH = 4.8;
/** Each ze with its effort. The correlation length, and with it the work, grows as the rods do. */
const POINTS = isBrief
  ? [[0.1, 0.1]]
  : [
      [0.1, 0.5],
      [0.05, 0.5],
      [0.02, 0.5],
      [0.01, 1],
      [0.005, 1],
      [0.003, 1.5],
    ];

/** The mean logarithm of the weights is ρi ln zi + ρe ln ze. With ρ = ρi + ρe that gives the endpoints, two to a rod. */
function lengthAndDensity({ parameters: { zi, ze }, freeEnergy, entropy, occupancy: { rod } }) {
  const endpoints = (-freeEnergy.value - entropy.value - rod.value * Math.log(zi)) / Math.log(ze / zi);
  const share = rod.error / rod.value + entropy.error / Math.abs(Math.log(ze / zi) * endpoints);
  const length = (2 * rod.value) / endpoints;
  return {
    density: rod,
    length: { value: length, error: share * length },
    product: { value: rod.value * length, error: 2 * share * rod.value * length },
  };
}

const found = [];
for (const [ze, effort] of POINTS) {
  const between = [1 - 6 * ze, 1 + 2 * ze];
  const [transition] = (await phases({ ze, between, effort, tolerance: 0.01 * ze })).transitions;
  console.log(`ze = ${ze}: zi = ${transition ? `${shown(transition)}, ${transition.order}` : "not found"}`);
  if (!transition?.error) continue;
  // Corners converge only some way off the transition. Each quantity lies between its values on the two sides.
  const off = Math.max(transition.error, 0.012 * ze);
  const set = { ze, zi: [transition.value - off, transition.value + off] };
  const sides = (await bulk({ model: "rods", set, tolerance: 3e-4, effort })).points;
  if (sides.length < 2 || sides.some(({ entropy }) => !entropy)) continue;
  const [below, above] = sides.map(lengthAndDensity);
  const [density, length, product] = Object.keys(below).map((name) => ({
    value: (below[name].value + above[name].value) / 2,
    error: Math.abs(above[name].value - below[name].value) / 2 + Math.max(below[name].error, above[name].error),
  }));
  console.log(`  ρ = ${shown(density)}, ⟨k⟩ = ${shown(length)}, ρ ⟨k⟩ = ${shown(product)}`);
  found.push({ length, density, product });
}
saveValues(
  "all-lengths",
  found.map(({ length, density }) => ({ length, density })),
);
const points = found.map(({ length, product }) => ({ x: 1 / length.value, y: product.value, error: product.error }));

/** The value at 1 / ⟨k⟩ = 0 of the weighted least-squares line in this power of it. */
function limitIn(power) {
  const sum = (f) => points.reduce((total, { x, y, error }) => total + f(x ** power, y) / error ** 2, 0);
  const [n, sx, sy, sxx, sxy] = [() => 1, (x) => x, (_, y) => y, (x) => x * x, (x, y) => x * y].map(sum);
  return (sy * sxx - sx * sxy) / (n * sxx - sx * sx);
}
if (points.length > 2)
  for (const power of [1, 0.5])
    console.log(`linear in ⟨k⟩^−${power}, ρ ⟨k⟩ → ${limitIn(power).toFixed(2)}, against ${ONE_LENGTH} for one length`);

await save("7-long-rods", {
  title: "The critical density of long rods",
  x: { label: "1 / ⟨$k$⟩", domain: [0, 0.16] },
  y: { label: "critical $ρ$ ⟨$k$⟩", domain: [2, 5] },
  series: [
    { name: "all lengths", points },
    {
      name: "one length, as $k$ → ∞",
      style: "dashed",
      colour: "grey",
      points: [0, 0.16].map((x) => ({ x, y: ONE_LENGTH })),
    },
  ],
});
