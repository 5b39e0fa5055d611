// The search for the stable phase at one point. Each likely start is grown into a phase, and χ rises for all that may still
// have the lowest free energy. A phase can converge well where it is only metastable, so none is trusted alone.
//
// The order of the work depends on nothing but its results, so the search can be broken off after any amount of it.

import { largest } from "../common/range.js";
import type { Bench } from "./bench.js";
import { areAlike, isBeaten, mayBeTurned, mayRival } from "./compare.js";
import { Corners } from "./corners.js";
import { METHODS } from "./methods.js";
import { type Observed, observe, observedAtOnce, type Wanted } from "./observe.js";
import { likelyPatterns } from "./patterns.js";
import { type Origin, type Phase, phaseOf } from "./phase.js";
import { type Quantities, worstOf } from "./quantities.js";
import { WalledStrips } from "./residual.js";
import { freeStart, type Start, startsOf, unevenStart } from "./starts.js";
import { areaOf } from "./supercell.js";
import { symmetryGroup } from "./symmetry.js";
import { type Automorphism, automorphisms } from "./tensor/automorphisms.js";
import { type SiteTensor, tilted } from "./tensor/site-tensor.js";
import { type Ending, Trial } from "./trial.js";

export interface CornerJob {
  /** The model's, at this point. */
  tensors: SiteTensor[];
  tolerance: number;
  /** The most that it will be given. No χ is begun that is sure to need more. */
  work: number;
  /** Grows this phase alone, whether or not it is the stable one. */
  origin?: Origin | undefined;
  /** What will be asked of the phases in the end. */
  wanted?: Wanted | undefined;
}

/** It has been observed once the search has ended, if its job wanted that. */
export type ObservedPhase = Phase & { observed?: Observed };

export interface CornerResult {
  /** The stable phase first. Any others cannot be told from it in φ. */
  phases: ObservedPhase[];
  /** Set if a likely start grew into nothing that could be ruled out. */
  hasDoubt: boolean;
  /** Why there is no phase, if there is none. */
  obstacle: string;
  /** Set once more work would change nothing. */
  isDone: boolean;
  /** Counted so far. */
  work: number;
}

/** After these, another method would gain nothing. */
const LAST_ENDINGS: readonly (Ending | undefined)[] = ["met", "mixture", "unchecked"];
/** The work of one turn: at least, as a share of what the trial has had, and at most. */
const TURN = { least: 1e7, share: 0.2, most: 1e9 };
/**
 * Beside a sound phase, a start that has given no fixed point may take this share of that one's work, or else as much as so many
 * of its own smallest sweeps. That lets the heaviest crystal try every method, and a uniform start the first two.
 */
const PATIENCE = { share: 0.5, crystal: 5000, uniform: 700, unlikely: 150 };
/** A tensor whose legs have more values needs a larger χ for the same error, at a cost of about this power of their product. */
const LEG_COST = 0.75;
/** Symmetric starts that have given no sound phase for so much work may be unstable. */
const STRUGGLE = 1e9;
/** An asymmetry that is more than drift. */
const ORDERED = 1e-3;

const OBSTACLES: [Ending, string][] = [
  ["unchecked", "the model reaches too far for the corners to be checked"],
  ["stalled", "the corners converge only to what strips between their own edges refute"],
];

/** A tensor, with what its trials share. */
interface Network {
  tensor: SiteTensor;
  automorphisms: Automorphism[];
  strips: WalledStrips;
}

interface Candidate {
  network: Network;
  start: Start;
  isLikely: boolean;
  /** One for each method that has been tried. */
  trials: Trial[];
}

/** The work that it has had, which counts for more where it is less likely to pay. */
function turnOf(candidate: Candidate): number {
  return workOf(candidate) * (candidate.isLikely ? 1 : 2) * (candidate.trials.at(-1)?.bars ? 1 : 2);
}

function patienceWith({ isLikely, start, trials: [first] }: Candidate, leader: Trial): number {
  const likely = areaOf(start.cell) > 1 ? PATIENCE.crystal : PATIENCE.uniform;
  return Math.max(PATIENCE.share * leader.work, (isLikely ? likely : PATIENCE.unlikely) * (first?.smallestSweep ?? 0));
}

function workOf({ trials }: Candidate): number {
  return trials.reduce((sum, { work }) => sum + work, 0);
}

