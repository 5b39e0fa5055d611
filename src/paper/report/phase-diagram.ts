// The exactly known curves of the (ze, zi) plane.

import { BLUE, RED, type Series } from "../../report/chart.js";
import { betheCritical } from "../bethe.js";
import { isingPoint } from "../ising.js";

/** Values of ze that crowd toward 0, where the curves bend. */
function zeGrid(largest: number): number[] {
  return Array.from({ length: 120 }, (_, i) => largest * ((i + 1) / 120) ** 3);
}

export function betheSeries(largest: number): Series {
  const points = zeGrid(largest).map((ze) => ({ x: ze, y: betheCritical(ze).zi }));
  return { name: "Bethe lattice", points: [{ x: 0, y: 1 }, ...points], style: "line", colour: RED };
}

export function isingSeries(largest: number): Series[] {
  return [
    {
      name: "Ising line $z_i = 2 z_e^2$",
      points: zeGrid(largest).map((ze) => ({ x: ze, y: 2 * ze * ze })),
      style: "dashed",
      colour: BLUE,
    },
    { name: "Ising point", points: [{ x: isingPoint.ze, y: isingPoint.zi }], style: "ring", colour: BLUE },
  ];
}
