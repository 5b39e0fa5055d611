// The conformal tower: each level of a critical ring, followed across the widths to its scaling dimension.
//
// A level of spin s has the momentum k = f L + s. Its family f is a fraction of a turn: 0 for a field that is smooth on the
// lattice, 1/2 for one that alternates, and so on. Levels are matched across the widths by f, s, their parity and their rank.

import { range } from "../common/range.js";
import { extrapolate, interpolate, type Term } from "./extrapolate.js";
import { type Caution, drift, FEWEST_TERMS, freeLimit } from "./free-limit.js";

export interface RingLevel {
  scalingDimension: number;
  /** A bound on its error. */
  noise: number;
  /** The whole number k, up to L/2. */
  momentum: number;
  /** Equal for levels of one momentum that have the same other symmetries. */
  symmetry: string;
}

/** Its levels rise, and none between them is missing. */
export interface Ring {
  width: number;
  levels: readonly RingLevel[];
}

export interface TowerLevel {
  dimension: { value: number; error: number };
  /** The number of waves round the strip, counted from the momentum of the level's family. */
  spin: number;
  /** The number of states. Those of opposite spin or momentum both count. */
  multiplicity: number;
}

/** A level of the widest ring, and the same on the narrower ones. */
export interface Followed {
  family: number;
  /** With a sign, where the family has two sides. */
  spin: number;
  multiplicity: number;
  /** X by rising width. */
  terms: Term[];
}

/** Calibrated on towers that are known: see docs/method.md. */
const CAUTION: Caution = { slowest: 0.5, fastest: 2, hidden: 10, leastDistance: 0 };
/** A sequence may stand still by chance. */
const LEAST_BAR = 0.002;
const SLOW_POWER = 0.25;

/** A field of dimension x has descendants at x + 1, so for any that is relevant, x is less than this share of those. */
const DIP = 0.7;

/** The fractions of a turn, up to 1/2, at which the levels of this ring dip. That is where a family has its spin 0. */
export function familiesOf({ width, levels }: Ring): number[] {
  const lowest = (k: number): number =>
    2 * k > width
      ? Infinity
      : (levels.find(({ momentum }) => momentum === k) ?? levels[levels.length - 1]).scalingDimension;
  const dips = range(1, width >> 1).filter((k) => lowest(k) < DIP * Math.min(lowest(k - 1), lowest(k + 1)));
  return [0, ...dips.map((k) => k / width)];
}

export function fitsFamily(width: number, family: number): boolean {
  return Math.abs(family * width - Math.round(family * width)) < 1e-9;
}

/**
 * The momentum of this spin of a family on a ring, unless another family or spin could put a level of that size there. A level's
 * dimension is at least its spin.
 */
function momentumOf(
  width: number,
  families: readonly number[],
  family: number,
  spin: number,
  size: number,
): number | undefined {
  const momentum = Math.round(family * width) + spin;
  const centres = new Set(families.flatMap((own) => [-own, own, 1 - own]).map((own) => Math.round(own * width) + 0));
  const near = [...centres].filter((centre) => Math.abs(momentum - centre) <= Math.max(size, Math.abs(spin)));
  return near.length === 1 && momentum >= 0 && 2 * momentum <= width ? momentum : undefined;
}

/** How badly each term is foretold by the three after it. */
function roughness(terms: readonly Term[]): number {
  const misses = terms
    .slice(0, -3)
    .map(({ x, y }, i) => Math.abs(y - interpolate(terms.slice(i + 1, i + 4), 2, x).value));
  return misses.reduce((sum, miss) => sum + miss, 0);
}

/** Levels that differ in a symmetry which the strip does not resolve may cross. Ranks then give two kinked curves for two smooth ones. */
function uncross(a: Followed, b: Followed): void {
  const shared = Math.min(a.terms.length, b.terms.length);
  const pair = [a, b].map(({ terms }) => terms.slice(-shared));
  let least = (roughness(pair[0]) + roughness(pair[1])) / 2;
  let best = 0;
  for (let kept = 1; kept < shared; kept++) {
    const own = [0, 1].reduce(
      (sum, i) => sum + roughness([...pair[1 - i].slice(0, -kept), ...pair[i].slice(-kept)]),
      0,
    );
    if (own < least) [least, best] = [own, kept];
  }
  if (best === 0) return;
  [a.terms, b.terms] = [
    [...b.terms.slice(0, -best), ...a.terms.slice(-best)],
    [...a.terms.slice(0, -best), ...b.terms.slice(-best)],
  ];
}

/** Every level of the last ring. `unit` is about the X of a dimension of 1. */
export function follow(rings: readonly Ring[], families: readonly number[], unit: number): Followed[] {
  const { width: widest, levels } = rings[rings.length - 1];
  const followed = levels.map(({ momentum, symmetry, scalingDimension }, index): Followed => {
    const distance = (own: number): number => Math.abs(momentum - own * widest);
    const family = families.reduce((best, own) => (distance(own) < distance(best) ? own : best));
    const spin = momentum - Math.round(family * widest);
    const rank = levels.slice(0, index).filter((own) => own.momentum === momentum && own.symmetry === symmetry).length;
    const terms = rings.map(({ width, levels: all }): Term | undefined => {
      const k = momentumOf(width, families, family, spin, scalingDimension / unit);
      const level = all.filter((own) => own.momentum === k && own.symmetry === symmetry).at(rank);
      return level && { x: width, y: level.scalingDimension, noise: level.noise };
    });
    return {
      family,
      spin,
      multiplicity: (2 * momentum) % widest ? 2 : 1,
      terms: terms.slice(1 + terms.lastIndexOf(undefined)) as Term[],
    };
  });
  for (const [i, { momentum, symmetry }] of levels.entries()) {
    const next = levels.findIndex((own, j) => j > i && own.momentum === momentum && own.symmetry === symmetry);
    if (next > 0) uncross(followed[i], followed[next]);
  }
  return followed;
}

