// The search for the point where X of two widths cross.
//
// Most of a full solve goes to showing that no level was missed: in other sectors, or as a degenerate copy. None of that
// is needed while the root is still being approached. So the search tracks the levels that it last saw, and certifies
// them with full solves at the root. Only those count toward the result; if they see other levels, they go on alone.

import { ConvergenceError, InputError } from "../../common/errors.js";
import { range } from "../../common/range.js";
import { findRoot, type RootOptions, signChanges } from "../../scaling/root.js";
import type { Scope } from "../../solve/model-question.js";
import type { Counted } from "../../solve/question.js";
import { type Comparison, compare, hasMomenta, rising, type WidthPair } from "./path.js";
import { type PathSolver, tracking } from "./solver.js";

export interface Crossing<Answer> {
  widths: WidthPair;
  value: number;
  /** Of the root-finding and the rounding. */
  error: number;
  x: number;
  /** +1 if the disordered phase lies above it, and −1 if below. */
  disorder: number;
  /** The full solves, and the one nearest to the root. */
  samples: Comparison<Answer>[];
  nearest: Comparison<Answer>;
  /** Whether the pair was seen to cross more than once. */
  isAmbiguous: boolean;
}

/** Where a crossing is expected, and by how much x may be off. */
export interface Guess<Answer> {
  x: number;
  miss: number;
  disorder: number;
  /** Has the levels to track. */
  like?: Comparison<Answer> | undefined;
}

/** In units of the path's reach. */
const CERTIFIED = {
  /** The error that may be left: where one more solve costs little, and where it is most of the study's time. */
  tolerance: { cheap: 3e-14, dear: 3e-12 },
  /** How near the root a solve must be. Its slopes give ν, which is then off by about ten times as much. */
  distance: 7e-7,
};
/** In the same units. A full solve this near the root vouches for all that follow it. */
const TRACKED = 3e-4;
/** Without a range, the search for a bracket goes this many steps each way. */
const RINGS = 24;
/** The most that X is at a crossing that the search takes at once. Deep in a disordered phase, X may cross by chance. */
export const LARGEST_DIMENSION = 0.6;

export class PairSearch<Answer extends Counted> {
  private readonly samples: Comparison<Answer>[] = [];
  private readonly limits: [number, number];
  private isAmbiguous = false;

  /** Full solves keep to `momentum`, if it is given. */
  constructor(
    private readonly solver: PathSolver<Answer>,
    private readonly widths: WidthPair,
    private readonly momentum: string[] | undefined,
  ) {
    const { path } = solver;
    this.limits = path.between ? [path.xOf(path.between[0]), path.xOf(path.between[1])] : [-Infinity, Infinity];
  }

  private async sample(x: number, scope: Partial<Scope>): Promise<Comparison<Answer>> {
    const { solver, widths } = this;
    const value = solver.path.valueAt(x);
    const answers = widths.map((width) =>
      scope.by && !scope.tracks ? solver.certify(width, value, scope) : solver.solve(width, value, scope),
    );
    const comparison = compare(solver.path, solver.path.xOf(value), await Promise.all(answers));
    if (!scope.tracks) this.samples.push(comparison);
    return comparison;
  }

  /**
   * Wherever a store holds both widths at one value. A search that was run before is replayed instead, to the same
   * digits.
   */
  private stored(x: number, scope: Partial<Scope>): Comparison<Answer>[] {
    const { path, engine } = this.solver;
    const isReplay = !path.levels && engine.records?.get(path.point(this.widths[1], path.valueAt(x)));
    if (!engine.records || isReplay) return [];
    const [narrow, wide] = this.widths.map((width) => path.stored(engine, width, scope));
    const partners = new Map(wide.map((answer) => [path.valueIn(answer), answer]));
    return narrow.flatMap((answer) => {
      const [at, partner] = [path.xOf(path.valueIn(answer)), partners.get(path.valueIn(answer))];
      return partner && Number.isFinite(at) ? compare(path, at, [answer, partner]) : [];
    });
  }

