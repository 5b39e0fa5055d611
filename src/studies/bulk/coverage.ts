// The value of one parameter at which the endless lattice has a given coverage.
//
// Where the coverage is smooth, interpolation finds it. Where it jumps across the target, no pure phase has it: the two phases' tangents
// then lead to their transition, and the lever rule mixes them.

import { eachQuantity } from "../../bulk/quantities.js";
import type { ObservedPhase } from "../../bulk/stable-phase.js";
import { fastestChange, tangentOf } from "../../bulk/tangent.js";
import { coverageOf } from "../../model/coverage.js";
import { nearestThree, type Sample, through } from "../../scaling/root.js";
import { bulkPhase, cornerPoint, distinct } from "./corner-point.js";
import { type Asked, NOTHING_ASKED, observationsOf } from "./observations.js";
import type { BulkPath, Meeting, PhaseOnPath } from "./path.js";
import { type Bounded, type BulkPoint, shareEstimate } from "./point.js";
import type { BulkFailure } from "./solver.js";
import type { Guess } from "./strip-isotherm.js";

/** One point of the path, solved as `bulk` would. */
export type Solve = (
  x: number,
  tolerance: number,
  asked: Asked,
) => Promise<{ outcome: BulkPoint | BulkFailure; phases: ObservedPhase[] }>;

/** One phase of a point. Its value is its coverage less the target. */
interface Probe extends Sample {
  tolerance: number;
  point: BulkPoint;
  phase: ObservedPhase | undefined;
}

type PhaseProbe = Probe & PhaseOnPath<ObservedPhase>;

const MOST_SOLVES = 40;
/** Of the first solves. Each later one is as sharp as the last miss promises its own to be. */
const ROUGH = 1e-5;
/** In tolerances: a miss of the coverage that will do, and a change of a phase on the rest of its way to a transition. */
const ENOUGH = { miss: 10, way: 100 };
/** In distance: the steps aside that give a slope, the longest that still may, and the first where there is no other guide. */
const STEPS = { aside: [0.01, 0.25], longest: 0.3, blind: 0.5 };
/** Until the target is bracketed, a step is at most so many times the last. */
const GROWTH = 4;
/** Two coverages give a slope if they differ by so many bars. It may be so many times too steep for the root. */
const SLOPE = { bars: 10, safety: 2 };

export class OutOfReach extends Error {}

export class CoverageSearch {
  private readonly probes: Probe[] = [];
  /** The places that were solved, in order, and the least miss after each. */
  private readonly history: { x: number; miss: number }[] = [];

  constructor(
    private readonly path: BulkPath,
    private readonly range: readonly number[],
    private readonly target: number,
    private readonly tolerance: number,
    private readonly solve: Solve,
  ) {}

  private get best(): Probe {
    const doubtOf = ({ value, error }: Probe): number => Math.abs(value) + error;
    return this.probes.reduce((best, own) => (doubtOf(own) < doubtOf(best) ? own : best));
  }

  /** Each probe that is surely below the target with each that is surely above, the nearest pair first. */
  private get brackets(): Probe[][] {
    const [below, above] = [-1, 1].map((side) => this.probes.filter(({ value, error }) => side * value > error));
    return below
      .flatMap((a) => above.map((b) => [a, b]))
      .sort(([a, b], [c, d]) => Math.abs(a.x - b.x) - Math.abs(c.x - d.x));
  }

  /** The pair whose tangents tell best where they meet. */
  private get meeting(): { pair: PhaseProbe[]; met: Meeting } | undefined {
    const pairs = this.brackets.filter((pair): pair is PhaseProbe[] => pair.every(({ phase }) => phase));
    const meetings = pairs.flatMap((pair) => {
      const met = this.path.meeting(pair[0], pair[1], this.range);
      return met ? { pair, met } : [];
    });
    return meetings.sort((a, b) => a.met.error - b.met.error).at(0);
  }

  /** Gives the reason if it tells nothing. */
  private async probe(x: number, tolerance: number, asked: Asked): Promise<Probe[] | BulkFailure> {
    const { model, vary } = this.path;
    const { outcome, phases } = await this.solve(x, tolerance, asked);
    const place = `at ${vary} = ${Number(this.path.valueAt(x).toPrecision(10))}`;
    if ("message" in outcome) return { ...outcome, message: `${place}, ${outcome.message}` };
    const groups = distinct(model, outcome.parameters, phases);
    const probes = (outcome.coexisting ?? [outcome]).flatMap(({ occupancy }, i): Probe[] => {
      const coverage = coverageOf(occupancy);
      if (!coverage) return [];
      const own = { x, tolerance, point: outcome, phase: groups.at(i)?.[0] };
      return [
        {
          ...own,
          value: coverage.value - this.target,
          error: Number(coverage.error),
          slope: NaN,
          slopeError: NaN,
          bend: 0,
        },
      ];
    });
    return probes.length ? probes : { message: `${place}, the coverage has no bar`, cutShort: outcome.cutShort };
  }

