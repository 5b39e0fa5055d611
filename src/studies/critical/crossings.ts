// Where X of neighbouring widths cross, and what the two strips say of c, η and ν there.

import { ConvergenceError, InputError } from "../../errors.js";
import { range } from "../../range.js";
import { interpolate, type Term } from "../../scaling/extrapolate.js";
import { type SecantRoot, secantRoot, through } from "../../scaling/secant.js";
import type { ModelLevel } from "../../solve/answers.js";
import type { Comparison, GapEngine, Momenta, Path, WidthPair } from "./path.js";

export interface ModelCrossing {
  widths: WidthPair;
  value: number;
  /** Of the root-finding and the rounding. */
  error: number;
  /** The estimates of this pair, at its crossing. */
  centralCharge: number;
  eta: number;
  nu: number;
  /** Of the wider strip's leading gap. */
  momentum: number;
  mirror: ModelLevel["mirror"];
}

export interface Crossings {
  crossings: ModelCrossing[];
  /** Pairs that do not cross. */
  missing: WidthPair[];
  /** The momenta that the wider strips were searched in, as fractions of a turn. Absent for all. */
  followed: string[] | undefined;
  /** Pairs whose gaps lie at different momenta. */
  mismatched: WidthPair[];
  /** Pairs that were seen to cross more than once. */
  ambiguous: WidthPair[];
}

/** Up to this size a strip is searched in all sectors. */
const NARROW_STATES = 20_000;
/** A sector is followed if it has a level whose X is within this factor of the last one that counts. */
const RIVAL = 1.3;
/** Without a range, the search for a bracket goes this many steps each way. */
const RINGS = 24;
/** The most that X is at a crossing that the search takes at once. Deep in a disordered phase, X may cross by chance. */
const LARGEST_DIMENSION = 0.6;

export function fractionOf(k: number, width: number): string {
  const period = range(1, width).find((n) => (n * k) % width === 0) ?? width;
  return k ? `${(k * period) / width}/${period}` : "0";
}

class PairSearch {
  readonly values: Comparison[] = [];
  isAmbiguous = false;
  private readonly limits: [number, number];
  /** About the distance over which the phases differ. */
  private readonly reach: number;

  constructor(
    private readonly engine: GapEngine,
    private readonly path: Path,
    readonly widths: WidthPair,
    private readonly momenta: Momenta,
  ) {
    this.limits = path.between ? [path.xOf(path.between[0]), path.xOf(path.between[1])] : [-Infinity, Infinity];
    this.reach = path.isLogarithmic
      ? 0.3
      : Math.min(0.3 * Math.max(1, Math.abs(path.middle)), this.limits[1] - this.limits[0]);
  }

  private readonly sample = async (x: number): Promise<Comparison> => {
    const { engine, path } = this;
    const comparison = path.compare(
      x,
      await Promise.all(this.widths.map((width) => engine.solve(path.point(width, path.valueAt(x), this.momenta)))),
    );
    this.values.push(comparison);
    return comparison;
  };

  /** Far out, the weights may be invalid or the levels beyond reach. */
  private async probe(x: number): Promise<Comparison[]> {
    try {
      return [await this.sample(x)];
    } catch (error) {
      if (error instanceof ConvergenceError || (error instanceof InputError && !this.path.between)) return [];
      throw error;
    }
  }

  async near(guess: number, slope: number): Promise<SecantRoot | undefined> {
    const x = Math.min(this.limits[1], Math.max(this.limits[0], guess));
    return secantRoot(this.sample, [await this.sample(x)], { range: this.limits, reach: this.reach, slope });
  }

  /** Ever finer within the range, or else ever further from the default. */
  async anywhere(): Promise<SecantRoot | undefined> {
    const { path, limits, reach } = this;
    const [low, high] = limits;
    const grids = path.between
      ? [
          limits,
          ...[2, 4, 8].map((parts) => range(1, parts / 2).map((i) => low + ((high - low) * (2 * i - 1)) / parts)),
        ]
      : range(0, RINGS).map((ring) =>
          (ring ? [-1, 1] : [0]).map((way) => path.xOf(path.middle) + way * reach * ring * (1 + ring / 16)),
        );
    const seen: Comparison[] = [];
    const tried = new Set<Comparison>();
    const size = ({ gaps }: Comparison): number => gaps[1].dimension;
    for (const grid of grids) {
      seen.push(
        ...(await Promise.all(grid.map((x) => this.probe(x))))
          .flat()
          .filter(({ value, error }) => Math.abs(value) > error),
      );
      seen.sort((a, b) => a.x - b.x);
      const brackets = seen
        .slice(1)
        .map((own, i) => [seen[i], own])
        .filter(([a, b]) => a.value * b.value < 0);
      this.isAmbiguous =
        brackets.filter((pair) => pair.some((own) => own.value < 0 && size(own) <= LARGEST_DIMENSION)).length > 1;
      for (const [a, b] of brackets) {
        const ordered = a.value < 0 ? a : b;
        if (tried.has(ordered) || (!path.between && size(ordered) > LARGEST_DIMENSION)) continue;
        tried.add(ordered);
        const root = await secantRoot(this.sample, [a, b], { range: [a.x, b.x], reach, slope: Math.sign(b.value) });
        if (root) return root;
      }
    }
    return undefined;
  }

