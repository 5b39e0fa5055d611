// Random cold and dense models, and their two leading levels from a dense matrix.
//
// The matrix is kept as logarithms until it is balanced. λ1 comes from repeated squaring, which adds no negative term and
// so loses no digit. The other levels come from a library's QR iteration on the balanced matrix.

import fc from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { matrix } from "../../src/node/index.ts";
import { range } from "./check.js";

const between = (least, most) => fc.noBias(fc.integer({ min: 100 * least, max: 100 * most })).map((n) => n / 100);
const activity = between(-4, 12);
const exp = (log) => `exp(${log})`;

/** By lattice: one of each two opposite offsets, shell by shell. */
const SHELLS = {
  square: ["1,0 0,1", "1,1 -1,1", "2,0 0,2", "2,1 -2,1 1,2 -1,2"],
  triangular: ["1,0 0,1 -1,1", "1,1 -1,2 -2,1", "2,0 0,2 -2,2"],
};

function gas(lattice, kinds, shells, width) {
  const names = ["a", "b"].slice(0, kinds);
  const keys = names.flatMap((first, i) => names.slice(i).map((second) => [first, second]));
  // Repulsion and weak attraction make the intricate ground states. Strong attraction only fills the lattice.
  const energy = fc.oneof(between(-40, 40), between(0, 40), between(-4, 12));
  const list = (arbitrary, length) => fc.array(arbitrary, { minLength: length, maxLength: length });
  return fc.tuple(list(activity, kinds), list(list(energy, keys.length), shells)).map(([logs, energies]) => ({
    width,
    model: {
      lattice,
      states: { empty: 1, ...Object.fromEntries(names.map((name, i) => [name, exp(logs[i])])) },
      pairs: energies.map((own, shell) => ({
        offsets: SHELLS[lattice][shell].split(" ").map((offset) => offset.split(",").map(Number)),
        weights: Object.fromEntries(
          keys.flatMap((key, i) => [key, key.toReversed()].map((order) => [order.join(" "), exp(-own[i])])),
        ),
      })),
    },
  }));
}

const strip = fc.constantFrom(
  { lattice: "square" },
  { lattice: "square", strip: "diagonal" },
  { lattice: "triangular" },
);
const SHAPES = [["##"], ["###"], ["##", "#."], ["##", "##"]];

const particles = fc
  .tuple(strip, fc.subarray(SHAPES, { minLength: 1, maxLength: 2 }), activity, activity, fc.constantFrom(3, 4))
  .map(([geometry, shapes, first, second, width]) => ({
    width,
    model: {
      ...geometry,
      particles: shapes.map((shape, i) => ({ name: `p${i}`, shape, weight: exp(i ? second : first) })),
    },
  }));

const rods = fc
  .tuple(
    strip,
    fc.constantFrom(1, 2),
    fc.constantFrom(2, 3),
    activity,
    activity,
    fc.boolean(),
    fc.constantFrom(0, 1, 2),
  )
  .map(([geometry, thick, length, first, second, grows, wider]) => {
    const thickness = geometry.lattice === "square" ? thick : 1;
    const family = grows
      ? { lengths: { [length]: exp(first) }, growth: exp(second) }
      : { lengths: { [length]: exp(first), [length + 1]: exp(second) } };
    return {
      width: 2 + thickness + wider,
      model: { ...geometry, rods: [{ name: "rod", thickness, count: "directions", ...family }] },
    };
  });

/** Activities from e⁻⁴ to e¹², and pair energies up to 40 kT. */
export const coldModel = fc.oneof(
  ...[
    ["square", 1, 2, 6],
    ["square", 1, 2, 7],
    ["square", 1, 3, 3],
    ["square", 1, 4, 4],
    ["square", 2, 1, 4],
    ["square", 2, 2, 4],
    ["triangular", 1, 1, 6],
    ["triangular", 1, 2, 4],
    ["triangular", 1, 3, 3],
    ["triangular", 2, 1, 4],
  ].map((shape) => gas(...shape)),
  particles,
  rods,
  rods,
);

const logOf = (weight) => (weight === 1 ? 0 : Number(weight.slice(4, -1)));

