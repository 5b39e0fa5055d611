// Monomers that bond end to end into rods: the critical line in temperature and density, and its class.

import { critical, line, spectrum } from "polyrods";
import { atCritical, place, report, save, shown, widths } from "./common.js";

const options = { model: "self-assembled-rods", momentum: 0, widths: widths(4, 12) };
const density = async (width, set) =>
  1 - (await spectrum({ model: options.model, momentum: 0, width, set })).points[0].occupancy.vacancy;

const points = [];
for (const point of (
  await line({ ...options, vary: "mu", between: [-1.2, 2], set: { T: [0.25, 0.3, 0.35, 0.4, 0.45, 0.5] } })
).points) {
  const { value, error } = await atCritical(point, density);
  report(`T = ${point.parameters.T}`, point);
  console.log(`  ρ = ${shown({ value, error })}`);
  points.push({ x: point.parameters.T, y: value, error });
}
const covered = await critical({ ...options, vary: "T", between: [0.4, 0.8], set: { z0: 0 } });
report("full coverage", covered);
points.push({ x: place(covered), y: 1 });

await save("6-self-assembly", {
  title: "The critical line of self-assembled rods",
  x: { label: "temperature" },
  y: { label: "density" },
  series: [{ name: "nematic above, isotropic below", points }],
});