  /** Three values round the root, close enough for a parabola and far enough apart for its slope. */
  private async around(x: number): Promise<Comparison[]> {
    const chosen: Comparison[] = [];
    const isApart = (at: number): boolean => chosen.every((own) => Math.abs(own.x - at) > 1e-6 * this.reach);
    for (const own of this.values.toSorted((a, b) => Math.abs(a.x - x) - Math.abs(b.x - x))) {
      if (chosen.length < 3 && isApart(own.x) && Math.abs(own.x - x) < 1e-3 * this.reach) chosen.push(own);
    }
    for (const step of [2e-5, -2e-5, 4e-5]) {
      if (chosen.length < 3 && isApart(x + step * this.reach)) chosen.push(await this.sample(x + step * this.reach));
    }
    return chosen;
  }

  /** By conformal invariance, ln λ1 = −φ∞ · sites + π c h / 6C for circumference C and row height h, and X′ grows as L^(1/ν). */
  async describe({ x, error }: SecantRoot): Promise<[ModelCrossing, Comparison]> {
    const { path, widths } = this;
    const nearby = await this.around(x);
    const [[dimension, narrowSlope], [, wideSlope]] = [0, 1].map((i) =>
      through(
        nearby.map((own) => [own.x, own.gaps[i].dimension]),
        x,
      ),
    );
    const [step] = through(
      nearby.map(({ x, gaps }) => [x, gaps[0].point.freeEnergy - gaps[1].point.freeEnergy]),
      x,
    );
    const { spacing, sites } = path.model.geometry;
    const [{ momentum, mirror }] = nearby[0].gaps[1].point.levels;
    const value = path.valueAt(x);
    const crossing = {
      widths,
      value,
      error: path.isLogarithmic ? error * value : error,
      centralCharge:
        (6 * spacing.column * sites.length * step) / (Math.PI * spacing.row * (widths[1] ** -2 - widths[0] ** -2)),
      eta: 2 * dimension,
      nu: Math.log(widths[1] / widths[0]) / Math.log(Math.abs(wideSlope / narrowSlope)),
      momentum,
      mirror,
    };
    return [crossing, nearby[0]];
  }
}

/** The momenta of the levels that count and of their near rivals, if every width has them. */
async function rivalSectors(
  engine: GapEngine,
  path: Path,
  { widths: [, width], value }: ModelCrossing,
  widths: readonly number[],
): Promise<string[] | undefined> {
  const { levels } = await engine.solve(path.point(width, value, undefined, path.levels + 3));
  const close = levels.filter(
    ({ scalingDimension }) => scalingDimension <= RIVAL * levels[path.levels - 1].scalingDimension,
  );
  if (!close.every(({ momentum }) => widths.every((other) => (momentum * other) % width === 0))) return undefined;
  return [...new Set(close.map(({ momentum }) => fractionOf(momentum, width)))];
}

/** `begin` is told of each pair as its search starts. */
export async function findCrossings(
  engine: GapEngine,
  path: Path,
  widths: readonly number[],
  sectorsGiven: boolean,
  begin: (pair: WidthPair) => void,
): Promise<Crossings> {
  const found: Crossings = { crossings: [], missing: [], followed: undefined, mismatched: [], ambiguous: [] };
  const roots: Term[] = [];
  let [slope, decided] = [0, sectorsGiven];
  for (const [i, wide] of widths.slice(1).entries()) {
    const pair: WidthPair = [widths[i], wide];
    const last = found.crossings.at(-1);
    begin(pair);
    if (last && !decided && engine.question.job(path.point(wide, last.value)).strip.states > NARROW_STATES) {
      decided = true;
      if (found.mismatched.at(-1) !== last.widths)
        found.followed = await rivalSectors(engine, path, last, widths.slice(i));
    }
    const search = new PairSearch(engine, path, pair, found.followed);
    const x = (pair[0] + pair[1]) / 2;
    const root =
      (last && (await search.near(interpolate(roots.slice(-4), 2, x).value, slope))) ?? (await search.anywhere());
    if (!root) {
      found.missing.push(pair);
      continue;
    }
    const [crossing, { gaps }] = await search.describe(root);
    const [a, b] = gaps.map(({ point }) =>
      point.levels
        .map(({ momentum }) => fractionOf(momentum, point.width))
        .sort()
        .join(),
    );
    if (a !== b) found.mismatched.push(pair);
    if (search.isAmbiguous) found.ambiguous.push(pair);
    found.crossings.push(crossing);
    roots.push({ x, y: root.x, noise: root.error });
    slope = root.slope;
  }
  return found;
}

/** The part of what was found for `widths` that belongs to `run`. Nothing if the run skips one of them. */
export function within(found: Crossings, widths: readonly number[], run: readonly number[]): Crossings | undefined {
  if (widths.indexOf(run[run.length - 1]) - widths.indexOf(run[0]) >= run.length) return undefined;
  const belongs = (pair: WidthPair): boolean => pair.every((width) => run.includes(width));
  const [missing, mismatched, ambiguous] = [found.missing, found.mismatched, found.ambiguous].map((pairs) =>
    pairs.filter(belongs),
  );
  return { ...found, crossings: found.crossings.filter((own) => belongs(own.widths)), missing, mismatched, ambiguous };
}
