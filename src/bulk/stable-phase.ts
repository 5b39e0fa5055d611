// The search for the stable phase at one point. Each likely start is grown into a phase, and χ rises for all that may still
// have the lowest free energy. A phase can converge well where it is only metastable, so none is trusted alone.
//
// The order of the work depends on nothing but its results, so the search can be broken off after any amount of it.

import { type Bench, LARGEST_WORKSPACE } from "./bench.js";
import { areAlike, isBeaten } from "./compare.js";
import { Corners, type Method } from "./corners.js";
import { likelyPatterns } from "./patterns.js";
import { type Origin, type Phase, phaseOf } from "./phase.js";
import { type Quantities, worstOf } from "./quantities.js";
import { WalledStrips } from "./residual.js";
import { freeStart, partlyMelted, patternStart, type Start, unevenStart } from "./starts.js";
import { areaOf } from "./supercell.js";
import { type Automorphism, automorphisms } from "./tensor/automorphisms.js";
import type { SiteTensor } from "./tensor/site-tensor.js";
import { type Ending, Trial } from "./trial.js";

export interface CornerJob {
  /** The model's, at this point. */
  tensors: SiteTensor[];
  tolerance: number;
  /** Grows this phase alone, whether or not it is the stable one. */
  origin?: Origin | undefined;
}

export interface CornerResult {
  /** The lowest in φ first. Any others cannot be told from it in φ. */
  phases: Phase[];
  /** Set if a likely start grew into nothing that could be ruled out. */
  hasDoubt: boolean;
  /** Why there is no phase, if there is none. */
  obstacle: string;
  /** Set once more work would change nothing. */
  isDone: boolean;
  /** Counted so far. */
  work: number;
}

/** In the order in which they are tried. A full cut gives the sharpest averages, and a half cut converges more often. */
const METHODS: readonly Method[] = [
  { cut: "full", isNoisy: false },
  { cut: "half", isNoisy: false },
  { cut: "half", isNoisy: true },
];
/** The work of one turn: at least, and as a share of what the trial has had. */
const TURN = { least: 5e6, share: 0.1, most: 1e9 };
/** Beside a sound phase, a start that has given no fixed point may take this share of that one's work, or else so much. */
const PATIENCE = { share: 0.5, least: 1e8 };
/** A tensor whose legs have more values needs a larger χ for the same error, at a cost of about this power of their product. */
const LEG_COST = 0.75;

const OBSTACLES: [Ending, string][] = [
  ["unchecked", "the model reaches too far for the corners to be checked"],
  ["stalled", "the corners converge only to what strips between their own edges refute"],
];

/** A tensor, with what its trials share. */
interface Network {
  tensor: SiteTensor;
  automorphisms: Automorphism[];
  strips: WalledStrips;
  hasUneven?: true;
}

interface Candidate {
  network: Network;
  start: Start;
  /** If it fails, a phase may be missed. A light pattern with a large cell may well fit none. */
  isLikely: boolean;
  /** One for each method that has been tried. */
  trials: Trial[];
}

function workOf({ trials }: Candidate): number {
  return trials.reduce((sum, { work }) => sum + work, 0);
}

export class PhaseSearch {
  private work = 0;
  /** The tensors that have not been tried, the cheapest first. */
  private waiting: Network[] | undefined;
  private readonly candidates: Candidate[] = [];
  private isDone = false;

  constructor(private readonly job: CornerJob) {}

  private networks(): Network[] {
    const { tensors, origin } = this.job;
    const networks = tensors
      .filter(({ form }) => !origin || form === origin.form)
      .map((tensor) => ({ tensor, automorphisms: automorphisms(tensor), strips: new WalledStrips(tensor) }));
    if (networks.length < 2) return networks;
    const costs = new Map(
      networks.map((network) => {
        const { tensor } = network;
        const { sweep } = new Corners(tensor, network.automorphisms, freeStart(tensor), METHODS[0]);
        return [network, sweep.program.work(24) * (tensor.dimensions[0] * tensor.dimensions[1]) ** LEG_COST];
      }),
    );
    return networks.sort((a, b) => (costs.get(a) as number) - (costs.get(b) as number));
  }

  private async enter(bench: Bench, network: Network): Promise<void> {
    const { tensor } = network;
    const { origin } = this.job;
    const add = (start: Start, isLikely: boolean, name = ""): void => {
      const text = (own: Start): string => JSON.stringify([own.cell, own.boundary]);
      if (this.candidates.some((other) => other.network === network && text(other.start) === text(start))) return;
      this.candidates.push({ network, start, isLikely, trials: [], name } as Candidate);
    };
    if (origin) return add(origin.start, true);
    const patterns = (await likelyPatterns(tensor, bench)).sort((a, b) => areaOf(a.cell) - areaOf(b.cell));
    const heaviest = Math.max(...patterns.map(({ log }) => log));
    const first = this.candidates.length;
    add(freeStart(tensor), true, "free");
    for (const pattern of patterns) {
      add(patternStart(tensor, pattern), areaOf(pattern.cell) === 1 || pattern.log === heaviest, "pattern");
      if (pattern.log === heaviest) for (const start of partlyMelted(tensor, pattern)) add(start, false, "melted");
    }
    // Of two starts that lead to one phase, the earlier is followed.
    const added = this.candidates.splice(first).sort((a, b) => areaOf(a.start.cell) - areaOf(b.start.cell));
    this.candidates.push(...added);
  }

