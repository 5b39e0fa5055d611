// What tells one model from another, for a store and for a file that has a built-in model's name.

import { InputError } from "../common/errors.js";
import { parseExpression } from "./expression.js";
import type { ModelFile, WeightSource } from "./file.js";
import { type Geometry, hasBonds, rotations, shapeKey } from "./lattice.js";
import { siteSets, statesOf } from "./listings.js";
import { coincidentLengths } from "./rod-moves.js";
import { checkForm } from "./schema.js";
import { cellsOf } from "./shapes.js";
import { interactionsOf } from "./terms.js";
import { modelGeometry } from "./unit-cell.js";

export interface ModelIdentity {
  /** Equal for files that have the same keys and values, whatever their layout, order, name and descriptions. */
  content: string;
  file: ModelFile;
  /** The `content` of another file, if that has the same meaning. */
  contentIfSame(other: unknown): string | undefined;
}

function sortedJson(content: object): string {
  return JSON.stringify(content, (_, value) =>
    typeof value === "object" && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value,
  );
}

function contentOf(file: ModelFile): string {
  const plain = <Part extends object>(part: Part): Part => ({ ...part, description: undefined });
  return sortedJson({
    ...plain(file),
    particles: file.particles?.map(plain),
    rods: file.rods?.map(plain),
    pairs: file.pairs?.map(plain),
    clusters: file.clusters?.map(plain),
    name: undefined,
    $schema: undefined,
  });
}

/** A product of weights, in a form that does not depend on how it is split up or spelt. */
type Product = (...weights: WeightSource[]) => string;

function products(weights: Record<string, WeightSource>, product: Product): object {
  return Object.fromEntries(Object.entries(weights).map(([key, weight]) => [key, product(weight)]));
}

function statesMeaning(file: ModelFile, geometry: Geometry, product: Product): object {
  const kinds = Object.keys(file.states ?? {});
  const terms = siteSets(file, geometry, interactionsOf(file, geometry, kinds)).flatMap(({ cells, listings }) =>
    Array.from(listings, ([choice, own]) => [
      `${shapeKey(cells)}: ${statesOf(choice)
        .map((state) => kinds[state])
        .join(" ")}`,
      product(...own.map(({ weight }) => weight)),
    ]),
  );
  return {
    states: Object.fromEntries(
      Object.entries(file.states ?? {}).map(([name, weight]) => [
        name,
        typeof weight === "object" ? products(weight, product) : product(weight),
      ]),
    ),
    terms: Object.fromEntries(terms.filter(([, weight]) => weight !== product())),
  };
}

function objectsMeaning(file: ModelFile, geometry: Geometry, product: Product): object {
  const { particles = [], rods = [], contacts = {}, vacancy = 1 } = file;
  return {
    vacancy: product(vacancy),
    particles: particles.map((particle) => {
      const shapes = rotations(geometry.base, cellsOf(particle)).slice(0, particle.turns === false ? 1 : undefined);
      return [particle.name, product(particle.weight), [...new Set(shapes.map(shapeKey))].sort()];
    }),
    rods: rods.map((family) => [
      family.name,
      family.thickness ?? 1,
      products(family.lengths, product),
      product(family.growth ?? 0),
      geometry.directions.map((_, direction) => product(family.field?.[direction] ?? 1)),
      family.count === "placements" && coincidentLengths(geometry, family).length > 0,
    ]),
    contacts: hasBonds(geometry) ? products(contacts, product) : {},
  };
}

/** Equal for files that give every configuration the same weight in the same parameters, as far as their formulas show it. */
function meaningOf(file: ModelFile): string {
  const { lattice, strip = "rows", parameters = {} } = file;
  const geometry = modelGeometry(file);
  const known = new Map<WeightSource, string[]>();
  const factorsOf = (weight: WeightSource): string[] => {
    if (!known.has(weight)) known.set(weight, parseExpression(weight, Object.keys(parameters)).factors);
    return known.get(weight) ?? [];
  };
  const product: Product = (...weights) => {
    const factors = weights.flatMap(factorsOf);
    return factors.includes("0") ? "0" : factors.sort().join(" ");
  };
  const weights = (file.states ? statesMeaning : objectsMeaning)(file, geometry, product);
  return sortedJson({ lattice, strip, parameters, ...weights });
}

export function identityOf(file: ModelFile): ModelIdentity {
  let meaning: string | undefined;
  return {
    content: contentOf(file),
    file,
    contentIfSame(other) {
      meaning ??= meaningOf(file);
      try {
        const checked = checkForm(other);
        return meaningOf(checked) === meaning ? contentOf(checked) : undefined;
      } catch (error) {
        if (error instanceof InputError) return undefined;
        throw error;
      }
    },
  };
}