  /** Toward the nearest other probe of its own phase that differs enough to tell. */
  private slopeAt(own: Probe): number | undefined {
    const [other] = this.probes
      .filter((each) => Math.abs(each.value - own.value) > SLOPE.bars * (each.error + own.error))
      .filter((each) => each.x !== own.x && this.path.distance(each.x, own.x) <= STEPS.longest)
      .filter((each) => !(own.phase && each.phase && this.path.isAbrupt(own as PhaseProbe, each as PhaseProbe)))
      .sort((a, b) => Math.abs(a.x - own.x) - Math.abs(b.x - own.x));
    return other && (other.value - own.value) / (other.x - own.x);
  }

  private sought(x: number, error: number): NonNullable<BulkPoint["sought"]> {
    const { path, target } = this;
    const value = path.valueAt(x);
    return { coverage: target, name: path.vary, value, error: path.valueAt(x + error) - value };
  }

  /** The two phases, carried to their transition, and mixed in the shares that give the target. */
  private mixture(pair: readonly PhaseProbe[], { x, error }: Meeting, asked: Asked): BulkPoint {
    const { path } = this;
    const { model } = path;
    const parameters = path.at(x);
    const phases = pair.map(({ phase, x: from }): ObservedPhase => {
      const moved = fastestChange(phase) * (path.distance(from, x) + error * path.speed(x));
      const tangent = tangentOf(phase, path.logs(from), path.logs(x));
      const errors = eachQuantity(
        model.kinds.length,
        (of, name) => of(phase.errors) + moved * (name === "meanLog" ? 1 + Math.abs(phase.values.meanLog) : 1),
      );
      return {
        ...phase,
        values: { ...phase.values, freeEnergy: tangent.value },
        errors: { ...errors, freeEnergy: tangent.error + moved * path.distance(from, x) },
      };
    });
    const pure = phases.map((phase) => cornerPoint(model, parameters, [phase]));
    const [thin, dense] = pure.map(({ occupancy }) => coverageOf(occupancy) as Bounded);
    const gap = dense.value - thin.value;
    const share = {
      value: (this.target - thin.value) / gap,
      error: Math.max(thin.error, dense.error) / (gap - thin.error - dense.error),
    };
    const mixed = (of: (point: (typeof pure)[number]) => BulkPoint["entropy"]): Bounded | null => {
      const [a, b] = pure.map(of);
      const bar = a && b && Math.max(Number(a.error), Number(b.error)) + share.error * Math.abs(b.value - a.value);
      return a && b ? { value: a.value + share.value * (b.value - a.value), error: Number(bar) } : null;
    };
    return {
      ...cornerPoint(model, parameters, phases),
      sought: this.sought(x, error),
      occupancy: Object.fromEntries(model.kinds.map((kind) => [kind, mixed(({ occupancy }) => occupancy[kind])])),
      entropy: mixed(({ entropy }) => entropy),
      coexisting: phases.map((phase, i) => ({
        ...bulkPhase(model, parameters, [phase]),
        share: shareEstimate(i ? share.value : 1 - share.value, share.error),
      })),
      ...observationsOf(model, parameters, asked, phases),
      cutShort: pair.some(({ point }) => point.cutShort),
    };
  }

  /** Whether a phase is as near to the transition as its bars or the tolerance can tell. */
  private isNear({ x, phase, error }: PhaseProbe, met: Meeting): boolean {
    const change = fastestChange(phase) * this.path.distance(x, met.x);
    return change <= Math.max(ENOUGH.way * this.tolerance, error) || Math.abs(x - met.x) <= 3 * met.ownError;
  }

  /** The same probe with what is asked. Nothing if its phase is no longer found. */
  private async observed<Own extends Probe>(own: Own, asked: Asked): Promise<Own | undefined> {
    if (asked.observe.length + Object.keys(asked.response).length === 0) return own;
    const again = await this.probe(own.x, own.tolerance, asked);
    const isSame = ({ value, error }: Probe): boolean => Math.abs(value - own.value) <= error + own.error;
    return (Array.isArray(again) ? again.find(isSame) : undefined) as Own | undefined;
  }

  /** The answer, if the probes hold it. */
  private async conclusion(asked: Asked): Promise<BulkPoint | undefined> {
    const { best, meeting, path } = this;
    if (
      meeting &&
      path.isAbrupt(meeting.pair[0], meeting.pair[1]) &&
      meeting.pair.every((own) => own.tolerance === this.tolerance && this.isNear(own, meeting.met))
    ) {
      const pair: PhaseProbe[] = [];
      for (const own of meeting.pair) pair.push((await this.observed(own, asked)) ?? own);
      return this.mixture(pair, meeting.met, asked);
    }
    const slope = this.isRoot(best) ? this.slopeAt(best) : undefined;
    if (!slope) return undefined;
    const error = (SLOPE.safety * (Math.abs(best.value) + best.error)) / Math.abs(slope);
    const { point } = (await this.observed(best, asked)) ?? best;
    return { ...observationsOf(path.model, point.parameters, asked, []), ...point, sought: this.sought(best.x, error) };
  }

