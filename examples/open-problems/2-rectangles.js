// 2 × k rectangles of all lengths. Which of the nematic, columnar and sublattice phases are left?
//
// On the diagonal strip nematic order is a mirror-odd level at momentum 0, and columnar order lies at momentum 1/2. A
// nematic phase would have the first without the second, and a sublattice phase the second without the first.

import { line, scan } from "polyrods";
import { linePoints, report, save, widths } from "./common.js";

const model = {
  lattice: "square",
  strip: "diagonal",
  parameters: { z0: 1, zi: 2, ze: 1 },
  vacancy: "z0",
  rods: [{ name: "rod", thickness: 2, lengths: { 2: "ze^2" }, growth: "zi" }],
};
const ORDERS = { nematic: { momentum: 0, mirror: "odd" }, columnar: { momentum: "1/2" } };
const ze = [0.05, 0.1, 0.2, 0.5, 1, 2];
const diagonal = widths(6, 12, 2);

const rows = await line({
  model: "rectangles",
  vary: "zi",
  between: [1, 8],
  set: { ze: ze.slice(2) },
  levels: 2,
  momentum: [0, "1/2"],
  widths: widths(6, 16, 2),
});
for (const point of rows.points) report(`rows, ze = ${point.parameters.ze}`, point);
const series = [{ name: "rows, extrapolated", style: "dots", colour: "black", points: linePoints(rows, "ze") }];

for (const [order, sector] of Object.entries(ORDERS)) {
  const { points, failures } = await line({
    model,
    ...sector,
    vary: "zi",
    between: [1, 8],
    set: { ze },
    widths: diagonal,
  });
  for (const { parameters, message } of failures) console.log(`${order}, ze = ${parameters.ze}: ${message}`);
  for (const { parameters, crossings } of points) {
    console.log(
      `${order}, ze = ${parameters.ze}: zi = ${crossings.map((own) => `${own.value.toFixed(4)} (${own.widths})`).join(", ")}`,
    );
  }
  series.push({
    name: `${order}, diagonal ${diagonal.slice(-2).join(" and ")}`,
    points: points.map(({ parameters, crossings }) => ({ x: parameters.ze, y: crossings.at(-1).value })),
  });
  const packed = await scan({
    model,
    ...sector,
    vary: "ze",
    values: [0.1, 0.3, 1, 3, 10],
    set: { z0: 0, zi: 1 },
    widths: diagonal.slice(-2),
  });
  console.log(
    `${order} at full packing: ${packed.samples.map(({ value, phase }) => `${phase} at r = ${value}`).join(", ")}`,
  );
}

await save("2-rectangles", {
  title: "Where 2 × k rectangles order",
  x: { label: "$z_e$", log: true },
  y: { label: "critical $z_i$" },
  series,
});
