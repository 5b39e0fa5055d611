// A model along one of its parameters: the scaling dimension of its gap on any strip, and how two strips compare.

import type { Engine } from "../../engine/engine.js";
import { checkInteger, type EngineOptions, shown } from "../../engine/options.js";
import { InputError } from "../../errors.js";
import { scalingDimension } from "../../model/lattice.js";
import { completeParameters, type Model } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import type { Value } from "../../scaling/secant.js";
import type { LevelsPoint } from "../../solve/answers.js";
import type { ScopedPoint } from "../../solve/model-question.js";
import type { SectorOptions } from "../../solve/sectors.js";
import { type ModelOptions, modelPoints } from "../inquiry.js";

export interface PathOptions extends EngineOptions, ModelOptions {
  /** The parameter that varies. It may be left out if the model has no other that is not set. */
  vary?: string | undefined;
  /** Two values of it. */
  between?: readonly number[] | undefined;
  widths?: readonly number[] | undefined;
  /** X is the mean over this many leading gaps; 1 by default. */
  levels?: number | undefined;
}

export type GapEngine = Engine<ScopedPoint, LevelsPoint>;
export type WidthPair = [narrow: number, wide: number];
export type Momenta = SectorOptions["momentum"];

export interface Gap {
  point: LevelsPoint;
  /** Infinity if there are too few levels. */
  dimension: number;
  error: number;
}

/** `value` is ln of the wide strip's X over the narrow one's: above 0 in a disordered phase, and below in an ordered one. */
export interface Comparison extends Value {
  gaps: Gap[];
}

const MOST_LEVELS = 16;
/** A gap is trusted only this far above its error. */
const MARGIN = 100;

export class Path {
  readonly vary: string;
  readonly levels: number;
  /** The coordinate x is the parameter's logarithm where it has no reason to pass 0, and otherwise the parameter. */
  readonly isLogarithmic: boolean;
  readonly between: [number, number] | undefined;

  constructor(
    readonly model: Model,
    readonly parameters: Parameters,
    options: PathOptions,
  ) {
    const { between, levels = 1, set = {} } = options;
    const names = Object.keys(model.defaults);
    const free = names.filter((name) => !Object.hasOwn(set, name));
    const vary = options.vary ?? (free.length === 1 ? free[0] : undefined);
    if (vary === undefined)
      throw new InputError(
        names.length
          ? `say which parameter to vary: ${model.name} has ${names.join(", ")}`
          : `${model.name} has no parameter to vary`,
      );
    completeParameters(model, { [String(vary)]: 0 });
    if (Object.hasOwn(set, vary))
      throw new InputError(`${vary} is varied, and cannot be set too; give its range as between`);
    checkInteger("levels", levels, 1, MOST_LEVELS);
    if (between && !(between.length === 2 && between.every(Number.isFinite) && between[0] !== between[1]))
      throw new InputError(`between takes two different numbers, not ${shown(between)}`);
    this.vary = vary;
    this.levels = levels;
    this.between = between && [Math.min(...between), Math.max(...between)];
    this.isLogarithmic = (this.between?.[0] ?? parameters[vary]) > 0;
  }

  /** One for each combination of the values that are set. */
  static all(model: Model, options: PathOptions): Path[] {
    return modelPoints({ ...options, model: model.name, widths: [2] }).map(
      ({ parameters }) => new Path(model, completeParameters(model, parameters), options),
    );
  }

  /** Those that stay fixed. */
  get others(): Parameters {
    return Object.fromEntries(Object.entries(this.parameters).filter(([name]) => name !== this.vary));
  }

  /** A value that the search may start from. */
  get middle(): number {
    return this.between
      ? this.valueAt((this.xOf(this.between[0]) + this.xOf(this.between[1])) / 2)
      : this.parameters[this.vary];
  }

  xOf(value: number): number {
    return this.isLogarithmic ? Math.log(value) : value;
  }

  valueAt(x: number): number {
    return this.isLogarithmic ? Math.exp(x) : x;
  }

  point(width: number, value: number, momentum?: Momenta, count: number = this.levels): ScopedPoint {
    return { width, parameters: { ...this.parameters, [this.vary]: value }, scope: { momentum, count } };
  }

  gapOf(point: LevelsPoint): Gap {
    const own = point.levels.slice(0, this.levels);
    if (own.length < this.levels) return { point, dimension: Infinity, error: 0 };
    const mean = (of: (level: (typeof own)[number]) => number): number =>
      own.reduce((sum, level) => sum + of(level), 0) / own.length;
    return {
      point,
      dimension: mean((level) => level.scalingDimension),
      error: scalingDimension(
        this.model.geometry,
        point.width,
        mean(({ error, ratio }) => error / ratio),
      ),
    };
  }

  /** A level lost in rounding means no correlations at all, and a gap lost in rounding means long-range order. */
  compare(x: number, points: readonly LevelsPoint[]): Comparison {
    const gaps = points.map((point) => this.gapOf(point));
    const [narrow, wide] = gaps;
    if (gaps.some(({ dimension }) => dimension === Infinity)) return { x, value: Infinity, error: 0, gaps };
    if (wide.dimension <= MARGIN * wide.error) return { x, value: -Infinity, error: 0, gaps };
    if (narrow.dimension <= MARGIN * narrow.error) return { x, value: Infinity, error: 0, gaps };
    return {
      x,
      value: Math.log(wide.dimension / narrow.dimension),
      error: narrow.error / narrow.dimension + wide.error / wide.dimension,
      gaps,
    };
  }
}
