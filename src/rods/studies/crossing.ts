// Where the curves L/ξ of two widths cross, which estimates the critical point.

import { ConvergenceError } from "../../errors.js";
import { findRoot, type Sample } from "../../scaling/root.js";
import { secantRoot } from "../../scaling/secant.js";
import type { WarmStart } from "../../solve/question.js";
import { recordPrefix } from "../points.js";
import type { SpectrumPoint } from "../solve/result.js";
import type { RodEngine } from "./engine.js";
import { controlOf, type Path } from "./path.js";

export type WidthPair = [narrow: number, wide: number];

export interface Comparison extends Sample {
  strips: [SpectrumPoint, SpectrumPoint];
}

/**
 * ln of the ratio of the two L/ξ, against x = ±ln(activity), rising toward the isotropic phase. The ratio keeps falling
 * in the nematic phase, where the difference would creep back to zero.
 */
export function compare(path: Path, narrow: SpectrumPoint, wide: SpectrumPoint): Comparison {
  const strips: Comparison["strips"] = [narrow, wide];
  const x = path.towardIsotropic * Math.log(controlOf(path, narrow));
  const signOnly = (value: number): Comparison => ({ x, value, slope: NaN, error: 0, bend: NaN, strips });
  // A λ2 lost in rounding means no correlations at all; a gap lost in rounding means long-range order.
  if (strips.some(({ gap }) => gap === null)) return signOnly(Infinity);
  if (strips.some(({ correlationLength }) => correlationLength === null)) return signOnly(-Infinity);
  const [a, b] = strips.map(({ width, gap, gapSlope, gapError }) => ({
    scaled: width * Number(gap),
    logSlope: (path.towardIsotropic * Number(gapSlope)) / Number(gap),
    error: Number(gapError) / Number(gap),
  }));
  const value = Math.log(b.scaled / a.scaled);
  // Far on the isotropic side λ2 may be an even level, whose slope says nothing about the transition.
  if (strips.some(({ lambda2Sector }) => lambda2Sector !== "odd")) return signOnly(Infinity);
  return {
    x,
    value,
    slope: b.logSlope - a.logSlope,
    error: Math.hypot(a.error, b.error),
    bend: 2 * Math.abs(b.logSlope),
    strips,
  };
}

interface FoundCrossing {
  value: number;
  error: number;
  nearest: Comparison;
}

type Sampler = (x: number) => Promise<Comparison>;
type Root = { x: number; error: number; nearest: Comparison };

/** A solve gives the gap's slope in zi or r, and none in ze. */
async function withoutSlopes(sample: Sampler, start: number): Promise<Root> {
  let nearest = await sample(start);
  const root = await secantRoot(
    async (x) => {
      nearest = await sample(x);
      return nearest;
    },
    [nearest],
    { range: [-Infinity, Infinity], reach: 0.5, slope: 0.3 },
  );
  if (!root) throw new ConvergenceError("their L/ξ do not cross at any ze near the Bethe lattice's");
  return { ...root, nearest };
}

/** Solves points of one path, each from the eigenvectors of the last at its width. */
export class PathSolver {
  private readonly latest = new Map<number, { warm: WarmStart; value: number; point: Promise<SpectrumPoint> }>();
  private readonly crossings = new Map<string, FoundCrossing>();

  constructor(
    private readonly engine: RodEngine,
    readonly path: Path,
  ) {}

  get sideBySide(): boolean {
    return this.engine.backend.concurrent;
  }

  /** Two pairs that ask for the same point share its solve. */
  solve(width: number, value: number): Promise<SpectrumPoint> {
    const last = this.latest.get(width);
    if (last?.value === value) return last.point;
    const warm = last?.warm ?? {};
    const point = this.engine.solve(this.path.point(width, value), warm);
    this.latest.set(width, { warm, value, point });
    return point;
  }

  /** Wherever a store holds both widths at one activity, the search starts with that knowledge. */
  private stored(widths: WidthPair): Comparison[] {
    const [narrow, wide] = widths.map(
      (width) => this.engine.store?.list<SpectrumPoint>(width, recordPrefix(this.path.ze)) ?? [],
    );
    const partners = new Map(wide.map((point) => [controlOf(this.path, point), point]));
    return narrow.flatMap((point) => {
      const partner = partners.get(controlOf(this.path, point));
      return partner && controlOf(this.path, point) > 0 ? [compare(this.path, point, partner)] : [];
    });
  }

  /** Each pair is searched once. */
  async crossing(widths: WidthPair, guess: number): Promise<FoundCrossing> {
    const found = this.crossings.get(widths.join()) ?? (await this.search(widths, guess));
    this.crossings.set(widths.join(), found);
    return found;
  }

  private withSlopes(sample: Sampler, start: number, widths: WidthPair): Promise<Root> {
    // A search that was run before is replayed step by step, so that it ends on the very same digits.
    const replay = this.engine.stored(this.path.point(widths[1], Math.exp(this.path.towardIsotropic * start)));
    return findRoot(sample, start, replay ? [] : this.stored(widths));
  }

  private async search(widths: WidthPair, guess: number): Promise<FoundCrossing> {
    const { path } = this;
    const sample = async (x: number): Promise<Comparison> => {
      const value = Math.exp(path.towardIsotropic * x);
      const [narrow, wide] = await Promise.all(widths.map((width) => this.solve(width, value)));
      return compare(path, narrow, wide);
    };
    const start = path.towardIsotropic * Math.log(guess);
    try {
      const { x, error, nearest } = await (path.control === "ze"
        ? withoutSlopes(sample, start)
        : this.withSlopes(sample, start, widths));
      const value = Math.exp(path.towardIsotropic * x);
      return { value, error: error * value, nearest };
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
      throw new ConvergenceError(`crossing of widths ${widths.join(" and ")}: ${error.message}`);
    }
  }
}
