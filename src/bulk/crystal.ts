// Where the objects of a phase lie within its cell.

import { Numbering } from "../common/budget.js";
import { largest, tabulate } from "../common/range.js";
import { FEWEST_POINTS, type FixedPoint, truncationOfList } from "./bars.js";
import { areaOf, type Supercell, shifted } from "./supercell.js";
import type { Anchor } from "./tensor/entry.js";
import type { SiteTensor } from "./tensor/site-tensor.js";

export interface Crystal {
  /** By position of the primitive cell, site and kind. */
  occupancy: number[][][];
  /** Each way in which an object can lie, with the chance of that at each position. */
  placements: (Anchor & { chances: number[] })[];
  /** Of all these. */
  error: number;
}

function tally(
  tensor: SiteTensor,
  cell: Supercell,
  primitive: Supercell,
  probabilities: Float64Array,
): Omit<Crystal, "error"> {
  const { entries, sites, kinds } = tensor;
  const area = areaOf(primitive);
  const occupancy = tabulate(area, () => tabulate(sites, () => Array<number>(kinds).fill(0)));
  const placements = new Numbering<Crystal["placements"][number]>();
  for (const [i, { covers, anchors }] of entries.entries()) {
    const lists = anchors.map(
      (own) =>
        placements.item(`${own.kind} ${own.orientation} ${own.cells}`, () => ({ ...own, chances: Array(area).fill(0) }))
          .chances,
    );
    for (let at = 0; at < areaOf(cell); at++) {
      const chance = (probabilities[at * entries.length + i] * area) / areaOf(cell);
      const home = shifted(primitive, 0, at % cell.columns, Math.floor(at / cell.columns));
      for (const { column, row, site, kind } of covers)
        occupancy[shifted(primitive, home, column, row)][site][kind] += chance;
      for (const chances of lists) chances[home] += chance;
    }
  }
  return { occupancy, placements: placements.items };
}

/** From the fixed points on a supercell, whose phase has this primitive cell. `least` is the bar of its other averages. */
export function crystalOf(
  tensor: SiteTensor,
  cell: Supercell,
  primitive: Supercell,
  series: readonly FixedPoint[],
  least: number,
): Crystal {
  const tallies = series
    .slice(-FEWEST_POINTS)
    .map(({ probabilities }) => tally(tensor, cell, primitive, probabilities));
  const lists = tallies.map(({ occupancy, placements }) => [
    ...occupancy.flat(2),
    ...placements.flatMap(({ chances }) => chances),
  ]);
  const last = lists[lists.length - 1];
  const truncation =
    lists.length < FEWEST_POINTS
      ? 2 * largest(last.map((x, i) => Math.abs(x - lists[0][i])))
      : truncationOfList(series, lists, least);
  return { ...tallies[tallies.length - 1], error: Math.max(least, truncation) };
}
