// A model file along one of its parameters.

import { InputError } from "../../common/errors.js";
import { range } from "../../common/range.js";
import { type EngineOptions, shown } from "../../engine/options.js";
import { scalingDimension } from "../../model/lattice.js";
import { checkVariable, factorValues, type Model, reachOf } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import type { LevelsPoint, ModelLevel } from "../../solve/answers.js";
import type { Scope, ScopedPoint } from "../../solve/model-question.js";
import { DEGENERACY } from "../../solve/tolerances.js";
import type { ModelOptions } from "../inquiry.js";
import type { GapEngine } from "./gap-engine.js";
import { type Gap, hasMomenta, Path } from "./path.js";

export interface PathOptions extends EngineOptions, ModelOptions {
  /** The parameter that varies. It may be left out if the model has no other that is not set. */
  vary?: string | undefined;
  /** Two values of it. */
  between?: readonly number[] | undefined;
  widths?: readonly number[] | undefined;
  /** X is the mean over this many leading gaps; 1 by default. */
  levels?: number | undefined;
  /** The columns after which the ordered phase repeats, where a caller knows that. Otherwise it is looked for. */
  period?: number | undefined;
}

/** A gap is open only this far above its error. */
const MARGIN = 100;
/** A sector is followed if it has a level whose X is within this factor of the last one that counts. */
const RIVAL = 1.3;

export function fractionOf(k: number, width: number): string {
  const period = range(1, width).find((n) => (n * k) % width === 0) ?? width;
  return k ? `${(k * period) / width}/${period}` : "0";
}

function mean(numbers: readonly number[]): number {
  return numbers.reduce((sum, x) => sum + x, 0) / numbers.length;
}

export class ModelPath extends Path<LevelsPoint> {
  readonly vary: string;
  /** The search goes by the logarithm where the parameter has no reason to pass 0. */
  readonly isLogarithmic: boolean;
  readonly start: number;
  readonly reach: number;
  override readonly between: [number, number] | undefined;
  override readonly levels: number;
  /** Up to this size a strip is searched in all sectors. */
  readonly fewStates = 20_000;
  readonly narrowest: number;
  override readonly sectorsAreGiven: boolean;

  /** The first `closed` of the levels belong to an order that lasts all along the path. They count for nothing in X. */
  constructor(
    readonly model: Model,
    readonly parameters: Parameters,
    options: PathOptions,
    readonly closed: number = 0,
  ) {
    super();
    const { between, levels = 1, set = {} } = options;
    const names = model.variables;
    const free = names.filter((name) => !Object.hasOwn(set, name));
    const vary = options.vary ?? (free.length === 1 ? free[0] : undefined);
    if (vary === undefined)
      throw new InputError(
        names.length
          ? `say which parameter to vary: ${model.name} has ${names.join(", ")}`
          : `${model.name} has no parameter to vary: none stands in a weight`,
      );
    checkVariable(model, String(vary));
    if (Object.hasOwn(set, vary))
      throw new InputError(`${vary} is varied, and cannot be set too; give its range as between`);
    if (between && !(between.length === 2 && between[0] !== between[1]))
      throw new InputError(`between takes two different numbers, not ${shown(between)}`);
    this.vary = vary;
    this.levels = levels;
    this.between = between && [Math.min(...between), Math.max(...between)];
    this.isLogarithmic = (this.between?.[0] ?? parameters[vary]) > 0;
    const [low, high] = this.between?.map((value) => this.xOf(value)) ?? [-Infinity, Infinity];
    this.start = between ? this.valueAt((low + high) / 2) : parameters[vary];
    this.reach = this.isLogarithmic ? 0.3 : Math.min(0.3 * Math.max(1, Math.abs(this.start)), high - low);
    this.narrowest = Math.max(3, reachOf(model));
    this.sectorsAreGiven = (options.momentum ?? options.mirror) !== undefined;
  }

  /** Those that stay fixed. */
  get others(): Parameters {
    return Object.fromEntries(Object.entries(this.parameters).filter(([name]) => name !== this.vary));
  }

  isIsotropicAt(value: number): boolean {
    return this.model.isIsotropic(factorValues(this.model, { ...this.parameters, [this.vary]: value }));
  }

