// Sweeps at one χ, until what is still to go is small. They can be broken off and taken up again.

import { largest } from "../common/range.js";
import type { Bench } from "./bench.js";
import type { Corners } from "./corners.js";
import { type Correlation, correlations } from "./correlation.js";
import { trendOf, UNSETTLED } from "./drift.js";
import type { Environment } from "./environment.js";
import type { Measurement } from "./measure.js";
import { SETTINGS } from "./program.js";
import { eachQuantity, type Quantities, type Reader } from "./quantities.js";
import { Workspace } from "./workspace.js";

/** A converged environment, with the record of how it got there. */
export interface Converged extends Measurement {
  environment: Environment;
  /** The most values that any cut kept. */
  chi: number;
  /** The largest share that a cut left out, and the least that it could have. Both are as a full cut would have them. */
  discarded: number;
  floor: number;
  sweeps: number;
  damping: number;
  /** How far further sweeps may move each quantity. */
  drift: Quantities;
  /** Set if it went to and fro without meeting its goal. */
  wanders: boolean;
  correlations: Correlation[];
}

/** Why there is none. */
export type Breakdown = "diverged" | "mixture";

export interface Plan {
  size: number;
  /** No value below this share of the first is kept. */
  floor: number;
  /** The share of the old environment that stays in each sweep. */
  damping: number;
  /** The environment of a smaller χ, if there is one. */
  from: Converged | undefined;
  /** A drift that is small enough in any case. */
  goal: number;
  /** Set for a first look, which does not wait for a long correlation length. */
  isRough: boolean;
}

/** In which χ rises from that of the last environment. */
const STEPS = 8;
/** Odd, so that an environment that flips between two states is seen to. The interval grows by this factor too. */
const INTERVAL = 3;
/** In measurements. */
const LONGEST_HISTORY = 25;
const PATIENCE = 16;
/** For each entry of a block. At a critical point a finite χ may approach its fixed point only as a power of the sweeps. */
const MOST_SWEEPS = { rough: 8, usual: 25 };
/** Of the sum rules, and of the drift of φ. Past these an environment is no phase. */
const LARGEST_MISS = { sumRules: 3e-2, freeEnergy: 3e-3 };
/** Sum rules that are missed by this much get half the patience. */
const HOPELESS = 0.2;
/**
 * In cells. No χ in use gives a pure phase so long a correlation length. It marks a mixture of ordered states, and where those
 * are translations of each other, φ comes out too low however well it has settled.
 */
const MIXTURE = 1e5;
/**
 * The states that a larger χ lets in take effect only over a correlation length, and a sweep adds one cell. Until then their effect
 * grows about as the cube of the sweeps, and may be far too small to see. So sweeps go on for this many lengths.
 */
const DELAY = 2;
/** The counted work of judging one measurement, and of each entry of the tensor in it. */
const JUDGING = { once: 2e5, entry: 1000 };

export class Iteration {
  private readonly environment: Environment;
  private sweeps = 0;
  /** The sweeps at the last measurement. */
  private measured = 0;
  private interval: number;
  private history: Quantities[] = [];
  private sinceSound = 0;
  private fewestSweeps = 0;

  constructor(
    private readonly corners: Corners,
    private plan: Plan,
  ) {
    this.environment = corners.beginning(plan.size, plan.from?.environment);
    this.interval = plan.damping > 1 - 1 / INTERVAL ? INTERVAL ** 2 : INTERVAL;
  }

  /** Lets a first look go on to the end. */
  refine(goal: number): void {
    this.plan = { ...this.plan, goal, isRough: false };
  }

  private get risingSweeps(): number {
    const { from, damping } = this.plan;
    const { rise } = this.corners.method;
    // Sweeps that have needed no damping so far can take the steps faster.
    return STEPS * (from && !damping ? Math.min(1, rise) : rise);
  }

  private async sweep(bench: Bench, workspace: Workspace, count: number): Promise<void> {
    const { program } = this.corners.sweep;
    const { size, from, damping } = this.plan;
    const first = from?.chi ?? 1;
    const work = program.work(size);
    const settings = workspace.numbers(program);
    settings[SETTINGS.floor] = this.corners.floorOf(this.plan.floor);
    for (const end = this.sweeps + count; this.sweeps < end; this.sweeps++) {
      const isRising = this.sweeps < this.risingSweeps;
      const share = isRising ? Math.floor((STEPS * this.sweeps) / this.risingSweeps) / (STEPS - 1) : 1;
      // One more value is tracked than kept, to see what is left out.
      settings[SETTINGS.most] = first + Math.ceil(share * (size - 1 - first));
      settings[SETTINGS.damping] = isRising ? Math.max(...this.corners.method.dampings) : damping;
      workspace.run(program);
      const pause = bench.spend(work);
      if (pause) await pause;
    }
  }

