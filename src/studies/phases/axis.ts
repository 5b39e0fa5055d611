// The parameter that varies, and all that follows from the model before anything is solved. Distances along it are those
// that the logarithms of the weights go, so they mean the same in joules as in kelvin.

import { Exhausted } from "../../common/budget.js";
import type { Signal } from "../../common/clock.js";
import { InputError } from "../../common/errors.js";
import { tabulate } from "../../common/range.js";
import { factorValues, type Model, reachOf } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import { isPositive, pathLength, sweepValues } from "../../model/sweep.js";
import type { Estimate } from "../../scaling/extrapolate.js";
import type { Scope } from "../../solve/model-question.js";
import { ModelPath } from "../critical/model-path.js";
import { PROBE, type Size, type SizedStrip, stripsWithin } from "../critical/widths.js";
import { type Interval, isWithin, type LevelsJob, type Purpose, type SpectrumJob } from "./evidence.js";

/** The narrowest strip is taken up to this size. Beyond it the corners must do alone. */
const DEAREST: Size = { states: 1e5, work: 1e8 };
const FEWEST_VALUES = 9;
/** A distance is measured in so many parts, since weights may go and come back. */
const PARTS = 8;
/** In distance, how far a point steps aside from one where the model has more symmetry. */
const ASIDE = 1e-9;

/** Halves every step until there are enough values. */
export function subdivided(values: readonly number[]): number[] {
  if (values.length >= FEWEST_VALUES || values.length < 2) return [...values];
  return subdivided(values.flatMap((x, i) => (i ? [(values[i - 1] + x) / 2, x] : x)));
}

/** Rising values that span the range. Where an activity or a temperature is to start at 0, they start just above. */
function valuesOf(model: Model, parameters: Parameters, vary: string, between: Interval | undefined): number[] {
  if (!between) return sweepValues(model, parameters, vary);
  const [low, high] = between;
  const isInside = (value: number): boolean => value > low && value < high;
  const middle = low > 0 ? Math.sqrt(low * high) : (low + high) / 2;
  const start = { ...parameters, [vary]: isInside(parameters[vary]) ? parameters[vary] : middle };
  const isLogarithmic = low >= 0 && isPositive(model, parameters, vary) && isPositive(model, start, vary);
  const ends = isLogarithmic && low === 0 ? [high] : between;
  for (const value of ends) factorValues(model, { ...parameters, [vary]: value });
  return [...ends, ...sweepValues(model, start, vary, isLogarithmic).filter(isInside)].sort((a, b) => a - b);
}

export class Axis {
  /** The most that may be searched, and whether the user has said so. */
  readonly range: Interval;
  readonly isGiven: boolean;
  /** Rising values of x, a short distance apart. */
  readonly grid: number[];
  readonly path: ModelPath;
  /** The kinds, in groups whose occupancies a symmetry makes equal. */
  readonly alike: number[][];
  readonly isIsotropic: boolean;
  /** The most columns that a particle or a rule spans. Rods of any length have no such bound. */
  readonly reach: number;
  /** The strips that cost little. */
  readonly strips: SizedStrip[];
  private readonly symmetry: string;
  private readonly knownLogs = new Map<number, number[]>();

  /** `parameters` are all of the model's. */
  constructor(
    readonly model: Model,
    readonly parameters: Parameters,
    readonly vary: string,
    between: Interval | undefined,
    signal?: Signal,
  ) {
    const values = valuesOf(model, parameters, vary, between);
    if (values.length < 2) throw new InputError(`the weights of ${model.name} allow no other value of ${vary} nearby`);
    const ends: Interval = [values[0], values[values.length - 1]];
    this.range = between ?? ends;
    this.isGiven = between !== undefined;
    this.path = new ModelPath(model, parameters, { vary, between: ends });
    this.grid = subdivided(values.map((value) => this.path.xOf(value)));

    // No simple fraction of a step is special by chance.
    const middle = this.grid.length >> 1;
    const ordinary = this.grid[middle] + (this.grid[middle + 1] - this.grid[middle]) / Math.PI;
    const weights = factorValues(model, this.at(ordinary));
    this.symmetry = this.symmetryAt(ordinary);
    this.grid = this.grid.map((x) => this.ordinary(x));
    this.alike = model.alike(weights);
    this.isIsotropic = model.isIsotropic(weights);
    this.reach = model.file.rods?.some(({ growth }) => growth !== undefined) ? Infinity : reachOf(model);
    this.strips = this.cheapStrips(this.at(ordinary), signal);
  }

