// The two things that are asked of any model: its thermodynamics with the gap, and a list of its levels.

import { scalingDimension } from "../model/lattice.js";
import { factorLogs, type Model } from "../model/model.js";
import type { ModelPoint } from "../model/parameters.js";
import type { PlannedStrip } from "../strip/strip.js";
import { timesPowerOfTwo, type Variable } from "../tensor/weights.js";
import type { Level, Spectrum } from "./levels.js";
import type { Solved } from "./model-levels.js";
import { ModelQuestion, type QuestionOptions } from "./model-question.js";
import { averages } from "./occupancy.js";
import { errorOf } from "./quotient.js";
import { levelCount } from "./sector-size.js";
import { type Parity, type SectorChoice, symmetryOf } from "./sectors.js";
import type { SolveContext } from "./subspace.js";
import { CLEARANCE, DEGENERACY, PROMISED } from "./tolerances.js";

export interface ModelLevel {
  /** |λ| / λ1. */
  ratio: number;
  /** A bound on the error of `ratio`. */
  error: number;
  scalingDimension: number;
  /** The whole number k, up to L/2. */
  momentum: number;
  mirror: Parity | null;
  /** The argument of λ, in (−π, π]. */
  phase: number;
}

/** Stands in for levels that were asked for and cannot be given. */
export interface Unresolved {
  /** None of them has a larger |λ| / λ1. */
  largestRatio: number;
  reason: string;
}

interface Thermodynamics extends ModelPoint {
  states: number;
  /** Null if it overflows or underflows. `freeEnergy` holds in any case. */
  lambda1: number | null;
  /** φ = −ln λ1 / L, per site. */
  freeEnergy: number;
  /** The sectors searched, or null for all. */
  sectors: string | null;
  /** The largest ‖T v − λ v‖ / (λ1 ‖v‖) of the levels given, in f64. */
  residual: number;
  products: number;
  /** Absent if all levels that were asked for are given. */
  unresolved?: Unresolved;
}

/** The fields of the gap are null where λ2 is `unresolved`. */
export interface ModelSpectrumPoint extends Thermodynamics {
  /** ξ = 1 / gap, in rows. Null too where the gap is lost in rounding. */
  correlationLength: number | null;
  scalingDimension: number | null;
  momentum: number | null;
  mirror: Parity | null;
  phase: number | null;
  /** ln(λ1 / |λ2|), given even where it is smaller than `gapError`. */
  gap: number | null;
  gapError: number | null;
  /** The share of the sites that each kind covers. Null where phases of different shares coexist. */
  occupancy: Record<string, number | null>;
  /** Per site: −φ less the mean logarithm of the weights. Null where phases coexist. Records of earlier releases lack it. */
  entropy?: number | null;
}

export interface LevelsPoint extends Thermodynamics {
  levels: ModelLevel[];
  /** The derivatives of φ and of each level's X, where a point's scope asks for them and the weights have them. */
  slopes?: {
    by: Variable;
    freeEnergy: number;
    scalingDimensions: number[];
    /** How far the variable may move before a level that is not listed could overtake one that is. */
    radius: number;
  };
}

/** A kind whose weight is 0 covers nothing. */
function presentKinds({ model, transducer }: PlannedStrip): Set<number> {
  const parts = [...new Set(transducer.edges.map(({ move }) => move))].flatMap((move) => model.rules.moves[move].parts);
  return new Set(parts.filter(({ cells }) => cells.length).map(({ kind }) => kind));
}

function phaseOf(level: Level): number {
  const angle = Math.atan2(Math.abs(level.im) > errorOf(level) ? level.im : 0, level.re) + level.sector.turn;
  return angle - 2 * Math.PI * Math.ceil(angle / (2 * Math.PI) - 0.5) + 0;
}

