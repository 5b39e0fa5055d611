// Where a line of continuous transitions turns into one of first order.
//
// At the crossing of two widths, X rises with the width on the continuous side, toward that line's own value. On the
// first-order side it falls to 0. In between, three widths cross in one point, and those points converge to the tricritical one.

import { ConvergenceError } from "../../common/errors.js";
import type { Parameters } from "../../model/parameters.js";
import { interpolate, type Term } from "../../scaling/extrapolate.js";
import { freeLimit } from "../../scaling/free-limit.js";
import type { LevelsPoint } from "../../solve/answers.js";
import { type Crossing, PairSearch } from "../critical/pair.js";
import { PathSolver } from "../critical/solver.js";
import { type Context, type Interval, pathOf, Widening } from "./context.js";
import type { Transition } from "./transition.js";

export interface TricriticalPoint {
  parameters: Parameters;
  /** Null where too few widths were solved for a bar. */
  errors: Record<string, number | null>;
  widths: number[];
}

/** A transition, and the value of the second parameter at which it lies. */
export interface Anchor {
  across: number;
  transition: Transition;
}

interface Meeting {
  across: number;
  crossing: Crossing<LevelsPoint>;
  /** ln of X at the wider pair's crossing over X at the narrower one's. */
  growth: number;
}

/** Relative to the distance between the anchors. */
const TOLERANCE = 3e-6;
const MOST_STEPS = 12;
/** The first triple is sought from the first-order anchor on, in so many steps to the other. */
const STRIDES = 4;
/** At a critical end point X tends to 0, and at the known tricritical points to 0.075 or more. */
const LEAST_DIMENSION = 0.03;

export class TricriticalSearch {
  private readonly roots: (Meeting & { width: number })[] = [];
  /** Of the growth by the second parameter, on the last triple. */
  private slope = NaN;
  private latest: Meeting[] = [];
  private readonly widening: Widening;
  private readonly span: number;

  /** `name` is that of the second parameter, and the transitions lie within `between` all the way. */
  constructor(
    private readonly context: Context,
    private readonly name: string,
    private readonly first: Anchor,
    private readonly continuous: Anchor,
    private readonly between: Interval,
  ) {
    this.widening = new Widening(context, continuous.transition.value, continuous.transition.period);
    this.span = continuous.across - first.across;
  }

  /** On the line through the last two crossings, or else through the anchors. */
  private guess(across: number): number {
    const { first, continuous, latest } = this;
    const [a, b] =
      latest.length > 1 && Math.abs(latest[0].across - latest[1].across) > 1e-9 * Math.abs(this.span)
        ? latest.map((own) => [own.across, own.crossing.value])
        : [first, continuous].map((own) => [own.across, own.transition.value]);
    return b[1] + ((b[1] - a[1]) * (across - b[0])) / (b[0] - a[0]);
  }

  private async meeting(widths: readonly number[], across: number): Promise<Meeting> {
    const { context, name, between, continuous } = this;
    const path = pathOf(
      { ...context, parameters: { ...context.parameters, [name]: across } },
      between,
      continuous.transition.levels,
    );
    const solver = new PathSolver(context.gaps, path);
    const crossings: Crossing<LevelsPoint>[] = [];
    for (const i of [0, 1]) {
      const like = crossings[0] ?? this.latest.at(-1)?.crossing;
      const search = new PairSearch(
        solver,
        [widths[i], widths[i + 1]],
        like && [...new Set(like.nearest.gaps[1].momenta)],
      );
      const x = crossings[0]?.x ?? path.xOf(Math.max(between[0], Math.min(between[1], this.guess(across))));
      const found = (like && (await search.near({ x, miss: 0, disorder: like.disorder }))) ?? (await search.anywhere());
      if (!found) throw new ConvergenceError("the strips do not cross");
      crossings.push(found);
    }
    const [narrow, wide] = crossings.map(
      ({ x, nearest }) => nearest.gaps[0].dimension * (1 + (nearest.gaps[0].logSlope * (x - nearest.x) || 0)),
    );
    const meeting = { across, crossing: crossings[1], growth: Math.log(wide / narrow) };
    this.latest = [...this.latest.slice(-1), meeting];
    return meeting;
  }

  /** By the secant method, with no step longer than a stride. */
  private async root(widths: readonly number[]): Promise<Meeting | undefined> {
    const { roots, span } = this;
    const stride = Math.abs(span) / STRIDES;
    const before = this.terms((own) => own.across).slice(-3);
    let last = await this.meeting(
      widths,
      roots.length ? interpolate(before, 2, widths[1]).value : this.first.across + span / STRIDES,
    );
    for (let count = 0; count < MOST_STEPS; count++) {
      const newton = this.slope * span > 0 ? -last.growth / this.slope : -Math.sign(last.growth * span) * stride;
      if (count && Math.abs(newton) < TOLERANCE * Math.abs(span)) return { ...last, across: last.across + newton };
      const next = await this.meeting(widths, last.across + Math.max(-stride, Math.min(stride, newton)));
      this.slope = (next.growth - last.growth) / (next.across - last.across);
      last = next;
    }
    return undefined;
  }

  private terms(of: (root: Meeting) => number): Term[] {
    return this.roots.map((own) => ({ x: own.width, y: of(own), noise: (TOLERANCE * Math.abs(this.span)) / 10 }));
  }

  widen(deadline: number): Promise<void> {
    return this.widening.until(deadline, async (widths) => {
      if (widths.length < 3) return true;
      const root = await this.root(widths.slice(-3)).catch((error) => {
        if (!(error instanceof ConvergenceError)) throw error;
      });
      if (root) this.roots.push({ ...root, width: widths[widths.length - 2] });
      else [this.roots.length, this.slope, this.latest] = [0, NaN, []];
      return Object.values(this.point?.errors ?? [null]).some(
        (error) => error === null || error > this.context.tolerance,
      );
    });
  }

  /** Nothing unless the widest strips have met with an X that a tricritical point can have. */
  get point(): TricriticalPoint | undefined {
    const { roots, context, name } = this;
    if (!(Number(roots.at(-1)?.crossing.nearest.gaps[1].dimension) > LEAST_DIMENSION)) return undefined;
    const [along, across] = [(own: Meeting): number => own.crossing.value, (own: Meeting): number => own.across].map(
      (of) => freeLimit(this.terms(of), { slowest: 1, fastest: 2, hidden: 10, leastDistance: 0 }),
    );
    return {
      parameters: { [context.vary]: along.value, [name]: across.value },
      errors: { [context.vary]: along.error, [name]: across.error },
      widths: this.widening.widths.slice(-roots.length - 2),
    };
  }
}
