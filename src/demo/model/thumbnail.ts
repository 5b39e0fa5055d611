// A small picture of a model, drawn from its file.

import { tabulate } from "../../common/range.js";
import type { ModelFile, RodsFile } from "../../model/file.js";
import { type Base, inPlane, type Offset, turn } from "../../model/lattice.js";
import { cellsOf } from "../../model/shapes.js";
import { shellOffsets } from "../../model/terms.js";
import { modelGeometry } from "../../model/unit-cell.js";
import { kindColours } from "../../report/piece-colours.js";
import { patch, placements } from "./shapes.js";

const SIZE = 5;

function rodShapes({ lengths, growth, thickness = 1 }: RodsFile, lattice: ModelFile["lattice"]): Offset[][] {
  const listed = Object.keys(lengths).map(Number);
  const shown = [...listed, ...(growth ? [3, 5] : listed.length > 1 ? [] : listed)].reverse();
  const cell = (along: number, across: number): Offset =>
    lattice === "honeycomb" ? [along >> 1, (along + 1) >> 1] : [along, across];
  return shown.map((length) => tabulate(length * thickness, (i) => cell(i % length, Math.floor(i / length))));
}

/** Hard objects are packed into a patch, each turned once more than the last. */
function packed(file: ModelFile, base: Base, sites: readonly Offset[]): Offset[][] {
  const particles = (file.particles ?? []).map((particle) => cellsOf(particle));
  const shapes = [
    ...particles,
    ...particles,
    ...particles,
    ...(file.rods ?? []).flatMap((rods) => rodShapes(rods, file.lattice)),
  ];
  let free = sites;
  return shapes.slice(0, 4).map((shape, i) => {
    const turned = tabulate(i, () => 0).reduce((cells) => cells.map((cell) => turn(base, cell)), shape);
    const [cells = []] = [...placements(turned, free), ...placements(shape, free)];
    free = free.filter((site) => !cells.some((cell) => String(cell) === String(site)));
    return cells;
  });
}

export function thumbnail(file: ModelFile): string {
  const { states, pairs = [] } = file;
  const { base, place } = modelGeometry(file);
  const sites = patch(base, SIZE).filter(place);
  const xy = (site: Offset): string =>
    inPlane(base, site)
      .map((own, axis) => (axis ? -own : own).toFixed(2))
      .join(" ");
  const stroke = (colour: string, width: number, links: readonly (readonly Offset[])[]): string =>
    `<path stroke="${colour}" stroke-width="${width}" d="${links.map(([from, to = from]) => `M${xy(from)}L${xy(to)}`).join("")}"/>`;
  const linked = (cells: readonly Offset[]): Offset[][] =>
    cells.flatMap((p) =>
      cells.filter((q) => Math.hypot(...inPlane(base, [p[0] - q[0], p[1] - q[1]])) < 1.01).map((q) => [p, q]),
    );
  const marks = [
    stroke(
      "#9aa1ab",
      0.2,
      sites.map((site) => [site]),
    ),
  ];
  const colours = kindColours(["a", "b", "c", "d"]);
  const excluded = pairs
    .filter(({ weights }) => Object.values(weights).includes(0))
    .flatMap(({ offsets, shell = 1 }): readonly (readonly number[])[] => offsets ?? shellOffsets(base, shell));
  if (!states) marks.push(...packed(file, base, sites).map((cells, i) => stroke(colours[i], 0.66, linked(cells))));
  else if (excluded.length) {
    // One particle, and the sites that it keeps empty.
    const [a, b] = patch(base, SIZE)[(SIZE * SIZE) >> 1];
    const around = excluded.flatMap(([c, d]): Offset[][] => [[[a + c, b + d]], [[a - c, b - d]]]);
    marks.push(stroke(colours[1], 0.5, around), stroke(colours[0], 0.95, [[[a, b]]]));
  } else {
    // Domains of the states, in stripes.
    const kinds = Object.keys(states);
    const stripe = (i: number): Offset[][] =>
      sites.filter(([a, b]) => Math.floor((a + 2 * b + SIZE) / 4) % kinds.length === i).map((site) => [site]);
    marks.push(...kindColours(kinds).map((colour, i) => stroke(colour, 0.75, stripe(i))));
  }
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="-0.6 -4.5 5.6 5.1" aria-hidden="true" stroke-linecap="round">${marks.join("")}</svg>`;
}
