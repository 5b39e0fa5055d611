// A strip between walls as a dense matrix, from the definition of a model file and from nothing in the product.
//
// Every site belongs to one object: a particle, a rod, a vacancy or a state. A state of the matrix is what covers the sites of the
// last few rows and of those ahead. A rod that grows is cut off a few steps past its longest listed length.

import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { range } from "./check.js";
import { latticeOf, rotations, SHELLS } from "./torus.js";

export const GROWTH_STEPS = 4;
const MOST_DENSE = 150;
const BONDS = [
  [0, 1],
  [1, -1],
  [-1, 0],
];

const plus = ([a, b], [c, d], times = 1) => [a + times * c, b + times * d];
const cross = ([a, b], [c, d]) => a * d - b * c;

function slit(model, width) {
  const { base, cell, sites: typed } = latticeOf(model);
  const sites = Object.entries(typed).flatMap(([type, points]) => points.map((at) => ({ at, type })));
  const perRow = width * sites.length;
  const pointAt = (number) => {
    const row = Math.floor(number / perRow);
    const within = number - row * perRow;
    return plus(plus(sites[within % sites.length].at, cell[0], Math.floor(within / sites.length)), cell[1], row);
  };
  /** Nothing for a hole, or for a site beyond a wall. */
  const numberOf = (point) => {
    for (const [site, { at }] of sites.entries()) {
      const step = plus(point, at, -1);
      const [column, row] = [cross(step, cell[1]), cross(cell[0], step)].map((x) => x / cross(...cell));
      if (Number.isInteger(column) && Number.isInteger(row) && column >= 0 && column < width)
        return row * perRow + column * sites.length + site;
    }
    return undefined;
  };
  /** The sites of a shape, at each translation that puts it inside with its first (or last) site on this one. */
  const placings = (cells, number, pick) =>
    cells
      .map((anchor) => cells.map((own) => numberOf(plus(pointAt(number), plus(own, anchor, -1)))))
      .filter((numbers) => !numbers.includes(undefined) && pick(...numbers) === number);
  return { base, cell, sites, perRow, placings };
}

function rodShapes({ lengths, growth = 0, thickness = 1, field = [1, 1, 1] }, { base, cell }, isZigzag) {
  const longest = Math.max(...Object.keys(lengths).map(Number));
  return range(1, longest + (growth ? GROWTH_STEPS : 0)).flatMap((length) => {
    const weight = length > longest ? lengths[longest] * growth ** (length - longest) : (lengths[length] ?? 0);
    const straight = SHELLS[base][0].map(([a, b], direction) => ({
      direction,
      cells: range(0, length * thickness - 1).map((i) =>
        plus(plus([0, 0], [a, b], i % length), [b, a], Math.floor(i / length)),
      ),
    }));
    const zigzags = BONDS.flatMap((first, i) => {
      const second = BONDS[(i + 1) % 3];
      const direction = [...cell, plus(cell[1], cell[0], -1)].findIndex(
        (axis) => cross(axis, plus(first, second, -1)) === 0,
      );
      const site = (n) => plus(plus([0, 0], first, Math.ceil(n / 2)), second, -Math.floor(n / 2));
      // A single site is the same shape from either kind of site.
      return range(0, Number(length > 1)).map((parity) => ({
        direction,
        cells: range(parity, parity + length - 1).map(site),
      }));
    });
    return (isZigzag ? zigzags : straight).map((shape) => ({
      ...shape,
      weight: weight * field[shape.direction] ** shape.cells.length,
    }));
  });
}

/** Per site of a row, the objects that start there, and the rules that end there. */
function ingredients(model, strip) {
  const { base, sites, perRow, placings } = strip;
  const { states, vacancy = 1, particles = [], rods = [], pairs = [], clusters = [], contacts } = model;
  const shapes = states
    ? Object.entries(states).map(([kind, weight]) => ({ kind, weight, cells: [[0, 0]] }))
    : [
        { kind: "vacancy", weight: vacancy, cells: [[0, 0]] },
        ...particles.flatMap((own) =>
          rotations(base, own).map((cells) => ({ kind: own.name, weight: own.weight, cells })),
        ),
        ...rods.flatMap((own) =>
          rodShapes(own, strip, model.lattice === "honeycomb").map((shape) => ({ kind: own.name, ...shape })),
        ),
      ];
  const offsetsOf = (rule) => (rule.offsets ?? SHELLS[base][rule.shell - 1]).map((step) => [[0, 0], step]);
  const rules = [...clusters, ...pairs.map((rule) => ({ ...rule, shapes: offsetsOf(rule) }))];
  const bonds = contacts ? offsetsOf({ shell: 1 }) : [];
  const weigher = ({ weights, symmetric }) => {
    const keyOf = (words) => (symmetric ? words.toSorted() : words).join(" ");
    const table = new Map(Object.entries(weights).map(([key, weight]) => [keyOf(key.split(" ")), weight]));
    return (words) => table.get(keyOf(words)) ?? 1;
  };
  const neighbours = (number) =>
    bonds
      .flatMap((bond) => [Math.min, Math.max].flatMap((pick) => placings(bond, number, pick).flat()))
      .filter((own) => own !== number);
  return range(0, perRow - 1).map((number) => ({
    objects: shapes.flatMap(({ weight: given, cells, ...names }) => {
      const weight = typeof given === "number" ? given : (given[sites[number % sites.length].type] ?? 0);
      return weight
        ? placings(cells, number, Math.min).map((numbers) => ({
            ...names,
            weight,
            numbers,
            beside: numbers.flatMap(neighbours),
          }))
        : [];
    }),
    rules: rules.flatMap((rule) =>
      rule.shapes.flatMap((cells) =>
        placings(cells, number, Math.max).map((numbers) => ({ numbers, weigh: weigher(rule) })),
      ),
    ),
    contact: weigher({ weights: contacts ?? {}, symmetric: true }),
  }));
}

