// Models whose critical points are known, and some that have none. `exact` is the point, c, η and ν.

import { range } from "./check.js";

const ISING = [1 / 2, 1 / 4, 1];
const POTTS3 = [4 / 5, 4 / 15, 5 / 6];
const every = (step, first, last) => range(first / step, last / step).map((i) => i * step);
const SQUARE = [
  [1, 0],
  [0, 1],
];
const TRIANGULAR = [...SQUARE, [-1, 1]];

function potts(q, lattice, offsets, strip = undefined) {
  const names = [..."abcdefgh"].slice(0, q);
  return {
    lattice,
    strip,
    parameters: { K: 1 },
    states: Object.fromEntries(names.map((name) => [name, 1])),
    pairs: [{ offsets, weights: Object.fromEntries(names.map((name) => [`${name} ${name}`, "exp(K)"])) }],
  };
}

/** Two Ising layers. On the self-dual line, sinh 2K = e^(−2U). */
function ashkinTeller(u) {
  const names = ["++", "+-", "-+", "--"];
  const weights = names.flatMap((a) =>
    names.map((b) => [
      `${a} ${b}`,
      a === b ? `exp(2 * K + ${u})` : a[0] !== b[0] && a[1] !== b[1] ? `exp(${u} - 2 * K)` : Math.exp(-u),
    ]),
  );
  const k = Math.asinh(Math.exp(-2 * u)) / 2;
  const y = (2 / Math.PI) * Math.acos((Math.exp(4 * u) - 1) / 2);
  return {
    model: {
      lattice: "square",
      parameters: { K: 0.4 },
      states: Object.fromEntries(names.map((name) => [name, 1])),
      pairs: [{ offsets: SQUARE, weights: Object.fromEntries(weights) }],
    },
    exact: [k, 1, 1 / 4, (2 - y) / (3 - 2 * y)],
  };
}

const root = (f, x) => range(1, 60).reduce((at) => at - (f(at) * 1e-6) / (f(at + 1e-6) - f(at)), x);
const triangularPotts = (q) => Math.log1p(root((v) => v ** 3 + 3 * v * v - q, 1));
const honeycombPotts = (q) => Math.log1p(q / Math.expm1(triangularPotts(q)));
const anisotropic = potts(2, "square", [[1, 0]]);
anisotropic.pairs.push({ offsets: [[0, 1]], weights: { "a a": "exp(K / 2)", "b b": "exp(K / 2)" } });
const antiferromagnet = potts(2, "square", SQUARE);
antiferromagnet.pairs[0].weights = { "a b": "exp(K)", "b a": "exp(K)" };

/** The bars were tuned on these. */
export const TUNING = {
  "hard squares": { model: "hard-squares", widths: every(2, 4, 28), exact: [3.79625517391234, ...ISING] },
  "hard hexagons": { model: "hard-hexagons", widths: every(3, 6, 30), exact: [(11 + 5 * Math.sqrt(5)) / 2, ...POTTS3] },
  "Potts 3": { model: "potts-3", widths: range(3, 13), exact: [Math.log1p(Math.sqrt(3)), ...POTTS3] },
  Ising: { model: potts(2, "square", SQUARE), widths: range(3, 16), exact: [Math.log1p(Math.SQRT2), ...ISING] },
  "Potts 4": { model: potts(4, "square", SQUARE), widths: range(3, 9), exact: [Math.log(3), 1, 1 / 4, 2 / 3] },
  "packed rods": { model: "rods", vary: "ze", set: { z0: 0 }, widths: range(3, 13), exact: [0.6006884962, ...ISING] },
  "Ashkin–Teller 0.1": { ...ashkinTeller(0.1), widths: range(3, 9) },
};

