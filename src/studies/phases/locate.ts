// Settles one candidate: whether it is a transition, of which order, and where. Each method is tried briefly, and the rest of
// the time goes to the one that narrows the bar.

import { type Candidate, jumpAround } from "./candidates.js";
import { type Coexistence, coexistence } from "./coexistence.js";
import { at, type Context } from "./context.js";
import { CrossingSeries } from "./crossing-series.js";
import { difference, isOrdered } from "./endless.js";
import type { Jump } from "./jump.js";
import { type Onset, onset } from "./onset.js";
import { differ, type Probe, probesAt } from "./probes.js";
import { DEEP, type Sample, type Survey } from "./survey.js";
import { type Transition, transitionAt } from "./transition.js";

/** The samples that a candidate is looked for between, which lie well within the phases on either side, and the probes in those. */
export interface Surroundings {
  first: number;
  last: number;
  /** Where to probe those phases. */
  middles: number[];
  probes: Probe[];
}

/** Of the time that is left. */
const SHARE = { firstCrossings: 0.12, firstJump: 0.25, probes: 0.25, coexistence: 0.7, jump: 0.4, onset: 0.9 };
/** Crossings whose bar is above this share of the survey's step are unlikely to beat the order parameter. */
const POOR = 0.1;
/** Somewhere in an ordered phase, X must fall by this much in its logarithm from the narrow strip to the wide one. */
const CLOSING = -0.5;

export class Locator {
  private series: CrossingSeries | undefined;
  private jump: Jump | undefined;
  private change: Probe[] | undefined;
  /** "none" once the two phases were seen to become one. */
  private coexistence: Coexistence | "none" | undefined;
  private onset: Onset | undefined;
  private occupancy: Transition["occupancy"] = null;
  private readonly period: number;

  constructor(
    private readonly context: Context,
    private readonly survey: Survey,
    private readonly candidate: Candidate,
    readonly around: Surroundings,
    private readonly onTransition: (transition: Transition) => void,
  ) {
    ({ jump: this.jump, change: this.change } = candidate);
    this.period = survey.samples[candidate.sample + Number(candidate.direction > 0)].period;
  }

  /** The samples on the ordered side, from the nearest on. */
  private get orderedSamples(): Sample[] {
    const [{ samples }, { sample, direction }, { first, last }] = [this.survey, this.candidate, this.around];
    return direction > 0 ? samples.slice(sample + 1, last + 1) : samples.slice(first, sample + 1).reverse();
  }

  private get setsIn(): boolean {
    return this.change !== undefined && isOrdered(this.change[0]) !== isOrdered(this.change[1]);
  }

  /** Strips that are narrower than the particles are long can show a jump that the endless lattice does not have. */
  private get jumps(): boolean {
    return Boolean(this.jump?.isFirstOrder) && !(this.coexistence === "none" && this.setsIn);
  }

  /** Crossings count if they settle or the gap closes beyond them. It takes both if the endless lattice has no order there. */
  private get byCrossings(): Transition | undefined {
    const { sample, direction, further } = this.candidate;
    const transition = this.series?.transition;
    if (!transition) return undefined;
    const beyond = this.around.probes.filter((probe) => (probe.sample - sample - 0.5) * direction > 0);
    const isRefuted = !this.change && beyond.length > 0 && !beyond.some(isOrdered);
    const [settles, closes] = [
      transition.error !== null,
      !further && this.orderedSamples.some(({ growth }) => growth < CLOSING),
    ];
    if (!this.change && !(isRefuted ? settles && closes : settles || closes)) return undefined;
    return { ...transition, order: isRefuted ? "undecided" : transition.order, occupancy: this.occupancy };
  }

  private get byOrder(): Transition | undefined {
    const { onset: found, change, period } = this;
    if (found) {
      const order = found.isContinuous ? "continuous" : "undecided";
      return { ...transitionAt(found, period, "order parameter"), order, occupancy: found.occupancy };
    }
    const [low, high] = change?.map(({ value }) => value) ?? [];
    return change && transitionAt({ value: (low + high) / 2, error: (high - low) / 2 }, period, "order parameter");
  }

