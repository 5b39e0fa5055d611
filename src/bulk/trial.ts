// One start and one method, followed to ever larger χ. Each fixed point is checked between its own walls.

import { barsOf, convergenceBars, FEWEST_POINTS, type FixedPoint } from "./bars.js";
import { type Bench, LARGEST_WORKSPACE } from "./bench.js";
import { type Breakdown, type Converged, Iteration } from "./converge.js";
import type { Corners } from "./corners.js";
import { type Quantities, worstOf } from "./quantities.js";
import type { Residual, WalledStrips } from "./residual.js";
import { meanPowers } from "./shares.js";

/** Of the blocks, which is one more than χ. */
const SIZES = [8, 12, 16, 24, 36, 52, 76, 112, 160, 224];
/**
 * The floor falls too, so that a short correlation length, which needs few values, still shows a trend. Below the last floor
 * a cut would keep rounding, from which the other states of an ordered phase then grow.
 */
const FLOORS = [1e-11, 1e-13, 1e-15, 1e-16];
/** The drift at which a first look ends. */
const ROUGH = 1e-4;
/** Some χ part states that belong together, and never converge. So many may fail in a row. */
const MOST_FAILURES = 2;
/** A larger χ seldom needs a smaller share of the last one's sweeps. */
const FEWER_SWEEPS = 0.6;
/** Damping doubles the sweeps, and often only the smallest χ need it. So it is left off again at this χ, and after so many sweeps. */
const UNDAMPED_LEVEL = 3;
const SLOW = 400;
/** Where rounding leaves the bars this near the tolerance, no other method is tried. */
const NEAR = 30;
/** A residual so many times what convergence suggests marks a false fixed point. */
const FALSE = 3;
/** Unless it is below this. A frozen crystal can be wrong by far more than its residual, so no tolerance excuses more. */
const HARMLESS = 1e-11;
/** Of a fixed point's work, the share that strips past the model's reach may take, and what they may take in any case. */
const SPARE = { share: 0.05, least: 5e5 };

/**
 * "met": the bars meet the tolerance. "exhausted": no larger χ gains anything. "stalled": the corners have converged to what
 * their own walls refute. "unchecked": no strip between walls holds the model's loops.
 */
export type Ending = "met" | "exhausted" | "stalled" | "unchecked" | "diverged" | "mixture";

export class Trial {
  /** Its fixed points by rising χ, and the bars that they give. */
  series: FixedPoint[] = [];
  bars: Quantities | undefined;
  ending: Ending | undefined;
  work = 0;
  private level = 0;
  private size = SIZES[0];
  private failures = 0;
  private damping: number;
  private iteration: Iteration | undefined;
  private isRough = true;
  /** The work when the present χ began. */
  private began = 0;

  constructor(
    readonly corners: Corners,
    private readonly strips: WalledStrips,
    private readonly tolerance: number,
  ) {
    this.damping = corners.method.dampings[0];
    if (corners.bytes(SIZES[FEWEST_POINTS - 1]) > LARGEST_WORKSPACE) this.ending = "exhausted";
  }

  get last(): FixedPoint {
    return this.series[this.series.length - 1];
  }

  /** Whether its walls speak against it by more than its convergence explains. */
  get isRefuted(): boolean {
    return this.refutes(this.series);
  }

  /** Whether its values may be given out. */
  get isSound(): boolean {
    return this.series.length >= FEWEST_POINTS && !this.isRefuted;
  }

  private get goal(): number {
    return Math.max(this.tolerance / 10, 1e-13);
  }

  /** The work of one sweep at the first χ. */
  get smallestSweep(): number {
    return this.corners.sweep.program.work(SIZES[0]);
  }

  /** What its next fixed point will take, unless sweeps toward it have begun. */
  get leastWork(): number {
    const last = this.series.at(-1);
    if (this.iteration || !last) return 0;
    return FEWER_SWEEPS * last.sweeps * this.corners.sweep.program.work(this.size);
  }

  /** Without a first look at the present χ, which its own sequel replaces. */
  private get earlier(): FixedPoint[] {
    return this.series.filter(({ level }) => level < this.level);
  }

  private get mostDamping(): number {
    return Math.max(...this.corners.method.dampings);
  }

  private get floor(): number {
    return FLOORS[Math.min(this.level, FLOORS.length - 1)];
  }

  private refutes(series: readonly FixedPoint[]): boolean {
    if (series.length < FEWEST_POINTS) return false;
    const { value } = series[series.length - 1].residual;
    return value > Math.max(FALSE * convergenceBars(series).freeEnergy, Math.min(HARMLESS, this.tolerance / 100));
  }

  private end(ending: Ending): void {
    this.ending = ending;
    if (this.isSound && ending !== "mixture") return;
    this.series = [];
    this.bars = undefined;
  }

  private begin(): Iteration {
    this.began = this.work;
    return new Iteration(this.corners, {
      size: this.size,
      floor: this.floor,
      damping: this.damping,
      from: this.series.at(-1),
      goal: this.isRough ? Math.max(ROUGH, this.goal) : this.goal,
      isRough: this.isRough,
    });
  }

