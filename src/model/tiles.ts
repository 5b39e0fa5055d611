// Particles and rods as moves. A particle is placed whole at its first site, and marks the rest as covered. So a row
// remembers only which sites are taken, and not by what.

import { InputError } from "../common/errors.js";
import { anchored, type Geometry, mirrored, type Offset, orientations, wideTurn } from "./lattice.js";
import { MODEL_LIMITS } from "./limits.js";
import { covering, Marks, rodMoves, type SiteMove } from "./rod-moves.js";
import { COVERED, type Compiled, FREE, grouped, type Tagging, type TileMove, type Weigh } from "./rules.js";
import type { ModelFile, ParticleFile } from "./schema.js";

const VACANCY = "vacancy";

function drawnCells(shape: readonly string[], place: string): Offset[] {
  return shape.flatMap((row, down) => {
    const stray = /[^#. ]/u.exec(row);
    if (stray) throw new InputError(`${place}.shape has "${stray[0]}"; draw a cell as # and a gap as .`);
    return [...row].flatMap((sign, across): Offset[] => (sign === "#" ? [[across, shape.length - 1 - down]] : []));
  });
}

export function cellsOf({ name, cells, shape }: ParticleFile, place: string = name): Offset[] {
  if (!cells === !shape) throw new InputError(`${place} ("${name}") needs either cells or a shape, and not both`);
  const list = cells?.map(([a, b]): Offset => [a, b]) ?? drawnCells(shape ?? [], place);
  if (list.length === 0 || list.length > MODEL_LIMITS.cells)
    throw new InputError(`${place} ("${name}") has ${list.length} cells; it may have 1 to ${MODEL_LIMITS.cells}`);
  const repeated = list.find(([a, b], i) => list.findIndex((cell) => cell[0] === a && cell[1] === b) < i);
  if (repeated) throw new InputError(`${place} ("${name}") has the cell [${repeated.join(", ")}] twice`);
  const extent = 1 + Math.max(...list.flatMap((p) => list.flatMap((q) => [p[0] - q[0], p[1] - q[1]])));
  if (extent > MODEL_LIMITS.extent)
    throw new InputError(`${place} ("${name}") spans ${extent} sites, and the limit is ${MODEL_LIMITS.extent}`);
  return list;
}

/** For each particle, the one with the mirrored shapes and the same formula. Nothing unless all have one. */
function mirrorPartners(
  geometry: Geometry,
  particles: { shapes: Offset[][]; factors: number[] }[],
): number[] | undefined {
  const signatures = (reflect: (cell: Offset) => Offset): string[] =>
    particles.map(
      ({ shapes, factors }) =>
        `${factors}:${shapes
          .map((shape) => `${anchored(geometry, shape.map(reflect))}`)
          .sort()
          .join(";")}`,
    );
  const [own, images] = [signatures((cell) => cell), signatures((cell) => mirrored(geometry, cell))];
  const partners: number[] = [];
  for (const [index, image] of images.entries()) {
    if (index in partners) continue;
    const partner = own.findIndex((signature, other) => signature === image && !(other in partners));
    if (partner < 0) return undefined;
    [partners[index], partners[partner]] = [partner, index];
  }
  return partners;
}

/** All that a cell's sites can do together. A mark that one casts on a later one is spent at once. */
function cellMoves(moves: readonly SiteMove[], sites: number): TileMove[] {
  let combined: TileMove[] = [{ on: [], factors: [], parts: [], casts: [] }];
  for (let site = 0; site < sites; site++) {
    const options = moves.filter((move) => (move.site ?? 0) === site);
    combined = combined.flatMap((earlier) => {
      const own = earlier.casts.find(({ at }) => at[0] === 0 && at[1] === site);
      const others = earlier.casts.filter((cast) => cast !== own);
      const fits = ({ on, casts }: SiteMove): boolean =>
        on === (own?.mark ?? on) && !casts.some(({ at }) => others.some((cast) => cast.at.join() === at.join()));
      return options.filter(fits).map(({ on, factors, kind, cells, rod, casts }) => ({
        on: [...earlier.on, own ? FREE : on],
        factors: [...earlier.factors, ...factors],
        parts: [
          ...earlier.parts,
          { kind, cells, rod, onward: casts.filter(({ mark }) => mark > COVERED).map(({ at }) => at) },
        ],
        casts: [...others, ...casts],
      }));
    });
  }
  return combined;
}

export function compileTiles(file: ModelFile, geometry: Geometry, weigh: Weigh, tagging?: Tagging): Compiled {
  const { particles = [], rods = [] } = file;
  if (file.pairs) throw new InputError("pairs weigh states, and the model has no states");
  if (particles.length + rods.length === 0) throw new InputError("a model needs particles, rods or states");
  const kinds = [VACANCY, ...[...particles, ...rods].map(({ name }) => name)];
  const twice = kinds.find((name, i) => kinds.indexOf(name) < i);
  if (twice === VACANCY) throw new InputError(`the name "${VACANCY}" is kept for empty sites`);
  if (twice !== undefined) throw new InputError(`the name "${twice}" is used twice`);

  const vacancy = weigh(file.vacancy ?? 1, VACANCY);
  const moves = geometry.sites.flatMap((_, site): SiteMove[] => [
    { site, on: FREE, factors: vacancy, kind: 0, cells: [[0, site]], casts: [] },
    { site, on: COVERED, factors: [], kind: 0, cells: [], casts: [] },
  ]);
  const placed = particles.map((particle, index) => {
    const cells = cellsOf(particle, `particles[${index}]`);
    const [shapes, turned] = [cells, cells.map((cell) => wideTurn(geometry, cell))].map((own) =>
      orientations(geometry, own, particle.turns ?? true),
    );
    if (shapes.length === 0)
      throw new InputError(
        `particles[${index}] ("${particle.name}") does not fit on the sites of the ${file.lattice} lattice`,
      );
    return { shapes, turned, factors: weigh(particle.weight, "particles", index, "weight") };
  });
  for (const [index, { shapes, factors }] of placed.entries()) {
    for (const cells of shapes)
      moves.push({ site: cells[0][1], on: FREE, factors, kind: 1 + index, cells, casts: covering(cells.slice(1)) });
  }
  const marks = new Marks();
  for (const [index, family] of rods.entries())
    moves.push(...rodMoves(geometry, family, index, 1 + particles.length + index, weigh, marks));
  const partners = mirrorPartners(geometry, placed);
  const sites = geometry.sites.length;
  if (sites > 1 && moves.length > MODEL_LIMITS.siteMoves)
    throw new InputError(
      `the particles and rods lie in ${moves.length} ways, and the limit on this lattice is ${MODEL_LIMITS.siteMoves}`,
    );
  for (const [index, family] of tagging ? rods.entries() : [])
    moves.push(...rodMoves(geometry, family, index, kinds.length + index, weigh, marks, tagging));
  const census = (values: ArrayLike<number>, side: "shapes" | "turned"): string =>
    placed
      .flatMap((own) =>
        own.factors.some((i) => values[i] === 0)
          ? []
          : own[side].map((shape) => `${own.factors.map((i) => values[i]).filter((x) => x !== 1)}:${shape}`),
      )
      .sort()
      .join(";");
  return {
    kinds,
    rules: { form: "tiles", sites, moves: cellMoves(moves, sites), mirror: partners && marks.mirror },
    alike: () => grouped(kinds.map((_, kind) => Math.min(kind, 1 + (partners?.[kind - 1] ?? kind)))),
    isIsotropic: (values) => census(values, "shapes") === census(values, "turned"),
  };
}
