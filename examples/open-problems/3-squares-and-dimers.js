// 2 × 2 squares with dimers: the Kosterlitz–Thouless point at full packing, and the line with vacancies.
//
// The columnar order parameter has two levels: a negative one at momentum 0, and a mirror-odd one at momentum 1/2. The
// packed lattice is critical while their X stays above 1/8. Squares weigh 1 throughout.

import { levels, line } from "polyrods";
import { report, reportPhases, save, widths } from "./common.js";

const model = "squares-and-dimers";

async function columnarDimensions(width, zd) {
  const options = { model, width, set: { z0: 0, zd } };
  const along = (await levels({ ...options, momentum: 0, mirror: "even", count: 4 })).levels.find(
    ({ phase }) => phase > 3,
  );
  const [across] = (await levels({ ...options, momentum: "1/2", mirror: "odd", count: 1 })).levels;
  return { lower: along.scalingDimension, mean: (along.scalingDimension + across.scalingDimension) / 2 };
}

// The lower level reaches 1/8 too early, and the mean too late, if at all. The point lies between the two.
const packed = { lower: [], mean: [] };
for (const width of widths(8, 18, 2)) {
  for (const [name, points] of Object.entries(packed)) {
    const excess = async (zd) => (await columnarDimensions(width, zd))[name] - 1 / 8;
    let [low, high] = [0.14, 0.3];
    let [below, above] = [await excess(low), await excess(high)];
    if (below > 0 || above < 0) continue;
    let [zd, miss] = [low, below];
    while (Math.abs(miss) > 1e-4) {
      zd = low - (below * (high - low)) / (above - below);
      miss = await excess(zd);
      if (miss < 0) [low, below] = [zd, miss];
      else [high, above] = [zd, miss];
    }
    console.log(`full packing, L = ${width}: the ${name} X is 1/8 at zd = ${zd.toFixed(3)}`);
    points.push({ x: 1 / width, y: zd });
  }
}
await save("3-packed", {
  title: "Where the columnar X is 1/8, at full packing",
  x: { label: "1 / $L$", domain: [0, 0.13] },
  y: { label: "$z_d$" },
  series: Object.entries(packed).map(([name, points]) => ({ name: `the ${name} $X$`, points })),
});

// Below zd = 0.1 the upper level is far from scaling, and the mean has a second, false crossing.
const all = widths(10, 16, 2);
const { points, failures } = await line({
  model,
  vary: "zd",
  between: [0.1, 0.4],
  set: { z0: [0.025, 0.05, 0.1, 0.15] },
  levels: 2,
  momentum: [0, "1/2"],
  widths: all,
});
for (const { parameters, message } of failures) console.log(`z0 = ${parameters.z0}: ${message}`);
for (const point of points) report(`z0 = ${point.parameters.z0}`, point);
const series = all.slice(1).map((wide) => ({
  name: `widths ${wide - 2} and ${wide}`,
  points: points.flatMap(({ parameters, crossings }) =>
    crossings.filter((own) => own.widths[1] === wide).map(({ value }) => ({ x: parameters.z0, y: value })),
  ),
}));
await save("3-line", {
  title: "The edge of the columnar phase",
  x: { label: "weight of a vacancy" },
  y: { label: "$z_d$" },
  series,
});

for (const z0 of [0, 0.1]) await reportPhases({ model, set: { z0 }, vary: "zd", between: [0.05, 1] });
