// A tensor for hard particles that has all their symmetries. Each particle is cut into its cells, which share its weight. A
// bond inside a particle carries which of its inner bonds it is, and any other carries nothing.

import type { Offset } from "../../model/lattice.js";
import type { Model } from "../../model/model.js";
import { FREE } from "../../model/rules.js";
import { STEPS } from "../supercell.js";
import { type Entry, withNumberedLegs } from "./entry.js";

function isConnected(cells: readonly Offset[]): boolean {
  const reached = [cells[0]];
  for (const [x, y] of reached)
    reached.push(
      ...cells.filter((cell) => !reached.includes(cell) && Math.abs(cell[0] - x) + Math.abs(cell[1] - y) === 1),
    );
  return reached.length === cells.length;
}

/** Nothing unless a unit cell is one site, and the model is of particles whose cells hang together along rows and columns. */
export function cutParticles({ rules, file }: Model, values: Float64Array): Entry[] | undefined {
  if (rules.form !== "tiles" || rules.sites > 1 || rules.contacts || file.rods?.length) return undefined;
  const objects = rules.moves.filter(({ on, factors }) => on[0] === FREE && factors.every((i) => values[i] > 0));
  if (!objects.every(({ parts }) => isConnected(parts[0].cells))) return undefined;
  const pieces = objects.flatMap(({ factors, parts: [{ kind, cells, orientation = 0 }] }, object) =>
    cells.map(([x, y], piece) => ({
      labels: STEPS.map(([across, down]) =>
        cells.some((cell) => cell[0] === x + across && cell[1] === y + down)
          ? `${object} ${2 * x + across} ${2 * y + down}`
          : "",
      ),
      factors,
      powers: factors.map(() => 1 / cells.length),
      covers: [{ column: 0, row: 0, site: 0, kind, orientation }],
      occupants: [kind],
      anchors: piece ? [] : [{ kind, orientation, cells, isRod: false }],
    })),
  );
  return withNumberedLegs(pieces.map((piece, move) => ({ ...piece, move })));
}