  point(width: number, value: number, scope?: Partial<Scope>): ScopedPoint {
    return { width, parameters: { ...this.parameters, [this.vary]: value }, scope: { count: this.levels, ...scope } };
  }

  valueIn({ parameters }: LevelsPoint): number {
    return parameters[this.vary];
  }

  /** A record in a store may have its slopes by another variable. */
  slopesOf({ slopes }: LevelsPoint): LevelsPoint["slopes"] {
    return slopes?.by.name === this.vary && slopes.by.isLogarithmic === this.isLogarithmic ? slopes : undefined;
  }

  gapOf(answer: LevelsPoint): Gap<LevelsPoint> {
    const { width, levels, unresolved } = answer;
    const dimensionOf = (gap: number): number => scalingDimension(this.model.geometry, width, gap);
    const bound = dimensionOf(-Math.log(Math.max(unresolved?.largestRatio ?? 1, DEGENERACY.values)));
    const dimension = mean(range(this.closed, this.levels - 1).map((i) => levels[i]?.scalingDimension ?? bound));
    const error = dimensionOf(mean(levels.slice(this.closed).map(({ error, ratio }) => error / ratio))) || 0;
    const isCopy = (a: ModelLevel, b: ModelLevel): boolean =>
      a.momentum === b.momentum && a.mirror === b.mirror && Math.abs(a.ratio - b.ratio) < DEGENERACY.kept;
    return {
      ...{ answer, dimension, error },
      state: levels.length < this.levels ? "unresolved" : dimension > MARGIN * error ? "open" : "closed",
      logSlope: mean(this.slopesOf(answer)?.scalingDimensions.slice(this.closed) ?? []) / dimension,
      momenta: levels.map(({ momentum }) => fractionOf(momentum, width)),
      radius: this.slopesOf(answer)?.radius ?? 0,
      isTrackable: !unresolved && !levels.some((level, i) => levels.slice(0, i).some((other) => isCopy(level, other))),
    };
  }

  /** A strip's sectors show its translations and its mirror. Exchanges of states and rotations are looked for in the model. */
  mayBreakSymmetry({ levels: [level], parameters }: LevelsPoint): boolean {
    if (level && (level.momentum > 0 || level.mirror === "odd" || level.phase !== 0)) return true;
    const { model } = this;
    const values = factorValues(model, parameters);
    const mirrored = model.rules.form === "states" ? model.rules.mirror?.values : undefined;
    const isExchanged = ([first, ...others]: number[]): boolean => others.some((kind) => kind !== mirrored?.[first]);
    if (model.rules.form === "states" && model.alike(values).some(isExchanged)) return true;
    const { sites, orientations } = model.equivalences(values);
    const isTurned =
      orientations.some(({ length }) => length > 1) ||
      sites.some((group) => group.some(([kind]) => kind !== group[0][0]));
    return isTurned && model.isIsotropic(values);
  }

  /** A search of this release finds its own records by replaying them. Only those of an earlier one are looked for. */
  stored({ question, records }: GapEngine, width: number, scope: Partial<Scope>): LevelsPoint[] {
    if (!records?.hasOld) return [];
    const addressOf = (value: number): ReturnType<typeof question.address> =>
      question.address(this.point(width, value, scope));
    const answers = records.store.list<LevelsPoint>({ ...addressOf(this.start), name: "" });
    const isOwn = ({ parameters }: LevelsPoint): boolean =>
      Object.entries(this.others).every(([name, value]) => parameters[name] === value);
    const values = new Set(answers.filter(isOwn).map((answer) => this.valueIn(answer)));
    return [...values].flatMap((value) => records.get(this.point(width, value, scope)) ?? []);
  }

  /** The momenta of the levels that count and of their near rivals, if every width has them. */
  override async rivals(engine: GapEngine, value: number, widths: readonly number[]): Promise<string[] | undefined> {
    if (this.sectorsAreGiven) return undefined;
    const { levels, width } = await engine.solve(this.point(widths[0], value, { count: this.levels + 3 }));
    const close = levels.filter((level) => level.scalingDimension <= RIVAL * levels[this.levels - 1].scalingDimension);
    const momenta = [...new Set(close.map(({ momentum }) => fractionOf(momentum, width)))];
    return widths.every((other) => hasMomenta(other, momenta)) ? momenta : undefined;
  }
}