/** By width, the step in X from the first level of spin 0 above λ1 to its first descendant. That is a dimension of 1. */
export function descendantStep(followed: readonly Followed[]): Term[] {
  const primary = followed.slice(1).find(({ spin }) => spin === 0);
  const descendants = [-1, 1].flatMap(
    (spin) => followed.find((own) => own.family === primary?.family && own.spin === spin) ?? [],
  );
  return (descendants.length ? (primary?.terms ?? []) : []).flatMap(({ x, y, noise }) => {
    const above = descendants.flatMap(({ terms }) => terms.find((term) => term.x === x) ?? []);
    const mean = above.reduce((sum, term) => sum + term.y, 0) / above.length;
    return above.length === descendants.length ? { x, y: mean - y, noise: noise + above[0].noise } : [];
  });
}

export function inUnits(followed: readonly Followed[], units: readonly Term[]): Followed[] {
  return followed.map((own) => ({
    ...own,
    terms: own.terms.flatMap(({ x, y, noise }) => {
      const unit = units.find((term) => term.x === x);
      return unit ? { x, y: y / unit.y, noise: (noise + (y * unit.noise) / unit.y) / unit.y } : [];
    }),
  }));
}

/** Nothing for a level that does not settle. */
export function dimensionOf({ terms }: Followed): TowerLevel["dimension"] | undefined {
  if (terms.length < FEWEST_TERMS) return undefined;
  if (terms.every(({ y }) => y === 0)) return { value: 0, error: 0 };
  const free = freeLimit(terms, CAUTION);
  if (free.error === null) return undefined;
  // The lattice's own corrections come in whole powers, and on narrow rings several are large. A series sums them.
  const series = extrapolate(terms, 1);
  const isSharper = Number(series.error) < free.error && Math.abs(series.value - free.value) <= free.error;
  const { value, error } = isSharper ? series : free;
  return { value, error: Number(error) * (terms.length > FEWEST_TERMS ? 1 : 2) + LEAST_BAR };
}

/**
 * A relevant level that does not settle shows a slow correction, such as a logarithm. That moves every level, about in proportion to
 * its size, also where another correction hides it. This is the share by which it may still do so.
 */
function slowShare(followed: readonly Followed[]): number {
  const slow = followed.filter((own) => own.spin === 0 && own.terms.length >= FEWEST_TERMS && !dimensionOf(own));
  const shares = slow.map(({ terms }) => {
    const size = terms[terms.length - 1].y;
    return size < 2 ? drift(terms, SLOW_POWER) / size : 0;
  });
  return Math.max(0, ...shares);
}

/** Levels of one spin whose bars meet become one, with a bar that covers them all. */
function merged(levels: readonly TowerLevel[]): TowerLevel[] {
  const groups: { spin: number; multiplicity: number; low: number; high: number }[] = [];
  const spans = levels.map(({ dimension: { value, error }, ...rest }) => ({
    ...rest,
    low: value - error,
    high: value + error,
  }));
  for (const span of spans.sort((a, b) => a.low - b.low)) {
    const last = groups.findLast(({ spin }) => spin === span.spin);
    if (!last || last.high < span.low) groups.push(span);
    else
      Object.assign(last, {
        multiplicity: last.multiplicity + span.multiplicity,
        high: Math.max(last.high, span.high),
      });
  }
  return groups
    .map(({ low, high, ...rest }) => ({ dimension: { value: (low + high) / 2, error: (high - low) / 2 }, ...rest }))
    .sort((a, b) => a.dimension.value - b.dimension.value);
}

/**
 * The tower as far as it is whole. A level that has no limit, or was not solved for, may belong anywhere near its X on the widest
 * ring, which `sizes` gives for each. So the tower ends below the first such, by as much as the others have moved.
 */
export function towerOf(followed: readonly Followed[], sizes: readonly number[]): TowerLevel[] {
  const dimensions = followed.map(dimensionOf);
  const end = dimensions.includes(undefined) ? dimensions.indexOf(undefined) : followed.length;
  const share = slowShare(followed);
  const levels = followed.slice(0, end).map(({ spin, multiplicity }, i) => {
    const { value, error } = dimensions[i] as TowerLevel["dimension"];
    return { dimension: { value, error: error + share * value }, spin: Math.abs(spin), multiplicity };
  });
  const moved = Math.max(0, ...levels.map(({ dimension }, i) => Math.abs(dimension.value - sizes[i])));
  const ceiling = sizes[Math.min(end, sizes.length - 1)] - moved;
  const all = merged(levels);
  const cut = all.findIndex(({ dimension: { value, error } }) => value + error >= ceiling);
  return cut < 0 ? all : all.slice(0, cut);
}
