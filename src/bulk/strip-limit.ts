// What strips say of the endless lattice: whether they bear out a free energy, and their own limits.

import { range } from "../common/range.js";
import { type Estimate, extrapolate, interpolate, type Term } from "../scaling/extrapolate.js";
import { geometricLimit } from "../scaling/geometric-limit.js";

/** A phase as the strips should see it. */
export interface Claim {
  freeEnergy: number;
  error: number;
  /** Its period and its correlation length round the strip, in columns. */
  period: number;
  length: number;
}

const SAFETY = 3;
const LONGEST_PERIOD = 8;
/** Without a gap, φ approaches its limit in even powers of 1/L. */
const EVEN_POWERS = range(1, 10).map((n) => 2 * n);
/** Just off such a point another term comes first: 1/L, or ln L, for which a small power stands in. */
const OFF_CRITICAL_POWERS = [1, 0.1];
/** How well the last two amplitudes of 1/L² must agree for strips to count as gapless. */
const STEADY = 0.03;

function fitting(terms: readonly Term[], period: number): Term[] {
  return terms.filter(({ x }) => x % period === 0);
}

/** From each two neighbours, the a of y = limit + a / L². */
function amplitudes(terms: readonly Term[]): number[] {
  return terms.slice(1).map(({ x, y }, i) => (y - terms[i].y) / (x ** -2 - terms[i].x ** -2));
}

/** Why the strips' free energies speak against the claim, if they do. `terms` are by rising width. */
export function objection(terms: readonly Term[], { freeEnergy, error, period, length }: Claim): string | undefined {
  const own = fitting(terms, period);
  const last = own.at(-1);
  if (!last) return `no strip that can be solved fits a period of ${period}`;
  const slack = error + 100 * last.noise;
  // A wall round the strip costs as little as half the inverse length for each column, and a finite χ shortens the length.
  const reach = (width: number): number => (SAFETY * Math.exp(-width / (0.5 + 2.5 * length))) / width ** 2;
  const trendOf = (run: readonly Term[]): number =>
    Math.max(0, ...amplitudes(run).slice(-2).map(Math.abs)) / run[run.length - 1].x ** 2;
  // If the true period is longer, the widths in between are frustrated, and their zigzag would excuse any claim.
  const runs = [own, ...[2, 3].map((n) => fitting(terms, n * period)).filter(({ length }) => length >= 3)];
  const widest = terms[terms.length - 1].x;
  const miss =
    runs
      .map((run) => run[run.length - 1])
      .find(({ x, y }, i) => Math.abs(y - freeEnergy) > SAFETY * trendOf(runs[i]) + reach(x) + slack) ??
    terms.find(
      ({ x, y }) =>
        x >= Math.max(6, 0.6 * widest) &&
        freeEnergy - y > Math.max(x * reach(x), SAFETY * trendOf(own) * Number(period > 1)) + slack,
    );
  return miss && `φ = ${miss.y.toFixed(8)} at width ${miss.x}, against ${freeEnergy.toFixed(8)}`;
}

function gaplessLimit(terms: readonly Term[]): Estimate | undefined {
  const [before, last] = amplitudes(terms).slice(-2);
  if (terms.length < 5 || !(Math.abs(last / before - 1) < STEADY)) return undefined;
  const even = extrapolate(terms, EVEN_POWERS);
  if (even.error === null) return undefined;
  const finiteSize = Math.abs(last) / terms[terms.length - 1].x ** 2;
  const misses = OFF_CRITICAL_POWERS.map((power) => {
    const { value, error } = extrapolate(terms, [power, ...EVEN_POWERS]);
    const shift = Math.abs(even.value - value);
    if (error === null) return shift;
    // A term that shows may be of second order in a field that moves the limit in first order.
    return Math.max(shift, (shift > error ? Math.sqrt(shift * finiteSize) : error) / SAFETY);
  });
  return { value: even.value, error: SAFETY * Math.max(even.error, ...misses) };
}

/**
 * The limit of φ, and the step of the widths that gives it best. A wide strip of any other width that lies lower may hold a
 * phase that those widths do not fit, so the bar reaches down to it.
 */
export function freeEnergyLimit(terms: readonly Term[]): (Estimate & { error: number; period: number }) | undefined {
  const widest = terms.at(-1)?.x ?? 0;
  const limits = range(1, LONGEST_PERIOD).flatMap((period) => {
    const own = fitting(terms, period);
    const gapless = gaplessLimit(own);
    return [gapless, geometricLimit(own)].flatMap((limit) => {
      if (!limit) return [];
      const expected = (width: number): number =>
        limit === gapless ? interpolate(own.slice(-4), EVEN_POWERS, width).value : limit.value;
      const below = terms.filter(({ x }) => x % period && x > 0.7 * widest).map(({ x, y }) => expected(x) - y);
      return {
        value: limit.value,
        error: Math.max(Number(limit.error), ...below.map((depth) => SAFETY * depth)),
        period,
      };
    });
  });
  const [best] = limits.sort((a, b) => a.error - b.error);
  // Widths that frustrate the phase settle too high, so only a lower limit counts against the best.
  const lowest = Math.min(...limits.map(({ value, error }) => value + error));
  return best && { ...best, error: Math.max(best.error, SAFETY * (best.value - best.error - lowest)) };
}
