// What one site may do in a model of hard objects, and all that the sites of a cell may do together.

import { InputError } from "../common/errors.js";
import type { Offset } from "./lattice.js";
import { MODEL_LIMITS } from "./limits.js";
import { COVERED, FREE, type Part, type TileMove } from "./rules.js";

export interface SiteMove extends Part, Pick<TileMove, "factors" | "casts"> {
  site: number;
  /** The mark that the site must carry. */
  on: number;
}

export function covering(cells: readonly Offset[]): SiteMove["casts"] {
  return cells.map((at) => ({ at, mark: COVERED }));
}

/** Numbers the marks past FREE and COVERED, and pairs each with its mirror image. */
export class Marks {
  readonly mirror = [FREE, COVERED];
  private readonly numbers = new Map<string, number>();

  of(name: string, imageName: string): number {
    for (const each of [name, imageName]) {
      if (!this.numbers.has(each)) this.numbers.set(each, 2 + this.numbers.size);
    }
    const [mark, image] = [Number(this.numbers.get(name)), Number(this.numbers.get(imageName))];
    this.mirror[mark] = image;
    this.mirror[image] = mark;
    return mark;
  }
}

/** The same moves, where each kind marks the sites that it covers in its own way. */
export function withNamedCovers(moves: readonly SiteMove[], marks: Marks): SiteMove[] {
  const markOf = (kind: number): number => marks.of(`covered by ${kind}`, `covered by ${kind}`);
  const kinds = new Set(
    moves.filter(({ casts }) => casts.some(({ mark }) => mark === COVERED)).map(({ kind }) => kind),
  );
  return moves.flatMap((move) =>
    move.on === COVERED
      ? Array.from(kinds, (kind) => ({ ...move, on: markOf(kind), kind }))
      : {
          ...move,
          casts: move.casts.map(({ at, mark }) => ({ at, mark: mark === COVERED ? markOf(move.kind) : mark })),
        },
  );
}

/** A mark that one site casts on another of its cell is spent at once, and need not come from outside. */
function extended(earlier: TileMove, { site, on, factors, casts, ...part }: SiteMove): TileMove[] {
  const marks = [...earlier.on, on];
  const all = [...earlier.casts, ...casts];
  if (new Set(all.map(({ at }) => at.join())).size < all.length) return [];
  const isSpent = ({ at }: TileMove["casts"][number]): boolean => at[0] === 0 && at[1] <= site;
  for (const { at, mark } of all.filter(isSpent)) {
    if (marks[at[1]] !== mark) return [];
    marks[at[1]] = FREE;
  }
  return [
    {
      on: marks,
      factors: [...earlier.factors, ...factors],
      parts: [...earlier.parts, part],
      casts: all.filter((cast) => !isSpent(cast)),
    },
  ];
}

export function cellMoves(moves: readonly SiteMove[], sites: number): TileMove[] {
  let combined: TileMove[] = [{ on: [], factors: [], parts: [], casts: [] }];
  for (let site = 0; site < sites; site++) {
    const options = moves.filter((move) => move.site === site);
    if (site && combined.length * options.length > MODEL_LIMITS.cellMoves)
      throw new InputError(
        `the particles and rods can lie in a cell in over ${MODEL_LIMITS.cellMoves} ways, which is the limit`,
      );
    combined = combined.flatMap((earlier) => options.flatMap((option) => extended(earlier, option)));
  }
  return combined;
}
