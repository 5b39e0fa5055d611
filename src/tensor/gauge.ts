// The gauge: a diagonal similarity of T that is a product over columns, and so costs nothing to apply.
// A rule may charge a particle's whole weight where the particle starts, so that
// left and right eigenvectors differ by powers of the activity, and the eigenvalues are ill-conditioned. Giving each
// component of a letter a weight of its own undoes that, and leaves the spectrum as it is.

import { Numbering } from "../common/budget.js";
import type { Transducer } from "./transducer.js";

const MOST_SWEEPS = 30;
/** Over all sweeps, which bounds them on a huge transducer to a fraction of a second. Any gauge keeps the spectrum. */
const MOST_TERMS = 3e6;
/** Exponents are multiples of this, so that their sums are exact. */
const GRAIN = 1 / 16;

/** log2 of the sum of 2^x. */
function logSum(logs: readonly number[]): number {
  const top = logs.reduce((most, x) => Math.max(most, x), -Infinity);
  return top + Math.log2(logs.reduce((sum, x) => sum + 2 ** (x - top), 0));
}

/** From the log2 of each edge's weight, the power of two by which the gauge multiplies each edge. */
export type Gauge = (logs: readonly number[]) => number[];

/** Osborne's iteration: each exponent in turn minimises the sum of the edges' squares. Carries have exponents too. */
export function gaugeOf({ letters, edges, mirror }: Transducer): Gauge {
  const variables = new Numbering<{ ofLetters: boolean; powers: [edge: number, power: number][] }>();
  /** The edges come in rising order. */
  const add = (key: string, ofLetters: boolean, edge: number, power: number): void => {
    const { powers } = variables.item(key, () => ({ ofLetters, powers: [] }));
    const sum = power + (powers.at(-1)?.[0] === edge ? Number(powers.pop()?.[1]) : 0);
    if (sum) powers.push([edge, sum]);
  };
  // Mirror images share an exponent, or the gauge would break the symmetry.
  const keyOf = (value: number, component: number): string => {
    const image = mirror?.[component].source ?? component;
    return [`${component}:${value}`, `${image}:${mirror?.[image].of(value) ?? value}`].sort()[0];
  };
  const keys = letters.map((letter) => letter.map(keyOf));
  for (const [edge, { from, to, read, write }] of edges.entries()) {
    for (const key of keys[write]) add(key, true, edge, 1);
    for (const key of keys[read]) add(key, true, edge, -1);
    add(String(to), false, edge, 1);
    add(String(from), false, edge, -1);
  }
  const free = variables.items
    .map(({ ofLetters, powers }) => ({
      ofLetters,
      powers,
      sides: [1, -1].map((sign) => powers.filter(([, power]) => sign * power > 0)),
      stiffness: 4 * powers.reduce((most, [, power]) => Math.max(most, Math.abs(power)), 0),
    }))
    .filter(({ sides }) => sides.every((side) => side.length));
  const terms = free.reduce((sum, { powers }) => sum + powers.length, 0);
  const sweeps = Math.min(MOST_SWEEPS, Math.ceil(MOST_TERMS / terms));

  return (logs) => {
    const balanced = [...logs];
    const shifts = logs.map(() => 0);
    for (let sweep = 0, moved = true; moved && sweep < sweeps; sweep++) {
      moved = false;
      for (const { ofLetters, powers, sides, stiffness } of free) {
        const [up, down] = sides.map((side) =>
          logSum(side.map(([edge, power]) => 2 * balanced[edge] + Math.log2(Math.abs(power)))),
        );
        const step = GRAIN * Math.round((down - up) / stiffness / GRAIN);
        moved ||= Math.abs(step) > GRAIN;
        for (const [edge, power] of powers) {
          balanced[edge] += power * step;
          if (ofLetters) shifts[edge] += power * step;
        }
      }
    }
    return shifts;
  };
}
