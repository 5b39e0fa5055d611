// Rods of one length k on the square lattice: at which density do they turn nematic, and do those of length 6?
//
// They are longer than a useful strip is wide, so all is read from the endless lattice. The nematic order Q = (ρx − ρy) / ρ is
// known only some way above the transition. Simulations put that in the Ising class, where Q⁸ falls to 0 linearly. The
// function −ln(1 − Q⁸) does so too, and is nearly straight in ln z much further out.

import { bulk, critical } from "polyrods";
import { isBrief, save, saveValues, shown } from "./common.js";

/** Each length, with an activity within some percent of its transition. */
const LENGTHS = isBrief
  ? [[12, 0.12]]
  : [
      [7, 3.9],
      [8, 0.98],
      [9, 0.46],
      [10, 0.27],
      [11, 0.176],
      [12, 0.123],
      [14, 0.069],
    ];
/** The distances from there in ln z, below and above. For k = 7 the order grows more slowly, and they are larger. */
const STEPS = { below: [-0.25, -0.12], above: [0.12, 0.2, 0.3, 0.42] };
const EFFORT = { tolerance: 1e-3, effort: isBrief ? 0.1 : 1.5 };

const rodsOf = (k) => ({ lattice: "square", parameters: { z: 1 }, rods: [{ name: "rod", lengths: { [k]: "z" } }] });

/** The polynomial through these points [x, y], at x. */
function through(points, at) {
  const termOf = ([x, y]) =>
    points.reduce((term, [other]) => (other === x ? term : (term * (at - other)) / (x - other)), y);
  return points.reduce((sum, point) => sum + termOf(point), 0);
}

/** Nothing unless the two sides show their phases. */
async function transitionOf({ model, vary, set }, near, stretch) {
  const sideOf = async (steps) => {
    const values = steps.map((step) => near * Math.exp(stretch * step));
    const { points } = await bulk({ model, set: { ...set, [vary]: values }, ...EFFORT });
    return points
      .filter(({ orderParameter, occupancy }) => orderParameter?.error < 0.01 && occupancy.rod)
      .map(({ parameters, orderParameter, occupancy: { rod } }) => ({
        x: Math.log(parameters[vary]),
        density: rod,
        order: orderParameter,
      }));
  };
  const below = (await sideOf(STEPS.below)).filter(({ order }) => order.value === 0);
  const above = (await sideOf(STEPS.above)).filter(({ order }) => order.value > 0).slice(0, 3);
  if (below.length < 2 || above.length < 3) return undefined;

  // The bar is the change from a line to a parabola, and what each point's own bar can do.
  const rootOf = (points, moved) =>
    through(
      points.map((own) => {
        const order = (own.order.value + (own === moved ? own.order.error : 0)) / own.density.value;
        return [-Math.log1p(-(order ** 8)), own.x];
      }),
      0,
    );
  const root = rootOf(above);
  const doubt = above.reduce(
    (sum, own) => sum + Math.abs(rootOf(above, own) - root),
    Math.abs(rootOf(above.slice(0, 2)) - root),
  );
  const [last, first] = [below[1], above[0]];
  if (!(root > last.x && root < first.x)) return undefined;

  // The density is not smooth there, so its bar spans the lines from either side and the line across.
  const densities = [below, [last, first], above.slice(0, 2)].flatMap((pair) =>
    [-doubt, doubt].map((shift) =>
      through(
        pair.map(({ x, density }) => [x, density.value]),
        root + shift,
      ),
    ),
  );
  const [least, most] = [Math.min(...densities), Math.max(...densities)];
  return {
    activity: { value: Math.exp(root), error: Math.exp(root) * Math.expm1(doubt) },
    density: { value: (least + most) / 2, error: (most - least) / 2 + 2 * last.density.error + first.density.error },
    sides: [last, first].map(({ density }) => density.value.toFixed(3)),
  };
}

function report(title, found) {
  const text =
    found &&
    `${shown(found.activity)}, ρ = ${shown(found.density)}; isotropic at ρ = ${found.sides[0]}, nematic at ${found.sides[1]}`;
  console.log(`${title} = ${text ?? "not found"}`);
}

const points = [];
for (const [k, near] of LENGTHS) {
  const found = await transitionOf({ model: rodsOf(k), vary: "z" }, near, k === 7 ? 2 : 1);
  report(`k = ${k}: z`, found);
  if (found) points.push({ length: { value: k, error: 0 }, density: found.density });
}
saveValues("one-length", points);
await save("8-one-length", {
  title: "The critical density of rods of one length",
  x: { label: "1 / $k$", domain: [0, 0.16] },
  y: { label: "critical $ρ$ $k$", domain: [4.6, 5.4] },
  series: [
    {
      name: "the endless lattice",
      points: points.map(({ length: { value: k }, density }) => ({
        x: 1 / k,
        y: k * density.value,
        error: k * density.error,
      })),
    },
    { name: "simulated, as $k$ → ∞", style: "dashed", colour: "grey", points: [0, 0.16].map((x) => ({ x, y: 4.8 })) },
  ],
});

if (!isBrief) {
  // The same estimate where strips know the answer.
  report(
    "the paper's rods at ze = 0.5: zi",
    await transitionOf({ model: "rods", vary: "zi", set: { ze: 0.5 } }, 1.5, 0.25),
  );
  const strips = await critical({ ze: 0.5, widths: [3, 4, 5, 6, 7, 8, 9, 10, 11] });
  console.log(`  by strips: ${shown(strips.critical)}, ρ = ${shown(strips.density)}`);

  const six = await bulk({ model: rodsOf(6), set: { z: [5, 10, 15, 25, 50, 100] }, ...EFFORT });
  for (const { parameters, occupancy, orderParameter } of six.points) {
    const [density, order] = [occupancy.rod, orderParameter].map((own) => (own ? shown(own) : "unknown"));
    console.log(`k = 6, z = ${parameters.z}: ρ = ${density}, order ${order}`);
  }
}
