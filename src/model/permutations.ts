// The symmetries of a model of states: an isometry of the lattice, with a permutation of the states, that keeps every weight.

import { Numbering } from "../common/budget.js";
import { tabulate } from "../common/range.js";
import type { Isometry } from "./isometries.js";
import { type Geometry, type Offset, plus } from "./lattice.js";
import type { Interactions } from "./rules.js";
import { digits, termPlaces } from "./terms.js";

/** A symmetry that hides longer than this is passed over, which costs time and no accuracy. */
const MOST_TRIALS = 20_000;

/** Equal for products of factors that count as equal. */
export type Label = (factors: readonly number[]) => string;

/** Narrows the choice of a state's image, given those of the states before it. */
export type Admits = (state: number, image: number, images: readonly number[]) => boolean;

/** All terms of one size at once. A permutation must carry each entry of `from` to an equal one of `to`. */
interface Comparison {
  from: number[];
  to: number[];
  /** By their largest state, the choices of states. */
  choices: { index: number; states: number[] }[][];
}

function comparisons(
  geometry: Geometry,
  { states, terms }: Interactions,
  isometry: Isometry,
  label: Label,
): Comparison[] {
  const tables = new Map(terms.map(({ cells, table }) => [cells.join(), table.map(label)]));
  return [...new Set(terms.map(({ cells }) => cells.length))].map((size) => {
    const all = tabulate(states ** size, (index) => ({ index, states: digits(index, states, size) }));
    const [from, to] = [all.map(() => ""), all.map(() => "")];
    for (const { cells } of terms.filter((term) => term.cells.length === size)) {
      const own = tables.get(cells.join()) as string[];
      for (const shift of isometry.cosets) {
        const places = cells.map(
          (cell) => geometry.place(isometry.ofPoint(plus(geometry.pointAt(cell), shift))) as Offset,
        );
        const image = termPlaces(geometry, places, states);
        const table = tables.get(image.cells.join());
        for (const { index, states: chosen } of all) {
          from[index] += `${own[index]};`;
          to[index] += `${table?.[chosen.reduce((sum, state, i) => sum + state * image.strides[i], 0)] ?? ""};`;
        }
      }
    }
    const numbers = new Numbering<string>();
    const choices = tabulate(states, (): typeof all => []);
    for (const choice of all) choices[Math.max(...choice.states)].push(choice);
    return { from: from.map((text) => numbers.of(text, text)), to: to.map((text) => numbers.of(text, text)), choices };
  });
}

/** Gives a search, by backtracking, for the permutations that go with this isometry. It prefers to move no state. */
export function permutationSearch(
  geometry: Geometry,
  interactions: Interactions,
  isometry: Isometry,
  label: Label,
): (admits?: Admits) => number[] | undefined {
  const { states } = interactions;
  const compared = comparisons(geometry, interactions, isometry, label);
  return (admits = () => true) => {
    const images: number[] = [];
    const fits = ({ from, to, choices }: Comparison): boolean =>
      choices[images.length - 1].every(
        (own) => from[own.index] === to[own.states.reduceRight((sum, state) => sum * states + images[state], 0)],
      );
    let trials = 0;
    const extend = (state: number): boolean => {
      if (state === states) return true;
      for (let shift = 0; shift < states && trials++ < MOST_TRIALS; shift++) {
        const image = (state + shift) % states;
        if (images.includes(image) || !admits(state, image, images)) continue;
        images.push(image);
        if (compared.every(fits) && extend(state + 1)) return true;
        images.pop();
      }
      return false;
    };
    return extend(0) ? images : undefined;
  };
}