/** Every way to fill a row after each state that the empty past leads to. Nothing if there are too many states. */
function entriesOf(model, strip, mostStates) {
  const { perRow } = strip;
  const sites = ingredients(model, strip);
  const needed = new Set(
    sites.flatMap(({ objects, rules }) => [
      ...objects.flatMap(({ beside }) => beside),
      ...rules.flatMap(({ numbers }) => numbers),
    ]),
  );
  const isKept = (number) => number >= 0 || [...needed].some((own) => own <= number && (number - own) % perRow === 0);
  const numbers = new Map([["[]", 0]]);
  const entries = [];
  for (const [key, from] of numbers) {
    if (numbers.size > mostStates || entries.length > 10 * mostStates) return undefined;
    const cover = new Map(JSON.parse(key));
    const fill = (site, weight, laid) => {
      if (site === perRow) {
        const next = [...cover].map(([number, kind]) => [number - perRow, kind]).filter(([number]) => isKept(number));
        const name = JSON.stringify(next.sort((a, b) => a[0] - b[0]));
        if (!numbers.has(name)) numbers.set(name, numbers.size);
        return entries.push({ from, to: numbers.get(name), weight, laid });
      }
      if (cover.has(site)) return fill(site + 1, weight, laid);
      const { objects, rules, contact } = sites[site];
      for (const object of objects.filter(({ numbers }) => !numbers.some((number) => cover.has(number)))) {
        let own = object.weight;
        for (const number of object.beside) if (cover.has(number)) own *= contact([object.kind, cover.get(number)]);
        for (const number of object.numbers) cover.set(number, object.kind);
        for (const { numbers, weigh } of rules)
          if (numbers.every((number) => cover.has(number))) own *= weigh(numbers.map((number) => cover.get(number)));
        if (own) fill(site + 1, weight * own, [...laid, object]);
        for (const number of object.numbers) cover.delete(number);
      }
    };
    fill(0, 1, []);
  }
  return { entries, size: numbers.size };
}

/** By the power method, shifted so that no other level has the same modulus. Nothing if that is slow. */
function leading(entries, size, [from, to]) {
  let [vector, value] = [Array(size).fill(1 / size), 1];
  for (let step = 0; step < 3000; step++) {
    const next = vector.map((x) => (value * x) / 4);
    for (const entry of entries) next[entry[to]] += entry.weight * vector[entry[from]];
    const total = next.reduce((sum, x) => sum + x);
    const change = Math.max(
      ...next.map((x, i) => Math.abs(x / total / (vector[i] + 1e-30) - 1) * Number(x > 1e-20 * total)),
    );
    [vector, value] = [next.map((x) => x / total), total - value / 4];
    if (change < 2e-14) return { vector, value };
  }
  return undefined;
}

/** φ, the profile of each kind and of each "kind direction", and for a small matrix |λ2| / λ1. Weights must be numbers. */
export function denseSlit(model, width, mostStates) {
  const strip = slit(model, width);
  const { entries, size } = entriesOf(model, strip, mostStates) ?? {};
  const [right, left] = entries ? [leading(entries, size, ["from", "to"]), leading(entries, size, ["to", "from"])] : [];
  if (!(right?.value > 1e-6 && left)) return undefined;
  const { perRow, sites } = strip;
  const norm = right.value * right.vector.reduce((sum, x, i) => sum + x * left.vector[i], 0);
  const profile = {};
  for (const { from, to, weight, laid } of entries) {
    for (const { kind, direction, numbers } of laid) {
      for (const name of [kind, `${kind} ${direction}`]) {
        profile[name] ??= Array(width).fill(0);
        for (const number of numbers)
          profile[name][Math.floor((number % perRow) / sites.length)] +=
            (left.vector[to] * weight * right.vector[from]) / norm / sites.length;
      }
    }
  }
  const result = { freeEnergy: -Math.log(right.value) / perRow, profile };
  if (size > MOST_DENSE) return result;
  // A shift keeps the QR iteration out of the cycles that a periodic matrix traps it in.
  const matrix = Matrix.eye(size).mul(0.37);
  for (const { from, to, weight } of entries) matrix.set(to, from, matrix.get(to, from) + weight / right.value);
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(matrix);
  const moduli = realEigenvalues.map((re, i) => Math.hypot(re - 0.37, imaginaryEigenvalues[i]));
  return { ...result, ratio: moduli.sort((a, b) => b - a)[1] ?? 0 };
}