  private cheapStrips(parameters: Parameters, signal: Signal | undefined): SizedStrip[] {
    try {
      const strips = stripsWithin(this.model, parameters, PROBE, { narrowest: 3, signal });
      return strips.filter(({ states, work }) => states <= DEAREST.states && work <= DEAREST.work);
    } catch (error) {
      if (error instanceof Exhausted) return [];
      throw error;
    }
  }

  /** Those that stay fixed. */
  get others(): Parameters {
    return this.path.others;
  }

  valueAt(x: number): number {
    return this.path.valueAt(x);
  }

  at(x: number): Parameters {
    return { ...this.parameters, [this.vary]: this.valueAt(x) };
  }

  /** From x to the parameter itself. */
  estimateAt(x: number, error: number): Estimate & { error: number } {
    return { value: this.valueAt(x), error: this.valueAt(x + error) - this.valueAt(x) };
  }

  /** For a message. */
  named(x: number): string {
    return `${this.vary} = ${Number(this.valueAt(x).toPrecision(3))}`;
  }

  /** Of the model's factors. */
  logs(x: number): number[] {
    const logs = this.knownLogs.get(x) ?? Array.from(factorValues(this.model, this.at(x)), Math.log);
    this.knownLogs.set(x, logs);
    return logs;
  }

  /** Along the path, or in one straight step. */
  distance(a: number, b: number, parts: number = PARTS): number {
    return pathLength(tabulate(parts + 1, (i) => this.logs(a + ((b - a) * i) / parts)));
  }

  /** The change in x that makes a distance of 1 here. */
  unit(x: number): number {
    const { grid } = this;
    const above = Math.max(
      1,
      grid.findLastIndex((own, i) => i === 0 || (grid[i - 1] < x && own > grid[0])),
    );
    const step = grid[above] - grid[above - 1];
    return step / Math.max(this.distance(grid[above - 1], grid[above]), step / (grid[grid.length - 1] - grid[0]) / 100);
  }

  private symmetryAt(x: number): string {
    const weights = factorValues(this.model, this.at(x));
    return JSON.stringify([weights.map(Math.sign).join(), this.model.equivalences(weights)]);
  }

  /** This point, or one just beside it. Where a field passes through 0, a phase breaks a symmetry without having changed. */
  ordinary(x: number): number {
    if (this.symmetryAt(x) === this.symmetry) return x;
    const aside = ASIDE * this.unit(x);
    return isWithin(x + aside, [this.grid[0], this.grid[this.grid.length - 1]]) ? x + aside : x - aside;
  }

  /** The same path, on which X is the mean of `levels` gaps after the first `closed`. */
  following(levels: number, closed: number): ModelPath {
    const { model, parameters, vary, path } = this;
    return new ModelPath(model, parameters, { vary, between: path.between, levels: closed + levels }, closed);
  }

  spectrumJob(purpose: Purpose, x: number, width: number, momentum?: 0): SpectrumJob {
    const scope = momentum === undefined ? {} : { scope: { count: 1, momentum } };
    return { solver: "spectrum", purpose, x, parameters: this.at(x), width, ...scope };
  }

  levelsJob(purpose: Purpose, x: number, width: number, scope: Scope): LevelsJob {
    return { solver: "levels", purpose, x, parameters: this.at(x), width, scope };
  }

  /** The same, with the slopes by x. */
  slopesJob(purpose: Purpose, x: number, width: number, scope: Scope): LevelsJob {
    return this.levelsJob(purpose, x, width, {
      ...scope,
      by: { name: this.vary, isLogarithmic: this.path.isLogarithmic },
    });
  }
}
