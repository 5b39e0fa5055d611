// The colours of a sample's pieces. They tell the kinds apart, and where there is one kind, they show its order.

import { range } from "../common/range.js";
import { isEmpty } from "../model/coverage.js";
import { type Geometry, geometryOf, type Offset } from "../model/lattice.js";
import { modelGeometry } from "../model/unit-cell.js";
import type { ModelSample, Piece } from "../studies/sample.js";

/** Okabe and Ito's colours, which stay apart for colour-blind eyes. */
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#555555"];
const PALE = "#e4e4e4";

/** Between walls any period fits, and a weaker wave than this share of a perfect one is mostly noise. */
const FAINTEST = 0.5;

export function nthColour(index: number): string {
  return COLOURS[index % COLOURS.length];
}

export function kindColours(kinds: readonly string[]): string[] {
  const filled = kinds.filter((kind) => !isEmpty(kind));
  return kinds.map((kind) => (isEmpty(kind) ? PALE : nthColour(filled.indexOf(kind))));
}

export function sampleGeometry(sample: ModelSample): Geometry {
  const geometry = sample.cell ? geometryOf(sample.cell) : modelGeometry(sample);
  return { ...geometry, hasWalls: sample.point.boundary === "open" };
}

export interface Colouring {
  legend: { name: string; colour: string }[];
  /** A piece's place in the legend. */
  of(piece: Piece): number;
}

/**
 * The split of the base into n sublattices, (i a + j b) mod n, that the points favour most, among those that close round a
 * ring. It is the peak of their structure factor, less that of the lattice itself.
 */
function strongestWave(
  points: readonly Offset[],
  { vectors, hasWalls }: Geometry,
  width: number,
): { n: number; of(point: Offset): number } {
  const waves = range(2, COLOURS.length).flatMap((n) =>
    range(1, n * n - 1).map((k) => ({
      n,
      of: ([a, b]: Offset): number => ((((k % n) * a + Math.floor(k / n) * b) % n) + n) % n,
    })),
  );
  let [best, most] = [{ n: 1, of: (_: Offset): number => 0 }, hasWalls ? FAINTEST * points.length : 0];
  for (const { n, of } of waves) {
    if ((!hasWalls && (width * of(vectors[0])) % n) || vectors.every((vector) => of(vector) === 0)) continue;
    const [x, y] = [Math.cos, Math.sin].map((part) =>
      points.reduce((sum, point) => sum + part((2 * Math.PI * of(point)) / n), 0),
    );
    // A longer period must be clearly better.
    if (Math.hypot(x, y) > (n > best.n ? 1.2 : 1) * most + 1e-9) [best, most] = [{ n, of }, Math.hypot(x, y)];
  }
  return best;
}

export function colouringOf(sample: ModelSample): Colouring {
  const { kinds, pieces, point } = sample;
  const colours = kindColours(kinds);
  const byKind = kinds.map((name, i) => ({ name, colour: colours[i] }));
  const [kind, ...others] = kinds.filter((name) => !isEmpty(name));
  if (kind === undefined || others.length) return { legend: byKind, of: (piece) => kinds.indexOf(piece.kind) };

  const own = pieces.filter((piece) => piece.kind === kind);
  const geometry = sampleGeometry(sample);
  const orientations = own.reduce((count, { orientation = 0 }) => Math.max(count, orientation + 1), 1);
  // A piece that the first row cuts is placed by its last cell, and any other by its first.
  const [whole] = own.toSorted((a, b) => b.cells.length - a.cells.length);
  const anchor = ({ cells }: Piece): Offset => {
    const [first, last, wholeFirst, wholeLast] = [
      cells[0],
      cells[cells.length - 1],
      whole.cells[0],
      whole.cells[whole.cells.length - 1],
    ].map(geometry.pointAt);
    const isCut = cells.length < whole.cells.length && cells[0][1] < geometry.sites.length;
    return isCut ? [last[0] - wholeLast[0] + wholeFirst[0], last[1] - wholeLast[1] + wholeFirst[1]] : first;
  };
  const wave = orientations > 1 ? undefined : strongestWave(own.map(anchor), geometry, point.width);
  const count = wave?.n ?? orientations;
  const names = range(1, count).map((i) =>
    count === 1 ? kind : `${kind}, ${wave ? "sublattice" : "orientation"} ${i}`,
  );
  const empties = byKind.filter(({ name }) => isEmpty(name));
  return {
    legend: [...names.map((name, i) => ({ name, colour: nthColour(i) })), ...empties],
    of: (piece) =>
      piece.kind === kind
        ? (wave?.of(anchor(piece)) ?? piece.orientation ?? 0)
        : count + empties.findIndex(({ name }) => name === piece.kind),
  };
}