  private isRoot({ value, error, tolerance }: Probe): boolean {
    return tolerance === this.tolerance && Math.abs(value) <= Math.max(error, ENOUGH.miss * tolerance);
  }

  /** Inverse interpolation through the probes nearest to the target, or with one alone, a step along the strip's slope. */
  private interpolated(guide: number): number {
    const { best, probes } = this;
    const [first, ...others] = nearestThree(
      probes.filter((own) => own === best || Math.abs(own.value - best.value) > SLOPE.bars * (own.error + best.error)),
      best.x,
      0,
    );
    return others.length
      ? through(
          [first, ...others].map(({ value, x }) => [value, x]),
          0,
        )[0]
      : best.x - best.value / guide;
  }

  /** Before the target is bracketed. */
  private onward(guide: number): number {
    const { best, history, path, range } = this;
    const last = history[history.length - 1].x;
    const longest = history.length > 1 ? GROWTH * Math.abs(last - history[history.length - 2].x) : 0;
    const blind = STEPS.blind / path.speed(last);
    const wanted = this.interpolated(guide) - last;
    const limit = Math.max(longest, Number.isNaN(guide) ? blind : Math.min(blind, Math.abs(best.value / guide)));
    const inward = Math.sign(range[0] + range[1] - 2 * last) || 1;
    const x = last + (Number.isFinite(wanted) ? Math.sign(wanted) * Math.min(Math.abs(wanted), limit) : inward * limit);
    return Math.min(range[1], Math.max(range[0], x));
  }

  /** Where to solve next, and about the square root of the tolerance that this needs. */
  private next(guide: number): { x: number; scale: number } | undefined {
    const {
      best,
      history,
      path,
      meeting,
      brackets: [bracket],
    } = this;
    if (this.isRoot(best)) {
      const places = STEPS.aside.map(
        (step) => best.x + (step * Math.sign(this.range[0] + this.range[1] - 2 * best.x || 1)) / path.speed(best.x),
      );
      const x = places.find((own) => !history.some((each) => each.x === own));
      return x === undefined ? undefined : { x, scale: x === places[0] ? ROUGH : 0 };
    }
    if (Math.abs(best.value) <= best.error) return { x: best.x, scale: 0 };
    if (!bracket) return { x: this.onward(guide), scale: Math.abs(best.value) };
    const [low, high] = bracket.map(({ x }) => x).sort((a, b) => a - b);
    const scale = Math.min(Math.abs(best.value), path.distance(low, high));
    const isStuck = history[history.length - 1].miss > (history.at(-2)?.miss ?? Infinity) / 2;
    if (meeting && (isStuck || low === high)) {
      const { pair, met } = meeting;
      const rough = pair.find((own) => own.tolerance > this.tolerance && this.isNear(own, met));
      if (rough) return { x: rough.x, scale: 0 };
      // Just on the side of the phase that is further from it, so that this one is found.
      const [far] = pair.toSorted((a, b) => Math.abs(b.x - met.x) - Math.abs(a.x - met.x));
      const x = met.x + Math.sign(far.x - met.x) * met.ownError;
      if ((x > low && x < high) || path.isAbrupt(pair[0], pair[1])) return { x, scale: scale ** 2 };
    }
    const x = this.interpolated(guide);
    return { x: x > low && x < high && !isStuck ? x : (low + high) / 2, scale };
  }

  /** `guess` is a strip's. It throws `OutOfReach` if it comes to the end of the range. */
  async run(guess: Guess, asked: Asked): Promise<BulkPoint | BulkFailure> {
    const { probes, history, path } = this;
    let step: ReturnType<CoverageSearch["next"]> = { x: guess.x, scale: 1 };
    for (; step && history.length < MOST_SOLVES; step = this.next(guess.slope)) {
      const { x, scale } = step;
      const tolerance = Math.max(this.tolerance, Math.min(ROUGH, scale ** 2 / 100));
      if (probes.some((own) => own.x === x && own.tolerance <= tolerance)) {
        if (this.range.includes(x) && this.brackets.length === 0) throw new OutOfReach();
        break;
      }
      const found = await this.probe(x, tolerance, NOTHING_ASKED);
      if (!Array.isArray(found)) return found;
      probes.splice(0, probes.length, ...probes.filter((own) => own.x !== x), ...found);
      history.push({ x, miss: Math.abs(this.best.value) });
      const point = await this.conclusion(asked);
      if (point) return point;
    }
    const near = Number(path.valueAt(this.best.x).toPrecision(6));
    return {
      message: `the coverage is too flat or too rough near ${path.vary} = ${near} to be placed`,
      cutShort: probes.some(({ point }) => point.cutShort),
    };
  }
}
