// Particles and rods as moves. A particle is placed whole at its first site, and marks the rest as covered. So a row
// remembers only which sites are taken, and not by what.

import { InputError } from "../common/errors.js";
import { type ContactTable, contactTable, withContacts } from "./contacts.js";
import type { ModelFile } from "./file.js";
import { allIsometries, directionImage, type Isometry, siteImage, stripReflections, wideTurns } from "./isometries.js";
import { type Geometry, type Offset, orientations } from "./lattice.js";
import type { Label } from "./permutations.js";
import { type Field, fieldOf, rodMoves } from "./rod-moves.js";
import {
  byValues,
  COVERED,
  type Compiled,
  type Equivalences,
  FREE,
  grouped,
  type Marking,
  numericLabel,
  orbitsOf,
  type Weigh,
} from "./rules.js";
import { cellsOf } from "./shapes.js";
import { cellMoves, covering, Marks, type SiteMove, withNamedCovers } from "./site-moves.js";
import { latticeName } from "./unit-cell.js";

const VACANCY = "vacancy";

interface Particle {
  cells: Offset[];
  turns: boolean;
  factors: number[];
}

/** All that a symmetry of the model must keep. */
interface Objects {
  geometry: Geometry;
  particles: readonly Particle[];
  /** Per family of rods, the factors of a site in each direction. */
  fields: readonly Field[];
  contacts: ContactTable;
}

/** All the ways in which a particle lies, once each of its steps has been mapped. Equal shapes give equal texts. */
function shapesOf(
  geometry: Geometry,
  { cells, turns }: Particle,
  map: (step: Offset) => Offset = (step) => step,
): string[] {
  return orientations(geometry, cells.map(map), turns)
    .map((shape) => shape.cells.join())
    .sort();
}

/** For each kind, the one with the mapped shapes and the same weights. Nothing unless all have one. */
function partnersUnder(
  { geometry, particles, fields, contacts }: Objects,
  map: Isometry["ofStep"],
  label: Label,
): number[] | undefined {
  const keepsField = (field: Field): boolean =>
    field.every((factors, direction) => label(factors) === label(field[directionImage(geometry, map, direction)]));
  if (!fields.every(keepsField)) return undefined;
  const signatures = (own?: typeof map): string[] =>
    particles.map((particle) =>
      label(particle.factors) === "0"
        ? ""
        : `${label(particle.factors)}:${shapesOf(geometry, particle, own).join(";")}`,
    );
  const [own, images] = [signatures(), signatures(map)];
  const partners: number[] = [];
  for (const image of images)
    partners.push(own.findIndex((signature, other) => signature === image && !partners.includes(other)));
  if (partners.includes(-1)) return undefined;
  const kinds = contacts.map((_, kind) => 1 + (partners[kind - 1] ?? kind - 1));
  const isKept = contacts.every((row, a) =>
    row.every((factors, b) => label(factors) === label(contacts[kinds[a]][kinds[b]])),
  );
  return isKept ? kinds : undefined;
}

function equivalencesOf(objects: Objects, label: Label): Equivalences {
  const { geometry, particles, contacts } = objects;
  const symmetries = allIsometries(geometry).flatMap((isometry) => {
    const partners = partnersUnder(objects, isometry.ofStep, label);
    return partners ? { isometry, partners } : [];
  });
  const shapes = particles.map(({ cells, turns }) => orientations(geometry, cells, turns));
  const turned = ({ ofStep }: Isometry, kind: number, partner: number, orientation: number): number | undefined => {
    if (kind > particles.length)
      return orientation < geometry.directions.length ? directionImage(geometry, ofStep, orientation) : undefined;
    const own = shapes[kind - 1]?.find((shape) => shape.orientation === orientation);
    const [image] = own ? orientations(geometry, own.cells.map(geometry.pointAt).map(ofStep), false) : [];
    return shapes[partner - 1]?.find(({ cells }) => cells.join() === image?.cells.join())?.orientation;
  };
  return {
    sites: orbitsOf(
      contacts.length,
      geometry.sites.length,
      symmetries.map(({ isometry, partners }) => (kind, site) => [partners[kind], siteImage(geometry, isometry, site)]),
    ),
    orientations: orbitsOf(
      contacts.length,
      2 * geometry.directions.length,
      symmetries.map(({ isometry, partners }) => (kind, orientation) => {
        const image = turned(isometry, kind, partners[kind], orientation);
        return image === undefined ? undefined : [partners[kind], image];
      }),
    ),
  };
}

