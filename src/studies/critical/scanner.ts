// The phase at each of some values of a path.
//
// Two strips cross beside a transition, and their X may fall with the width where there is none, as in a critical phase or a
// weak field. So a value is resolved only if all of this holds:
//   - X moves over several widths as it does in that phase (trend.ts);
//   - for order, it goes on falling from there to where the gap closes, by a symmetry that the model has;
//   - the value is further from the crossings at the end of that order than those may still drift.

import { ConvergenceError, InputError, orFailure } from "../../common/errors.js";
import type { Engine } from "../../engine/engine.js";
import type { Term } from "../../scaling/extrapolate.js";
import { CROSSING_CAUTION, drift, freeLimit } from "../../scaling/free-limit.js";
import type { Counted, Located } from "../../solve/question.js";
import { type Crossing, PairSearch } from "./pair.js";
import { type Comparison, compare, type Path, pairsOf, type WidthPair } from "./path.js";
import { PathSolver } from "./solver.js";
import { TREND_WIDTHS, type Trend, trendOf } from "./trend.js";

export type Phase = "disordered" | "ordered" | "unresolved";

/** All the strips at one value. One whose solve failed has no answer. */
export interface Column<Answer> {
  value: number;
  x: number;
  answers: Map<number, Answer>;
}

/** Probes beyond an end go in steps that double from this share of the path's reach. */
const PROBES = { first: 0.25, most: 14 };
/** Crossings approach a transition at least as fast as this power of 1/L. It is 3 in the Ising class, and 1/2 allows for crossovers. */
const SLOWEST_DRIFT = 0.5;
/** Factors on that drift, and on the bar of an extrapolation. The second is as large as a marginal field needs. */
const SAFETY = { drift: 1.5, bar: 3 };

export class Scanner<Answer extends Counted> {
  /** The widths on which probes and crossings are solved. They leave out the costly widest, if enough remain. */
  private readonly cheap: number[];
  private readonly solver: PathSolver<Answer>;

  constructor(
    private readonly engine: Engine<Located, Answer>,
    private readonly path: Path<Answer>,
    private readonly series: readonly number[],
  ) {
    this.cheap = series.slice(0, TREND_WIDTHS);
    this.solver = new PathSolver(engine, path);
  }

  trend({ answers }: Column<Answer>): Trend {
    const { path } = this;
    const strips = [...answers].map(([width, answer]) => {
      const { state, dimension, error } = path.gapOf(answer);
      return { width, state, dimension: dimension / path.unit, error: error / path.unit };
    });
    return strips.at(-1)?.state === "foreign" ? "short-ranged" : trendOf(strips);
  }

  private comparison({ x, answers }: Column<Answer>, pair: WidthPair): Comparison<Answer> | undefined {
    const [narrow, wide] = pair.map((width) => answers.get(width));
    return narrow && wide && compare(this.path, x, [narrow, wide]);
  }

  /** Of the change in X from the narrow strip to the wide one. It is 0 where that is not known. */
  private sign(column: Column<Answer>, pair: WidthPair = pairsOf(this.cheap)[this.cheap.length - 2]): number {
    const own = this.comparison(column, pair);
    return own && Math.abs(own.value) > own.error ? Math.sign(own.value) : 0;
  }

  private provesOrder(column: Column<Answer>): boolean {
    const widest = [...column.answers.values()].at(-1) as Answer;
    const isClosed = this.path.gapOf(widest).state === "closed";
    return this.trend(column) === "closing" && (isClosed || this.path.mayBreakSymmetry(widest));
  }

  /** Goes on from the end of the values, as far as it takes for the phase to be plain. */
  async probes(end: Column<Answer>, way: number): Promise<Column<Answer>[]> {
    const { path, engine, cheap } = this;
    const columns = [end];
    for (let step = 0; step < PROBES.most && Number.isFinite(end.x); step++) {
      if (this.trend(columns[step]) === "short-ranged" || this.provesOrder(columns[step])) break;
      const x = end.x + way * PROBES.first * path.reach * 2 ** step;
      const value = path.valueAt(x);
      try {
        const answers = await Promise.all(cheap.map((width) => engine.solve(path.point(width, value))));
        columns.push({ value, x, answers: new Map(answers.map((answer) => [answer.width, answer])) });
      } catch (error) {
        // Far out, a solve may fail, and the weights may even be invalid.
        if (error instanceof ConvergenceError || error instanceof InputError) break;
        throw error;
      }
    }
    return columns.slice(1);
  }