  private get trials(): Trial[] {
    return this.candidates.flatMap(({ trials }) => trials);
  }

  /** Whether a start's trial, which has a fixed point, is needed beside the others. */
  private isNeeded(candidate: Candidate, trial: Trial): boolean {
    const place = this.candidates.indexOf(candidate);
    return !this.candidates.some(({ network, trials }, i) =>
      trials.some((other) => {
        if (other === trial || !other.bars) return false;
        const isPreferred = other.ending === "met" || (i < place && network === candidate.network);
        return isBeaten(trial, other) || (isPreferred && areAlike(trial, other));
      }),
    );
  }

  private get leader(): Trial | undefined {
    const sound = this.trials.filter(({ isSound }) => isSound);
    return sound.find((trial) => !sound.some((other) => other !== trial && isBeaten(trial, other)));
  }

  /** The trial that this start should go on with, if any. The next method takes over where one has ended short of the tolerance. */
  private trialOf(candidate: Candidate, leader: Trial | undefined): Trial | undefined {
    const { network, start, trials } = candidate;
    const last = trials.at(-1);
    if (last?.ending === "met" || last?.ending === "mixture" || last?.ending === "unchecked") return undefined;
    if (last?.bars && !this.isNeeded(candidate, last)) return undefined;
    const patience = leader ? Math.max(PATIENCE.least, PATIENCE.share * leader.work) : Infinity;
    if (
      !trials.some(({ bars }) => bars) &&
      !trials.some(({ ending }) => ending === "stalled") &&
      workOf(candidate) > patience
    )
      return undefined;
    if (last && !last.ending) return last;
    const method = METHODS[trials.length];
    if (!method) return undefined;
    const corners = new Corners(network.tensor, network.automorphisms, start, method);
    if (corners.bytes(16) > LARGEST_WORKSPACE) return undefined;
    trials.push(new Trial(corners, network.strips, this.job.tolerance));
    (trials.at(-1) as any).name = (candidate as any).name; // TRACE
    return trials.at(-1);
  }

  /** Of the starts that have something to do, that which has had the least work. */
  private next(): Trial | undefined {
    const { leader } = this;
    for (const candidate of this.candidates.toSorted((a, b) => workOf(a) - workOf(b))) {
      const trial = this.trialOf(candidate, leader);
      if (trial) return trial;
    }
    return undefined;
  }

  /** A uniform phase that is held symmetric may be unstable. Tells whether a start was added that would show it. */
  private addUneven(): boolean {
    const { leader } = this;
    const network = this.candidates.at(-1)?.network;
    if (!network?.automorphisms.length || network.hasUneven || this.job.origin) return false;
    if (leader && (areaOf(leader.corners.start.cell) > 1 || leader.corners.layout.group.length === 1)) return false;
    network.hasUneven = true;
    this.candidates.push({
      network,
      start: unevenStart(network.tensor),
      isLikely: false,
      trials: [],
      name: "uneven",
    } as Candidate);
    return true;
  }

  get result(): CornerResult {
    const sound = this.trials
      .filter(({ isSound }) => isSound)
      .sort((a, b) => worstOf(a.bars as Quantities) - worstOf(b.bars as Quantities));
    const stable = sound.filter(
      (trial, i) => !sound.some((other, j) => j !== i && (isBeaten(trial, other) || (j < i && areAlike(trial, other)))),
    );
    const isSettled = (trial: Trial): boolean =>
      trial.ending === "mixture" ||
      (trial.bars !== undefined &&
        (trial.isSound || sound.some((other) => isBeaten(trial, other) || areAlike(trial, other))));
    return {
      phases: stable.map(phaseOf).sort((a, b) => a.values.freeEnergy - b.values.freeEnergy),
      hasDoubt: this.candidates.some(({ isLikely, trials }) => isLikely && !trials.some(isSettled)),
      obstacle:
        OBSTACLES.find(([ending]) => this.trials.some((trial) => trial.ending === ending))?.[1] ??
        "the corners do not converge",
      isDone: this.isDone,
      work: this.work,
    };
  }

  /** Goes on until it has done so much work in all. */
  async advance(bench: Bench, limit: number): Promise<void> {
    bench.work = this.work;
    this.waiting ??= this.networks();
    while (!this.isDone && bench.work < limit) {
      if (this.leader) this.addUneven();
      const trial = this.next();
      if (trial) await trial.advance(bench, Math.min(TURN.most, Math.max(TURN.least, TURN.share * trial.work)));
      else if (this.addUneven()) continue;
      else if (this.waiting.length && this.leader?.ending !== "met")
        await this.enter(bench, this.waiting.shift() as Network);
      else this.isDone = true;
      this.work = bench.work;
    }
  }
}
