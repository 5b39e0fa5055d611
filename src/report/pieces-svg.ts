// A model's configuration, unrolled: the strip runs from left to right, and its top edge joins its bottom edge, unless they are walls.

import { type Base, cross, dot, type Geometry, neighbours, type Offset, plus } from "../model/lattice.js";
import { describeParameters } from "../model/parameters.js";
import type { ModelSample, Piece } from "../studies/sample.js";
import { escapeMarkup } from "./format.js";
import { colouringOf, sampleGeometry } from "./piece-colours.js";

/** Pixels per lattice step. */
export const SCALE = 20;
/** In lattice steps: the thickness of a piece, the size of the letters, and about the width of one. */
export const THICKNESS = 0.72;
const FONT = { size: 0.7, advance: 0.4 };

/** A cell of a piece, and the steps to the cells that it is drawn joined to. Both are distances along the strip, and round it. */
export interface Joint {
  at: Offset;
  links: Offset[];
}

export function short(x: number): number {
  return Number(x.toFixed(3));
}

/** The steps from a cell to its neighbours in a shape. Those across a square of four cells fill the shape's inside. */
export function linksOf(base: Base, has: (step: Offset) => boolean): Offset[] {
  const steps = neighbours(base);
  const corners =
    base === "square" ? steps.map((step, i) => [step, steps[(i + 1) % 4], plus(step, steps[(i + 1) % 4])]) : [];
  return [...steps.filter(has), ...corners.filter((three) => three.every(has)).map((three) => three[2])];
}

/** A step of the base in the picture: along the strip, and across it. A ring's rows stand upright, and walls lie level. */
function inPicture({ base, vectors, spacing, position, hasWalls }: Geometry, step: Offset): Offset {
  if (!hasWalls) return [position(step)[1] * spacing.row, position(step)[0] * spacing.column];
  const [round, onward] = vectors;
  const length = Math.sqrt(dot(base, onward, onward));
  return [
    dot(base, step, onward) / length,
    (cross(step, onward) / cross(round, onward)) * ((spacing.column * spacing.row) / length),
  ];
}

export function jointsOf(geometry: Geometry, width: number, { cells }: Piece): Joint[] {
  const { spacing, hasWalls } = geometry;
  const wrapped = (column: number): number => (hasWalls ? column : ((column % width) + width) % width);
  const own = new Set(cells.map(String));
  const foot = Math.min(...geometry.sites.map(({ at }) => geometry.position(at)[1]));
  return cells.map((cell) => {
    const point = geometry.pointAt(cell);
    const links = linksOf(geometry.base, (step) => {
      const far = geometry.place(plus(point, step));
      return far !== undefined && own.has(`${wrapped(far[0])},${far[1]}`);
    });
    const [round, along] = geometry.position(point);
    return {
      at: hasWalls ? inPicture(geometry, point) : [(along - foot) * spacing.row, wrapped(round) * spacing.column],
      links: links.map((step) => inPicture(geometry, step)),
    };
  });
}

/** Each cell draws its half of each link, so a piece that crosses the seam shows on both sides. */
export function jointsPath(joints: readonly Joint[]): string {
  return joints
    .flatMap(({ at, links }) =>
      (links.length ? links : [[0, 0]]).map(([x, y]) => `M${at.map(short).join(" ")}l${short(x / 2)} ${short(y / 2)}`),
    )
    .join("");
}

/** Two walls from the left edge to `end`, just clear of the sites at these heights. */
export function wallsSvg(end: number, top: number, bottom: number): string {
  const lines = [top - 0.65, bottom + 0.65].map(
    (y) => `<line x1="-0.5" x2="${end}" y1="${short(y)}" y2="${short(y)}"/>`,
  );
  return `<g class="walls" stroke="#555555" stroke-width="0.3">${lines.join("")}</g>`;
}

/** The least and the greatest of each coordinate, among the sites of a sample between walls. */
function boundsOf(geometry: Geometry, width: number, rows: number): Offset[] {
  const sites = geometry.sites.length;
  const corners = [0, width - 1].flatMap((column) =>
    [0, rows - 1].flatMap((row) =>
      geometry.sites.map((_, site) => inPicture(geometry, geometry.pointAt([column, row * sites + site]))),
    ),
  );
  return [Math.min, Math.max].map((pick) => [pick(...corners.map(([x]) => x)), pick(...corners.map(([, y]) => y))]);
}

export function piecesSvg(sample: ModelSample): string {
  const { model, point, rows, seed, pieces } = sample;
  const geometry = sampleGeometry(sample);
  const { hasWalls, spacing } = geometry;
  const { legend, of } = colouringOf(sample);
  const [origin, corner]: Offset[] = hasWalls ? boundsOf(geometry, point.width, rows) : [[0, 0]];
  const paths = legend.map(() => "");
  const joints = pieces.map((piece) =>
    jointsOf(geometry, point.width, piece).map(({ at, links }) => ({ at: plus(at, origin, -1), links })),
  );
  for (const [i, piece] of pieces.entries()) paths[of(piece)] += jointsPath(joints[i]);

  const at = [`L = ${point.width}`, ...describeParameters(point.parameters), `seed ${seed}`].join(", ");
  const notes = [
    `${model} at ${at}`,
    hasWalls ? "The grey bars are hard walls." : "The dashed edges are joined: the strip is periodic across them.",
  ];
  const size = hasWalls
    ? plus(plus(corner, origin, -1), [0.5, 1.3])
    : [rows * spacing.row, point.width * spacing.column];
  const [end, around] = size.map(short);
  const length = short(1.6 + Math.max(end, ...notes.map((note) => FONT.advance * note.length)));
  const height = short(around + legend.length + notes.length + 2);
  const line = (i: number): number => short(around + 1 + i);
  const texts = [
    ...legend.map(
      ({ name, colour }, i) =>
        `<circle cy="${line(i)}" r="0.3" fill="${colour}"/><text x="0.6" y="${line(i)}" dy="0.25">${escapeMarkup(name)}</text>`,
    ),
    ...notes.map((note, i) => `<text x="-0.3" y="${line(legend.length + i)}" dy="0.25">${escapeMarkup(note)}</text>`),
  ];
  const lowest = joints.flat().reduce((most, joint) => Math.max(most, joint.at[1]), around - 1);
  const edges = hasWalls
    ? wallsSvg(end, 0, corner[1] - origin[1])
    : `<g stroke="#555555" stroke-width="0.06" stroke-dasharray="0.3 0.2">${[-0.5, short(lowest + 0.5)].map((y) => `<line x1="-0.5" x2="${end}" y1="${y}" y2="${y}"/>`).join("")}</g>`;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${short(SCALE * length)}" height="${short(SCALE * height)}" viewBox="-0.8 -1 ${length} ${height}" role="img">
<title>${escapeMarkup(`${model} in equilibrium at ${at}`)}</title>
<g fill="none" stroke-width="${THICKNESS}" stroke-linecap="round">
${paths.map((path, i) => `<path stroke="${legend[i].colour}" d="${path}"/>`).join("\n")}
</g>
${edges}
<g font-family="sans-serif" font-size="${FONT.size}">
${texts.join("\n")}
</g>
</svg>
`;
}
