// A crystal on its lattice: each site with its occupancies, the particles where they are likely, and the primitive cell.

import type { Superstructure } from "../bulk/superstructure.js";
import { range } from "../common/range.js";
import { isEmpty } from "../model/coverage.js";
import { type Base, cross, inPlane, type Offset, plus } from "../model/lattice.js";
import type { Basis } from "../studies/bulk/point.js";
import type { Picture } from "./chart.js";
import { escapeMarkup } from "./format.js";
import { kindColours } from "./piece-colours.js";
import { jointsPath, linksOf, short, THICKNESS } from "./pieces-svg.js";

/** In pixels. */
const SIZE = { width: 620, height: 360, margin: 20, line: 19 };
/** The window is so many of the cell's longer vectors high, and at least so many steps. */
const WINDOW = { cells: 2.6, steps: 5.5 };
/** In steps. */
const RADIUS = 0.25;
/** More sites than this are too many to list. */
const MOST_LISTED = 8;

/** A disc, with a sector for each kind. */
function pie([x, y]: Offset, shares: readonly number[], colours: readonly string[]): string {
  let before = 0;
  const sectors = shares.map((share, kind) => {
    const start = before;
    before += share;
    // A stroke as wide as the radius, along a circle of half that, fills a sector.
    const round = Math.PI * RADIUS;
    return `<circle r="${RADIUS / 2}" stroke="${colours[kind]}" stroke-dasharray="${short(share * round)} 9" stroke-dashoffset="${short(-start * round)}"/>`;
  });
  return `<g transform="translate(${short(x)} ${short(y)}) rotate(-90)">${sectors.filter((_, kind) => shares[kind] > 0.002).join("")}</g>`;
}

export function crystalPicture(
  title: string,
  base: Base,
  { vectors, name }: Superstructure,
  { sites, particles }: Basis,
): Picture {
  const drawn = (point: Offset): Offset => [inPlane(base, point)[0], -inPlane(base, point)[1]];
  const kinds = Object.keys(sites[0].occupancy);
  const colours = kindColours(kinds);
  const [p, q] = vectors;
  const tall = Math.max(WINDOW.steps, WINDOW.cells * Math.hypot(...drawn(q)));
  const wide = (tall * SIZE.width) / SIZE.height;
  const isBest = (site: Basis["sites"][number]): number =>
    Math.max(...kinds.map((kind) => (isEmpty(kind) ? 0 : Number(site.occupancy[kind]?.value))));
  const origin = sites.reduce((best, own) => (isBest(own) > isBest(best) + 1e-6 ? own : best)).at;
  const centre = drawn(plus(plus(origin, p, 0.5), q, 0.5));
  const isSeen = (point: Offset, room: number): boolean =>
    drawn(point).every((x, axis) => Math.abs(x - centre[axis]) < [wide, tall][axis] / 2 + room);
  const reach = Math.ceil((2 * wide * Math.hypot(...drawn(q))) / Math.abs(cross(p, q))) + 4;
  const shifts = range(-reach, reach).flatMap((i) => range(-reach, reach).map((j) => plus(plus([0, 0], p, i), q, j)));

  const sharesOf = ({ occupancy }: Basis["sites"][number]): number[] =>
    kinds.map((kind) => occupancy[kind]?.value ?? 0);
  const discs = sites.flatMap((site) =>
    shifts
      .map((shift) => plus(site.at, shift))
      .filter((point) => isSeen(point, -RADIUS))
      .map((point) => pie(drawn(point), sharesOf(site), colours)),
  );
  const bodies = particles.map(({ kind, cells, chance }) => {
    const own = new Set(cells.map(String));
    const joints = shifts.flatMap((shift) =>
      cells
        .filter((cell) => isSeen(plus(cell, shift), -RADIUS))
        .map((cell) => ({
          at: drawn(plus(cell, shift)),
          links: linksOf(base, (step) => own.has(String(plus(cell, step)))).map(drawn),
        })),
    );
    return `<path stroke="${colours[kinds.indexOf(kind)]}" opacity="${short(0.4 * Number(chance?.value ?? 0))}" d="${jointsPath(joints)}"/>`;
  });
  const corners = [origin, plus(origin, p), plus(plus(origin, p), q), plus(origin, q)].map((point) =>
    drawn(point).map(short),
  );

  const filled = kinds.filter((kind) => !isEmpty(kind));
  const digitsOf = (site: Basis["sites"][number], kind: string): string => {
    const share = site.occupancy[kind];
    return share ? share.value.toFixed(Math.max(0, Math.min(3, Math.floor(-Math.log10(Number(share.error)))))) : "–";
  };
  const lines = filled.map((kind, i) => {
    const shares = [...new Set(sites.map((site) => digitsOf(site, kind)))].sort().reverse();
    const listed = shares.length > MOST_LISTED ? `${shares[0]} to ${shares[shares.length - 1]}` : shares.join(", ");
    const y = SIZE.height + SIZE.margin + SIZE.line * (i + 1);
    return `<circle cx="26" cy="${y - 4}" r="5" fill="${colours[kinds.indexOf(kind)]}"/><text x="38" y="${y}">${escapeMarkup(`${kind} on the sites of the cell: ${listed}`)}</text>`;
  });
  const caption = escapeMarkup(
    [name ?? `the cell ${vectors.map((own) => `(${own.join(", ")})`).join(", ")}`, title].filter(Boolean).join(" at "),
  );
  const height = SIZE.height + SIZE.margin + SIZE.line * (lines.length + 1);
  const box = [centre[0] - wide / 2, centre[1] - tall / 2, wide, tall].map(short).join(" ");
  return {
    height,
    svg: `<svg xmlns="http://www.w3.org/2000/svg" width="${SIZE.width}" height="${height}" viewBox="0 0 ${SIZE.width} ${height}" role="img" aria-label="${caption}" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="currentColor">
<text x="${SIZE.margin}" y="15">${caption}</text>
<svg x="${SIZE.margin}" y="${SIZE.margin}" width="${SIZE.width - 2 * SIZE.margin}" height="${SIZE.height}" viewBox="${box}" fill="none">
<g stroke-width="${THICKNESS}" stroke-linecap="round">${bodies.join("")}</g>
<g stroke-width="${RADIUS}">${discs.join("")}</g>
<polygon points="${corners.join(" ")}" stroke="currentColor" stroke-width="0.05"/>
</svg>
${lines.join("\n")}
</svg>`,
  };
}
