// Rods as moves. A rod goes slice by slice, and the mark on its next slice counts those behind.

import { InputError } from "../common/errors.js";
import { type Geometry, mirrored, type Offset, type Zigzag } from "./lattice.js";
import { MODEL_LIMITS } from "./limits.js";
import { COVERED, FREE, type Part, type Stretch, type Tagging, type TileMove, type Weigh } from "./rules.js";
import type { RodsFile } from "./schema.js";

/** What one site of a cell may do. */
export interface SiteMove extends Pick<Part, "kind" | "cells" | "rod">, Pick<TileMove, "factors" | "casts"> {
  /** 0 by default. */
  site?: number;
  on: number;
}

export function covering(cells: readonly Offset[]): SiteMove["casts"] {
  return cells.map((at) => ({ at, mark: COVERED }));
}

/** Numbers the marks that reserve sites for rods, and pairs each with its mirror image. */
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

/** The factors of each length, and of a step past the longest unless rods do not grow. */
type RodWeights = [lengths: Map<number, number[]>, growth: number[] | undefined];

/** A family's rods along one direction. */
interface Course extends Pick<Stretch, "direction" | "inRow" | "tagged"> {
  weights: RodWeights;
  kind: number;
}

function spelledOut([lengths, growth]: RodWeights, longest: number): RodWeights {
  const all = new Map(lengths);
  for (let length = Math.max(...lengths.keys()); growth && length < longest; length++)
    all.set(length + 1, [...(all.get(length) ?? []), ...growth]);
  return [all, undefined];
}

function rodWeights(family: RodsFile, index: number, weigh: Weigh): RodWeights {
  const lengths = new Map<number, number[]>();
  for (const [key, source] of Object.entries(family.lengths)) {
    if (!/^[1-9]\d*$/.test(key) || Number(key) > MODEL_LIMITS.rodLength) {
      throw new InputError(
        `rods[${index}].lengths has "${key}"; a length is a whole number from 1 to ${MODEL_LIMITS.rodLength}`,
      );
    }
    lengths.set(Number(key), weigh(source, "rods", index, "lengths", key));
  }
  if (lengths.size === 0) throw new InputError(`rods[${index}].lengths is empty`);
  const growth = family.growth ? weigh(family.growth, "rods", index, "growth") : undefined;
  // A rod grows from a marked site, and its first has no mark.
  if (growth && lengths.size === 1 && lengths.has(1)) lengths.set(2, [...(lengths.get(1) ?? []), ...growth]);
  return [lengths, growth];
}

function straightMoves(
  geometry: Geometry,
  thickness: number,
  { weights: [lengths, growth], kind, ...course }: Course,
  marks: Marks,
): SiteMove[] {
  const longest = Math.max(...lengths.keys());
  const [a, b] = geometry.directions[course.direction];
  const step = geometry.place([a, b]);
  const side = geometry.place([b, a]);
  const slice = Array.from({ length: thickness }, (_, lane): Offset => [lane * side[0], lane * side[1]]);
  const next = slice.map(([column, row]): Offset => [column + step[0], row + step[1]]);
  // The first lane decides for a slice. Where the mirror reverses the lanes, each needs a mark of its own.
  const across = side[1] === 0;
  const mark = (behind: number, lane: number): number => {
    if (lane > 0 && !across) return COVERED;
    const imageLane = across ? thickness - 1 - lane : lane;
    return marks.of([kind, step, behind, lane].join(), [kind, mirrored(geometry, step), behind, imageLane].join());
  };
  const moves: SiteMove[] = [];
  for (let behind = 0; behind < Math.max(1, growth ? longest : longest - 1); behind++) {
    const add = (factors: number[], casts: SiteMove["casts"], ends: boolean, cells: Offset[] = slice): void => {
      const rod = { ...course, behind, length: cells.length / thickness, ends };
      const own = behind ? [] : covering(slice.slice(1));
      moves.push({ on: behind ? mark(behind, 0) : FREE, factors, kind, cells, rod, casts: [...own, ...casts] });
    };
    const onward = (count: number): SiteMove["casts"] => next.map((at, lane) => ({ at, mark: mark(count, lane) }));
    const ending = lengths.get(behind + 1);
    if (ending) add(ending, [], true);
    // A slice that must be the last is merely covered.
    if (!growth && behind + 2 === longest) add(lengths.get(longest) ?? [], covering(next), true, [...slice, ...next]);
    else if (behind + 1 < longest) add([], onward(behind + 1), false);
    else if (growth) add(growth, onward(behind), false);
    for (let lane = 1; across && behind && lane < thickness; lane++) {
      moves.push({ on: mark(behind, lane), factors: [], kind, cells: [], casts: [] });
    }
  }
  return moves;
}

/** Only site 0 of a cell decides: it takes the site after it too, and at the start of a rod perhaps the one before. */
function zigzagMoves(
  geometry: Geometry,
  { before, after, next }: Zigzag,
  { weights: [lengths, growth], kind, ...course }: Course,
  marks: Marks,
): SiteMove[] {
  const longest = Math.max(...lengths.keys());
  const mark = (behind: number): number =>
    marks.of([kind, next, behind].join(), [kind, mirrored(geometry, next), behind].join());
  const moves: SiteMove[] = [];
  /** Lays `sites` one by one. The rod may end on any from the cell's own on. */
  const lay = (on: number, first: number, sites: Offset[]): void => {
    let [behind, factors]: [number, number[]] = [first, []];
    const add = (cells: Offset[], last: number[], onward: SiteMove["casts"]): void => {
      moves.push({
        on,
        kind,
        cells,
        rod: { ...course, behind: first, length: cells.length, ends: onward.length === 0 },
        factors: [...factors, ...last],
        casts: [...covering(cells.filter(([, line]) => line > 0)), ...onward],
      });
    };
    for (const count of sites.keys()) {
      const ending = lengths.get(behind + 1);
      if (ending && count >= sites.length - 2) add(sites.slice(0, count + 1), ending, []);
      if (behind + 1 < longest) behind++;
      else if (growth) factors = [...factors, ...growth];
      else return;
    }
    add(sites, [], [{ at: next, mark: mark(behind) }]);
  };
  lay(FREE, 0, [[0, 0], after]);
  lay(FREE, 0, [before, [0, 0], after]);
  for (let behind = 1; behind < longest; behind++) lay(mark(behind), behind, [[0, 0], after]);
  const single = lengths.get(1);
  const rod = { ...course, behind: 0, length: 1, ends: true };
  return single ? [...moves, { site: 1, on: FREE, kind, cells: [[0, 1]], rod, factors: single, casts: [] }] : moves;
}

export function rodMoves(
  geometry: Geometry,
  family: RodsFile,
  index: number,
  kind: number,
  weigh: Weigh,
  marks: Marks,
  tagging?: Tagging,
): SiteMove[] {
  const { thickness = 1 } = family;
  if (thickness > 1 && geometry.directions.length > 2)
    throw new InputError(`rods[${index}].thickness is for the square lattice only`);
  const weights = rodWeights(family, index, weigh);
  return geometry.directions.flatMap((step, direction) => {
    const zigzag = geometry.zigzags?.[direction];
    const inRow = (zigzag?.next ?? geometry.place(step))[1] === 0;
    const own = tagging && inRow ? spelledOut(weights, tagging.longestInRow) : weights;
    const course = { direction, inRow, tagged: tagging !== undefined, weights: own, kind };
    return zigzag ? zigzagMoves(geometry, zigzag, course, marks) : straightMoves(geometry, thickness, course, marks);
  });
}
