// Settles one candidate: whether it is a transition, of which order, and where. Each method is tried briefly, and the rest of
// the time goes to the one that narrows the bar.

import { type Candidate, jumpAround, type Probe } from "./candidates.js";
import { coexistence } from "./coexistence.js";
import type { Context, Interval } from "./context.js";
import { CrossingSeries, levelCount } from "./crossing-series.js";
import { isOrdered, type PhaseAt } from "./endless.js";
import type { Jump } from "./jump.js";
import { type Onset, onset } from "./onset.js";
import type { Survey } from "./survey.js";
import { type Transition, transitionAt } from "./transition.js";

/** Of the time that is left. */
const SHARE = { firstCrossings: 0.12, coexistence: 0.55, jump: 0.4, onset: 0.95 };
/** Crossings whose bar is above this share of the survey's step are unlikely to beat the order parameter. */
const POOR = 0.1;
/** Somewhere in an ordered phase, X must fall by this much in its logarithm from the narrow strip to the wide one. */
const CLOSING = -0.5;

export class Locator {
  /** The best so far. */
  transition: Transition | undefined;
  private series: CrossingSeries | undefined;
  private readonly period: number;
  /** The nearest probes below and above, within the range. */
  private readonly sides: Probe[] | undefined;
  private readonly probes: Probe[];

  /** It looks from sample `first` to sample `last`. Its neighbours lie beyond those. */
  constructor(
    private readonly context: Context,
    private readonly survey: Survey,
    private readonly candidate: Candidate,
    private readonly reach: { first: number; last: number; probes: readonly Probe[] },
    private readonly report: (transition: Transition) => void,
  ) {
    const { sample, direction, change } = candidate;
    this.period = survey.samples[sample + Number(direction > 0)].period;
    this.probes = reach.probes.slice();
    const nearest = [
      this.probes.findLast((own) => own.sample <= sample),
      this.probes.find((own) => own.sample > sample),
    ];
    this.sides = change ?? (nearest.every((own) => own !== undefined) ? nearest : undefined);
  }

  private keep(transition: Transition | undefined): void {
    this.transition = transition;
    if (transition && transition.error !== null) this.report(transition);
  }

  /** The samples on the ordered side, from the nearest on. */
  private get orderedSamples(): Survey["samples"] {
    const [{ samples }, { sample, direction }, { first, last }] = [this.survey, this.candidate, this.reach];
    return direction > 0 ? samples.slice(sample + 1, last + 1) : samples.slice(first, sample + 1).reverse();
  }

  private async startCrossings(): Promise<CrossingSeries> {
    const { context, survey, candidate, reach, orderedSamples } = this;
    const deep = orderedSamples.find(({ growth }) => growth < 4 * CLOSING) ?? orderedSamples[orderedSamples.length - 1];
    const near = survey.samples
      .slice(candidate.sample, candidate.sample + 2)
      .sort((a, b) => Math.abs(a.growth) - Math.abs(b.growth));
    const between: Interval = [survey.samples[reach.first].value, survey.samples[reach.last].value];
    const series = new CrossingSeries(context, between, this.period, await levelCount(context, deep, near[0]));
    this.series = series;
    await series.widen(context.clock.after(SHARE.firstCrossings), () => this.keepCrossings(series));
    return series;
  }

  /** Crossings count as a transition unless they run away, or the endless lattice has no order where the strips do. */
  private keepCrossings(series: CrossingSeries): void {
    const { transition } = series;
    const { sample, direction, change } = this.candidate;
    const beyond = this.probes.filter((probe) => (probe.sample - sample - 0.5) * direction > 0);
    const isRefuted = !change && beyond.length > 0 && !beyond.some(isOrdered);
    const closes = this.orderedSamples.some(({ growth }) => growth < CLOSING);
    const isSettled = transition?.error !== null && !series.runsAway;
    const isLikely =
      change !== undefined || (isRefuted ? isSettled && closes : isSettled || (closes && !series.runsAway));
    this.keep(
      transition && isLikely ? { ...transition, order: isRefuted ? "undecided" : transition.order } : undefined,
    );
  }

  private keepJump(jump: Jump): void {
    const { place } = jump;
    if (!place) return;
    const own = { ...transitionAt(place, this.period, "jump"), widths: jump.widths };
    if (jump.isFirstOrder) this.keep({ ...own, order: "first", coexisting: jump.coexisting(place.value) });
    else if (!this.series) this.keep(jump.sharpens ? { ...own, error: null } : undefined);
  }

