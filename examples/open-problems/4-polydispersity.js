// Packed rods of length m and more, where each further site weighs g. At g = 0 all are alike, and the lattice is
// isotropic. How wide must the spread of lengths be for it to stay nematic?

import { critical } from "polyrods";
import { atCritical, perSite, place, report, reportPhases, save, shown, widths } from "./common.js";

const points = [];
for (const [m, all] of [
  [2, widths(3, 12)],
  [3, widths(3, 9)],
  [4, widths(3, 7)],
  [5, widths(4, 6)],
]) {
  // The factors w and s are 1. They count all rods, and the shortest.
  const rods = [{ name: "rod", lengths: { [m]: "w * s", [m + 1]: "w * g" }, growth: "g" }];
  const counted = { lattice: "square", strip: "diagonal", parameters: { g: 1, w: 1, s: 1 }, vacancy: 0, rods };
  const model = { ...counted, parameters: { g: 1, w: 1 }, rods: [{ ...rods[0], lengths: { [m]: "w" } }] };
  const result = await critical({ model, vary: "g", between: [0.3, 3], momentum: 0, mirror: "odd", widths: all });
  report(`m = ${m}`, result);
  const excess = await atCritical(result, async (width, set) => 1 / (await perSite(model, width, set, "w")) - m);
  const set = { g: place(result), w: 1, s: 1 };
  const narrow = all.at(-2);
  const shortest = (await perSite(counted, narrow, set, "s")) / (await perSite(counted, narrow, set, "w"));
  console.log(
    `  ⟨k⟩ − m = ${shown(excess)}; at L = ${narrow}, ${(100 * shortest).toFixed(0)}% of the rods have length m`,
  );
  if (m >= 4) await reportPhases({ model, vary: "g", between: [0.4, 1.2] });
  points.push({ x: m, y: excess.value, error: excess.error });
}

await save("4-polydispersity", {
  title: "The spread of lengths at which packed rods turn nematic",
  x: { label: "shortest length $m$" },
  y: { label: "mean length less $m$" },
  series: [{ name: "nematic above, isotropic below", points }],
});
