// Random models for the endless lattice, each with the same model in other words, and what must hold between the two.

import fc from "fast-check";
import { bulk, spectrum } from "../../src/node/index.ts";
import { onPurpose } from "./advice.js";
import { SHELLS } from "./torus.js";

const STEPS = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];

const between = (least, most) =>
  fc.integer({ min: Math.round(100 * least), max: Math.round(100 * most) }).map((n) => n / 100);

/** The logarithm of the weight of two atoms: none, too weak to see, ordinary, or an exclusion. */
const coupling = fc.oneof(
  { weight: 3, arbitrary: fc.constant(0) },
  { weight: 2, arbitrary: fc.constantFrom(1e-6, -1e-6, 1e-3) },
  { weight: 5, arbitrary: between(-2, 1.6) },
  { weight: 1, arbitrary: fc.constant(-Infinity) },
);

const gas = fc
  .record({
    lattice: fc.constantFrom("square", "square", "triangular"),
    couplings: fc.tuple(coupling, coupling, coupling).filter((all) => all.some((own) => Math.abs(own) > 0.01)),
    stretch: fc.constantFrom(1, 1, 0.6),
    field: between(-1.5, 1.5),
  })
  .map(({ lattice, couplings, stretch, field }) => {
    const bonds = SHELLS[lattice].flatMap((offsets, shell) =>
      couplings[shell] ? offsets.map((offset, i) => ({ offset, log: couplings[shell] * (i ? 1 : stretch) })) : [],
    );
    // Round half filling, where the interactions count most.
    const centre = -bonds.reduce((sum, { log }) => sum + Math.max(log, -0.4), 0);
    return {
      lattice,
      states: { vacancy: 1, atom: Math.exp(centre + field) },
      pairs: bonds.map(({ offset, log }) => ({ offsets: [offset], weights: { "atom atom": Math.exp(log) } })),
    };
  });

const particle = fc
  .record({
    lattice: fc.constantFrom("square", "square", "triangular"),
    growth: fc.array(fc.tuple(fc.nat(5), fc.constantFrom(...STEPS)), { minLength: 1, maxLength: 5 }),
    log: between(-2, 4),
    turns: fc.boolean(),
  })
  .map(({ lattice, growth, log, turns }) => {
    const cells = [[0, 0]];
    for (const [from, [a, b]] of growth) {
      let cell = cells[from % cells.length];
      while (cells.some((own) => String(own) === String(cell))) cell = [cell[0] + a, cell[1] + b];
      cells.push(cell);
    }
    return { lattice, particles: [{ name: "particle", cells, turns, weight: Math.exp(log) }] };
  });

function turned(model) {
  const turn = ([a, b]) => [0 - b, model.lattice === "square" ? a : a + b];
  return model.pairs
    ? { ...model, pairs: model.pairs.map((pair) => ({ ...pair, offsets: pair.offsets.map(turn) })) }
    : { ...model, particles: model.particles.map((own) => ({ ...own, cells: own.cells.map(turn) })) };
}

function doubled(model) {
  return {
    ...model,
    lattice: {
      base: model.lattice,
      cell: [
        [2, 0],
        [0, 1],
      ],
      sites: {
        any: [
          [0, 0],
          [1, 0],
        ],
      },
    },
  };
}

export const twins = fc
  .tuple(fc.oneof(gas, particle), fc.constantFrom(turned, doubled))
  .map(([drawn, rewrite]) => [drawn, rewrite(drawn)].map((model) => onPurpose(JSON.parse(JSON.stringify(model)))));

/** φ on the widest strips that fit this period and are cheap, by rising width. */
async function stripsOf(model, period, mostStates) {
  const found = [];
  for (let width = period * Math.ceil(3 / period); width <= 30; width += period) {
    const last = found.at(-1);
    if (last && last.states ** (width / last.width) > mostStates) break;
    try {
      found.push(...(await spectrum({ model, width, momentum: 0, backend: "cpu" })).points);
    } catch {
      break;
    }
  }
  return found;
}

/**
 * Solves both, and gives what contradicts a bar. Strips count once their last four lie close together, and are then
 * allowed several times their spread.
 */
export async function heldAgainstOthers(models, options, mostStates) {
  const results = [];
  for (const model of models) results.push(await bulk({ model, ...options }));
  const points = results.flatMap((result) => result.points);
  const misses = [];
  if (points.length === 2) {
    const [a, b] = points.map(({ freeEnergy, entropy, orderParameter, occupancy }) => ({
      freeEnergy,
      entropy,
      orderParameter,
      ...occupancy,
    }));
    for (const name of Object.keys(a)) {
      if (a[name] && b[name] && Math.abs(a[name].value - b[name].value) > a[name].error + b[name].error)
        misses.push(`${name}: ${JSON.stringify(a[name])} against its twin's ${JSON.stringify(b[name])}`);
    }
  }
  const last = points.length ? (await stripsOf(models[0], points[0].cell?.[0] ?? 1, mostStates)).slice(-4) : [];
  const values = last.map(({ freeEnergy }) => freeEnergy);
  const spread = Math.max(...values) - Math.min(...values);
  const isHeld = last.length === 4 && last[3].width >= 8;
  for (const { freeEnergy } of isHeld ? points : []) {
    if (Math.abs(freeEnergy.value - values[3]) > freeEnergy.error + 3 * spread + 1e-12)
      misses.push(`φ: ${JSON.stringify(freeEnergy)} against strips' ${values}`);
  }
  return {
    points,
    refusals: results.flatMap(({ failures }) => failures.map(({ message }) => message)),
    misses,
    spread: isHeld ? spread : Infinity,
  };
}