  private get byJump(): Transition | undefined {
    const { jump, jumps, survey, candidate } = this;
    if (!jump || (!jumps && (jump.isBlunt || this.series))) return undefined;
    const { value, error } = jump.place ?? { value: survey.samples[candidate.sample].value, error: null };
    const own = { ...transitionAt({ value, error: jumps ? error : null }, this.period, "jump"), widths: jump.widths };
    return jumps ? { ...own, order: "first", coexisting: jump.coexisting(value) } : own;
  }

  /** The best so far. */
  get transition(): Transition | undefined {
    const { coexistence: found, period, byJump, byCrossings, byOrder, candidate, survey } = this;
    if (found && found !== "none")
      return { ...transitionAt(found, period, "free energies"), order: "first", coexisting: found.coexisting };
    if (byJump?.order === "first") return byJump;
    if (byCrossings && byOrder) {
      const apart = Math.abs(byCrossings.value - byOrder.value) - Number(byOrder.error);
      const isSharper =
        byCrossings.error !== null && byCrossings.error < Number(byOrder.error) && apart <= byCrossings.error;
      // A bracket that was never narrowed says less than the last crossing within it.
      if (isSharper || (!this.onset && byCrossings.error === null && apart < 0)) return byCrossings;
      const agree = byCrossings.order === "continuous" && apart <= Number(byCrossings.error);
      return agree ? { ...byCrossings, value: byOrder.value, error: byOrder.error, method: byOrder.method } : byOrder;
    }
    const sample = survey.samples[candidate.sample];
    const isUntold = !this.jump && (candidate.direction === 0 || (!this.series?.hasCrossed && this.isFirm));
    return (
      byCrossings ??
      byOrder ??
      byJump ??
      (isUntold ? transitionAt({ value: sample.value, error: null }, period, "crossings") : undefined)
    );
  }

  /** Whether the survey alone shows order that nothing speaks against. */
  private get isFirm(): boolean {
    const { orderedSamples, around, candidate } = this;
    const isDenied = around.probes.some(
      (probe) => !isOrdered(probe) && orderedSamples.some(({ value }) => value === probe.value),
    );
    return !candidate.further && !isDenied && orderedSamples.some(({ growth }) => growth < DEEP);
  }

  /** Reasons for doubt. */
  get warnings(): string[] {
    const { transition, series, context, survey, candidate } = this;
    const near = `near ${context.vary} = ${Number((transition ?? survey.samples[candidate.sample]).value.toPrecision(4))}`;
    const own =
      transition?.method === "crossings" ? (series?.verdict?.warnings ?? ["the strips are too few to place it"]) : [];
    const doubt = candidate.further
      ? "a further gap seems to close, but its crossings do not settle, so no second transition is given"
      : "strips cross, but their crossings do not settle and no order is found, so no transition is given";
    return (transition ? own : series?.transition ? [doubt] : []).map((warning) => `${near}, ${warning}`);
  }

  private readonly report = (): void => {
    const { transition } = this;
    if (transition && transition.error !== null && transition.order !== "undecided") this.onTransition(transition);
  };

  private async startCrossings(): Promise<void> {
    const { context, survey, candidate, around } = this;
    const { further, levels = 1 } = candidate;
    const [low, high] = [
      Math.min(around.first, further?.first ?? Infinity),
      Math.max(around.last, further?.last ?? 0),
    ].map((i) => survey.samples[i].value);
    this.series = new CrossingSeries(context, [low, high], this.period, levels, further?.closed ?? 0);
    await this.series.widen(context.clock.after(SHARE.firstCrossings), this.report);
  }

  private async widenJump(jump: Jump, share: number, stopsOnceSure: boolean): Promise<void> {
    const isEnough = (): boolean =>
      jump.isSmooth ||
      (jump.isFirstOrder && (stopsOnceSure || (jump.place?.error ?? Infinity) <= this.context.tolerance));
    if (isEnough()) return;
    await jump.widen(this.context.clock.after(share), () => {
      this.report();
      return isEnough();
    });
  }