function kindsOf({ particles = [], rods = [], pairs, clusters }: ModelFile): string[] {
  if (pairs || clusters)
    throw new InputError(
      `${pairs ? "pairs" : "clusters"} weigh states, and the model has no states; between particles and rods, write contacts`,
    );
  if (particles.length + rods.length === 0) throw new InputError("a model needs particles, rods or states");
  const kinds = [VACANCY, ...[...particles, ...rods].map(({ name }) => name)];
  const twice = kinds.find((name, i) => kinds.indexOf(name) < i);
  if (twice === VACANCY) throw new InputError(`the name "${VACANCY}" is kept for empty sites`);
  if (twice !== undefined) throw new InputError(`the name "${twice}" is used twice`);
  return kinds;
}

function particleMoves(geometry: Geometry, { cells: drawn, turns, factors }: Particle, kind: number): SiteMove[] {
  return orientations(geometry, drawn, turns).map(({ cells, orientation }) => ({
    ...{ site: cells[0][1], on: FREE, factors, kind, cells, orientation },
    onward: [],
    casts: covering(cells.slice(1)),
  }));
}

/** The marks on the outer lanes of a thick rod tell its two ends apart, where the rod has contacts or a cell has several sites. */
function hasOneSidedMarks({ rods = [] }: ModelFile, { sites }: Geometry, contacts: ContactTable): boolean {
  return rods.some(({ thickness = 1 }, index) => {
    const kind = contacts.length - rods.length + index;
    return thickness > 1 && (sites.length > 1 || contacts[kind][kind].length > 0);
  });
}

export function compileTiles(
  file: ModelFile,
  geometry: Geometry,
  weigh: Weigh,
  { tagging, namesCovers }: Marking,
): Compiled {
  const kinds = kindsOf(file);
  const { rods = [] } = file;
  const vacancy = weigh(file.vacancy ?? 1, VACANCY);
  const moves = geometry.sites.flatMap((_, site): SiteMove[] => [
    { site, on: FREE, factors: vacancy, kind: 0, cells: [[0, site]], onward: [], casts: [] },
    { site, on: COVERED, factors: [], kind: 0, cells: [], onward: [], casts: [] },
  ]);
  const particles = (file.particles ?? []).map((given, index): Particle => {
    const place = `particles[${index}]`;
    const particle = {
      cells: cellsOf(given, place),
      turns: given.turns ?? true,
      factors: weigh(given.weight, "particles", index, "weight"),
    };
    const own = particleMoves(geometry, particle, 1 + index);
    if (own.length === 0)
      throw new InputError(`${place} ("${given.name}") does not fit on the sites of ${latticeName(file)}`);
    moves.push(...own);
    return particle;
  });
  const marks = new Marks();
  const reflection = stripReflections(geometry).at(0);
  const fields = rods.map((family, index) => fieldOf(geometry, family, index, weigh));
  for (const [index, family] of rods.entries()) {
    const kind = 1 + particles.length + index;
    const context = { geometry, kind, marks, field: fields[index], reflect: reflection?.ofStep };
    moves.push(
      ...rodMoves(context, family, index, weigh),
      ...(tagging ? rodMoves(context, family, index, weigh, tagging) : []),
    );
  }

  const isNamed = namesCovers && kinds.length > 2;
  const laid = isNamed ? withNamedCovers(moves, marks) : moves;
  const table = contactTable(file, kinds, weigh);
  const objects = { geometry, particles, fields, contacts: table };
  const partners = reflection && partnersUnder(objects, reflection.ofStep, (factors) => `#${factors}`);
  const images =
    reflection && partners && !isNamed && !hasOneSidedMarks(file, geometry, table)
      ? { ...reflection, kinds: partners, marks: marks.mirror }
      : undefined;
  const labelled = table.flat(2).length
    ? withContacts(geometry, laid, table, images)
    : { moves: laid, marks: marks.mirror, contacts: undefined };
  const sites = geometry.sites.length;
  const mirror = images && {
    skew: images.skew,
    sites: images.sites,
    shifts: images.shifts,
    values: labelled.marks,
    kinds: images.kinds,
    directions: geometry.directions.map((_, direction) => directionImage(geometry, images.ofStep, direction)),
  };

  return {
    kinds,
    rules: { form: "tiles", sites, moves: cellMoves(labelled.moves, sites), mirror, contacts: labelled.contacts },
    alike: () => grouped(kinds.map((_, kind) => Math.min(kind, partners?.[kind] ?? kind))),
    isIsotropic: (values) =>
      wideTurns(geometry).some(({ ofStep }) => partnersUnder(objects, ofStep, numericLabel(values))),
    exchanges: () => [],
    equivalences: byValues((values) => equivalencesOf(objects, numericLabel(values))),
  };
}
