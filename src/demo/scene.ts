// A sample as things to draw: capsules for the cylinder, and a flat picture.

import { isEmpty } from "../model/coverage.js";
import type { Offset } from "../model/lattice.js";
import { ROD_COLOURS, rodEnds, rodsSvg } from "../paper/report/sample-svg.js";
import type { Sample } from "../paper/studies/sample.js";
import { colouringOf, sampleGeometry } from "../report/piece-colours.js";
import { jointsOf, piecesSvg } from "../report/pieces-svg.js";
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

export function modelScene(sample: ModelSample): Scene {
  const geometry = sampleGeometry(sample);
  const { spacing } = geometry;
  const { legend, of } = colouringOf(sample);
  const capsules = sample.pieces.flatMap((piece) => {
    if (isEmpty(piece.kind)) return [];
    const joints = jointsOf(geometry, sample.point.width, piece);
    const { colour } = legend[of(piece)];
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
