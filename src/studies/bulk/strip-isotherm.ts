// The coverage along one parameter, as one narrow strip has it. That tells where the endless lattice should be tried first, and
// whether a coverage may be out of its reach.

import { ConvergenceError, InputError, orFailure } from "../../common/errors.js";
import type { Engine } from "../../engine/engine.js";
import { isEmpty } from "../../model/coverage.js";
import type { ModelPoint } from "../../model/parameters.js";
import { findRoot, type Sample, signChanges } from "../../scaling/root.js";
import type { ModelSpectrumPoint } from "../../solve/answers.js";
import { stripsWithin } from "../critical/widths.js";
import type { BulkPath } from "./path.js";

const SIZE = { states: 400, work: 4e4 };
/** The periods of the commonest crystals. A width that has one as a factor is preferred, if it is at least half the widest. */
const PERIODS = [12, 6, 2, 1];
/** A strip's coverage is this sure, and its root need be no nearer than this distance. */
const NOISE = 1e-9;
const NEAR = 1e-6;

export interface Reading {
  x: number;
  coverage: number;
}

/** The slope is that of the coverage, or NaN. */
export interface Guess {
  x: number;
  slope: number;
}

export class StripIsotherm {
  private constructor(
    private readonly path: BulkPath,
    private readonly coverageAt: (x: number) => Promise<number>,
    /** On the grid, where the strip has a coverage. */
    readonly readings: readonly Reading[],
  ) {}

  /** It has no readings if no strip is cheap. */
  static async of(
    engine: Engine<ModelPoint, ModelSpectrumPoint>,
    path: BulkPath,
    grid: readonly number[],
  ): Promise<StripIsotherm> {
    const { model } = path;
    const widths: number[] = [];
    try {
      widths.push(
        ...stripsWithin(model, path.at(grid[grid.length >> 1]), SIZE, { fewest: 0 }).map(({ width }) => width),
      );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    const [width] = PERIODS.flatMap(
      (period) => widths.findLast((own) => own % period === 0 && 2 * own > Math.max(...widths)) ?? [],
    );
    const coverageAt = async (x: number): Promise<number> => {
      const answer = width && (await orFailure(engine.solve({ width, parameters: path.at(x) })));
      return !answer || answer instanceof ConvergenceError
        ? NaN
        : 1 - (answer.occupancy[String(model.kinds.find(isEmpty))] ?? NaN);
    };
    // A narrow strip is smooth, so every other value will do.
    const places = grid.filter((_, i) => i % 2 === 0 || i === grid.length - 1);
    const readings = await Promise.all(places.map(async (x) => ({ x, coverage: await coverageAt(x) })));
    return new StripIsotherm(
      path,
      coverageAt,
      readings.filter(({ coverage }) => !Number.isNaN(coverage)),
    );
  }

  /** The steps of the grid in which the strip passes this coverage. */
  crossings(target: number): [Reading, Reading][] {
    return signChanges(this.readings, ({ coverage }) =>
      Math.abs(coverage - target) > NEAR ? Math.sign(coverage - target) : 0,
    );
  }

  /** Where the strip has this coverage, or else comes nearest to it, and its slope there. */
  async guess(target: number): Promise<Guess | undefined> {
    const [crossing] = this.crossings(target);
    if (!crossing) {
      const [nearest] = this.readings
        .filter(({ coverage }) => Math.abs(coverage - target) < 1)
        .sort((a, b) => Math.abs(a.coverage - target) - Math.abs(b.coverage - target));
      return nearest && { x: nearest.x, slope: NaN };
    }
    const [a, b] = crossing;
    const way = Math.sign(b.coverage - a.coverage);
    const sampleOf = ({ x, coverage }: Reading): Sample => ({
      x,
      value: way * (coverage - target),
      error: NOISE,
      slope: NaN,
      slopeError: NaN,
      bend: 0,
    });
    const chord = (b.coverage - a.coverage) / (b.x - a.x);
    const first = a.x + (target - a.coverage) / chord;
    const near = NEAR / this.path.speed(first);
    const root = await findRoot(
      async (x) => sampleOf({ x, coverage: await this.coverageAt(x) }),
      first,
      crossing.map(sampleOf),
      {
        range: [a.x, b.x],
        reach: b.x - a.x,
        tolerance: near,
        distance: near,
      },
    );
    return root ? { x: root.x, slope: way * root.nearest.slope } : { x: first, slope: chord };
  }
}