  /** A probe on each side. One that had too little time at first gets more. */
  private async sides(): Promise<Probe[] | undefined> {
    const { context, survey, candidate, around } = this;
    const nearest = (): (Probe | undefined)[] => [
      around.probes.findLast(({ sample }) => sample <= candidate.sample),
      around.probes.find(({ sample }) => sample > candidate.sample),
    ];
    if (this.change) return this.change;
    const missing = around.middles.filter((_, side) => !nearest()[side]);
    around.probes.push(...(await probesAt(context, survey, missing, context.clock.after(SHARE.probes))));
    around.probes.sort((a, b) => a.sample - b.sample);
    // Narrow strips may misplace a jump, so it is taken to lie where the probes differ most.
    const alike = context.endless.alikeAt(at(context, survey.samples[candidate.sample].value));
    const steps = around.probes.slice(1).map((probe, i) => [around.probes[i], probe]);
    const slopeOf = ([a, b]: readonly Probe[]): number => difference(alike, [a, b]) / (b.sample - a.sample);
    const [below, above] = nearest();
    if (!below || !above) return undefined;
    if (missing.length && differ(below, above)) this.change = [below, above];
    return this.change ?? (this.jump ? steps.reduce((a, b) => (slopeOf(b) > slopeOf(a) ? b : a)) : [below, above]);
  }

  /** Tells whether the phases coexist. */
  private async tryCoexistence(guess: number): Promise<boolean> {
    const { context, jump } = this;
    const sides = await this.sides();
    const found = sides && (await coexistence(context, sides, guess, context.clock.after(SHARE.coexistence)));
    const strips = jump?.isFirstOrder ? jump.place : undefined;
    if (
      found &&
      found !== "none" &&
      strips?.error &&
      Math.abs(strips.value - found.value) > strips.error + Number(found.error)
    )
      context.warn(`free energies cross at ${found.value.toPrecision(6)}, which the strips' jump does not bear out`);
    else this.coexistence = found;
    return this.transition?.method === "free energies";
  }

  /** Tells whether the order parameter has given the best bar. */
  private async tryOnset(): Promise<boolean> {
    const { context } = this;
    const sides = await this.sides();
    if (!sides || !this.setsIn) return false;
    await onset(context, sides, this.series?.hint, context.clock.after(SHARE.onset), (found) => {
      this.onset = found;
      this.report();
    });
    if (this.onset && !this.onset.isContinuous && (await this.tryCoexistence(this.onset.edge))) return true;
    return this.transition?.method === "order parameter" && this.transition.order === "continuous";
  }

  async run(): Promise<void> {
    const { context, survey, candidate } = this;
    const { sample, direction } = candidate;
    const [below, above] = [survey.samples[sample], survey.samples[sample + 1]];
    if (direction && !this.jumps) await this.startCrossings();
    const { series } = this;
    if (series?.looksFirstOrder)
      this.jump ??= jumpAround(context, survey, { sample, first: sample - 1, last: sample + 2 });

    const { jump } = this;
    if (series?.transition?.order !== "continuous" && (jump || !series)) {
      if (jump) await this.widenJump(jump, SHARE.firstJump, true);
      const guess = (jump?.place ?? series?.transition)?.value ?? (below.value + above.value) / 2;
      if (!jump?.isSmooth && (await this.tryCoexistence(guess))) return;
      if (jump && !(this.coexistence === "none" && this.setsIn))
        await this.widenJump(jump, series ? SHARE.jump : 1, true);
      if (jump && this.jumps) return this.widenJump(jump, 1, false);
    }

    this.occupancy = (await series?.occupancy(below.strips[1].width)) ?? null;
    if (series?.isSharp) return;
    const isPoor = !((series?.recentBar ?? Infinity) < POOR * (above.value - below.value));
    if (isPoor && !candidate.further && (await this.tryOnset())) return;
    await series?.widen(context.clock.deadline, this.report);
    const sharper = await series?.occupancy(below.strips[1].width);
    if (!this.occupancy || Object.values(sharper ?? {}).some(Boolean)) this.occupancy = sharper ?? null;
  }
}