/** Those that also hold after any change of the weights at these rates. One change by no simple shares of them stands for all. */
function automorphismsKept(tensor: SiteTensor, rates: readonly number[][]): Automorphism[] {
  if (rates.length === 0) return automorphisms(tensor);
  const steps = rates.map((own, i) => 0.01 / (Math.sqrt(Math.PI + i) * (largest(own.map(Math.abs)) || 1)));
  const shifts = tensor.factors.map((_, factor) => rates.reduce((sum, own, i) => sum + steps[i] * own[factor], 0));
  return automorphisms(tilted(tensor, shifts));
}

/** The cheapest first. */
function networksOf({ tensors, origin, wanted }: CornerJob): Network[] {
  const networks = tensors
    .filter(({ form }) => !origin || form === origin.form)
    .map((tensor) => ({
      tensor,
      automorphisms: automorphismsKept(tensor, wanted?.rates ?? []),
      strips: new WalledStrips(tensor),
    }));
  const costOf = ({ tensor, automorphisms }: Network): number => {
    const { entries, dimensions } = tensor;
    // A sweep has a dozen products for each pair of values that two neighbouring legs can have, and a few for each value.
    const pairs = [0, 1, 2, 3].map(
      (side) => new Set(entries.map(({ legs }) => `${legs[side]} ${legs[(side + 1) & 3]}`)).size,
    );
    const products = pairs.reduce((sum, count) => sum + 12 * count, 10 * (dimensions[0] + dimensions[1]));
    return (
      (products * (dimensions[0] * dimensions[1]) ** LEG_COST) / symmetryGroup(freeStart(tensor), automorphisms).length
    );
  };
  return networks.length > 1 && costOf(networks[1]) < costOf(networks[0]) ? networks.reverse() : networks;
}

export class PhaseSearch {
  private work = 0;
  /** The tensors that have not been tried. */
  private readonly waiting: Network[];
  private readonly candidates: Candidate[] = [];
  private isDone = false;
  private observed: Observed[] | undefined;

  constructor(private readonly job: CornerJob) {
    this.waiting = networksOf(job);
  }

  private get trials(): Trial[] {
    return this.candidates.flatMap(({ trials }) => trials);
  }

  /** Those whose values may be given out and that none of them beats, the sharpest first, and one for each phase. */
  private get stable(): Trial[] {
    const sound = this.trials
      .filter(({ isSound }) => isSound)
      .sort((a, b) => worstOf(a.bars as Quantities) - worstOf(b.bars as Quantities));
    const left = sound.filter((trial) => !sound.some((other) => other !== trial && isBeaten(trial, other)));
    return left.filter((trial, i) => !left.slice(0, i).some((other) => areAlike(trial, other)));
  }

  /** Of starts that lead to one phase, that with the lowest rank is followed. */
  private rank(candidate: Candidate, { last }: Trial): number {
    const { kind, cell } = candidate.start;
    // A start with no pattern that has ordered has left the choice among the phase's images to rounding.
    const isArbitrary = kind !== "pattern" && areaOf(cell) === 1 && last.quantities.asymmetry > ORDERED;
    return this.candidates.indexOf(candidate) + (isArbitrary ? this.candidates.length : 0);
  }

  /** Whether a start's trial, which has a fixed point, is needed beside the others. */
  private isNeeded(candidate: Candidate, trial: Trial): boolean {
    return !this.candidates.some((rival) =>
      rival.trials.some((other) => {
        if (other === trial || !other.bars) return false;
        const isAhead = rival.network === candidate.network && this.rank(rival, other) < this.rank(candidate, trial);
        const isPreferred = other.ending === "met" || (isAhead && !other.isRefuted);
        return isBeaten(trial, other) || (isPreferred && areAlike(trial, other) && !mayBeTurned(trial, other));
      }),
    );
  }

  /** The trial that this start should go on with, if any. The next method takes over where one has ended short of the tolerance. */
  private trialOf(candidate: Candidate, leader: Trial | undefined): Trial | undefined {
    const { network, start, trials } = candidate;
    const last = trials.at(-1);
    if (LAST_ENDINGS.includes(last?.ending) || (last?.bars && !this.isNeeded(candidate, last))) return undefined;
    const isBarren = trials.every(({ bars, ending }) => !bars && ending !== "stalled");
    if (leader && isBarren && workOf(candidate) > patienceWith(candidate, leader)) return undefined;
    if (last && !last.ending) return this.work + last.leastWork > this.job.work ? undefined : last;
    const untried = METHODS.slice(last ? METHODS.indexOf(last.corners.method) + 1 : 0);
    // Damping is no cure for a stall, nor noise for a start that has never converged.
    const hasStalled = trials.length > 1 && last?.ending === "stalled";
    const method = hasStalled ? untried.at(-1) : untried.at(0);
    if (!method || (method.isNoisy && leader && isBarren)) return undefined;
    const corners = new Corners(network.tensor, network.automorphisms, start, method);
    const trial = new Trial(corners, network.strips, this.job.tolerance);
    trials.push(trial);
    return trial.ending ? undefined : trial;
  }

