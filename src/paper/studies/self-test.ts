// A solve whose answer is known: the Ising line has a closed form at every width.

import { ComputationError } from "../../common/errors.js";
import { range, tabulate } from "../../common/range.js";
import type { EngineOptions } from "../../engine/options.js";
import { DEVICE_WIDEST, rodStrip } from "../../strip/rods/strip.js";
import type { Subject } from "../../studies/bench-subject.js";
import { isingLevels, isingPoint } from "../ising.js";
import { RodQuestion } from "../solve/question.js";
import type { SpectrumPoint } from "../solve/result.js";
import type { Point } from "../weights.js";

export const ISING_TOLERANCE = 1e-12;

export function isingTestPoint(width: number): Point {
  return { width, ...isingPoint };
}

/** The larger relative error of λ1 and λ2 in a solve of `isingTestPoint`. */
export function isingError({ width, lambda1, lambda2 }: SpectrumPoint): number {
  const { logEven, logOdd } = isingLevels(width, isingPoint.zi);
  return Math.max(Math.abs(lambda1 / Math.exp(logEven) - 1), Math.abs(Number(lambda2) / Math.exp(logOdd) - 1));
}

/** What a benchmark without a model solves. */
export function rodSubject({ solver }: EngineOptions): Subject<Point, SpectrumPoint> {
  return {
    question: (operator) => new RodQuestion({ operator, solver }),
    points: (width, batch) => tabulate(batch, (i) => ({ width, r: 0.6 + (0.01 * i) / batch })),
    strips: async () => range(2, DEVICE_WIDEST.factored).map((width) => rodStrip(width, undefined)),
    async selfTest(engine, width): Promise<number> {
      const error = isingError(await engine.solve(isingTestPoint(width)));
      if (error <= ISING_TOLERANCE) return error;
      throw new ComputationError(`width ${width} misses the Ising closed form by ${error}`);
    },
  };
}
