// A sample as things to draw: capsules for the cylinder, and a flat picture.

import { GEOMETRIES, type Offset } from "../model/lattice.js";
import { ROD_COLOURS, rodEnds, rodsSvg } from "../paper/report/sample-svg.js";
import type { Sample } from "../paper/studies/sample.js";
import { type Joint, jointsOf, kindColours, piecesSvg } from "../report/pieces-svg.js";
import type { ModelSample } from "../studies/sample.js";

/** Its ends are (along the strip from its start, round it). */
export interface Capsule {
  from: Offset;
  to: Offset;
  colour: string;
}

export interface Scene {
  length: number;
  circumference: number;
  capsules: Capsule[];
  flat(): string;
}

/** Of a lattice step, so that the pieces nearly touch. */
const STEP = 0.56;
/** Round the circle of orientations, with blue opposite orange as for the paper's rods. */
const WHEEL = [
  "#2b7bd6",
  "#5b68d8",
  "#8a5ccf",
  "#c25bb0",
  "#d9527f",
  "#e56a4a",
  "#ef8a1d",
  "#c9a516",
  "#5fa83c",
  "#1ba36f",
  "#15a0a0",
  "#1f90c0",
];

/** One capsule per bond, so that a rod follows the curve of the cylinder. */
export function rodScene(sample: Sample): Scene {
  const capsules = sample.rods.flatMap((rod) => {
    const [first, start, last, end] = rodEnds(rod);
    const spot = (bond: number): Offset => [(first + bond) / 2, start + ((end - start) * bond) / (last - first)];
    return Array.from({ length: last - first }, (_, bond) => ({
      from: spot(bond),
      to: spot(bond + 1),
      colour: ROD_COLOURS[rod.direction],
    }));
  });
  return { length: (sample.rows - 1) / 2, circumference: sample.point.width, capsules, flat: () => rodsSvg(sample) };
}

/** The mean direction of these links, each angle counted from `zero` and multiplied by `order`. In turns. */
function heading(links: readonly Offset[], order: number, zero: number): number | undefined {
  const angles = links.map(([down, across]) => order * (Math.atan2(down, across) - zero));
  const [x, y] = [Math.cos, Math.sin].map((part) => angles.reduce((sum, angle) => sum + part(angle), 0));
  return Math.hypot(x, y) > 1e-6 ? Math.atan2(y, x) / (2 * Math.PI) : undefined;
}

/** By the piece's long axis, or else by the way that its one busiest cell points, as the corner of an L does. */
function orientationColour(joints: readonly Joint[], zero: number): string {
  const [busiest, next] = joints.toSorted((a, b) => b.links.length - a.links.length);
  const hasCorner = busiest.links.length > next?.links.length;
  const turns =
    heading(
      joints.flatMap(({ links }) => links),
      2,
      zero,
    ) ?? (hasCorner ? heading(busiest.links, 1, zero + Math.PI / 4) : 0);
  return WHEEL[Math.round(WHEEL.length * (1 + (turns ?? 0))) % WHEEL.length];
}

/** Colours tell the kinds apart, or the orientations where there is one kind. */
export function modelScene(sample: ModelSample): Scene {
  const { spacing } = GEOMETRIES[sample.lattice][sample.strip];
  const colours = kindColours(sample.kinds);
  const zero = sample.strip === "diagonal" ? Math.PI / 4 : 0;
  const capsules = sample.pieces.flatMap((piece) => {
    if (piece.kind === "vacancy") return [];
    const joints = jointsOf(sample, piece);
    const colour =
      sample.kinds.length > 1 ? colours[sample.kinds.indexOf(piece.kind)] : orientationColour(joints, zero);
    return joints.flatMap(({ at: [along, round], links }) => {
      // A link is listed at both of its ends, and a lone cell is a capsule of next to no length.
      const forward = links.length ? links.filter(([down, across]) => (down || across) > 0) : [[1e-3, 0]];
      return forward.map(
        ([down, across]): Capsule => ({
          from: [STEP * along, STEP * round],
          to: [STEP * (along + down), STEP * (round + across)],
          colour,
        }),
      );
    });
  });
  return {
    length: STEP * (sample.rows - 0.5) * spacing.row,
    circumference: STEP * sample.point.width * spacing.column,
    capsules,
    flat: () => piecesSvg(sample),
  };
}
