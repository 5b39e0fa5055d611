// A configuration of rods, unrolled: the strip runs from left to right, and its top edge joins its bottom edge, unless they are walls.

import { SCALE, wallsSvg } from "../../report/pieces-svg.js";
import type { Rod, Sample } from "../studies/sample.js";
import { describePoint } from "../weights.js";

/** Blue and orange stay apart for colour-blind eyes. */
export const ROD_COLOURS = { x: "#2b7bd6", y: "#ef8a1d" } as const;
/** Pixels per site around the strip. A row advances half as far. */
const SPACING = 28;

/** Where a rod's first site lies around the strip, in sites, and how far each further one moves. */
export function rodTrack({ direction, row, column }: Rod): [start: number, step: number] {
  return [column + row / 2, direction === "x" ? 0.5 : -0.5];
}

/** From the first site to the last, in (rows, sites around), and on past the edge of the sample where the rod goes on. */
export function rodEnds(rod: Rod): [number, number, number, number] {
  const [start, step] = rodTrack(rod);
  const from = rod.entersBefore ? -1 : 0;
  const to = rod.length - (rod.leavesAfter ? 0 : 1);
  return [rod.row + from, start + step * from, rod.row + to, start + step * to];
}

function slitSvg({ point, rows, seed, rods }: Sample): string {
  const { width } = point;
  const paths = { x: "", y: "" };
  for (const { direction, row, column, length, entersBefore, leavesAfter } of rods) {
    const [before, after] = [Number(entersBefore) / 2, Number(leavesAfter) / 2];
    paths[direction] += `M${row - before} ${column}${direction === "x" ? "v" : "h"}${length - 1 + before + after}`;
  }
  const [length, height] = [rows, width + 1];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${SCALE * length}" height="${SCALE * height}" viewBox="-0.5 -1 ${length} ${height}" role="img">
<title>Rods in equilibrium between walls at ${describePoint(point)}, seed ${seed}</title>
<pattern id="sites" x="-0.5" y="-0.5" width="1" height="1" patternUnits="userSpaceOnUse" fill="#999"><circle cx="0.5" cy="0.5" r="0.07"/></pattern>
<rect x="-0.5" y="-0.5" width="${length}" height="${width}" fill="url(#sites)"/>
<g fill="none" stroke-width="0.6" stroke-linecap="round">
<path stroke="${ROD_COLOURS.x}" d="${paths.x}"/>
<path stroke="${ROD_COLOURS.y}" d="${paths.y}"/>
</g>
${wallsSvg(rows - 0.5, 0, width - 1)}
</svg>
`;
}

export function rodsSvg(sample: Sample): string {
  const { point, rows, seed, rods } = sample;
  if (point.boundary) return slitSvg(sample);
  const { width } = point;
  const paths = { x: "", y: "" };
  for (const rod of rods) {
    const [x1, y1, x2, y2] = rodEnds(rod);
    // A rod is drawn once for each turn around the strip that it shows in.
    for (let turn = Math.floor((Math.min(y1, y2) - 1) / width); turn * width <= Math.max(y1, y2) + 1; turn++) {
      paths[rod.direction] += `M${x1 / 2} ${y1 - turn * width}L${x2 / 2} ${y2 - turn * width}`;
    }
  }
  const box = `x="-0.25" y="-0.25" width="${rows / 2}" height="${width}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${(SPACING * rows) / 2}" height="${SPACING * width}" viewBox="-0.25 -0.25 ${rows / 2} ${width}" role="img">
<title>Rods in equilibrium at ${describePoint(point)}, seed ${seed}</title>
<pattern id="sites" x="-0.25" y="-0.25" width="1" height="1" patternUnits="userSpaceOnUse" fill="#999"><circle cx="0.25" cy="0.25" r="0.05"/><circle cx="0.75" cy="0.75" r="0.05"/></pattern>
<rect ${box} fill="url(#sites)"/>
<clipPath id="sampled"><rect ${box}/></clipPath>
<g clip-path="url(#sampled)" fill="none" stroke-width="0.42" stroke-linecap="round">
<path stroke="${ROD_COLOURS.x}" d="${paths.x}"/>
<path stroke="${ROD_COLOURS.y}" d="${paths.y}"/>
</g>
</svg>
`;
}
