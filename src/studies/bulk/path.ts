// The endless lattice along one parameter: where the free energies of two phases meet, and whether a jump parts them.

import type { Phase } from "../../bulk/phase.js";
import { ABRUPT, fastestChange, linearChange, tangentOf } from "../../bulk/tangent.js";
import { largest } from "../../common/range.js";
import { factorValues, type Model } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import { pathLength } from "../../model/sweep.js";
import { factorSlopes } from "../../tensor/weights.js";
import type { Bounded } from "./point.js";

export interface PhaseOnPath<Own extends Phase = Phase> {
  x: number;
  phase: Own;
}

export interface Meeting {
  x: number;
  /** From the phases' own bars, and with what their tangents may miss on the way. */
  ownError: number;
  error: number;
}

/** Two slopes surely differ by so many bars. */
const DISTINCT = 3;
/** The tangents are straight in the logarithms of the weights, and so nearly straight in x. */
const NEWTON_STEPS = 5;

export class BulkPath {
  /** x is the parameter `vary`, or its logarithm. */
  constructor(
    readonly model: Model,
    private readonly parameters: Parameters,
    readonly vary: string,
    private readonly isLogarithmic: boolean,
  ) {}

  xOf(value: number): number {
    return this.isLogarithmic ? Math.log(value) : value;
  }

  valueAt(x: number): number {
    return this.isLogarithmic ? Math.exp(x) : x;
  }

  at(x: number): Parameters {
    return { ...this.parameters, [this.vary]: this.valueAt(x) };
  }

  logs(x: number): number[] {
    return Array.from(factorValues(this.model, this.at(x)), Math.log);
  }

  /** The change in the logarithm of the weight that changes most. */
  distance(a: number, b: number): number {
    return pathLength([this.logs(a), this.logs(b)]);
  }

  private rates(x: number): number[] {
    const { model, vary: name, isLogarithmic } = this;
    return (
      factorSlopes(model, this.at(x), { name, isLogarithmic })?.map(([rate]) => rate) ?? model.factors.map(() => NaN)
    );
  }

  /** The distance for each unit of x. */
  speed(x: number): number {
    return largest(this.rates(x).map(Math.abs));
  }

  /** By how much −φ rises faster with the distance in the second phase than in the first. */
  latent(a: PhaseOnPath, b: PhaseOnPath, x: number = (a.x + b.x) / 2): Bounded {
    const [first, second] = [a, b].map(({ phase }) => linearChange(phase, this.rates(x)));
    return { value: (second.value - first.value) / this.speed(x), error: (first.error + second.error) / this.speed(x) };
  }

  /** Whether no smooth change could lead from the one to the other. */
  isAbrupt(a: PhaseOnPath, b: PhaseOnPath): boolean {
    const { value, error } = this.latent(a, b);
    const smooth = this.distance(a.x, b.x) * (fastestChange(a.phase) + fastestChange(b.phase));
    return Math.abs(value) > ABRUPT * smooth + DISTINCT * error;
  }

  /** Of their tangents. At a jump that is near the transition, and otherwise about halfway. Nothing if they do not meet in the range. */
  meeting(a: PhaseOnPath, b: PhaseOnPath, [low, high]: readonly number[]): Meeting | undefined {
    const tangents = (x: number): Bounded[] =>
      [a, b].map((own) => tangentOf(own.phase, this.logs(own.x), this.logs(x)));
    let x = (a.x + b.x) / 2;
    let slope = NaN;
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const [first, second] = tangents(x);
      slope = this.latent(a, b, x).value * this.speed(x);
      x += (second.value - first.value) / slope;
      if (!(x >= low && x <= high)) return undefined;
    }
    const ownError =
      (a.phase.errors.freeEnergy + b.phase.errors.freeEnergy) / Math.abs(slope) + 4 * Number.EPSILON * Math.abs(x);
    const misses = tangents(x).map(
      ({ error }, i) => error + fastestChange([a, b][i].phase) * this.distance([a, b][i].x, x) ** 2,
    );
    return { x, ownError, error: Math.max(ownError, (misses[0] + misses[1]) / Math.abs(slope)) };
  }
}