/** These played no part in the tuning. */
export const HELD_OUT = {
  "triangular Ising": {
    model: potts(2, "triangular", TRIANGULAR),
    widths: range(3, 16),
    exact: [triangularPotts(2), ...ISING],
  },
  "honeycomb Ising": {
    model: potts(2, "honeycomb", TRIANGULAR),
    widths: range(3, 14),
    exact: [honeycombPotts(2), ...ISING],
  },
  "diagonal Ising": {
    model: potts(2, "square", SQUARE, "diagonal"),
    widths: range(3, 15),
    exact: [Math.log1p(Math.SQRT2), ...ISING],
  },
  antiferromagnet: { model: antiferromagnet, widths: every(2, 4, 16), exact: [Math.log1p(Math.SQRT2), ...ISING] },
  "anisotropic Ising": {
    model: anisotropic,
    widths: range(3, 15),
    exact: [root((k) => Math.sinh(k) * Math.sinh(k / 2) - 1, 1), ...ISING],
  },
  "triangular Potts 3": {
    model: potts(3, "triangular", TRIANGULAR),
    widths: range(3, 10),
    exact: [triangularPotts(3), ...POTTS3],
  },
  "honeycomb Potts 3": {
    model: potts(3, "honeycomb", TRIANGULAR),
    widths: range(3, 9),
    exact: [honeycombPotts(3), ...POTTS3],
  },
  "diagonal Potts 3": {
    model: potts(3, "square", SQUARE, "diagonal"),
    widths: range(3, 10),
    exact: [Math.log1p(Math.sqrt(3)), ...POTTS3],
  },
  "triangular Potts 4": {
    model: potts(4, "triangular", TRIANGULAR),
    widths: range(3, 8),
    exact: [Math.LN2, 1, 1 / 4, 2 / 3],
  },
  "self-assembled rods": {
    model: "self-assembled-rods",
    vary: "T",
    set: { z0: 0 },
    widths: range(3, 14),
    exact: [1 / (2 * Math.log1p(Math.SQRT2)), ...ISING],
  },
  "rods on the Ising line": {
    model: "rods",
    vary: "zi",
    set: { ze: Math.sqrt((1 + Math.SQRT2) / 2) },
    widths: range(3, 12),
    exact: [1 + Math.SQRT2, ...ISING],
  },
  "Ashkin–Teller 0.2": { ...ashkinTeller(0.2), widths: range(3, 9) },
};

/** Each should get a warning. */
export const DOUBTFUL = {
  "Potts 5": { model: potts(5, "square", SQUARE), widths: range(3, 7), exact: [Math.log1p(Math.sqrt(5))] },
  "Potts 8": { model: potts(8, "square", SQUARE), widths: range(2, 5), exact: [Math.log1p(Math.sqrt(8))] },
  "3NN gas": { model: "gas-3nn", widths: every(5, 5, 20), between: [20, 80] },
  "2NN gas": { model: "gas-2nn", widths: every(2, 6, 24) },
  "odd hard squares": { model: "hard-squares", widths: range(5, 12) },
  "even hard hexagons": { model: "hard-hexagons", widths: every(2, 6, 16) },
};

export const SOLVED = { ...TUNING, ...HELD_OUT, ...DOUBTFUL };

/** Yang's magnetisation, which is the order parameter of rods on the Ising line zi = 2 ze². There e^(4K) = 1 + 2 zi. */
export function yang(zi) {
  return Math.max(0, 1 - Math.sinh(Math.log1p(2 * zi) / 2) ** -4) ** (1 / 8);
}

/** Monomers that bond end to end into rods. A field `h` favours one direction, and so leaves no transition. */
export function rodsInField(h) {
  return {
    lattice: "square",
    strip: "diagonal",
    parameters: { z: 1 },
    states: { vacancy: 1, x: `z * ${Math.exp(h)}`, y: `z * ${Math.exp(-h)}` },
    pairs: [
      { offsets: [[1, 0]], weights: { "x x": 12 } },
      { offsets: [[0, 1]], weights: { "y y": 12 } },
    ],
  };
}
