// The name of a crystal's cell in Wood's notation, which compares it with the cell of the lattice beneath.

import { range } from "../common/range.js";
import { type Base, cross, dot, type Geometry, type Offset, opposite, plus } from "../model/lattice.js";
import type { Supercell } from "./supercell.js";

export interface Superstructure {
  /** The shortest two that span the primitive cell, in steps of the lattice. */
  vectors: [Offset, Offset];
  /** Null where Wood's notation has none. */
  name: string | null;
}

type Basis = [Offset, Offset];

/** Lagrange's reduction, which leaves the shortest two vectors, in the order of a left turn. */
function reduced(base: Base, [p, q]: readonly Offset[]): Basis {
  if (dot(base, q, q) < dot(base, p, p)) return reduced(base, [q, p]);
  const shorter = plus(q, p, -Math.round(dot(base, p, q) / dot(base, p, p)));
  if (dot(base, shorter, shorter) < dot(base, q, q)) return reduced(base, [p, shorter]);
  return [p, cross(p, q) > 0 ? q : opposite(q)];
}

function contains([p, q]: Basis, vector: Offset): boolean {
  const area = cross(p, q);
  return cross(vector, q) % area === 0 && cross(p, vector) % area === 0;
}

/** All pairs of a lattice's vectors that span it and are as short as the shortest two. */
function shortestBases(base: Base, [p, q]: Basis): Basis[] {
  const vectors = [p, q, plus(p, q), plus(p, q, -1)].flatMap((own) => [own, opposite(own)]);
  const sizeOf = (pair: Basis): number => dot(base, pair[0], pair[0]) + dot(base, pair[1], pair[1]);
  return vectors
    .flatMap((a) => vectors.map((b): Basis => [a, b]))
    .filter((pair) => cross(...pair) === cross(p, q) && sizeOf(pair) === sizeOf([p, q]));
}

/** A primitive or a centred cell along the lattice's own axes. */
function alignedName(crystal: Basis, [a, b]: Basis, isIsotropic: boolean): string | undefined {
  const area = Math.abs(cross(...crystal) / cross(a, b));
  const [m, n] = [a, b].map((axis) =>
    Number(range(1, area).find((times) => contains(crystal, plus([0, 0], axis, times)))),
  );
  const sides = isIsotropic && m < n ? `(${n}×${m})` : `(${m}×${n})`;
  if (m * n === area) return `p${sides}`;
  return m * n === 2 * area ? `c${sides}` : undefined;
}

function rootText(square: number): string {
  const whole = range(1, square).findLast((factor) => square % factor ** 2 === 0) ?? 1;
  const rest = square / whole ** 2;
  return rest === 1 ? `${whole}` : `${whole > 1 ? whole : ""}√${rest}`;
}

/** A cell with the lattice's own angle, turned by the least angle. */
function turnedName(base: Base, crystal: Basis, axes: Basis): string | undefined {
  const angleOf = (p: Offset, q: Offset): number =>
    (180 / Math.PI) * Math.acos(Math.min(1, dot(base, p, q) / Math.sqrt(dot(base, p, p) * dot(base, q, q))));
  const names = shortestBases(base, crystal).flatMap((own) =>
    shortestBases(base, axes).flatMap((beneath) => {
      const squares = own.map((vector, i) => dot(base, vector, vector) / dot(base, beneath[i], beneath[i]));
      if (Math.abs(angleOf(...own) - angleOf(...beneath)) > 1e-4 || !squares.every(Number.isInteger)) return [];
      const angle = Number(angleOf(own[0], beneath[0]).toFixed(1));
      return {
        angle,
        name: `(${squares
          .sort((a, b) => b - a)
          .map(rootText)
          .join("×")})R${angle}°`,
      };
    }),
  );
  return names.sort((a, b) => a.angle - b.angle).at(0)?.name;
}

/** Where a rotation leaves the model as it is, the images of a cell get one name. */
export function superstructureOf(
  { base, vectors: [round, onward] }: Pick<Geometry, "base" | "vectors">,
  { columns, rows, shear }: Supercell,
  isIsotropic: boolean,
): Superstructure {
  const inSteps = (across: number, down: number): Offset => plus(plus([0, 0], round, across), onward, down);
  const vectors = reduced(base, [inSteps(columns, 0), inSteps(shear, rows)]);
  const axes = reduced(base, [round, onward]);
  const aligned = [axes, ...shortestBases(base, axes)].flatMap((own) => alignedName(vectors, own, isIsotropic) ?? []);
  return {
    vectors,
    name: aligned.find((name) => name.startsWith("p")) ?? aligned.at(0) ?? turnedName(base, vectors, axes) ?? null,
  };
}