/** From the file's definition. A state is the last rows, and an entry [to, from, log] adds one. */
function gasEntries({ states, pairs }, width) {
  const names = Object.keys(states);
  const depth = Math.max(...pairs.flatMap(({ offsets }) => offsets.map(([, b]) => b)));
  const rows = names.length ** width;
  const nameAt = (row, x) => names[Math.floor(row / names.length ** ((x + 2 * width) % width)) % names.length];
  return range(0, rows ** (depth + 1) - 1).map((stack) => {
    const rowAt = (back) => Math.floor(stack / rows ** back) % rows;
    let log = 0;
    for (let x = 0; x < width; x++) {
      const own = nameAt(rowAt(0), x);
      log += logOf(states[own]);
      for (const { offsets, weights } of pairs)
        for (const [a, b] of offsets) log += logOf(weights[`${nameAt(rowAt(b), x - a)} ${own}`] ?? 1);
    }
    return [stack % rows ** depth, Math.floor(stack / rows), log];
  });
}

/** The exported matrix shares no code with the solve, and the torus test vouches for it. */
async function exportedEntries(model, width, mostStates) {
  const { sizes, market } = await matrix({ model, width });
  if (sizes[0].states > mostStates) return undefined;
  const lines = [...market()]
    .join("")
    .trim()
    .split("\n")
    .filter((line) => line[0] !== "%")
    .slice(1);
  return lines.map((line) => line.split(" ").map(Number)).map(([to, from, x]) => [to - 1, from - 1, Math.log(x)]);
}

/** Osborne's iteration on the logarithms, in place. */
function balance(entries, size) {
  const sides = [0, 1].map(() => range(1, size).map(() => []));
  for (const entry of entries)
    if (entry[0] !== entry[1]) for (const side of [0, 1]) sides[side][entry[side]].push(entry);
  for (let sweep = 0, moved = 1; moved > 0.05 && sweep < 300; sweep++) {
    moved = 0;
    const floor = entries.reduce((most, entry) => Math.max(most, entry[2]), -Infinity) - 50;
    for (let state = 0; state < size; state++) {
      const [row, column] = sides.map((side) => {
        const top = side[state].reduce((most, entry) => Math.max(most, entry[2]), floor);
        return (
          top + Math.log(side[state].reduce((sum, entry) => sum + Math.exp(entry[2] - top), Math.exp(floor - top)))
        );
      });
      const step = (row - column) / 2;
      for (const entry of sides[0][state]) entry[2] -= step;
      for (const entry of sides[1][state]) entry[2] += step;
      moved = Math.max(moved, Math.abs(step));
    }
  }
}

function dense(entries, size, unit) {
  const result = Matrix.zeros(size, size);
  for (const [to, from, log] of entries) result.set(to, from, Math.exp(log - unit));
  return result;
}

/** A shift keeps the QR iteration out of the cycles that a periodic matrix traps it in. */
function secondModulus(balanced, shift) {
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(
    Matrix.eye(balanced.rows).mul(shift).add(balanced),
  );
  return realEigenvalues.map((re, i) => Math.hypot(re - shift, imaginaryEigenvalues[i])).sort((a, b) => b - a)[1] ?? 0;
}

/** Nothing if the strip has too many states. `doubt` is how far two QR iterations differ on the ratio. */
export async function denseLevels({ model, width }, mostStates = 256) {
  const entries = model.states ? gasEntries(model, width) : await exportedEntries(model, width, mostStates);
  const size = entries?.reduce((most, [to]) => Math.max(most, to + 1), 0);
  if (!(size <= mostStates)) return undefined;
  balance(entries, size);
  const unit = entries.reduce((most, entry) => Math.max(most, entry[2]), -Infinity);
  const transfer = dense(entries, size, unit);
  let power = Matrix.eye(size).add(transfer);
  for (let squarings = 0; squarings < 52; squarings++) {
    power = power.mmul(power);
    const top = power.max();
    power.apply((i, j) => power.set(i, j, power.get(i, j) > 1e-140 * top ? power.get(i, j) / top : 0));
  }
  const logLambda1 = unit + Math.log(transfer.mmul(power).trace() / power.trace());
  const [right, left] = ["row", "column"].map((by) => power.sum(by).map((x) => Math.log(x + 1e-30)));
  for (const entry of entries) entry[2] += (right[entry[1]] - left[entry[1]] - right[entry[0]] + left[entry[0]]) / 2;
  balance(entries, size);
  const balanced = dense(entries, size, logLambda1);
  const ratios = [secondModulus(balanced, 0.37), secondModulus(balanced.transpose(), 0.61)];
  return { freeEnergy: -logLambda1 / width, ratio: ratios[0], doubt: Math.abs(ratios[0] - ratios[1]) };
}
