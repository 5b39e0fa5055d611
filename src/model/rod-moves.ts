// Rods as moves. A rod goes slice by slice, and the mark on its next slice counts those behind.

import { InputError } from "../common/errors.js";
import { largest } from "../common/range.js";
import type { RodsFile } from "./file.js";
import { directionImage } from "./isometries.js";
import { DIRECTION_NAMES, type Geometry, type Offset, placed, plus, type Zigzag } from "./lattice.js";
import { MODEL_LIMITS } from "./limits.js";
import { COVERED, FREE, type Stretch, type Tagging, type Weigh } from "./rules.js";
import { covering, type Marks, type SiteMove } from "./site-moves.js";

/** Per direction, the factors that each site of a rod has besides the rod's own weight. */
export type Field = readonly (readonly number[])[];

/** What a family's moves are made with. */
interface Context {
  geometry: Geometry;
  kind: number;
  marks: Marks;
  field: Field;
  /** What the strip's mirror makes of a step, if the lattice has one. */
  reflect: ((step: Offset) => Offset) | undefined;
}

/** The factors of each length, and of a step past the longest unless rods do not grow. */
type RodWeights = [lengths: Map<number, number[]>, growth: number[] | undefined];

/** A family's rods along one direction. */
interface Course extends Pick<Stretch, "direction" | "inRow" | "tagged"> {
  weights: RodWeights;
}

/** The mark on one lane of a rod that has `behind` slices behind it, and the lane that the mirror makes of that. */
function markOf(
  { geometry, kind, marks, reflect }: Context,
  { direction, tagged }: Course,
  behind: number,
  lane: number = 0,
  imageLane: number = lane,
): number {
  const imageDirection = reflect ? directionImage(geometry, reflect, direction) : direction;
  return marks.of(
    [kind, tagged, direction, behind, lane].join(),
    [kind, tagged, imageDirection, behind, imageLane].join(),
  );
}

function spelledOut([lengths, growth]: RodWeights, longest: number): RodWeights {
  const all = new Map(lengths);
  for (let length = Math.max(...lengths.keys()); growth && length < longest; length++)
    all.set(length + 1, [...(all.get(length) ?? []), ...growth]);
  return [all, undefined];
}

/** The lengths at which a rod of the family covers the same sites in several directions, each with their number. */
export function coincidentLengths(
  { directions, zigzags }: Geometry,
  { lengths, growth, thickness = 1 }: RodsFile,
): [length: number, copies: number][] {
  const longest = Math.max(...Object.keys(lengths).map(Number));
  const occurs = (length: number): boolean => Number(length > longest ? (growth ?? 0) : (lengths[length] ?? 0)) !== 0;
  // A square rod is the same along either axis. A bond of the honeycomb lattice lies on two of the three zigzags.
  const candidates: [number, number][] = [[thickness, directions.length]];
  if (zigzags) candidates.push([2, 2]);
  return candidates.filter(([length]) => occurs(length));
}

export function fieldOf(geometry: Geometry, family: RodsFile, index: number, weigh: Weigh): Field {
  const { directions } = geometry;
  const { field: given = directions.map(() => 1) } = family;
  if (given.length !== directions.length)
    throw new InputError(
      `rods[${index}].field has ${given.length} weights, and needs one for each of the lattice's ${directions.length} directions: ${DIRECTION_NAMES.slice(0, directions.length).join(", ")}`,
    );
  const field = given.map((source, direction) => weigh(source, "rods", index, "field", direction));
  const [coincident] = family.count === "placements" ? coincidentLengths(geometry, family) : [];
  if (coincident && new Set(field.map(String)).size > 1)
    throw new InputError(
      `rods[${index}] counts placements, so its rod of length ${coincident[0]} has no one direction for the field to act on; write "count": "directions", or make that rod a particle`,
    );
  return field;
}

function rodWeights(geometry: Geometry, family: RodsFile, index: number, weigh: Weigh): RodWeights {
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
  const coincident = family.count === "placements" ? coincidentLengths(geometry, family) : [];
  // Longer rods grow from the longest listed one, which must then be a rod with its whole weight.
  const [all] = spelledOut([lengths, growth], 1 + largest(coincident.map(([length]) => length)));
  for (const [length, copies] of coincident) all.set(length, [...(all.get(length) ?? []), ...weigh.share(copies)]);
  return [all, growth];
}

