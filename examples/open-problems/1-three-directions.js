// Rods of all lengths on the triangular and the honeycomb lattice. Is their transition that of the 3-state Potts model?

import { critical, levels, line } from "polyrods";
import { atCritical, linePoints, perSite, place, report, save, shown, widths } from "./common.js";

const [lines, dimensions] = [[], []];
for (const [lattice, packed, narrow] of [
  ["triangular", widths(4, 15), widths(4, 11)],
  ["honeycomb", widths(3, 10), widths(3, 8)],
]) {
  // The order parameter has two components, so X is the mean of two levels.
  const options = { model: `${lattice}-rods`, levels: 2, momentum: 0 };
  const result = await critical({ ...options, vary: "ze", between: [0.3, 0.7], set: { z0: 0 }, widths: packed });
  report(`${lattice}, full packing`, result);
  const length = await atCritical(result, async (width, set) => 2 / (await perSite(options.model, width, set, "ze")));
  console.log(`  ⟨k⟩ = ${shown(length)}`);

  const found = (
    await levels({
      model: options.model,
      momentum: 0,
      count: 3,
      widths: packed,
      set: { z0: 0, ze: place(result) },
    })
  ).levels;
  const pairs = packed.map((width) =>
    found
      .filter((level) => level.width === width)
      .map((level) => level.scalingDimension)
      .slice(1),
  );
  const splits = pairs.map(([lower, upper]) => upper - lower);
  const powers = splits.slice(1).map((split, i) => Math.log(split / splits[i]) / Math.log(packed[i + 1] / packed[i]));
  console.log(
    `  the split falls as L to the power ${powers
      .slice(-4)
      .map((power) => power.toFixed(3))
      .join(", ")}; −2/15 is −0.133`,
  );
  const colour = lattice === "triangular" ? "#2b7bd6" : "#d6452b";
  const variant = Number(lattice !== "triangular");
  for (const side of [0, 1]) {
    dimensions.push({
      name: `${lattice}, ${side ? "upper" : "lower"}`,
      style: "dots",
      variant: 2 * variant + side,
      colour,
      points: pairs.map((pair, i) => ({ x: packed[i] ** (-2 / 15), y: pair[side] })),
    });
  }
  // Not a fit: the lines that join the Potts value at infinite width to the widest strip's split.
  const [x, half] = [packed.at(-1) ** (-2 / 15), splits.at(-1) / 2];
  if (lattice === "triangular")
    dimensions.push({
      name: "2/15 ± $a L^{−2/15}$",
      style: "dashed",
      colour,
      points: [-1, 0, 1].map((side) => ({ x: 0.9 * Math.abs(side), y: 2 / 15 + (side * 0.9 * half) / x })),
    });

  const ze = [0.4, 0.7, 1, 1.5, 2];
  const points = linePoints(await line({ ...options, vary: "zi", between: [1, 8], set: { ze }, widths: narrow }), "ze");
  for (const { x, y, error } of points) console.log(`  ze = ${x}: zi = ${shown({ value: y, error })}`);
  lines.push({ name: lattice, colour, variant, points });
}

await save("1-split", {
  title: "The two leading gaps at full packing",
  x: { label: "$L^{−2/15}$", domain: [0, 0.9] },
  y: { label: "scaling dimension $X$" },
  series: dimensions,
});
await save("1-line", {
  title: "The critical lines",
  x: { label: "$z_e$" },
  y: { label: "critical $z_i$" },
  series: lines,
});
