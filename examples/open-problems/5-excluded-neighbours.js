// Gases on the square lattice that exclude the first k neighbours. At a first-order transition the estimates of ν fall
// to 1/2 and below; at an Ising one they tend to 1.

import { bulk, critical } from "polyrods";
import { isBrief, report, reportPhases, save, widths } from "./common.js";

// Each takes the widths that fit its ordered phase.
const GASES = [
  { model: "hard-squares", between: [3, 5], widths: widths(6, 26, 2) },
  { model: "gas-2nn", between: [40, 400], widths: widths(8, 22, 2) },
  { model: "gas-3nn", between: [20, 80], widths: widths(5, 20, 5) },
  { model: "gas-4nn", between: [60, 250], widths: widths(8, 28, 4), momentum: "1/2" },
];

const series = [];
for (const [i, gas] of GASES.entries()) {
  const result = await critical({ ...gas, vary: "z" });
  report(`k = ${i + 1}`, result);
  if (i) await reportPhases({ model: gas.model, between: gas.between });
  series.push({
    name: `$k$ = ${i + 1}`,
    points: result.crossings.map(({ widths: [narrow, wide], nu }) => ({ x: 2 / (narrow + wide), y: nu })),
  });
}

// Corners fail near the transition of k = 4, but tell the phases some way off it.
const z = isBrief ? [20] : [60, 80, 100, 200, 400, 1000];
for (const { parameters, superstructure } of (
  await bulk({ model: "gas-4nn", set: { z }, tolerance: 1e-3, effort: 0.5 })
).points)
  console.log(
    `k = 4, z = ${parameters.z}: ${superstructure ? (superstructure.name ?? JSON.stringify(superstructure.vectors)) : "undecided"}`,
  );

await save("5-excluded-neighbours", {
  title: "ν from pairs of strips",
  x: { label: "1 / $L$", domain: [0, 0.15] },
  y: { label: "exponent $ν$" },
  series,
});