/** Where rounding cannot rank levels, the order is by momentum, parity and phase, and so the same on every back end. */
function ranked({ strip }: Solved, { leading, levels }: Spectrum): Level[] {
  const groups: Level[][] = [];
  for (const [i, level] of levels.entries()) {
    if (i && levels[i - 1].modulus - level.modulus <= 3 * (errorOf(levels[i - 1]) + errorOf(level)))
      groups[groups.length - 1].push(level);
    else groups.push([level]);
  }
  const rank = ({ sector, lane }: Level): number => {
    const { momentum, mirror } = symmetryOf(strip, sector, lane);
    return 2 * momentum + Number(mirror === "odd");
  };
  const order = (a: Level, b: Level): number =>
    Number(b === leading) - Number(a === leading) || rank(a) - rank(b) || phaseOf(b) - phaseOf(a);
  return groups.flatMap((group) =>
    group.toSorted(order).map((level, i) => (level === leading ? level : { ...level, modulus: group[i].modulus })),
  );
}

function gapOf(leading: Level, level: Level): number {
  return level === leading ? 0 : Math.max(0, Math.log1p((leading.re - level.modulus) / level.modulus));
}

function described({ strip }: Solved, leading: Level, level: Level): ModelLevel {
  const isLeading = level === leading;
  return {
    ratio: isLeading ? 1 : Math.min(1, level.modulus / leading.re),
    error: isLeading ? 0 : (errorOf(level) + (errorOf(leading) * level.modulus) / leading.re) / leading.re,
    scalingDimension: scalingDimension(strip.model.geometry, strip.width, gapOf(leading, level)),
    ...symmetryOf(strip, level.sector, level.lane),
    phase: isLeading ? 0 : phaseOf(level),
  };
}

/** A sector has about 1/2L of a ring's states, so on a larger strip than this a short list cannot have exhausted it. */
function mayBeExhausted({ states, translations }: PlannedStrip, listed: number): boolean {
  return states <= translations * (100 + 4 * listed);
}

function unresolvedOf(
  { strip, choice }: Solved,
  { leading, levels, remainder }: Spectrum,
): Pick<Thermodynamics, "unresolved"> {
  if (!remainder) return {};
  if (mayBeExhausted(strip, levels.length) && levelCount(strip, choice) === levels.length) {
    const place = choice.label ? `the sector ${choice.label}` : "the strip";
    return { unresolved: { largestRatio: 0, reason: `${place} has no ${levels.length ? "more " : ""}states` } };
  }
  const largestRatio = Math.min(1, remainder.bound / leading.re);
  const size = `${largestRatio.toPrecision(2)} λ1`;
  const reason = remainder.sector
    ? `a level of up to ${size} is too ill-conditioned to be resolved`
    : `any further level is below ${size}, where rounding cannot tell it from 0`;
  return { unresolved: { largestRatio, reason } };
}

function thermodynamics(
  { statuses }: SolveContext,
  solved: Solved,
  problem: number,
  [leading, ...others]: Level[],
): Thermodynamics {
  const { strip, choice, points, exponents, spectra } = solved;
  const exponent = exponents[problem];
  const lambda1 = timesPowerOfTwo(leading.re, exponent);
  const isNormal = lambda1 > 1e-300 && lambda1 < Infinity;
  return {
    ...points[problem],
    states: strip.states,
    lambda1: isNormal ? lambda1 : null,
    freeEnergy:
      0 -
      (isNormal ? Math.log(lambda1) : Math.log(leading.re) + exponent * Math.LN2) /
        (strip.width * strip.model.geometry.sites.length),
    sectors: choice.label || null,
    residual: Math.max(leading.residual, ...others.map(({ residual }) => residual)) / leading.re,
    products: statuses[problem].products,
    ...unresolvedOf(solved, spectra[problem] as Spectrum),
  };
}

export class SpectrumQuestion extends ModelQuestion<ModelSpectrumPoint> {
  protected override readonly skipsCopies = true;

  constructor(model: Model, options: QuestionOptions, subject: string = "spectrum") {
    super(model, options, subject);
  }

  protected count({ asksLeading }: SectorChoice): number {
    return asksLeading ? 2 : 1;
  }