  /** Finds the root next to a guess, within `range`. `known` are full solves. */
  async near(
    guess: Guess<Answer>,
    range: readonly [number, number] = this.limits,
    known: readonly Comparison<Answer>[] = [],
  ): Promise<Crossing<Answer> | undefined> {
    const { path } = this.solver;
    const { reach, levels, vary, isLogarithmic } = path;
    const { disorder, like } = guess;
    const rootOf = (
      x: number,
      given: readonly Comparison<Answer>[],
      scope: Partial<Scope>,
      options: Partial<RootOptions>,
    ): ReturnType<typeof findRoot<Comparison<Answer>>> =>
      findRoot(
        async (at) => rising(await this.sample(at, scope), disorder),
        x,
        given.map((own) => rising(own, disorder)),
        {
          range,
          reach,
          tolerance: 0,
          distance: Infinity,
          ...options,
        },
      );

    const full = { momentum: this.momentum, by: { name: vary, isLogarithmic } };
    const stored = this.stored(guess.x, full);
    const gap = like?.gaps[1];
    const isTrackable =
      gap?.isTrackable && gap.state === "open" && this.widths.every((width) => hasMomenta(width, gap.momenta));
    let { x } = guess;
    if (isTrackable && !stored.length && guess.miss > reach * TRACKED) {
      const tracked = rootOf(x, [], tracking(gap, full), { tolerance: reach * TRACKED });
      x = (await unlessBeyondReach(tracked, false))?.x ?? x;
    }
    const isDear = stored.length > 0 || !this.solver.isNarrow(this.widths[1]);
    const tolerance = reach * CERTIFIED.tolerance[isDear ? "dear" : "cheap"];
    this.samples.push(...stored);
    const root = await rootOf(
      x,
      [...known, ...stored],
      full,
      levels ? { tolerance, distance: reach * CERTIFIED.distance } : {},
    );
    if (!root) return undefined;
    const value = path.valueAt(root.x);
    const { widths, samples, isAmbiguous } = this;
    const error = isLogarithmic ? root.error * value : root.error;
    return { widths, value, error, x: root.x, disorder, samples, nearest: root.nearest, isAmbiguous };
  }

  /** Looks for a change of sign: ever finer within the range, or else ever further from the start. */
  async anywhere(): Promise<Crossing<Answer> | undefined> {
    const { path } = this.solver;
    const [low, high] = this.limits;
    const grids = path.between
      ? [
          this.limits,
          ...[2, 4, 8].map((parts) => range(1, parts / 2).map((i) => low + ((high - low) * (2 * i - 1)) / parts)),
        ]
      : range(0, RINGS).map((ring) =>
          (ring ? [-1, 1] : [0]).map((way) => path.xOf(path.start) + way * path.reach * ring * (1 + ring / 16)),
        );
    const seen: Comparison<Answer>[] = [];
    const tried = new Set<Comparison<Answer>>();
    const isSmall = ({ gaps }: Comparison<Answer>): boolean => gaps[1].dimension <= LARGEST_DIMENSION;
    for (const grid of grids) {
      const probes = grid.map((x) => unlessBeyondReach(this.sample(x, { momentum: this.momentum }), !path.between));
      for (const own of await Promise.all(probes)) if (own && Math.abs(own.value) > own.error) seen.push(own);
      seen.sort((a, b) => a.x - b.x);
      const brackets = signChanges(seen, ({ value }) => value);
      this.isAmbiguous = brackets.filter((pair) => pair.some((own) => own.value < 0 && isSmall(own))).length > 1;
      for (const [a, b] of brackets) {
        const ordered = a.value < 0 ? a : b;
        if (tried.has(ordered) || !(path.between || isSmall(ordered))) continue;
        tried.add(ordered);
        const share = Number.isFinite(a.value * b.value) ? a.value / (a.value - b.value) : 0.5;
        const guess = { x: a.x + share * (b.x - a.x), miss: b.x - a.x, disorder: Math.sign(b.value), like: ordered };
        const crossing = await this.near(guess, [a.x, b.x], [a, b]);
        if (crossing) return crossing;
      }
    }
    return undefined;
  }
}

/** Far out, a solve may fail, and the weights may even be invalid. */
async function unlessBeyondReach<Result>(work: Promise<Result>, mayBeInvalid: boolean): Promise<Result | undefined> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof ConvergenceError || (error instanceof InputError && mayBeInvalid)) return undefined;
    throw error;
  }
}
