// Random models with contacts, clusters and shells, on lattices of every kind of cell.

import fc from "fast-check";
import { onPurpose } from "./advice.js";

export const LATTICES = {
  square: { lattice: "square" },
  diagonal: { lattice: "square", strip: "diagonal" },
  triangular: { lattice: "triangular" },
  honeycomb: { lattice: "honeycomb" },
  kagome: { lattice: "kagome" },
  Lieb: {
    lattice: {
      base: "square",
      cell: [
        [2, 0],
        [0, 2],
      ],
      sites: {
        top: [[0, 0]],
        bridge: [
          [1, 0],
          [0, 1],
        ],
      },
    },
  },
  checkerboard: {
    lattice: {
      base: "square",
      cell: [
        [2, 0],
        [1, 1],
      ],
      sites: { top: [[0, 0]], bridge: [[3, 2]] },
    },
  },
  "an oblique cell": {
    lattice: {
      base: "triangular",
      cell: [
        [1, 2],
        [1, 0],
      ],
      sites: { top: [[1, 0]], bridge: [[2, 1]] },
    },
  },
  "a mirrored cell with a hole": {
    lattice: {
      base: "square",
      cell: [
        [0, 2],
        [1, 0],
      ],
      sites: { top: [[0, 1]] },
    },
  },
};

export const weight = fc.integer({ min: 2, max: 30 }).map((tenths) => tenths / 10);
const orZero = fc.oneof({ arbitrary: weight, weight: 5 }, fc.constant(0));
const record = (keys, value) => fc.dictionary(fc.constantFrom(...keys), value, { minKeys: 1, noNullPrototype: true });
const cells = (least, most) =>
  fc.uniqueArray(fc.tuple(fc.integer({ min: 0, max: 1 }), fc.integer({ min: 0, max: 1 })), {
    minLength: least,
    maxLength: most,
    selector: String,
  });

export function states({ sites }) {
  const typed = fc.oneof(weight, record(Object.keys(sites), weight));
  const pair = fc.oneof(
    fc.record({
      shell: fc.integer({ min: 1, max: 2 }),
      symmetric: fc.constant(true),
      weights: record(["a b", "b b"], orZero),
    }),
    fc.record({ shell: fc.constant(1), weights: record(["a b", "b a", "b b"], weight) }),
  );
  const cluster = fc.record({
    shapes: fc.array(cells(3, 3), { minLength: 1, maxLength: 2 }),
    symmetric: fc.boolean(),
    weights: record(["a a b", "b a b", "b b b"], orZero),
  });
  return fc.record({
    states: fc.record({ a: weight, b: typed }),
    pairs: fc.array(pair, { minLength: 1, maxLength: 2 }),
    clusters: fc.array(cluster, { maxLength: 1 }),
  });
}

export function particles() {
  const particle = fc.record({ name: fc.constant("p"), cells: cells(2, 3), weight, turns: fc.boolean() });
  return fc.record({ vacancy: weight, particles: fc.tuple(particle), contacts: record(["p p", "vacancy p"], orZero) });
}

export function rods({ base }, name) {
  // There, longer rods have too many states to list every level.
  const areShort = name === "an oblique cell";
  const family = fc.record({
    name: fc.constant("p"),
    lengths: record(areShort ? ["2"] : ["1", "2", "3"], weight),
    growth: areShort ? fc.constant(0) : fc.oneof(fc.constant(0), weight),
    thickness: fc.constantFrom(1, 1, base === "square" ? 2 : 1),
  });
  return fc.record(
    { rods: fc.tuple(family), contacts: record(["p p", "p vacancy", "vacancy vacancy"], weight) },
    { requiredKeys: ["rods"] },
  );
}

export function fits(model) {
  try {
    return Boolean(onPurpose(model));
  } catch (error) {
    if (/does not fit on the sites|needs particles, rods or states/.test(error.message)) return false;
    throw error;
  }
}