  protected usesVectors(strip: PlannedStrip): boolean {
    return presentKinds(strip).size > 1 || strip.transducer.edges.some(({ factors }) => factors.length);
  }

  protected async answers(context: SolveContext, solved: Solved): Promise<(ModelSpectrumPoint | undefined)[]> {
    const { model } = this;
    const { strip, points, spectra } = solved;
    const present = presentKinds(strip);
    const groups = points.map((point) =>
      model.alike(this.values(point)).filter((kinds) => kinds.some((kind) => present.has(kind))),
    );
    const logs = points.map((point) => factorLogs(model, this.values(point)));
    const found = await averages(context, solved, groups, logs);
    return spectra.map((spectrum, problem) => {
      if (!spectrum) return undefined;
      const { shares, meanLog } = found[problem];
      const { leading } = spectrum;
      const second = ranked(solved, spectrum).find((level) => level !== leading);
      const level = second && described(solved, leading, second);
      const gap = second ? gapOf(leading, second) : null;
      const gapError = level ? level.error / level.ratio : null;
      const { residual, products, ...first } = thermodynamics(
        context,
        solved,
        problem,
        second ? [leading, second] : [leading],
      );
      return {
        ...first,
        correlationLength: gap && Number(gapError) <= PROMISED.length * gap ? 1 / gap : null,
        scalingDimension: level?.scalingDimension ?? null,
        momentum: model.geometry.hasWalls ? null : (level?.momentum ?? null),
        mirror: level?.mirror ?? null,
        phase: level?.phase ?? null,
        ...{ gap, gapError },
        occupancy: Object.fromEntries(model.kinds.map((name, kind) => [name, shares?.[kind] ?? null])),
        entropy: meanLog === undefined ? null : Math.max(0, -first.freeEnergy - meanLog),
        ...{ residual, products },
      };
    });
  }
}

/** The relative distance from the last level wanted to the next that is not a copy of it, as far as the search looked. */
function clearanceOf(levels: readonly Level[], count: number): number {
  const drops = levels.slice(count).map(({ modulus }) => 1 - modulus / levels[count - 1].modulus);
  return Math.min(CLEARANCE, ...drops.filter((drop) => drop > DEGENERACY.values));
}

/** A list of levels. With a number it starts at λ1. Without, it has those after λ1, as many as each point's scope says. */
export class LevelsQuestion extends ModelQuestion<LevelsPoint> {
  constructor(
    model: Model,
    options: QuestionOptions,
    private readonly wanted?: number,
  ) {
    super(model, options, wanted ? `${wanted} levels` : "gaps");
  }

  protected count({ asksLeading }: SectorChoice, scoped: number = 1): number {
    return this.wanted ?? scoped + Number(asksLeading);
  }

  protected usesVectors(): boolean {
    return false;
  }

  protected async answers(context: SolveContext, solved: Solved): Promise<(LevelsPoint | undefined)[]> {
    const { strip, request, choice, by } = solved;
    const { geometry } = strip.model;
    return solved.spectra.map((spectrum, problem) => {
      if (!spectrum) return undefined;
      const { leading } = spectrum;
      const all = ranked(solved, spectrum);
      const levels = all.slice(Number(!this.wanted && choice.asksLeading), request.count);
      const [first, ...others] = [leading, ...levels].map(({ logSlope }) => logSlope ?? NaN);
      const slopes = by && {
        by,
        freeEnergy: -first / (strip.width * geometry.sites.length),
        scalingDimensions: others.map((slope) => scalingDimension(geometry, strip.width, first - slope)),
        radius: request.simple ? 0 : clearanceOf(all, request.count) / solved.spreads[problem],
      };
      return {
        ...thermodynamics(context, solved, problem, [leading, ...levels]),
        levels: levels.map((level) => described(solved, leading, level)),
        ...(slopes?.scalingDimensions.every(Number.isFinite) ? { slopes } : {}),
      };
    });
  }
}
