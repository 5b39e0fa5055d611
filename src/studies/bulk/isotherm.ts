// The points of `bulk` that are asked for by their coverage.

import { InputError } from "../../common/errors.js";
import type { Engine } from "../../engine/engine.js";
import { coverageOf, isEmpty } from "../../model/coverage.js";
import { checkVariable, factorValues, type Model } from "../../model/model.js";
import { describeParameters, type ModelPoint, type Parameters } from "../../model/parameters.js";
import { isPositive, mainParameter, sweepValues } from "../../model/sweep.js";
import type { ModelSpectrumPoint } from "../../solve/answers.js";
import { CoverageSearch, OutOfReach, type Solve } from "./coverage.js";
import { type Asked, NOTHING_ASKED } from "./observations.js";
import { BulkPath } from "./path.js";
import type { Bounded, BulkPoint } from "./point.js";
import type { BulkFailure } from "./solver.js";
import { type Guess, StripIsotherm } from "./strip-isotherm.js";

export interface Seeking {
  vary: string;
  between: readonly number[] | undefined;
}

/** For the ends of the range. */
const ROUGH = 1e-5;

/** `given` are the parameters that the points set. */
export function seekingOf(
  model: Model,
  given: readonly string[],
  { vary, between }: { vary?: string | undefined; between?: readonly number[] | undefined },
): Seeking {
  if (model.kinds.filter(isEmpty).length !== 1)
    throw new InputError(
      `a coverage is the share of the sites that are not empty, so ${model.name} needs one state named "vacancy" or "empty"`,
    );
  const free = model.variables.filter((name) => !given.includes(name));
  if (vary === undefined && free.length !== 1)
    throw new InputError(
      `a coverage needs the parameter that is to reach it, as in --vary ${mainParameter(model, free.length ? free : model.variables) ?? "z"}, which must not be set`,
    );
  const name = vary ?? free[0];
  checkVariable(model, name);
  if (given.includes(name)) throw new InputError(`${name} is to be found from the coverage, so it cannot be set too`);
  if (between && !(between.length === 2 && between[0] < between[1]))
    throw new InputError("between takes two rising values");
  return { vary: name, between };
}

/** All the coverages at one choice of the other parameters. */
export class Isotherm {
  private ends: Promise<(Bounded | null)[]> | undefined;

  private constructor(
    readonly path: BulkPath,
    private readonly range: readonly number[],
    private readonly strip: StripIsotherm,
  ) {}

  static async of(
    engine: Engine<ModelPoint, ModelSpectrumPoint>,
    model: Model,
    parameters: Parameters,
    { vary, between }: Seeking,
  ): Promise<Isotherm> {
    const [low, high] = between ?? [-Infinity, Infinity];
    const isInside = (value: number): boolean => value > low && value < high;
    const start = isInside(parameters[vary]) ? parameters : { ...parameters, [vary]: (low + high) / 2 };
    const isLogarithmic = !(between && low < 0) && isPositive(model, start, vary);
    const ends = (between ?? []).filter((value) => value > 0 || !isLogarithmic);
    for (const value of ends) factorValues(model, { ...start, [vary]: value });
    const path = new BulkPath(model, parameters, vary, isLogarithmic);
    const grid = [...ends, ...sweepValues(model, start, vary, isLogarithmic).filter(isInside)]
      .map((value) => path.xOf(value))
      .sort((a, b) => a - b);
    return new Isotherm(path, [grid[0], grid[grid.length - 1]], await StripIsotherm.of(engine, path, grid));
  }

  private get place(): string {
    const { [this.path.vary]: _, ...others } = this.path.at(this.range[0]);
    return Object.keys(others).length ? ` at ${describeParameters(others).join(", ")}` : "";
  }

  private short(x: number): number {
    return Number(this.path.valueAt(x).toPrecision(3));
  }

  /** The coverages at the two ends of the range. */
  private endsBy(solve: Solve): Promise<(Bounded | null)[]> {
    const coverageAt = async (x: number): Promise<Bounded | null> => {
      const { outcome } = await solve(x, ROUGH, NOTHING_ASKED);
      return "message" in outcome ? null : (coverageOf(outcome.occupancy) as Bounded | null);
    };
    this.ends ??= Promise.all(this.range.map(coverageAt));
    return this.ends;
  }

  private async refusal(target: number, solve: Solve): Promise<InputError> {
    const { readings } = this.strip;
    const ends = (await this.endsBy(solve)).map((own, i) => own?.value ?? readings.at(-i)?.coverage ?? NaN);
    // The strip shows where the coverage turns round on the way.
    const [first, last] = [0, -1].map((i) => Number(readings.at(i)?.coverage));
    const turns = readings.map(({ coverage }) => coverage).filter((own) => (own - first) * (own - last) > 1e-4);
    const [least, most] = [Math.min, Math.max].map((pick) =>
      Number(pick(...ends, ...turns).toFixed(turns.length ? 2 : 4)),
    );
    const [from, to] = this.range.map((x) => this.short(x));
    return new InputError(
      `the coverage ${target} cannot be reached${this.place}: for ${this.path.vary} from ${from} to ${to}, it lies between ${least} and ${most}`,
    );
  }

  /** Refuses a coverage that is out of reach, or is reached twice. */
  async check(target: number, solve: Solve): Promise<void> {
    const crossings = this.strip.crossings(target);
    if (crossings.length > 1) {
      const [first, second] = crossings.map((pair) => pair.map(({ x }) => this.short(x)).join(".."));
      throw new InputError(
        `the coverage ${target} is reached more than once${this.place}, with ${this.path.vary} near ${first} and near ${second}; choose one with --between`,
      );
    }
    if (crossings.length === 1) return;
    const ends = await this.endsBy(solve);
    const sides = ends.map(
      (own) => own && Math.abs(own.value - target) > own.error + ROUGH / 100 && Math.sign(own.value - target),
    );
    if (!sides.includes(null) && Number(sides[0]) * Number(sides[1]) >= 0) throw await this.refusal(target, solve);
  }

  guess(target: number): ReturnType<StripIsotherm["guess"]> {
    return this.strip.guess(target);
  }

  async seek(
    target: number,
    given: Guess | undefined,
    tolerance: number,
    asked: Asked,
    solve: Solve,
  ): Promise<BulkPoint | BulkFailure> {
    const { path, range } = this;
    const guess = given ?? { x: (range[0] + range[1]) / 2, slope: NaN };
    try {
      return await new CoverageSearch(path, range, target, tolerance, solve).run(guess, asked);
    } catch (error) {
      throw error instanceof OutOfReach ? await this.refusal(target, solve) : error;
    }
  }
}