  private nextSize(): void {
    const last = this.series.at(-1);
    this.iteration = undefined;
    this.level++;
    this.size = Math.min(SIZES[this.level] ?? Infinity, last ? this.sizeToFloor(last) : Infinity);
    if (last && !last.wanders && (last.sweeps > SLOW || this.level === UNDAMPED_LEVEL))
      this.damping = this.corners.method.dampings[0];
    if (this.level === SIZES.length || this.corners.bytes(this.size) > LARGEST_WORKSPACE) this.end("exhausted");
  }

  /** No block need be larger than the floor lets it fill. The logarithm of the k-th singular value falls about as √k. */
  private sizeToFloor({ chi, discarded, floor }: FixedPoint): number {
    const { corners, size } = this;
    const needed = (chi + 1) * (Math.log(corners.floorOf(this.floor) ** corners.power) / Math.log(discarded)) ** 2;
    const mayStay = discarded === floor && !corners.method.isNoisy;
    return Math.max(mayStay ? size : size + 4, 4 * Math.ceil(needed / 4));
  }

  /** Tries the same χ again with damping, or else the next. */
  private fail(breakdown: Breakdown): void {
    this.setSeries(this.earlier);
    this.iteration = undefined;
    if (this.damping < this.mostDamping) this.damping = this.mostDamping;
    else if (++this.failures === MOST_FAILURES) this.end(breakdown);
    else this.nextSize();
  }

  private setSeries(series: FixedPoint[]): void {
    this.series = series;
    this.bars = series.length ? barsOf(series) : undefined;
  }

  private residualOf(bench: Bench, found: Converged): Promise<Residual> {
    const { environment, quantities, discarded, drift } = found;
    const series = [...this.earlier, found];
    const work = this.work - this.began;
    const hasBars = series.length >= FEWEST_POINTS;
    return this.strips.residual(bench, {
      layout: this.corners.layout,
      environment,
      quantities,
      precision: Math.max(1e-15, discarded / 10, drift.freeEnergy / 10),
      negligible: hasBars ? Math.max(convergenceBars(series).freeEnergy / 10, this.tolerance / 100) : discarded,
      allowance: hasBars ? Infinity : work,
      spare: hasBars ? Math.max(SPARE.least, SPARE.share * work) : 0,
    });
  }

  /** Whether it is worse than the sound one before it, in a way that sweeps or the cuts' choice are to blame for. */
  private isBroken(found: FixedPoint): boolean {
    const former = barsOf(this.earlier);
    const worst = worstOf(barsOf([...this.earlier, found]));
    return (
      found.residual.value > former.freeEnergy ||
      (worstOf(found.drift) > 3 * worstOf(former) && worst > worstOf(former))
    );
  }

  /** Whether what its strips cannot see sets its bars, and has stopped falling. A larger χ only has the walls cut further. */
  private isUncheckable({ residual: { unseen } }: FixedPoint): boolean {
    const former = this.last.residual.unseen;
    return unseen > Math.max(former / 2, convergenceBars(this.series).freeEnergy, this.tolerance / 50);
  }

  /** Decides how to go on after a new fixed point. */
  private goOn(): void {
    const { discarded, floor } = this.last;
    const isSaturated = this.level >= FLOORS.length - 1 && discarded === floor;
    const isMet = worstOf(barsOf(this.series)) <= (isSaturated ? NEAR : 1) * this.tolerance;
    if (this.isRough) this.iteration?.refine(this.goal);
    else if (this.isRefuted && (isSaturated || this.refutes(this.earlier))) this.end("stalled");
    else if (this.isSound && (isMet || isSaturated)) this.end(isMet ? "met" : "exhausted");
    else this.nextSize();
    this.isRough = false;
    this.failures = 0;
  }

  private accept(found: FixedPoint): void {
    if (found.residual.unseen === Infinity || (this.isSound && this.isUncheckable(found))) this.end("unchecked");
    else if (this.isSound && this.isBroken(found)) this.fail("diverged");
    else {
      this.setSeries([...this.earlier, found]);
      this.goOn();
    }
  }

  /** Goes on for about so much work, or to the next fixed point. */
  async advance(bench: Bench, work: number): Promise<void> {
    const before = bench.work - this.work;
    this.iteration ??= this.begin();
    const outcome = await this.iteration.advance(bench, work);
    this.work = bench.work - before;
    // Past the first χ, a breakdown can look like a mixture too.
    if (outcome === "mixture" && this.level === 0) this.end(outcome);
    else if (typeof outcome === "string") this.fail(outcome);
    else if (outcome?.wanders && this.damping < this.mostDamping) this.fail("diverged");
    else if (outcome) {
      const powers = meanPowers(this.corners.tensor, outcome.probabilities);
      this.accept({ ...outcome, level: this.level, powers, residual: await this.residualOf(bench, outcome) });
    }
    this.work = bench.work - before;
  }
}
