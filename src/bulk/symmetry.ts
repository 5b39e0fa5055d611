// The symmetry of a phase. Where a turn or a diagonal mirror leaves both the tensor and the far boundary as they are, most
// corners and edges are images of a few, and only those few are worked out. A mirror along an axis is not used: it would
// carry a cut into itself, and the cut would then have to be made in another way.

import { tabulate } from "../common/range.js";
import type { Start } from "./starts.js";
import { areaOf, STEPS, shifted } from "./supercell.js";
import type { Automorphism } from "./tensor/automorphisms.js";

export interface Symmetry extends Automorphism {
  /** The position that each position goes to. */
  positions: number[];
}

export function isMirror({ sides }: Automorphism): boolean {
  return sides[1] !== ((sides[0] + 1) & 3);
}

function composed(second: Symmetry, first: Symmetry): Symmetry {
  return {
    sides: first.sides.map((side) => second.sides[side]),
    values: first.values.map((own, axis) => own.map((value) => second.values[first.sides[axis] & 1][value])),
    positions: first.positions.map((at) => second.positions[at]),
  };
}

/** The group of these, unless it has a mirror along an axis, or two elements that move the sides alike. */
function generated(generators: readonly Symmetry[]): Symmetry[] | undefined {
  const group = generators.slice(0, 1);
  for (const element of group) {
    for (const generator of generators) {
      const product = composed(generator, element);
      const twin = group.find(({ sides }) => sides[0] === product.sides[0]);
      if (!twin) group.push(product);
      else if (JSON.stringify(twin) !== JSON.stringify(product)) return undefined;
    }
  }
  return group;
}

/** The automorphism with each translation after which it carries the start into itself. */
function symmetriesOf({ cell, boundary }: Start, { sides, values }: Automorphism): Symmetry[] {
  const [east, south] = [STEPS[sides[1]], STEPS[sides[2]]];
  const moved = (origin: number, x: number, y: number): number =>
    shifted(cell, origin, x * east[0] + y * south[0], x * east[1] + y * south[1]);
  if (moved(0, cell.columns, 0) !== 0 || moved(0, cell.shear, cell.rows) !== 0) return [];
  return boundary
    .map((_, origin) => ({
      sides,
      values,
      positions: boundary.map((_, at) => moved(origin, at % cell.columns, Math.floor(at / cell.columns))),
    }))
    .filter(({ positions }) =>
      boundary.every((own, at) =>
        own.every((weights, side) =>
          weights.every((weight, value) => weight === boundary[positions[at]][sides[side]][values[side & 1][value]]),
        ),
      ),
    );
}

/** A group of at most four elements, with the identity first. */
export function symmetryGroup(start: Start, automorphisms: readonly Automorphism[]): Symmetry[] {
  const identity: Symmetry = {
    sides: [0, 1, 2, 3],
    values: [0, 1].map((axis) => [...start.boundary[0][axis].keys()]),
    positions: tabulate(areaOf(start.cell), (at) => at),
  };
  let group = [identity];
  for (const automorphism of automorphisms) {
    if (group.some(({ sides }) => sides[0] === automorphism.sides[0])) continue;
    for (const symmetry of symmetriesOf(start, automorphism)) group = generated([...group, symmetry]) ?? group;
  }
  return group;
}
