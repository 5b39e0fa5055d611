// A model in which each site is in one of a few states.

import { InputError } from "../common/errors.js";
import { alternatives } from "../common/spelling.js";
import type { ModelFile } from "./file.js";
import { allIsometries, IDENTITY, siteImage, stripReflections, wideTurns } from "./isometries.js";
import type { Geometry } from "./lattice.js";
import { MODEL_LIMITS } from "./limits.js";
import { type Admits, type Label, permutationSearch } from "./permutations.js";
import {
  byValues,
  type Compiled,
  type Equivalences,
  type Interactions,
  type Mirror,
  type Move,
  numericLabel,
  orbitsOf,
  type Weigh,
} from "./rules.js";
import { addInteractions, interactionsOf, Terms } from "./terms.js";

function kindsOf(file: ModelFile): string[] {
  const misplaced = (["vacancy", "particles", "rods"] as const).find((key) => file[key] !== undefined);
  if (misplaced) throw new InputError(`a model has either states, or ${misplaced}, and not both`);
  if (file.contacts)
    throw new InputError("contacts are between particles and rods; between states, write pairs with a shell of 1");
  const kinds = Object.keys(file.states ?? {});
  if (kinds.length === 0 || kinds.length > MODEL_LIMITS.kinds)
    throw new InputError(`there are ${kinds.length} states; a model may have 1 to ${MODEL_LIMITS.kinds}`);
  const badName = kinds.find((name) => !/^\S+$/.test(name) || name.length > MODEL_LIMITS.nameLength);
  if (badName !== undefined)
    throw new InputError(
      `the state "${badName}" needs a name of 1 to ${MODEL_LIMITS.nameLength} characters, without blanks`,
    );
  return kinds;
}

/** Adds the states' own weights, and gives the states that each site of a cell may have. */
function addSiteWeights(terms: Terms, file: ModelFile, { sites }: Geometry, weigh: Weigh): number[][] {
  const types = [...new Set(sites.map(({ type }) => type))];
  const allowed = sites.map((): number[] => []);
  for (const [state, [name, given]] of Object.entries(file.states ?? {}).entries()) {
    const unknown = typeof given === "object" ? Object.keys(given).find((type) => !types.includes(type)) : undefined;
    if (unknown !== undefined)
      throw new InputError(`states.${name}: "${unknown}" is not a type of site; ${alternatives(unknown, types)}`);
    for (const [site, { type }] of sites.entries()) {
      const isListed = typeof given !== "object" || Object.hasOwn(given, type);
      const factors =
        typeof given === "object"
          ? weigh(isListed ? given[type] : 0, "states", name, type)
          : weigh(given, "states", name);
      terms.add([[0, site]], [{ states: [state], factors }]);
      if (isListed) allowed[site].push(state);
    }
  }
  const bare = sites.find((_, site) => allowed[site].length === 0);
  if (bare) throw new InputError(`no state has a weight on the sites of type "${bare.type}"`);
  return allowed;
}

/** Every choice of states for the sites of a cell. */
function cellMoves(allowed: readonly number[][]): Move[] {
  const count = allowed.reduce((product, { length }) => product * length, 1);
  if (count > MODEL_LIMITS.cellStates)
    throw new InputError(
      `the states of a cell's ${allowed.length} sites can be chosen in ${count} ways, and the limit is ${MODEL_LIMITS.cellStates}`,
    );
  return allowed.reduce(
    (moves: Move[], kinds, site) =>
      kinds.flatMap((kind) =>
        moves.map(({ parts }): Move => ({ factors: [], parts: [...parts, { kind, cells: [[0, site]], onward: [] }] })),
      ),
    [{ factors: [], parts: [] }],
  );
}

/** It must hold at all values of the parameters. */
function findMirror(geometry: Geometry, interactions: Interactions): Mirror | undefined {
  const symbolic: Label = (factors) => factors.toSorted().join();
  // Done twice, a mirror changes nothing.
  const isInvolution: Admits = (state, other, images) =>
    images.includes(state) ? other === images.indexOf(state) : other >= state;
  for (const reflection of stripReflections(geometry)) {
    const values = permutationSearch(geometry, interactions, reflection, symbolic)(isInvolution);
    const { skew, sites, shifts } = reflection;
    if (values) return { skew, sites, shifts, values, kinds: values, directions: [] };
  }
  return undefined;
}

/** Permutations of the states that, with no motion of the lattice, generate all exchanges of one state for another. */
function exchanges(geometry: Geometry, interactions: Interactions, label: Label): number[][] {
  const search = permutationSearch(geometry, interactions, IDENTITY, label);
  const found: number[][] = [];
  for (let b = 1; b < interactions.states; b++) {
    for (let a = 0, images: number[] | undefined; a < b && !images; a++) {
      images = search((state, other) => (state === a) === (other === b));
      if (images) found.push(images);
    }
  }
  return found;
}

function alikeStates(
  geometry: Geometry,
  interactions: Interactions,
  mirror: Mirror | undefined,
  label: Label,
): number[][] {
  const permutations = [...exchanges(geometry, interactions, label), ...(mirror ? [mirror.values] : [])];
  const orbits = orbitsOf(
    interactions.states,
    1,
    permutations.map((images) => (state) => [images[state], 0]),
  );
  return orbits.map((orbit) => orbit.map(([state]) => state));
}

function equivalencesOf(geometry: Geometry, interactions: Interactions, label: Label): Equivalences {
  const moved = allIsometries(geometry).map((isometry) => ({
    isometry,
    images: permutationSearch(geometry, interactions, isometry, label)(),
  }));
  const symmetries = [
    ...moved,
    ...exchanges(geometry, interactions, label).map((images) => ({ isometry: IDENTITY, images })),
  ];
  const maps = symmetries.map(
    ({ isometry, images }) =>
      (state: number, site: number): [number, number] | undefined =>
        images && [images[state], siteImage(geometry, isometry, site)],
  );
  return { sites: orbitsOf(interactions.states, geometry.sites.length, maps), orientations: [] };
}

export function compileStates(file: ModelFile, geometry: Geometry, weigh: Weigh): Compiled {
  const kinds = kindsOf(file);
  const terms = new Terms(geometry, kinds.length);
  const moves = cellMoves(addSiteWeights(terms, file, geometry, weigh));
  addInteractions(terms, geometry, interactionsOf(file, geometry, kinds), weigh);
  const interactions = { sites: geometry.sites.length, states: kinds.length, terms: terms.list() };
  const mirror = findMirror(geometry, interactions);
  return {
    kinds,
    rules: { form: "states", ...interactions, moves, mirror },
    alike: byValues((values) => alikeStates(geometry, interactions, mirror, numericLabel(values))),
    exchanges: byValues((values) => exchanges(geometry, interactions, numericLabel(values))),
    equivalences: byValues((values) => equivalencesOf(geometry, interactions, numericLabel(values))),
    isIsotropic: byValues((values) =>
      wideTurns(geometry).some((turn) => permutationSearch(geometry, interactions, turn, numericLabel(values))()),
    ),
  };
}
