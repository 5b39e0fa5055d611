// Models of the endless lattice whose answers are known.

import * as assert from "uvu/assert";
import { IS_THOROUGH } from "./check.js";

/** The estimate has a bar of at most `most`, and that covers the value, up to its own `doubt`. */
export function covers(estimate, exact, most, label, doubt = 0) {
  const { value, error } = estimate ?? {};
  assert.ok(
    Math.abs(value - exact) <= error + doubt && error <= most,
    `${label}: ${value} ± ${error}, against ${exact}`,
  );
}

/** The mean over a torus of angles, which converges exponentially once the steps outnumber the correlation length. */
function overAngles(f) {
  const steps = IS_THOROUGH ? 3000 : 900;
  let sum = 0;
  for (let i = 0; i < steps; i++) {
    let row = 0;
    for (let j = 0; j < steps; j++) row += Math.log(f(...[i, j].map((k) => (2 * Math.PI * (k + 0.5)) / steps)));
    sum += row;
  }
  return sum / steps ** 2;
}

const { cos, cosh, sinh, exp, log, tanh, LN2 } = Math;
const threeCosines = (a, b) => cos(a) + cos(b) + cos(a + b);
const eighthRoot = (x) => Math.max(0, x) ** (1 / 8);

function spins(lattice, ...couplings) {
  const pairs = couplings.map(([bonds, K]) => ({
    ...bonds,
    symmetric: true,
    weights: { "u u": exp(K), "d d": exp(K), "u d": exp(-K) },
  }));
  return { lattice, states: { u: 1, d: 1 }, pairs };
}

/** Onsager's free energy and Yang's order. `length` is along the stronger bonds, as the larger of the two. */
function rectangular(K, ratio, sign = 1) {
  const J = ratio * K;
  const mass = 2 * K + log(tanh(J));
  return {
    model: spins("square", [{ offsets: [[1, 0]] }, sign * K], [{ offsets: [[0, 1]] }, sign * J]),
    freeEnergy:
      -LN2 - overAngles((a, b) => cosh(2 * K) * cosh(2 * J) - sinh(2 * K) * cos(a) - sinh(2 * J) * cos(b)) / 2,
    order: eighthRoot(1 - (sinh(2 * K) * sinh(2 * J)) ** -2),
    length: 1 / Math.abs(2 * J + log(tanh(K))) / (mass > 0 ? 2 : 1),
  };
}

/** Ising models, each with its critical coupling and its exact solution. */
export const ISING = {
  square: [0.44068679350977, (K) => rectangular(K, 1)],
  antiferromagnet: [0.44068679350977, (K) => rectangular(K, 1, -1)],
  anisotropic: [0.609377863436, (K) => rectangular(K, 0.5)],
  "strongly anisotropic": [0.807051856578, (K) => rectangular(K, 0.25)],
  kagome: [
    log(3 + 2 * Math.sqrt(3)) / 4,
    (K, [c, s, u] = [cosh(2 * K), sinh(2 * K), exp(-4 * K)]) => ({
      model: spins("kagome", [{ shell: 1 }, K]),
      freeEnergy:
        -LN2 -
        overAngles(
          (a, b) => ((c ** 3 + s ** 3) ** 2 + 3 * c * c - 2 * (c * s ** 3 + (c * s) ** 2) * threeCosines(a, b)) / 4,
        ) /
          6,
      order:
        (Math.sqrt((1 + 3 * u) * (1 - u)) / (1 + u)) *
        eighthRoot(1 - (128 * (u * (1 + u)) ** 3 * (1 + 3 * u * u)) / ((1 - u) ** 6 * (1 + 3 * u) ** 2)),
    }),
  ],
  triangular: [
    log(3) / 4,
    (K, x = exp(-2 * K)) => ({
      model: spins("triangular", [{ shell: 1 }, K]),
      freeEnergy:
        -LN2 - overAngles((a, b) => cosh(2 * K) ** 3 + sinh(2 * K) ** 3 - sinh(2 * K) * threeCosines(a, b)) / 2,
      order: eighthRoot(1 - (16 * x ** 6) / ((1 + 3 * x * x) * (1 - x * x) ** 3)),
    }),
  ],
  honeycomb: [
    log(2 + Math.sqrt(3)) / 2,
    (K, x = exp(-2 * K)) => ({
      model: spins("honeycomb", [{ shell: 1 }, K]),
      freeEnergy: -LN2 - overAngles((a, b) => (1 + cosh(2 * K) ** 3 - sinh(2 * K) ** 2 * threeCosines(a, b)) / 2) / 4,
      order: eighthRoot(1 - (16 * x ** 3 * (1 + x ** 3)) / ((1 - x) ** 3 * (1 - x * x) ** 3)),
    }),
  ],
};

export function packed(lattice, shape) {
  return { lattice, vacancy: 0, particles: [{ name: "particle", shape, weight: 1 }] };
}

/** The arrows on a vertex's west, south, east and north bonds: 1 points east or north. */
const VERTICES = ["1111", "0000", "1010", "0101", "1001", "0110"];

function mismatches(offset, own, other) {
  const keys = VERTICES.flatMap((a) => VERTICES.filter((b) => a[own] !== b[other]).map((b) => [`v${a} v${b}`, 0]));
  return { offsets: [offset], symmetric: false, weights: Object.fromEntries(keys) };
}

export const ICE = {
  lattice: "square",
  states: Object.fromEntries(VERTICES.map((name) => [`v${name}`, 1])),
  pairs: [mismatches([1, 0], 2, 0), mismatches([0, 1], 3, 1)],
};

export const REPELLING_GAS = {
  lattice: "square",
  parameters: { mu: 0, T: 0.3 },
  states: { vacancy: 1, atom: "exp(mu / T)" },
  pairs: [{ shell: 1, weights: { "atom atom": "exp(-1 / T)" } }],
};
