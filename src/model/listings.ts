// What the pairs and clusters of a file list for each set of sites, whichever rule and whichever end they list it from.

import type { ModelFile, WeightSource } from "./file.js";
import { type Geometry, inOrder, type Offset, placements, rowOf, shapeKey } from "./lattice.js";
import { distinctEntries, type Interaction } from "./terms.js";

/** One weight, on one shape of a rule. */
export interface Listing {
  rule: Interaction;
  shape: readonly Offset[];
  key: string;
  weight: WeightSource;
}

/** A shape, up to translations. */
export interface SiteSet {
  /** In reading order. */
  cells: Offset[];
  /** Whether the cells can be in these states anywhere on the lattice. */
  admits(states: readonly number[]): boolean;
  /** By the states of the cells, joined with commas. Only choices that it admits are here. */
  listings: Map<string, Listing[]>;
}

export function statesOf(choice: string): number[] {
  return choice.split(",").map(Number);
}

/** A state is barred from a type of site that its weights leave out. */
export function admission(file: ModelFile, geometry: Geometry, cells: readonly Offset[]): SiteSet["admits"] {
  const weights = Object.values(file.states ?? {});
  const { sites } = geometry;
  const types = placements(geometry, cells).map((places) =>
    places.map(([, line]) => sites[line - sites.length * rowOf(geometry, line)].type),
  );
  const isAllowed = (state: number, type: string): boolean => {
    const weight = weights[state];
    return typeof weight !== "object" || Object.hasOwn(weight, type);
  };
  return (states) => types.some((own) => states.every((state, i) => isAllowed(state, own[i])));
}

export function siteSets(file: ModelFile, geometry: Geometry, rules: readonly Interaction[]): SiteSet[] {
  const sets = new Map<string, SiteSet>();
  for (const rule of rules) {
    const entries = distinctEntries(rule);
    for (const shape of rule.shapes) {
      const cells = inOrder(shape);
      const set: SiteSet = sets.get(shapeKey(shape)) ?? {
        cells,
        admits: admission(file, geometry, cells),
        listings: new Map(),
      };
      sets.set(shapeKey(shape), set);
      const places = cells.map((cell) => shape.indexOf(cell));
      for (const { key, weight, orderings } of entries) {
        for (const states of orderings.map((own) => places.map((place) => own[place])).filter(set.admits)) {
          const earlier = set.listings.get(states.join()) ?? [];
          set.listings.set(states.join(), [...earlier, { rule, shape, key, weight }]);
        }
      }
    }
  }
  return [...sets.values()];
}