  /** Of the starts that have something to do, that which has had the least work. */
  private next(leader: Trial | undefined): Trial | undefined {
    for (const candidate of this.candidates.toSorted((a, b) => turnOf(a) - turnOf(b))) {
      const trial = this.trialOf(candidate, leader);
      if (trial) return trial;
    }
    return undefined;
  }

  /** A uniform phase that is held symmetric may be unstable. Adds the start that would show it, and tells whether it has. */
  private addUnevenStart(leader: Trial | undefined): boolean {
    const latest = this.candidates.at(-1);
    if (!latest?.network.automorphisms.length || latest.start.kind === "uneven" || this.job.origin) return false;
    if (leader && (areaOf(leader.corners.start.cell) > 1 || leader.corners.layout.group.length === 1)) return false;
    const { network } = latest;
    this.candidates.push({ network, start: unevenStart(network.tensor), isLikely: false, trials: [] });
    return true;
  }

  /** Adds the starts of the next tensor, if there is one. */
  private async addNetwork(bench: Bench): Promise<boolean> {
    const { origin } = this.job;
    const network = this.waiting.shift();
    if (!network) return false;
    const { tensor } = network;
    const starts = origin
      ? [{ start: origin.start, isLikely: true }]
      : startsOf(tensor, await likelyPatterns(tensor, bench));
    for (const { start, isLikely } of starts) this.candidates.push({ network, start, isLikely, trials: [] });
    return true;
  }

  /** Goes on until it has done so much work in all. */
  async advance(bench: Bench, limit: number): Promise<void> {
    bench.work = this.work;
    while (!this.isDone && bench.work < limit) {
      const leader = this.stable.at(0);
      if (leader || bench.work > STRUGGLE) this.addUnevenStart(leader);
      const trial = this.next(leader);
      if (trial) await trial.advance(bench, Math.min(TURN.most, Math.max(TURN.least, TURN.share * trial.work)));
      else if (!this.addUnevenStart(leader))
        this.isDone =
          (leader && (!leader.ending || LAST_ENDINGS.includes(leader.ending))) || !(await this.addNetwork(bench));
      this.work = bench.work;
    }
  }

  /** Whether a start's trial has come to nothing that another accounts for. */
  private isOpen(candidate: Candidate, trial: Trial, stable: readonly Trial[]): boolean {
    return trial.bars
      ? this.isNeeded(candidate, trial) && !stable.some((other) => other === trial || areAlike(trial, other))
      : trial.ending !== "mixture";
  }

  /** Those that the result gives, the lowest in φ first. */
  private reported(stable: readonly Trial[]): Trial[] {
    // The work may have ended before a rival had its third χ. If it may lie as low, the bars must cover it.
    const rivals = this.candidates.flatMap((own) =>
      own.trials.filter(
        (trial) => trial.bars && this.isOpen(own, trial, stable) && stable.some((other) => mayRival(trial, other)),
      ),
    );
    if (rivals.some((rival) => stable.some((other) => isBeaten(other, rival)))) return [];
    return [...stable.toSorted((a, b) => a.last.quantities.freeEnergy - b.last.quantities.freeEnergy), ...rivals];
  }

  /** Ends the search with what its job wants of the phases. */
  async observe(bench: Bench): Promise<void> {
    const { wanted, tolerance } = this.job;
    const trials = this.reported(this.stable);
    const observed = trials.map(observedAtOnce);
    this.observed = observed;
    for (const [i, trial] of trials.entries()) if (wanted) await observe(bench, trial, wanted, tolerance, observed[i]);
  }

  get result(): CornerResult {
    const { stable, trials, observed } = this;
    const obstacle = OBSTACLES.find(([ending]) => trials.some((trial) => trial.ending === ending));
    return {
      phases: this.reported(stable).map((trial, i) => ({
        ...phaseOf(trial),
        ...(observed && { observed: observed[i] }),
      })),
      hasDoubt: this.candidates.some(
        (own) => own.isLikely && own.trials.every((trial) => this.isOpen(own, trial, stable)),
      ),
      obstacle: obstacle?.[1] ?? "the corners do not converge",
      isDone: this.isDone,
      work: this.work,
    };
  }
}