  /** The stretches in which X falls with the width, and somewhere closes. */
  orderedStretches(columns: readonly Column<Answer>[]): Column<Answer>[][] {
    const stretches: Column<Answer>[][] = [[]];
    for (const column of columns) {
      if (this.sign(column) < 0) stretches[stretches.length - 1].push(column);
      else stretches.push([]);
    }
    return stretches.filter((stretch) => stretch.some((column) => this.provesOrder(column)));
  }

  /** Where this pair crosses, on leaving an order in the direction `way`. Of several, the nearest to `near`. */
  private async crossing(
    columns: readonly Column<Answer>[],
    pair: WidthPair,
    near: number,
    way: number,
  ): Promise<Crossing<Answer> | undefined> {
    const signed = columns.filter((column) => this.sign(column, pair) && Number.isFinite(column.x));
    const [bracket] = signed
      .slice(1)
      .map((column, i) => [signed[i], column])
      .filter(([below, above]) => this.sign(below, pair) === -way && this.sign(above, pair) === way)
      .sort(([a], [b]) => Math.abs(a.x - near) - Math.abs(b.x - near));
    if (!bracket) return undefined;
    const [low, high] = bracket.map(({ x }) => x);
    const known = bracket.flatMap((column) => this.comparison(column, pair) ?? []);
    const guess = { x: (low + high) / 2, miss: high - low, disorder: way };
    const search = new PairSearch(this.solver, pair, undefined).near(guess, [low, high], known);
    const found = await orFailure(search);
    return found instanceof ConvergenceError ? undefined : found;
  }

  /** The range of x in which the order that ends at `edge` may truly end. Nothing if the strips do not show their drift. */
  async uncertainty(columns: readonly Column<Answer>[], edge: number, way: number): Promise<number[] | undefined> {
    const termAt = async (pair: WidthPair, near: number): Promise<Term | undefined> => {
      const found = await this.crossing(columns, pair, near, way);
      return (
        found && {
          x: (pair[0] + pair[1]) / 2,
          y: found.x,
          noise: found.error / (this.path.isLogarithmic ? found.value : 1),
        }
      );
    };
    const terms: Term[] = [];
    for (const pair of pairsOf(this.cheap).toReversed()) {
      const term = await termAt(pair, terms[0]?.y ?? edge);
      if (!term) break;
      terms.unshift(term);
    }
    if (terms.length < 2) return undefined;
    const [last, toCome] = [terms[terms.length - 1].y, SAFETY.drift * drift(terms, SLOWEST_DRIFT)];
    const rough = [last - toCome, last + toCome];

    // One more crossing allows an extrapolation. It is the dearest, and so is only sought if it may resolve several samples.
    const widest = pairsOf(this.series).at(this.cheap.length - 1);
    const inDoubt = columns.filter(
      ({ x, answers }) => Math.abs(x - last) <= toCome && answers.size === this.series.length,
    );
    const next = widest && inDoubt.length > 2 ? await termAt(widest, last) : undefined;
    if (!next) return rough;
    const { value, error, doubt, turns } = freeLimit([...terms, next], CROSSING_CAUTION);
    if (error === null || doubt || turns || SAFETY.bar * error > toCome) return rough;
    return [Math.min(next.y, value - SAFETY.bar * error), Math.max(next.y, value + SAFETY.bar * error)];
  }

  async phases(samples: readonly Column<Answer>[]): Promise<Phase[]> {
    const [below, above] = [await this.probes(samples[0], -1), await this.probes(samples[samples.length - 1], 1)];
    const columns = [...below.reverse(), ...samples, ...above];
    const stretches = this.orderedStretches(columns);
    // An order that these sectors do not see would look like disorder.
    if (this.path.sectorsAreGiven && stretches.length === 0) return samples.map(() => "unresolved");
    const ranges: (number[] | undefined)[] = [];
    for (const stretch of stretches) {
      for (const way of [-1, 1]) {
        const edge = stretch[way < 0 ? 0 : stretch.length - 1];
        const isLeft = columns.some((column) => (column.x - edge.x) * way > 0 && this.sign(column) > 0);
        if (isLeft) ranges.push(await this.uncertainty(columns, edge.x, way));
      }
    }
    const ordered = new Set(stretches.flat());
    return samples.map((column) => {
      const trend = this.trend(column);
      if (trend === "short-ranged") return "disordered";
      const isInDoubt = ranges.some((own) => (own ? own[0] <= column.x && column.x <= own[1] : trend !== "closing"));
      if (isInDoubt || trend === "unresolved") return "unresolved";
      return trend === "growing" ? "disordered" : ordered.has(column) ? "ordered" : "unresolved";
    });
  }
}
