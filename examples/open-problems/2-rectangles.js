// 2 × k rectangles of all lengths. Which of the nematic, columnar and sublattice phases are left?
//
// On the diagonal strip nematic order is a mirror-odd level at momentum 0, and columnar order lies at momentum 1/2. A
// nematic phase would have the first without the second, and a sublattice phase the second without the first.

import { bulk, line, scan } from "polyrods";
import { isBrief, linePoints, report, save, widths } from "./common.js";

const model = {
  lattice: "square",
  strip: "diagonal",
  parameters: { z0: 1, zi: 2, ze: 1 },
  vacancy: "z0",
  rods: [{ name: "rod", thickness: 2, lengths: { 2: "ze^2" }, growth: "zi", count: "directions" }],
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

// The endless lattice shows the phases themselves. A nematic one has order and no period, and a columnar one has period 2.
const WINDOWS = [
  [0.05, [1.03, 1.04, 1.05, 1.06, 1.07, 1.09]],
  [0.1, [1.13, 1.14, 1.15, 1.155, 1.16, 1.17]],
  [0.15, [1.235, 1.243, 1.246, 1.249, 1.252, 1.255, 1.265]],
  [0.2, [1.33, 1.34, 1.343, 1.345, 1.347, 1.35, 1.36]],
];
const phases = { isotropic: [], nematic: [], columnar: [] };
for (const [own, zi] of isBrief ? [[0.05, [1.2]]] : WINDOWS) {
  const { points } = await bulk({ model: "rectangles", set: { ze: own, zi }, tolerance: 1e-3 });
  const names = points.map(({ parameters, cell, orderParameter }) => {
    const name =
      cell &&
      orderParameter &&
      (cell[0] * cell[1] > 1 ? "columnar" : orderParameter.value > 0 ? "nematic" : "isotropic");
    phases[name]?.push({ x: parameters.zi, y: orderParameter.value, error: orderParameter.error });
    return `${name ?? "undecided"} at ${parameters.zi}`;
  });
  console.log(`the endless lattice, ze = ${own}: ${names.join(", ")}`);
}

await save("2-window", {
  title: "The phases of 2 × k rectangles at ze = 0.05, 0.1, 0.15 and 0.2",
  x: { label: "$z_i$" },
  y: { label: "order parameter" },
  series: Object.entries(phases).map(([name, points]) => ({ name, points, style: "dots" })),
});