  private cuts(workspace: Workspace): Pick<Converged, "chi" | "discarded" | "floor"> {
    const { sweep, power } = this.corners;
    const floor = this.corners.floorOf(this.plan.floor);
    const numbers = workspace.numbers(sweep.program);
    return {
      chi: largest(sweep.outcomes.map((place) => numbers[place])),
      discarded: Math.max(floor, ...sweep.outcomes.map((place) => numbers[place + 1])) ** power,
      floor: floor ** power,
    };
  }

  /** Measures, and tells how it ended if it has. */
  private async judge(bench: Bench, workspace: Workspace): Promise<Converged | Breakdown | undefined> {
    const { meter, layout, tensor } = this.corners;
    const { size, from, goal, damping, isRough } = this.plan;
    workspace.run(meter.program);
    const measurement = meter.read(workspace.numbers(meter.program));
    const { quantities, violation } = measurement;
    bench.work +=
      meter.program.work(size) + JUDGING.once + JUDGING.entry * tensor.entries.length * layout.corners.length;
    this.sinceSound = violation < LARGEST_MISS.sumRules ? 0 : this.sinceSound + 1;
    if (
      this.sinceSound >= PATIENCE * (violation < HOPELESS ? 1 : 0.5) ||
      !Number.isFinite(quantities.freeEnergy + violation)
    )
      return "diverged";
    if (this.history.push(quantities) === LONGEST_HISTORY) {
      this.history = this.history.filter((_, i) => i % INTERVAL === 0);
      this.interval *= INTERVAL;
    }

    const { history, interval, sweeps } = this;
    const cuts = this.cuts(workspace);
    // Sweeps need not undercut what the cuts leave wrong. That is about the change with χ times the fall in what they leave out.
    const fall = from ? Math.min(1, cuts.discarded / from.discarded) : 0;
    const goalOf = (of: Reader): number =>
      Math.max(
        goal,
        cuts.discarded / 3,
        violation / 10,
        from ? 0.1 * fall * Math.abs(of(quantities) - of(from.quantities)) : 0,
      );
    let isMet = true;
    let isFutile = history.length >= PATIENCE;
    const trends = eachQuantity(tensor.kinds, (of) => {
      const { drift, wanders } = trendOf(history.map(of));
      isMet &&= drift <= goalOf(of);
      isFutile &&= wanders || drift <= goalOf(of);
      return drift;
    });
    const isLate = sweeps >= ((isRough ? MOST_SWEEPS.rough : MOST_SWEEPS.usual) * size * size) / (1 - damping);
    if (!isLate && (sweeps < this.fewestSweeps || !(isMet || isFutile))) return undefined;
    if (this.sinceSound || !(trends.freeEnergy < LARGEST_MISS.freeEnergy)) return "diverged";

    const environment = { size, data: workspace.view(0, layout.blocks).slice() };
    const found = await correlations(bench, this.corners, environment, cuts.chi);
    const longest = largest(found.map(({ length }) => length));
    if (!(longest < MIXTURE)) return "mixture";
    // A slow decay may hide beneath a fast one. None is slower than a sweep for each cell of the correlation length.
    const slowest = longest / (1 - damping);
    const needed = this.risingSweeps + DELAY * slowest;
    const isEarly = sweeps < needed;
    this.fewestSweeps = isRough ? 0 : Math.max(needed, 1.1 * sweeps);
    if (isEarly && !isLate && !isRough) return undefined;
    const growth = isEarly && !isRough ? ((2 * needed) / sweeps) ** 3 : 0;
    const lag = Math.min(UNSETTLED * sweeps, slowest) / interval;
    let isSettled = true;
    const drift = eachQuantity(tensor.kinds, (of) => {
      const changeSince = (index: number): number => Math.abs(of(quantities) - of(history[index]));
      const hidden = trendOf(history.map(of)).wanders ? 0 : lag * changeSince(history.length - 2);
      const own = Math.max(of(trends), hidden, growth * changeSince(history.length >> 1));
      isSettled &&= own <= UNSETTLED * goalOf(of);
      return own;
    });
    if (!isLate && !isFutile && !isSettled) return undefined;
    return {
      ...measurement,
      ...cuts,
      environment,
      sweeps,
      damping,
      drift,
      wanders: !isMet && isFutile,
      correlations: found,
    };
  }

  /** Goes on for about so much work. Gives nothing if it has not ended by then. */
  async advance(bench: Bench, work: number): Promise<Converged | Breakdown | undefined> {
    const { sweep, meter, layout } = this.corners;
    const { size } = this.plan;
    const end = bench.work + work;
    const workspace = new Workspace(bench.machine, size, [sweep.program, meter.program]);
    try {
      workspace.view(0, layout.blocks).set(this.environment.data);
      let outcome: Converged | Breakdown | undefined;
      do {
        await this.sweep(bench, workspace, INTERVAL);
        if (this.sweeps < this.measured + this.interval || this.sweeps < this.risingSweeps) continue;
        this.measured = this.sweeps;
        outcome = await this.judge(bench, workspace);
      } while (!outcome && bench.work < end);
      this.environment.data.set(workspace.view(0, layout.blocks));
      return outcome;
    } finally {
      workspace.release();
    }
  }
}