function straightMoves(context: Context, thickness: number, course: Course, site: number): SiteMove[] {
  const { geometry, kind } = context;
  const {
    weights: [lengths, growth],
    ...stretch
  } = course;
  const longest = Math.max(...lengths.keys());
  const [step, side] = [geometry.directions[course.direction], geometry.directions[Number(course.direction === 0)]];
  const lanes = Array.from({ length: thickness }, (_, lane) => plus([0, 0], side, lane));
  const { at: origin } = geometry.sites[site];
  const [slice, next] = [placed(geometry, origin, lanes), placed(geometry, plus(origin, step), lanes)];
  // The first lane decides for a slice. Where the mirror reverses the lanes, each needs a mark of its own.
  const across = geometry.position(side)[1] === 0;
  const mark = (behind: number, lane: number): number =>
    lane > 0 && !across ? COVERED : markOf(context, course, behind, lane, across ? thickness - 1 - lane : lane);
  const moves: SiteMove[] = [];
  for (let behind = 0; behind < Math.max(1, growth ? longest : longest - 1); behind++) {
    for (let lane = 1; across && behind && lane < thickness; lane++)
      moves.push({ site, on: mark(behind, lane), factors: [], kind, cells: [], onward: [], casts: [] });
    if (!slice) continue;
    const add = (factors: number[], casts: SiteMove["casts"], ends: boolean, cells: Offset[] = slice): void => {
      moves.push({
        ...{ site, on: behind ? mark(behind, 0) : FREE, factors, kind, cells, orientation: course.direction },
        rod: { ...stretch, behind, length: cells.length / thickness, ends },
        onward: casts.filter((cast) => cast.mark > COVERED).map(({ at }) => at),
        casts: [...(behind ? [] : covering(slice.slice(1))), ...casts],
      });
    };
    const ending = lengths.get(behind + 1);
    if (ending) add(ending, [], true);
    if (!next) continue;
    const onward = (count: number): SiteMove["casts"] => next.map((at, lane) => ({ at, mark: mark(count, lane) }));
    // A slice that must be the last is merely covered.
    if (!growth && behind + 2 === longest) add(lengths.get(longest) ?? [], covering(next), true, [...slice, ...next]);
    else if (behind + 1 < longest) add([], onward(behind + 1), false);
    else if (growth) add(growth, onward(behind), false);
  }
  return moves;
}

/** Only site 0 of a cell decides: it takes the site after it too, and at the start of a rod perhaps the one before. */
function zigzagMoves(context: Context, { before, after, next }: Zigzag, course: Course): SiteMove[] {
  const {
    weights: [lengths, growth],
    ...stretch
  } = course;
  const longest = Math.max(...lengths.keys());
  const common = { kind: context.kind, orientation: course.direction };
  const moves: SiteMove[] = [];
  /** Lays `sites` one by one. The rod may end on any from the cell's own on. */
  const lay = (on: number, first: number, sites: Offset[]): void => {
    let [behind, factors]: [number, number[]] = [first, []];
    const add = (cells: Offset[], last: number[], onward: SiteMove["casts"]): void => {
      moves.push({
        ...{ ...common, site: 0, on, cells },
        rod: { ...stretch, behind: first, length: cells.length, ends: onward.length === 0 },
        factors: [...factors, ...last],
        onward: onward.map(({ at }) => at),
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
    add(sites, [], [{ at: next, mark: markOf(context, course, behind) }]);
  };
  lay(FREE, 0, [[0, 0], after]);
  lay(FREE, 0, [before, [0, 0], after]);
  for (let behind = 1; behind < longest; behind++) lay(markOf(context, course, behind), behind, [[0, 0], after]);
  const single = lengths.get(1);
  const rod = { ...stretch, behind: 0, length: 1, ends: true };
  if (single)
    moves.push({ ...common, site: 1, on: FREE, cells: [[0, 1]], rod, factors: single, onward: [], casts: [] });
  return moves;
}

export function rodMoves(
  context: Context,
  family: RodsFile,
  index: number,
  weigh: Weigh,
  tagging?: Tagging,
): SiteMove[] {
  const { geometry } = context;
  const { thickness = 1 } = family;
  if (thickness > 1 && geometry.base !== "square")
    throw new InputError(`rods[${index}].thickness is for the square lattice only`);
  const weights = rodWeights(geometry, family, index, weigh);
  return geometry.directions.flatMap((step, direction) => {
    const zigzag = geometry.zigzags?.[direction];
    const inRow = (zigzag?.next ?? geometry.position(step))[1] === 0;
    const own = tagging && inRow ? spelledOut(weights, tagging.longestInRow) : weights;
    const course = { direction, inRow, tagged: tagging !== undefined, weights: own };
    const moves = zigzag
      ? zigzagMoves(context, zigzag, course)
      : geometry.sites.flatMap((_, site) => straightMoves(context, thickness, course, site));
    return moves.map((move) => ({
      ...move,
      factors: [...move.factors, ...move.cells.flatMap(() => context.field[direction])],
    }));
  });
}