  /** Tells whether the phases coexist. Nothing if the corners cannot tell. */
  private async tryCoexistence(
    sides: readonly PhaseAt[],
    guess: number,
    jump: Jump | undefined,
  ): Promise<boolean | undefined> {
    const { context } = this;
    const found = await coexistence(context, sides, guess, context.clock.after(SHARE.coexistence));
    if (!found || found === "none") return found && false;
    const strips = jump?.isFirstOrder ? jump.place : undefined;
    if (strips?.error && Math.abs(strips.value - found.value) > strips.error + Number(found.error)) {
      context.warn(`free energies cross at ${found.value.toPrecision(6)}, which the strips' jump does not bear out`);
      return undefined;
    }
    const own = transitionAt(found, this.period, "free energies");
    this.keep({ ...own, order: "first", coexisting: found.coexisting, widths: jump?.widths ?? [] });
    return true;
  }

  /** Tells whether it has settled the matter. */
  private async tryOnset(sides: readonly Probe[]): Promise<boolean> {
    const { context } = this;
    const strips = this.series?.transition;
    const keep = (found: Onset): boolean => {
      const agrees = !strips?.error || Math.abs(strips.value - found.value) <= strips.error + Number(found.error);
      if (agrees && strips?.error && strips.error < Number(found.error)) return false;
      const own = transitionAt(found, this.period, "order parameter");
      this.keep({ ...own, order: found.isContinuous ? "continuous" : "undecided", occupancy: found.occupancy });
      return true;
    };
    const found = await onset(context, sides, strips, context.clock.after(SHARE.onset), keep);
    // Behind a jump, the ordered phase lasts beyond the transition.
    if (!found.isContinuous && (await this.tryCoexistence([sides[0], sides[1]], found.value, undefined))) return true;
    return keep(found);
  }

  async run(): Promise<void> {
    const { context, survey, candidate, sides } = this;
    const { clock } = context;
    const { sample, direction, change } = candidate;
    const [below, above] = [survey.samples[sample].value, survey.samples[sample + 1].value];
    let { jump } = candidate;
    if (change)
      this.keep(
        transitionAt(
          { value: (change[0].value + change[1].value) / 2, error: (change[1].value - change[0].value) / 2 },
          this.period,
          "order parameter",
        ),
      );
    else if (!direction && !jump)
      this.keep(transitionAt({ value: (below + above) / 2, error: null }, this.period, "crossings"));
    if (jump?.isFirstOrder || (jump && !direction && !change)) this.keepJump(jump);
    const series = direction && !jump?.isFirstOrder ? await this.startCrossings() : undefined;

    const isContinuous = series?.transition?.order === "continuous";
    if (series && !isContinuous && (jump || series.looksFirstOrder))
      jump ??= jumpAround(context, survey, { sample, ...this.reach });
    const mayJump = !series || (jump !== undefined && !isContinuous);
    const guess = (jump?.isFirstOrder ? jump.place : (series?.transition ?? jump?.place))?.value ?? (below + above) / 2;
    const coexists = mayJump && sides ? await this.tryCoexistence(sides, guess, jump) : undefined;
    if (coexists) return;

    const setsIn = change !== undefined && isOrdered(change[0]) !== isOrdered(change[1]);
    // Strips that are narrower than the particles are long can show a jump that the endless lattice does not have.
    if (jump && mayJump && !(coexists === false && setsIn)) {
      const own = jump;
      const isDone = (): boolean => {
        this.keepJump(own);
        return false;
      };
      await own.widen(clock.after(series && !own.isFirstOrder ? SHARE.jump : 1), isDone);
      if (own.isFirstOrder) await own.widen(clock.deadline, isDone);
      this.keepJump(own);
      if (own.isFirstOrder) return;
    }

    const occupancy = (await series?.occupancy(survey.samples[sample].strips[1].width)) ?? null;
    const keep = (): void => {
      if (series) this.keepCrossings(series);
      if (this.transition) this.transition.occupancy = occupancy;
    };
    if (series?.transition) keep();
    const isPoor = !((series?.transition?.error ?? Infinity) < POOR * (above - below));
    if (setsIn && isPoor && (await this.tryOnset(change))) return;
    await series?.widen(clock.deadline, keep);
    if (series?.transition) keep();
  }

  /** Reasons for doubt, once it has run. */
  get warnings(): string[] {
    const { transition, series, context, survey, candidate } = this;
    const near = `near ${context.vary} = ${(transition ?? survey.samples[candidate.sample]).value.toPrecision(4)}`;
    if (!transition)
      return series?.transition
        ? [`${near}, strips cross, but their crossings do not settle and no order is found, so no transition is given`]
        : [];
    const own = transition.method === "crossings" ? (series?.verdict?.warnings ?? []) : [];
    return own.map((warning) => `${near}, ${warning}`);
  }
}
