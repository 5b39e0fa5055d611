// The crossings of neighbouring widths along one path. Each is predicted from the narrower ones, so that on the widest
// strips, which take nearly all the time, one solve is mostly enough.

import { ConvergenceError } from "../../common/errors.js";
import { range } from "../../common/range.js";
import type { Engine } from "../../engine/engine.js";
import { interpolate, type Term } from "../../scaling/extrapolate.js";
import type { Counted, Located } from "../../solve/question.js";
import { type ProgressMeter, solveCost } from "../progress.js";
import { type Crossing, type Guess, PairSearch } from "./pair.js";
import { hasMomenta, type Path, pairsOf, type WidthPair } from "./path.js";
import { PathSolver } from "./solver.js";

/** `error` bounds the root-finding and rounding error of this one crossing. */
export interface CrossingOf {
  widths: WidthPair;
  value: number;
  error: number;
}

/** One step on, any series in 1/L is well predicted by a fit in the powers from the third, to at most so many terms. */
const PREDICTION = { firstPower: 3, terms: 7 };
/** A prediction is about this much better than the one before it. */
const GAIN = 3;

export function termOf({ widths, value, error }: CrossingOf): Term {
  return { x: (widths[0] + widths[1]) / 2, y: value, noise: error };
}

function predicted(before: readonly CrossingOf[], terms: number, [narrow, wide]: WidthPair): number {
  return interpolate(before.slice(-terms).map(termOf), PREDICTION.firstPower, (narrow + wide) / 2).value;
}

/** Where a pair should cross, by the narrower pairs `before` it. */
export function guessAfter<Answer extends Counted>(
  path: Path<Answer>,
  before: readonly Crossing<Answer>[],
  pair: WidthPair,
): Guess<Answer> | undefined {
  const last = before.at(-1);
  if (path.disorder) {
    const value = last ? predicted(before, PREDICTION.terms, pair) : path.start;
    return { x: path.xOf(value > 0 ? value : path.start), miss: Infinity, disorder: path.disorder };
  }
  if (!last) return undefined;
  // Narrow strips may cross anywhere, so the fit takes as many terms as would have predicted the last crossing best.
  const earlier = before.slice(0, -1);
  const misses = range(1, Math.min(PREDICTION.terms, earlier.length)).map(
    (terms) => Math.abs(path.xOf(predicted(earlier, terms, last.widths)) - last.x) || Infinity,
  );
  const miss = Math.min(...misses);
  const best = 1 + misses.indexOf(miss);
  const x = path.xOf(predicted(before, Math.min(PREDICTION.terms, best === earlier.length ? best + 1 : best), pair));
  const guess = { miss: miss / GAIN, disorder: last.disorder, like: last.nearest };
  return { ...guess, x: Math.abs(x - last.x) < path.reach ? x : last.x };
}

/** In the unit of `solveCost`. */
export function searchCost(states: readonly number[]): number {
  return pairsOf(states).reduce((sum, [narrow, wide]) => sum + solveCost(narrow) + solveCost(wide), 0);
}

export class CrossingSearch<Answer extends Counted> extends PathSolver<Answer> {
  /** The momenta that the wider strips are searched in, as fractions of a turn. Absent for all. */
  followed: string[] | undefined;
  private hasChosen = false;
  private readonly found = new Map<string, Crossing<Answer> | undefined>();

  constructor(
    engine: Engine<Located, Answer>,
    path: Path<Answer>,
    readonly progress: ProgressMeter,
  ) {
    super(engine, path);
  }

  /** Each pair is searched once. */
  private async crossing(pair: WidthPair, before: readonly Crossing<Answer>[]): Promise<Crossing<Answer> | undefined> {
    const { path, found, followed } = this;
    if (found.has(pair.join())) return found.get(pair.join());
    const fits = followed && !this.isNarrow(pair[1]) && pair.every((width) => hasMomenta(width, followed));
    const search = new PairSearch(this, pair, fits ? followed : undefined);
    const guess = guessAfter(path, before, pair);
    try {
      const crossing = (guess && (await search.near(guess))) ?? (path.disorder ? undefined : await search.anywhere());
      if (path.disorder && !crossing) throw new ConvergenceError("no crossing stands out from the rounding errors");
      found.set(pair.join(), crossing);
      return crossing;
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
      throw new ConvergenceError(`crossing of widths ${pair.join(" and ")}: ${error.message}`);
    }
  }

  /** Before the first wide strip, chooses the momenta to keep to. */
  private async chooseMomenta(last: Crossing<Answer> | undefined, ahead: readonly WidthPair[]): Promise<void> {
    if (!last || this.hasChosen || this.isNarrow(ahead[0][1])) return;
    this.hasChosen = true;
    if (isMatched(last))
      this.followed = await this.path.rivals(this.engine, last.value, [last.widths[1], ...ahead.flat()]);
  }

  /** Pairs that do not cross are left out. `report` is told of each of the others as it is found. */
  async crossings(widths: readonly number[], report?: (crossing: CrossingOf) => void): Promise<Crossing<Answer>[]> {
    // Widths that are chosen from those of the first call cost little more.
    const progress = this.found.size ? undefined : this.progress;
    const crossings: Crossing<Answer>[] = [];
    const isAsked = ([narrow]: WidthPair): boolean => narrow >= widths[0];
    for (const ahead = [...this.path.scouts(widths[0]), ...pairsOf(widths)]; ahead.length; ) {
      await this.chooseMomenta(crossings.at(-1), ahead);
      // A device waits as long for a narrow pair as for all of them, so those all start from the first crossing.
      const together =
        crossings.length && this.engine.backend.concurrent ? ahead.filter(([, wide]) => this.isNarrow(wide)) : [];
      const searches = ahead.splice(0, together.length || 1).map(async (pair) => {
        const label = `crossing of widths ${pair.join(" and ")}`;
        progress?.add(0, label);
        const crossing = await this.crossing(pair, crossings);
        if (isAsked(pair)) progress?.add(searchCost(pair.map((width) => this.states(width))), label);
        if (isAsked(pair) && crossing) report?.({ widths: pair, value: crossing.value, error: crossing.error });
        return crossing ?? [];
      });
      crossings.push(...(await Promise.all(searches)).flat());
    }
    return crossings.filter((crossing) => isAsked(crossing.widths));
  }
}

/** Whether the gaps of both widths lie at the same momenta. */
export function isMatched({ nearest }: Crossing<unknown>): boolean {
  const [narrow, wide] = nearest.gaps.map(({ momenta }) => momenta.toSorted().join());
  return narrow === wide;
}
