// The paper's question: λ1, λ2 at momentum 0 and the densities of the rods, at their activities.

import type { OperatorKind } from "../../backends/operator.js";
import { SECTOR_ZERO } from "../../backends/operator.js";
import { range } from "../../common/range.js";
import type { LevelRequest } from "../../solve/choice.js";
import { leadingLevels } from "../../solve/levels.js";
import {
  type Address,
  basisLength,
  type Job,
  type Question,
  type SolverKind,
  type Task,
} from "../../solve/question.js";
import { krylovSearch } from "../../solve/search.js";
import type { SolveContext } from "../../solve/subspace.js";
import { DEVICE_WIDEST, packed, type RodStrip, rodStrip } from "../../strip/rods/strip.js";
import { checkPoint, recordName } from "../points.js";
import { withModelFields } from "../results.js";
import { barePoint, describePoint, type Point, scaledWeights, siteWeights } from "../weights.js";
import { endlessRodObservables } from "./endless.js";
import { gbSearch } from "./gb-search.js";
import { observe } from "./observables.js";
import type { SpectrumPoint } from "./result.js";

const REQUEST: LevelRequest = { count: 2, asks: () => true, simple: true, vectors: true };

export class RodQuestion implements Question<Point, SpectrumPoint> {
  private readonly jobs = new Map<string, Job>();

  constructor(private readonly options: { operator?: OperatorKind | undefined; solver?: SolverKind | undefined }) {}

  readonly describe = describePoint;

  private jobOf(width: number, assembled: RodStrip["assembled"]): Job {
    const key = `${width} ${assembled?.fullPacking}`;
    let job = this.jobs.get(key);
    if (!job) {
      const strip = rodStrip(width, assembled);
      job = { strip, room: 4, slots: 1 + basisLength(strip), vectors: 7, effort: 1 };
      this.jobs.set(key, job);
    }
    return job;
  }

  job(point: Point): Job {
    checkPoint(point);
    return this.jobOf(point.width, this.options.operator === "assembled" ? { fullPacking: "r" in point } : undefined);
  }

  narrower({ strip }: Job): Job[] {
    return range(2, Math.min(strip.width, DEVICE_WIDEST.factored))
      .reverse()
      .map((width) => this.jobOf(width, (strip as RodStrip).assembled));
  }

  address(point: Point): Address {
    return { width: point.width, name: recordName(point) };
  }

  exact(point: Point): SpectrumPoint | undefined {
    const weights = siteWeights(point);
    return weights.ze === 0
      ? withModelFields({ ...barePoint(point), ...endlessRodObservables(point.width, weights) })
      : undefined;
  }

  /** Near ze = 0 with zi ≤ 1, the leading levels lie closer together, or closer to 0, than f32 can tell. */
  needsDouble(point: Point): boolean {
    const { z0, zi, ze } = siteWeights(point);
    return (ze < 1e-3 * z0 && zi < 1.01 * z0) || (ze < 1e-2 * z0 && zi < 1e-4 * z0);
  }

  weights(point: Point): Float64Array {
    return packed(scaledWeights(point));
  }

  async solve(context: SolveContext, tasks: readonly Task<Point>[]): Promise<(SpectrumPoint | undefined)[]> {
    const weights = tasks.map(({ point }) => scaledWeights(point));
    context.space.setWeights(weights.map(packed));
    const search = this.options.solver === "gb" ? gbSearch : krylovSearch;
    const warm = tasks.map((task) => task.warm);
    const { spectra, zero } = await leadingLevels(context, { search, sectors: [SECTOR_ZERO], request: REQUEST, warm });
    const observables = await observe(context, { width: tasks[0].point.width, weights }, zero, spectra);
    return tasks.map(
      ({ point }, problem) => observables[problem] && withModelFields({ ...barePoint(point), ...observables[problem] }),
    );
  }
}
